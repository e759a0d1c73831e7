//! Our own format for modules.

use std::collections::HashMap;
use std::sync::Arc;

use steenrod_algebra::{Algebra, Milnor, Module, Presentation, Prime};

use super::Reading;
use super::cell_names::{CellName, spelled_degree};
use super::outline::{Equation, Outline};
use crate::doubts;
use crate::operation::{Products, operation};
use crate::profile::profile;
use crate::source::{Place, Problem};
use crate::suggest::suggestion;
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
    warnings: Vec<Problem>,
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
    let Statements { algebra, presented, outline, equations, warnings, .. } = statements;
    let is_cell = |name: &str| outline.positions.contains_key(name);
    reading.warnings.extend(warnings);
    reading.warnings.extend(doubts::about_operations(&equations, reading.prime, is_cell));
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
    let has_arrow = |equation: &Equation| equation.terms.iter().any(|x| x.operation == Milnor::ONE);
    if presented.is_none() && !equations.iter().any(has_arrow) {
        reading.warnings.push(Problem::general(
            "it is read as cells on which all operations are zero: declare `generators` for a presentation, or `cells` if this is meant",
        ));
    }
    let algebra = algebra.unwrap_or_else(|| reading.algebra_for(&equations));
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
                self.warnings.extend(doubts::about_algebra(line));
                self.algebra = Some(Arc::new(Algebra::with_profile(prime, profile(line, prime)?)))
            }
            Some(word @ ("cell" | "cells" | "generator" | "generators")) => {
                let presented = word.starts_with('g');
                if self.presented.replace(presented) == Some(!presented) {
                    return Err(place.problem("a module has either cells or generators, not both"));
                }
                self.declare(line)?;
                while !line.is_done() {
                    self.declare(line)?;
                }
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
                line.symbol('=');
                degree = Some(line.integer("a degree", -limit, limit)? as i32);
            } else {
                names.push(line.name().ok_or_else(|| line.expected("a name"))?);
            }
            line.symbol(',');
        }
        if let (Some(degree), [earlier @ .., (_, last)]) = (degree, &names[..]) {
            let other = |(place, name): &(Place, String)| {
                let own = spelled_degree(name).filter(|&own| own != degree)?;
                Some(place.problem(format!(
                    "`degree {degree}` is for all the names before it, but {name:?} spells degree {own}: write `{name} degree {own},` or `{name} degree {degree},`"
                )))
            };
            // In `a1, a2 degree 3` the digits may just be indices.
            match earlier.iter().find_map(other) {
                Some(problem) if spelled_degree(last).is_none() => return Err(problem),
                doubt => self.warnings.extend(doubt),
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
        let degree = degree.map_or_else(|| self.degree_of(place, &name), Ok)?;
        self.outline.declare(place, name, degree)
    }

    /// The degree of a name that is given none.
    fn degree_of(&mut self, place: Place, name: &str) -> Result<i32, Problem> {
        let advice = format!("declare `cells {name} degree N`");
        let Some(spelled) = CellName::new(name) else {
            let offer =
                suggestion(name, KEYWORDS.iter().chain(&["Sq1", "Sq2", "Sq4", "P1", "beta"]));
            return Err(place.problem(format!(
                "{name:?} has no degree: use a name such as x3, or declare `cells {name} degree 3`{offer}"
            )));
        };
        if spelled.is_product() {
            return Err(place.problem(format!(
                "{name:?} looks like a product, so its first digits are not taken as its degree: {advice}"
            )));
        }
        if spelled.has_word() {
            let cause =
                format!("{name:?} is given degree {}: if that is wrong, {advice}", spelled.degree);
            self.warnings.push(place.problem(cause));
        }
        Ok(spelled.degree)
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
        let mut spellings = HashMap::new();
        for (place, name) in names {
            if self.outline.positions.contains_key(&name) {
                continue;
            }
            if let Some(other) =
                CellName::new(&name).and_then(|key| spellings.insert(key, name.clone()))
            {
                return Err(place.problem(format!(
                    "{name:?} and {other:?} would be two cells: use one spelling, or declare both with `cells`"
                )));
            }
            self.declare_one(place, name, None)?;
        }
        Ok(())
    }
}
