//! Expressions such as `dual(C2) ^ RP1_inf + "my module.txt"[3]`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use steenrod_algebra::{Algebra, Module, ModuleError, Profile};

use super::built_in::{self, BuiltIn};
use super::{File, ModuleOptions, NamedModule};
use crate::source::{InputError, Place, Problem, Source};
use crate::syntax::{MAX_NESTING, quoted};

/// The most modules and constructions in one expression.
const MAX_PARTS: usize = 2 * MAX_NESTING;

/// A construction, with the place to blame.
struct Node(Place, Construction);

enum Construction {
    /// The position of a name.
    Name(usize),
    Sum(Box<[Node; 2]>),
    Smash(Box<[Node; 2]>),
    Shift(Box<Node>, i32),
    Dual(Box<Node>),
    Between(Box<Node>, Option<i32>, Option<i32>),
}

/// What a name stands for. A built-in module wins over a file.
enum Named {
    BuiltIn(BuiltIn),
    File(Source, Option<String>),
}

/// The path and the entry of `FILE` or `FILE:NAME`, if there is such a file.
pub(super) fn locate<'a>(
    name: &'a str,
    folder: Option<&Path>,
) -> Option<(PathBuf, Option<&'a str>)> {
    let with_entry = name.rsplit_once(':').map(|(file, entry)| (file, Some(entry)));
    let choices = [(name, None)].into_iter().chain(with_entry).filter(|(file, _)| !file.is_empty());
    choices
        .map(|(file, entry)| (folder.unwrap_or(Path::new("")).join(file), entry))
        .find(|(path, _)| path.exists())
}

impl Named {
    fn find(name: &str, folder: Option<&Path>) -> Result<Self, InputError> {
        if let Some(built_in) = built_in::find(name) {
            return Ok(Self::BuiltIn(built_in));
        }
        let (path, entry) = locate(name, folder).ok_or_else(|| InputError {
            file: format!("unknown module {name:?}"),
            place: None,
            cause: "there is no such file, and `steenrod modules` does not list it".to_owned(),
        })?;
        Ok(Self::File(Source::read(&path)?, entry.map(str::to_owned)))
    }
}

/// The module that a name, a file or an expression in them stands for.
///
/// All of it is over one algebra: the one in `options`, or else the files' own.
pub fn find_module(text: &str, options: &ModuleOptions) -> Result<NamedModule, InputError> {
    Ok(find_modules(&[text], options)?.remove(0))
}

/// The same for several expressions, all over one algebra. The first has all the warnings.
pub(super) fn find_modules(
    texts: &[&str],
    options: &ModuleOptions,
) -> Result<Vec<NamedModule>, InputError> {
    let located = |text: &str, problem: Problem| problem.in_file(&format!("the module {text:?}"));
    let (mut names, mut roots) = (Vec::new(), Vec::new());
    for &text in texts {
        let mut parser = Parser { text, rest: text, names, parts: 0 };
        roots.push(if locate(text, options.folder.as_deref()).is_some() {
            parser.name(Place { line: 1, column: 1 }, text.to_owned())
        } else {
            parser.whole().map_err(|problem| located(text, problem))?
        });
        names = parser.names;
    }
    let mut parts = read_all(&names, options)?;
    let modules: Vec<Module> = parts.iter().map(|part| part.module.clone()).collect();
    let mut warnings: Vec<_> = parts.iter_mut().flat_map(|part| part.warnings.drain(..)).collect();
    let named = texts.iter().zip(roots).map(|(text, root)| {
        let module = root.evaluate(&modules).map_err(|problem| located(text, problem))?;
        let name = if let Construction::Name(position) = root.1 {
            &parts[position].name
        } else {
            text.trim()
        };
        Ok(NamedModule { name: name.to_owned(), module, warnings: std::mem::take(&mut warnings) })
    });
    named.collect()
}

