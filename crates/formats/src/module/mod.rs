//! Modules from names, expressions and files. `docs/modules.md` describes them all.

mod bruner;
mod built_in;
mod expression;
mod lin;
mod lin_map;
mod map;
mod outline;
mod sseq;
mod text;
mod write;

use std::path::PathBuf;
use std::sync::Arc;

use steenrod_algebra::{Algebra, Module, Prime};

use crate::json::Document;
use crate::parse_algebra;
use crate::source::{InputError, Problem, Source};
pub use built_in::BUILT_IN;
pub use expression::find_module;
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
}

/// What a reader is given, and where it puts all but the module.
struct Reading<'a> {
    /// The prime, and the algebra for a file that names none.
    over: &'a Arc<Algebra>,
    name: Option<String>,
    warnings: Vec<Problem>,
}

impl ModuleOptions {
    /// The algebra that is asked for, given the primes that some modules have.
    fn algebra<'a>(
        &self,
        stated: impl IntoIterator<Item = (&'a str, Option<Prime>)>,
    ) -> Result<Arc<Algebra>, InputError> {
        let mut prime = self.prime;
        for (name, own) in stated {
            if let Some((own, other)) = own.zip(prime).filter(|(own, other)| own != other) {
                let cause =
                    format!("this module is for p = {own}, and cannot be used at p = {other}");
                return Err(Problem::general(cause).in_file(name));
            }
            prime = prime.or(own);
        }
        let prime = prime.unwrap_or(Prime::TWO);
        parse_algebra(self.over.as_deref().unwrap_or("A"), prime).map(Arc::new)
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
            Some('0'..='9' | '-') if !text.contains('=') => Self::Bruner(text),
            Some(_) => Self::Text(text),
        })
    }

    fn prime(&self) -> Result<Option<Prime>, Problem> {
        match self {
            Self::Text(text) => text::prime(text),
            Self::Sseq(document) => sseq::prime(&document.root()?).map(Some),
            Self::Bruner(_) | Self::Lin(_) => Ok(Some(Prime::TWO)),
        }
    }

    /// The module, over the file's own algebra if it has one.
    fn read(
        &self,
        file: &str,
        entry: Option<&str>,
        over: &Arc<Algebra>,
    ) -> Result<NamedModule, InputError> {
        let mut reading = Reading { over, name: None, warnings: Vec::new() };
        let module = match (self, entry) {
            (Self::Lin(document), _) => lin::read(document, entry, &mut reading),
            (_, Some(_)) => Err(Problem::general("FILE:NAME is only for Lin's Adams.json")),
            (Self::Text(text), _) => text::read(text, &mut reading),
            (Self::Bruner(text), _) => bruner::read(text, &mut reading),
            (Self::Sseq(document), _) => sseq::read(document, &mut reading),
        };
        Ok(NamedModule {
            module: module.map_err(|problem| problem.in_file(file))?,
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
    let over = options.algebra([(&*source.name, file.prime().map_err(located)?)])?;
    let mut named = file.read(&source.name, entry, &over)?;
    if options.over.is_some() {
        named.module = named.module.restrict(&over).map_err(|e| located(Problem::general(e)))?;
    }
    Ok(named)
}
