//! The files of `steenrod groebner`: an algebra, a submodule, and elements to reduce.

mod names;
mod parse;
mod report;
mod rules;
mod spelling;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use steenrod_algebra::{Element, Filtered};
use steenrod_groebner::{Combination, Field, Rationals};

use crate::operation::{operation, outside};
use crate::source::{InputError, Problem, Source};
use crate::syntax::{Expression, Factor};
use names::Coefficients;
use parse::Script;

/// The limit on the number of factors in a product of generators.
const MAX_WORD: usize = 2000;

/// The limit on the terms of a file's elements together, and on those of its rules.
const MAX_TERMS: usize = 500_000;

/// What to print.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Show {
    /// The reduced Gröbner basis, and the normal forms if the file asks for any.
    #[default]
    Basis,
    /// The normal forms alone.
    NormalForms,
    /// Generators of the syzygies of the submodule's generators.
    Syzygies,
    /// A basis of the quotient, and its dimension in each degree.
    Quotient,
    /// The minimal resolution of the quotient, and its Betti table.
    Resolution,
    /// The Betti table alone.
    Betti,
    /// The Betti numbers as `stem,s,t,dim`.
    BettiCsv,
}

/// Reads a file and works out what is asked. A bound on t in `range` replaces the file's.
///
/// A program that shows the answer to a user should show [`script_warnings`] too.
pub fn run_script(
    source: &Source,
    show: Show,
    range: steenrod_engine::Range,
) -> Result<String, InputError> {
    run_script_until(source, show, range, Arc::default())
}

/// The same, which ends with an error soon after `stop` is set.
pub fn run_script_until(
    source: &Source,
    show: Show,
    range: steenrod_engine::Range,
    stop: Arc<AtomicBool>,
) -> Result<String, InputError> {
    let run = || {
        let script = Script::parse(&source.text)?;
        let request = report::Request::new(&script, show, range, stop)?;
        match &script.coefficients {
            Coefficients::Rationals => presented(Rationals, &script, &request),
            Coefficients::Prime(field) => presented(*field, &script, &request),
            Coefficients::Steenrod(algebra) => {
                let filtered = Filtered::new(Arc::clone(algebra), script.lifts);
                let atom = |factor: &Factor| {
                    let milnor = operation(algebra, factor)?;
                    if milnor.is_some_and(|milnor| !algebra.contains(&milnor)) {
                        return Err(outside(algebra, factor.place));
                    }
                    Ok(milnor
                        .map(|milnor| filtered.import(&Element::milnor(algebra.prime(), milnor))))
                };
                report::write(&filtered, &atom, &script, &request)
            }
        }
    };
    run().map_err(|problem: Problem| problem.in_file(&source.name))
}

/// What in a file has an answer, but may not be what its author meant. A file that cannot be read has
/// none.
pub fn script_warnings(source: &Source) -> Vec<InputError> {
    let Ok(script) = Script::parse(&source.text) else { return Vec::new() };
    let doubts = match &script.coefficients {
        Coefficients::Rationals => spelling::check(&Rationals, &script),
        Coefficients::Prime(field) => spelling::check(field, &script),
        Coefficients::Steenrod(_) => Ok(Vec::new()),
    };
    let problems = script.warnings.into_iter().chain(doubts.unwrap_or_default());
    problems.map(|problem| problem.in_file(&source.name)).collect()
}

fn presented<F: Field>(
    field: F,
    script: &Script,
    request: &report::Request,
) -> Result<String, Problem> {
    spelling::check(&field, script)?;
    let algebra = rules::algebra(field, script)?;
    let generators: Vec<_> = (0..script.variables.len()).map(|i| algebra.variable(i)).collect();
    let atom = |factor: &Factor| Ok(script.atom(factor)?.map(|i| generators[i].clone()));
    report::write(&algebra, &atom, script, request)
}

/// The values of some expressions, whose terms are added to a count.
fn evaluate_all<'x, K: Ord + Clone, C: Clone>(
    expressions: impl Iterator<Item = &'x Expression>,
    terms: &mut usize,
    evaluate: impl Fn(&Expression) -> Result<Combination<K, C>, Problem>,
) -> Result<Vec<Combination<K, C>>, Problem> {
    let mut values = Vec::new();
    for x in expressions {
        let value = evaluate(x)?;
        *terms += value.terms().len();
        if *terms > MAX_TERMS {
            return Err(x
                .place
                .problem(format!("the file may expand to at most {MAX_TERMS} terms")));
        }
        values.push(value);
    }
    Ok(values)
}

fn too_long() -> String {
    format!("a product may have at most {MAX_WORD} factors")
}