/// The modules with these names, all over one algebra.
fn read_all(names: &[String], options: &ModuleOptions) -> Result<Vec<NamedModule>, InputError> {
    let found = names
        .iter()
        .map(|name| Named::find(name, options.folder.as_deref()))
        .collect::<Result<Vec<_>, _>>()?;
    let (mut files, mut primes) = (Vec::new(), Vec::new());
    for (name, named) in names.iter().zip(&found) {
        let (file, prime) = match named {
            Named::BuiltIn(built_in) => (None, built_in.prime()),
            Named::File(source, _) => File::new(source)
                .and_then(|file| Ok((file.prime()?, file)))
                .map(|(prime, file)| (Some(file), prime))
                .map_err(|problem| problem.in_file(&source.name))?,
        };
        files.push(file);
        primes.push((name.as_str(), prime));
    }
    let over = options.algebra(primes)?;
    let whole = Arc::new(Algebra::new(over.prime()));
    let mut parts = Vec::new();
    for ((name, named), file) in names.iter().zip(&found).zip(files) {
        parts.push(match named {
            Named::File(source, entry) => file.expect("it was recognised above").read(
                &source.name,
                entry.as_deref(),
                &over,
            )?,
            Named::BuiltIn(built_in) => NamedModule {
                name: name.clone(),
                module: built_in
                    .module(&whole)
                    .map_err(|cause| Problem::general(cause).in_file(name))?,
                warnings: Vec::new(),
            },
        });
    }
    let mut own =
        parts.iter().map(|part| part.module.algebra()).filter(|a| *a.profile() != Profile::full());
    let algebra = Arc::clone(own.next().filter(|_| options.over.is_none()).unwrap_or(&over));
    if let Some(other) = own.find(|&other| options.over.is_none() && *other != algebra) {
        let cause = ModuleError::Algebras(algebra.to_string(), other.to_string());
        return Err(Problem::general(format!("{cause}: choose a common subalgebra with --over"))
            .in_file(&names.join(", ")));
    }
    for (name, part) in names.iter().zip(&mut parts) {
        part.module = part
            .module
            .restrict(&algebra)
            .map_err(|error| Problem::general(error).in_file(name))?;
    }
    Ok(parts)
}

impl Node {
    fn evaluate(&self, modules: &[Module]) -> Result<Module, Problem> {
        let module = match &self.1 {
            Construction::Name(position) => Ok(modules[*position].clone()),
            Construction::Sum(pair) => pair[0].evaluate(modules)?.sum(&pair[1].evaluate(modules)?),
            Construction::Smash(pair) => {
                pair[0].evaluate(modules)?.smash(&pair[1].evaluate(modules)?)
            }
            Construction::Shift(inner, shift) => inner.evaluate(modules)?.shift(*shift),
            Construction::Dual(inner) => inner.evaluate(modules)?.dual(),
            Construction::Between(inner, bottom, top) => {
                inner.evaluate(modules)?.between(*bottom, *top)
            }
        };
        module.map_err(|error| self.0.problem(error))
    }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    names: Vec<String>,
    parts: usize,
}

