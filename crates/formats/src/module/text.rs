//! Our own format for modules.

use std::sync::Arc;

use steenrod_algebra::{Algebra, Milnor, Module, Presentation, Prime};

use super::Reading;
use super::outline::{Equation, Outline};
use crate::operation::{Products, operation};
use crate::profile::profile;
use crate::source::{Place, Problem};
use crate::syntax::{self, Base, Expression, Line};

/// The words that start a statement, or have a place in one.
pub(super) const KEYWORDS: [&str; 10] = [
    "name",
    "prime",
    "over",
    "cell",
    "cells",
    "generator",
    "generators",
    "relation",
    "relations",
    "degree",
];

/// The prime, if the file gives one.
pub(super) fn prime(text: &str) -> Result<Option<Prime>, Problem> {
    let mut lines = syntax::lines(text)?.into_iter();
    let Some(mut line) = lines.find_map(|mut line| line.keyword("prime").then_some(line)) else {
        return Ok(None);
    };
    let (place, p) = (line.place(), line.integer("a prime", 2, 251)?);
    Prime::new(p).map(Some).map_err(|error| place.problem(error))
}

#[derive(Default)]
struct Statements {
    /// The settings that have been given. Each may be only once.
    given: Vec<&'static str>,
    algebra: Option<Arc<Algebra>>,
    /// Whether the names are generators or cells, if any are declared.
    presented: Option<bool>,
    outline: Outline,
    equations: Vec<Expression>,
}

pub(super) fn read(text: &str, reading: &mut Reading<'_>) -> Result<Module, Problem> {
    let mut statements = Statements::default();
    for mut line in syntax::lines(text)? {
        line.operations = true;
        statements.add(&mut line, reading)?;
        line.finish()?;
    }
    let products = Products::new(reading.over.prime());
    if statements.presented.is_none() {
        statements.declare_by_use(&products.algebra)?;
    }
    let Statements { algebra, presented, outline, equations, .. } = statements;
    if outline.names.is_empty() {
        return Err(Problem::general(
            "it has no cells: write a line such as `Sq2 x0 = x2` or `cells x0`",
        ));
    }
    let evaluate = |x: &Expression| {
        Ok(Equation { place: x.place, terms: products.evaluate(&outline.positions, x)? })
    };
    let equations = equations.iter().map(evaluate).collect::<Result<Vec<_>, Problem>>()?;
    if presented == Some(true) {
        return outline.presented(algebra.as_ref().unwrap_or(reading.over), equations);
    }
    let algebra = algebra.unwrap_or_else(|| {
        let terms = equations.iter().flat_map(|equation| &equation.terms);
        let outside: Vec<Milnor> =
            terms.map(|term| term.operation).filter(|m| !reading.over.acts(m)).collect();
        if outside.is_empty() {
            Arc::clone(reading.over)
        } else {
            Arc::new(reading.over.classical_hull(&outside))
        }
    });
    Module::from_cells(outline.cells(&algebra, equations)?).map_err(Problem::general)
}

impl Statements {
    fn add(&mut self, line: &mut Line, reading: &mut Reading<'_>) -> Result<(), Problem> {
        let (place, prime) = (line.place(), reading.over.prime());
        let keyword = KEYWORDS.into_iter().find(|word| line.keyword(word));
        if let Some(setting @ ("name" | "prime" | "over")) = keyword {
            if self.given.contains(&setting) {
                return Err(place.problem(format!("`{setting}` is given twice")));
            }
            self.given.push(setting);
        }
        match keyword {
            Some("name") => {
                reading.name = Some(line.text().ok_or_else(|| line.expected("a name in quotes"))?)
            }
            Some("prime") => _ = line.integer("a prime", 2, 251)?,
            Some("over") => {
                self.algebra = Some(Arc::new(Algebra::with_profile(prime, profile(line, prime)?)))
            }
            Some(word @ ("cell" | "cells" | "generator" | "generators")) => {
                let presented = word.starts_with('g');
                if self.presented.replace(presented) == Some(!presented) {
                    return Err(place.problem("a module has either cells or generators, not both"));
                }
                self.declare(line)?;
            }
            Some("degree") => {
                return Err(place.problem("`degree` belongs after the names that it is for"));
            }
            _ => self.equations.extend(line.equations()?),
        }
        Ok(())
    }

    /// Names, with a degree for all of them or else the one that each spells.
    fn declare(&mut self, line: &mut Line) -> Result<(), Problem> {
        let (mut names, mut degree) = (Vec::new(), None);
        while names.is_empty() || (!line.is_done() && degree.is_none()) {
            if !names.is_empty() && line.keyword("degree") {
                let limit = i64::from(Presentation::MAX_DEGREE);
                degree = Some(line.integer("a degree", -limit, limit)? as i32);
            } else {
                names.push(line.name().ok_or_else(|| line.expected("a name"))?);
                line.symbol(',');
            }
        }
        names.into_iter().try_for_each(|(place, name)| self.declare_one(place, name, degree))
    }

    fn declare_one(
        &mut self,
        place: Place,
        name: String,
        degree: Option<i32>,
    ) -> Result<(), Problem> {
        if KEYWORDS.contains(&name.to_lowercase().as_str()) {
            return Err(place.problem(format!("{name:?} cannot be a name")));
        }
        let degree = degree.or_else(|| spelled_degree(&name)).ok_or_else(|| {
            place.problem(format!(
                "{name:?} has no degree: use a name such as x3, or declare `cells {name} degree 3`"
            ))
        })?;
        self.outline.declare(place, name, degree)
    }

    /// Takes every name that is not an operation as a cell.
    fn declare_by_use(&mut self, algebra: &Algebra) -> Result<(), Problem> {
        let mut names = Vec::new();
        for equation in &self.equations {
            equation.visit(&mut |factor| {
                if let (Base::Name(name), Ok(None)) = (&factor.base, operation(algebra, factor)) {
                    names.push((factor.place, name.clone()));
                }
            });
        }
        for (place, name) in names {
            if !self.outline.positions.contains_key(&name) {
                self.declare_one(place, name, None)?;
            }
        }
        Ok(())
    }
}

/// The degree in a name such as `x3`, `y_3`, `x3a`, `x3_1`, or `xm3` for −3.
pub(super) fn spelled_degree(name: &str) -> Option<i32> {
    let rest = name.strip_prefix(char::is_alphabetic)?;
    let rest = rest.strip_prefix('_').unwrap_or(rest);
    let (sign, rest) = rest.strip_prefix('m').map_or((1, rest), |rest| (-1, rest));
    let degree: i32 = rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()?;
    (degree <= Presentation::MAX_DEGREE).then_some(sign * degree)
}
