//! Modules from names, expressions and files. `docs/modules.md` describes them all.

mod alias;
mod bruner;
mod built_in;
mod cell_names;
mod combine;
mod expression;
mod find;
mod lin;
mod lin_map;
mod map;
mod outline;
mod sseq;
mod sseq_early;
mod text;
mod write;

use std::path::PathBuf;
use std::sync::Arc;

use steenrod_algebra::{Algebra, Module, Prime};

use crate::json::Document;
use crate::source::{InputError, Problem, Source};
use crate::{algebra_warnings, parse_algebra};
pub use built_in::BUILT_IN;
pub(crate) use cell_names::spelled_degree;
use combine::Meaning;
pub use find::find_module;
pub use map::{Morphism, NamedMap, find_map, read_map};
pub use write::{ModuleFormat, write_module};

/// What the user has said about the algebra, apart from any file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ModuleOptions {
    /// The prime. A module that has its own must agree. The default is the module's, or else 2.
    pub prime: Option<Prime>,
    /// The algebra, as [`parse_algebra`] reads it. A module over a larger one is restricted.
    pub over: Option<String>,
    /// Where files are looked for. The default is the working folder, or that of a map's file.
    pub folder: Option<PathBuf>,
}

/// A module as a user knows it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NamedModule {
    /// The name that its file gives, or else what it was asked for by.
    pub name: String,
    /// The module.
    pub module: Module,
    /// What is odd about its files, but not wrong.
    pub warnings: Vec<InputError>,
    /// The files that it was read from.
    pub files: Vec<PathBuf>,
    meaning: Meaning,
}

/// What a reader is given, and where it puts all but the module.
struct Reading<'a> {
    /// The prime, and the algebra for a file that names none.
    over: &'a Arc<Algebra>,
    /// The prime, unless nothing gives one and 2 is assumed.
    prime: Option<Prime>,
    name: Option<String>,
    warnings: Vec<Problem>,
}

impl<'a> Reading<'a> {
    fn new(over: &'a Arc<Algebra>, prime: Option<Prime>) -> Self {
        Self { over, prime, name: None, warnings: Vec::new() }
    }

    /// The algebra for a diagram that names none: the one in use if it has all these operations, and
    /// otherwise the least A(n) that does.
    fn algebra_for(&self, equations: &[outline::Equation]) -> Arc<Algebra> {
        let terms = equations.iter().flat_map(|equation| &equation.terms);
        let outside: Vec<_> =
            terms.map(|term| term.operation).filter(|m| !self.over.acts(m)).collect();
        if outside.is_empty() {
            Arc::clone(self.over)
        } else {
            Arc::new(self.over.classical_hull(&outside))
        }
    }

    /// The diagram of another program's file that names no algebra. It need only be a module over the
    /// least A(n) that has its operations and the algebra in use.
    fn diagram(
        &self,
        outline: &outline::Outline,
        equations: Vec<outline::Equation>,
    ) -> Result<Module, Problem> {
        let operations = equations.iter().flat_map(|x| &x.terms).map(|term| term.operation);
        let hull = self.over.classical_hull(&operations.collect::<Vec<_>>());
        Module::from_cells(outline.cells(&Arc::new(hull), equations)?).map_err(Problem::general)
    }
}

impl ModuleOptions {
    /// The prime that is asked for, or that some modules have.
    fn prime<'a>(
        &self,
        stated: impl IntoIterator<Item = (&'a str, Option<Prime>)>,
    ) -> Result<Option<Prime>, InputError> {
        let mut prime = self.prime;
        for (name, own) in stated {
            if let Some((own, other)) = own.zip(prime).filter(|(own, other)| own != other) {
                let cause =
                    format!("this module is for p = {own}, and cannot be used at p = {other}");
                return Err(Problem::general(cause).in_file(name));
            }
            prime = prime.or(own);
        }
        Ok(prime)
    }

    /// The algebra that is asked for.
    fn algebra(&self, prime: Option<Prime>) -> Result<Arc<Algebra>, InputError> {
        parse_algebra(self.over.as_deref().unwrap_or("A"), prime.unwrap_or(Prime::TWO))
            .map(Arc::new)
    }

    fn warnings(&self) -> Vec<InputError> {
        self.over.as_deref().map_or(Vec::new(), algebra_warnings)
    }
}

/// A file whose format has been recognised.
enum File<'a> {
    Text(&'a str),
    Bruner(&'a str),
    Sseq(Document),
    Lin(Document),
}

impl<'a> File<'a> {
    fn new(source: &'a Source) -> Result<Self, Problem> {
        let text = &source.text;
        Ok(match text.trim_start().chars().next() {
            None => return Err(Problem::general("it is empty")),
            Some('{' | '[' | '/') => {
                let document = Document::new(text)?;
                let is_lin = document.root()?.get("CW_complexes").is_some();
                if is_lin { Self::Lin(document) } else { Self::Sseq(document) }
            }
            Some(_) if bruner::is_numbers(text) => Self::Bruner(text),
            Some(_) => Self::Text(text),
        })
    }

    fn prime(&self) -> Result<Option<Prime>, Problem> {
        match self {
            Self::Text(text) => text::prime(text),
            Self::Sseq(document) => sseq::prime(&document.root()?).map(Some),
            Self::Bruner(text) => Ok(bruner::prime(text)),
            Self::Lin(_) => Ok(Some(Prime::TWO)),
        }
    }

    /// The module, over the file's own algebra if it has one.
    fn read(
        &self,
        file: &str,
        entry: Option<&str>,
        mut reading: Reading<'_>,
    ) -> Result<NamedModule, InputError> {
        let module = match (self, entry) {
            (Self::Lin(document), _) => lin::read(document, entry, &mut reading),
            (_, Some(_)) => Err(Problem::general("FILE:NAME is only for Lin's Adams.json")),
            (Self::Text(text), _) => text::read(text, &mut reading),
            (Self::Bruner(text), _) => bruner::read(text, &mut reading),
            (Self::Sseq(document), _) => sseq::read(document, &mut reading),
        };
        let module = module.map_err(|problem| problem.in_file(file))?;
        Ok(NamedModule {
            meaning: Meaning::of(module.algebra(), matches!(self, Self::Text(_))),
            module,
            files: Vec::new(),
            name: reading.name.unwrap_or_else(|| entry.unwrap_or(file).to_owned()),
            warnings: reading.warnings.into_iter().map(|problem| problem.in_file(file)).collect(),
        })
    }
}

/// Reads a module in any of the formats. Lin's file needs the name of an `entry`.
pub fn read_module(
    source: &Source,
    entry: Option<&str>,
    options: &ModuleOptions,
) -> Result<NamedModule, InputError> {
    let located = |problem: Problem| problem.in_file(&source.name);
    let file = File::new(source).map_err(located)?;
    let prime = options.prime([(&*source.name, file.prime().map_err(located)?)])?;
    let over = options.algebra(prime)?;
    let mut named = file.read(&source.name, entry, Reading::new(&over, prime))?;
    if options.over.is_some() {
        named = named.restrict(&over).map_err(|error| located(Problem::general(error.cause)))?;
    }
    named.warnings.extend(options.warnings());
    Ok(named)
}