impl Parser<'_> {
    fn place(&mut self) -> Place {
        self.rest = self.rest.trim_start();
        Place {
            line: 1,
            column: self.text[..self.text.len() - self.rest.len()].chars().count() + 1,
        }
    }

    /// Takes one of these symbols, if it comes next.
    fn symbol(&mut self, symbols: &str) -> bool {
        let rest = self.rest.trim_start().strip_prefix(|c| symbols.contains(c));
        rest.inspect(|rest| self.rest = rest).is_some()
    }

    fn require(&mut self, symbol: &str) -> Result<(), Problem> {
        if self.symbol(symbol) {
            Ok(())
        } else {
            Err(self.place().problem(format!("expected '{symbol}'")))
        }
    }

    fn word(&mut self) -> &str {
        let rest = self.rest.trim_start();
        let mut end = rest.find(|c: char| c.is_whitespace() || "()[],+^\"∧⊗∨⊕".contains(c));
        if rest.starts_with("A//") && end.is_some_and(|end| rest[end..].starts_with('(')) {
            end = rest.find(')').map(|end| end + 1);
        }
        let word;
        (word, self.rest) = rest.split_at(end.unwrap_or(rest.len()));
        word
    }

    fn count(&mut self) -> Result<Place, Problem> {
        self.parts += 1;
        if self.parts > MAX_PARTS {
            return Err(self
                .place()
                .problem(format!("an expression may have at most {MAX_PARTS} parts")));
        }
        Ok(self.place())
    }

    fn name(&mut self, place: Place, name: String) -> Node {
        self.names.push(name);
        Node(place, Construction::Name(self.names.len() - 1))
    }

    fn whole(&mut self) -> Result<Node, Problem> {
        let node = self.sum()?;
        match self.place() {
            _ if self.rest.is_empty() => Ok(node),
            place => Err(place.problem("expected +, ^ or the end; there is no file of this name")),
        }
    }

    fn sum(&mut self) -> Result<Node, Problem> {
        let mut node = self.smash()?;
        while self.symbol("+∨⊕") {
            node = Node(node.0, Construction::Sum(Box::new([node, self.smash()?])));
        }
        Ok(node)
    }

    fn smash(&mut self) -> Result<Node, Problem> {
        let mut node = self.shifted()?;
        while self.symbol("^∧⊗") {
            node = Node(node.0, Construction::Smash(Box::new([node, self.shifted()?])));
        }
        Ok(node)
    }

    fn shifted(&mut self) -> Result<Node, Problem> {
        let mut node = self.atom()?;
        while self.symbol("[") {
            node = Node(self.count()?, Construction::Shift(Box::new(node), self.degree()?));
            self.require("]")?;
        }
        Ok(node)
    }

    fn degree(&mut self) -> Result<i32, Problem> {
        let (place, limit) = (self.place(), steenrod_algebra::Presentation::MAX_DEGREE);
        let degree = self.word().parse().ok().filter(|degree| (-limit..=limit).contains(degree));
        degree.ok_or_else(|| place.problem(format!("expected a degree from -{limit} to {limit}")))
    }

    fn atom(&mut self) -> Result<Node, Problem> {
        let place = self.count()?;
        if self.symbol("\"") {
            let mut characters = self.rest.chars();
            let name = quoted(&mut characters)
                .ok_or_else(|| place.problem("the quotes are not closed"))?;
            self.rest = characters.as_str();
            return Ok(self.name(place, name));
        }
        let word = self.word().to_owned();
        if !self.symbol("(") {
            return if word.is_empty() {
                Err(place.problem("expected a module"))
            } else {
                Ok(self.name(place, word))
            };
        }
        let node = self.function(place, &word)?;
        self.require(")").map(|()| node)
    }

    /// The arguments of a function, or what is in plain parentheses.
    fn function(&mut self, place: Place, name: &str) -> Result<Node, Problem> {
        let mut node = self.sum()?;
        let mut degree = || self.require(",").and_then(|()| self.degree());
        let construction = match name {
            "" => return Ok(node),
            "dual" | "D" => Construction::Dual(Box::new(node)),
            "shift" => Construction::Shift(Box::new(node), degree()?),
            "skeleton" => Construction::Between(Box::new(node), None, Some(degree()?)),
            "truncate" => {
                let bottom = degree()?;
                let bounded = self.symbol(",") && !self.rest.trim_start().starts_with("inf");
                let top = if bounded { Some(self.degree()?) } else { None };
                self.rest = self
                    .rest
                    .trim_start()
                    .strip_prefix("inf")
                    .filter(|_| !bounded)
                    .unwrap_or(self.rest);
                Construction::Between(Box::new(node), Some(bottom), top)
            }
            "sum" | "smash" => {
                let join = if name == "sum" { Construction::Sum } else { Construction::Smash };
                while self.symbol(",") {
                    node = Node(place, join(Box::new([node, self.sum()?])));
                }
                return Ok(node);
            }
            _ => {
                return Err(place.problem("expected shift, sum, smash, dual, skeleton or truncate"));
            }
        };
        Ok(Node(place, construction))
    }
}
