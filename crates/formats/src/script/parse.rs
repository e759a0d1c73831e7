//! The statements of a file for `steenrod groebner`.

use std::collections::BTreeSet;
use std::sync::Arc;

use steenrod_algebra::{Algebra, Lifts, Prime, Profile};
use steenrod_groebner::{ModuleOrder, MonomialOrder, PrimeField, Variable};

use crate::profile::profile;
use crate::source::{Place, Problem};
use crate::syntax::{self, Expression, Line};

/// The limits on the generators of the algebra and of the module.
const MAX_VARIABLES: usize = 200;
const MAX_RANK: usize = 10_000;

/// The limit on degrees and weights.
pub(super) const MAX_DEGREE: i64 = 1_000_000;

const STATEMENTS: &str =
    "generator, [a, b] =, relation, truncate, order, module, ideal, submodule, reduce or bound";

pub(super) enum Coefficients {
    Rationals,
    Prime(PrimeField),
    Steenrod(Arc<Algebra>),
}

pub(super) struct Script {
    pub coefficients: Coefficients,
    pub lifts: Lifts,
    pub variables: Vec<Variable>,
    pub commutators: Vec<(Place, [usize; 2], Expression)>,
    pub relations: Vec<Expression>,
    pub truncation: Option<u32>,
    pub monomial_order: MonomialOrder,
    pub module_order: ModuleOrder,
    /// The module's generators and their degrees. With none, the module is the algebra.
    pub generators: Vec<String>,
    pub degrees: Vec<i64>,
    pub submodule: Vec<Expression>,
    pub queries: Vec<Expression>,
    pub bound: Option<i64>,
    /// The settings that have been given. Each may be only once.
    given: BTreeSet<&'static str>,
}

impl Script {
    pub(super) fn parse(text: &str) -> Result<Self, Problem> {
        let mut lines = syntax::lines(text)?.into_iter();
        let mut first = lines
            .next()
            .ok_or_else(|| Problem::general("it is empty: start with a line such as `field Q`"))?;
        let mut script = Self {
            coefficients: coefficients(&mut first)?,
            lifts: Lifts::default(),
            variables: Vec::new(),
            commutators: Vec::new(),
            relations: Vec::new(),
            truncation: None,
            monomial_order: MonomialOrder::default(),
            module_order: ModuleOrder::default(),
            generators: Vec::new(),
            degrees: Vec::new(),
            submodule: Vec::new(),
            queries: Vec::new(),
            bound: None,
            given: BTreeSet::new(),
        };
        first.finish()?;
        for mut line in lines {
            line.operations = matches!(script.coefficients, Coefficients::Steenrod(_));
            script.statement(&mut line)?;
            line.finish()?;
        }
        Ok(script)
    }

    fn once(&mut self, place: Place, setting: &'static str) -> Result<(), Problem> {
        if self.given.insert(setting) {
            Ok(())
        } else {
            Err(place.problem(format!("the {setting} is given twice")))
        }
    }

    fn statement(&mut self, line: &mut Line) -> Result<(), Problem> {
        let (place, steenrod) = (line.place(), line.operations);
        let mut is = |words: &[&str]| words.iter().any(|word| line.keyword(word));
        if is(&["ideal", "submodule"]) {
            self.submodule.extend(line.equations()?);
        } else if is(&["reduce"]) {
            self.queries.extend(line.equations()?);
        } else if is(&["module"]) {
            self.module(line)?;
        } else if is(&["bound"]) {
            self.once(place, "bound")?;
            self.bound = Some(line.integer("a degree", -MAX_DEGREE, MAX_DEGREE)?);
        } else if is(&["order"]) {
            self.order(line)?;
        } else if steenrod && is(&["lifts"]) {
            self.once(place, "choice of lifts")?;
            self.lifts =
                choice(line, &[("milnor", Lifts::Milnor), ("products", Lifts::OrderedProducts)])
                    .ok_or_else(|| line.expected("milnor or products"))?;
        } else if steenrod {
            return Err(line.expected("lifts, order, module, ideal, submodule, reduce or bound"));
        } else if is(&["generator", "generators"]) {
            self.variables(line)?;
        } else if is(&["relation", "relations"]) {
            self.relations.extend(line.equations()?);
        } else if is(&["truncate"]) {
            self.once(place, "truncation")?;
            self.truncation = Some(line.integer("a weight", 0, MAX_DEGREE)? as u32);
        } else if line.symbol('[') {
            let left = self.variable(line)?;
            line.require(',')?;
            let right = self.variable(line)?;
            line.require(']')?;
            line.require('=')?;
            self.commutators.push((place, [left, right], line.expression()?));
        } else {
            return Err(line.expected(STATEMENTS));
        }
        Ok(())
    }

    fn order(&mut self, line: &mut Line) -> Result<(), Problem> {
        let place = line.place();
        let monomial = [
            ("degrevlex", MonomialOrder::DegRevLex),
            ("lex", MonomialOrder::Lex),
            ("avoiding", MonomialOrder::Avoiding),
        ];
        if let Some(order) = choice(
            line,
            &[("position", ModuleOrder::PositionOverTerm), ("term", ModuleOrder::TermOverPosition)],
        ) {
            self.module_order = order;
            self.once(place, "order on the module")
        } else if line.operations {
            Err(line.expected("position or term"))
        } else {
            self.monomial_order = choice(line, &monomial)
                .ok_or_else(|| line.expected("degrevlex, lex, avoiding, position or term"))?;
            self.once(place, "order on monomials")
        }
    }

    fn variable(&self, line: &mut Line) -> Result<usize, Problem> {
        let (place, name) = line.name().ok_or_else(|| line.expected("a generator"))?;
        self.variables
            .iter()
            .position(|x| x.name == name)
            .ok_or_else(|| place.problem(format!("{name:?} is not a generator declared above")))
    }

    /// Names, and then what they have in common: `degree`, and for the algebra `weight` and `odd`.
    fn declaration(
        &self,
        line: &mut Line,
        of_algebra: bool,
    ) -> Result<(Vec<String>, Option<i64>, u32, bool), Problem> {
        let (mut names, mut degree, mut weight, mut odd) = (Vec::new(), None, None, false);
        let (before, limit) = if of_algebra {
            (self.variables.len(), MAX_VARIABLES)
        } else {
            (self.generators.len(), MAX_RANK)
        };
        while !line.is_done() || names.is_empty() {
            if !names.is_empty() && degree.is_none() && line.keyword("degree") {
                degree = Some(line.integer(
                    "a degree",
                    if of_algebra { 0 } else { -MAX_DEGREE },
                    MAX_DEGREE,
                )?);
            } else if !names.is_empty() && of_algebra && weight.is_none() && line.keyword("weight")
            {
                weight = Some(line.integer("a weight", 0, MAX_DEGREE)? as u32);
            } else if !names.is_empty() && of_algebra && line.keyword("odd") {
                odd = true;
            } else if degree.is_some() || weight.is_some() || odd {
                return Err(line.expected("the end of the line"));
            } else {
                let (place, name) = line.name().ok_or_else(|| line.expected("a name"))?;
                if ["degree", "weight", "odd"].contains(&name.to_lowercase().as_str()) {
                    return Err(place.problem(format!("{name:?} cannot stand here")));
                }
                if names
                    .iter()
                    .chain(&self.generators)
                    .chain(self.variables.iter().map(|x| &x.name))
                    .any(|taken| *taken == name)
                {
                    return Err(place.problem(format!("{name:?} is declared twice")));
                }
                if before + names.len() == limit {
                    return Err(
                        place.problem(format!("there may be at most {limit} such generators"))
                    );
                }
                names.push(name);
            }
            line.symbol(',');
        }
        Ok((names, degree, weight.unwrap_or(0), odd))
    }

    fn variables(&mut self, line: &mut Line) -> Result<(), Problem> {
        let (names, degree, weight, odd) = self.declaration(line, true)?;
        self.variables.extend(names.into_iter().map(|name| Variable {
            name,
            degree: degree.unwrap_or(1) as u32,
            weight,
            odd,
        }));
        Ok(())
    }

    fn module(&mut self, line: &mut Line) -> Result<(), Problem> {
        let (names, degree, ..) = self.declaration(line, false)?;
        self.degrees.extend(names.iter().map(|_| degree.unwrap_or(0)));
        self.generators.extend(names);
        Ok(())
    }
}

fn choice<T: Copy>(line: &mut Line, choices: &[(&str, T)]) -> Option<T> {
    choices.iter().find(|(word, _)| line.keyword(word)).map(|&(_, value)| value)
}

/// `field Q`, `field 7`, `field F7`, `steenrod 2` or `steenrod 2 A(1)`.
fn coefficients(line: &mut Line) -> Result<Coefficients, Problem> {
    if line.keyword("steenrod") {
        let (place, p) = (line.place(), line.integer("a prime", 2, 251)?);
        let prime = Prime::new(p).map_err(|error| place.problem(error))?;
        let profile = if line.is_done() { Profile::full() } else { profile(line, prime)? };
        return Ok(Coefficients::Steenrod(Arc::new(Algebra::with_profile(prime, profile))));
    }
    if !line.keyword("field") {
        return Err(line.expected("a first line such as `field Q`, `field 2` or `steenrod 2`"));
    }
    if line.keyword("Q") {
        return Ok(Coefficients::Rationals);
    }
    let place = line.place();
    let p = match line.name() {
        Some((_, name)) => {
            name.strip_prefix('F').and_then(|digits| digits.trim_start_matches('_').parse().ok())
        }
        None => Some(line.integer("Q or a prime", 0, u32::MAX.into())? as u32),
    };
    p.and_then(PrimeField::new)
        .map(Coefficients::Prime)
        .ok_or_else(|| place.problem("the field must be Q, or a prime below 2^32"))
}
