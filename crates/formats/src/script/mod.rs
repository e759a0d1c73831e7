//! The files of `steenrod groebner`: an algebra, a submodule, and elements to reduce.

mod parse;
mod report;

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use steenrod_algebra::{Element, Filtered};
use steenrod_groebner::{
    Combination, Commutator, Field, PresentedAlgebra, Rationals, Rules, RulesError, Variables,
};

use crate::evaluate::Evaluator;
use crate::operation::{operation, outside};
use crate::source::{InputError, Problem, Source};
use crate::syntax::{Base, Factor};
use parse::{Coefficients, Script};

/// The limit on the number of factors in a product of generators.
const MAX_WORD: usize = 2000;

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

fn presented<F: Field>(
    field: F,
    script: &Script,
    request: &report::Request,
) -> Result<String, Problem> {
    let variable = |factor: &Factor| {
        if let Base::Name(name) = &factor.base {
            script.variables.iter().position(|x| x.name == *name)
        } else {
            None
        }
    };
    // Sorting the words keeps powers of sums short, where it is allowed.
    let commutative = script.commutators.is_empty() && script.variables.iter().all(|x| !x.odd);
    let words = Evaluator {
        field: &field,
        one: Combination::single(&field, Vec::new()),
        generators: &HashMap::new(),
        atom: &|factor| Ok(variable(factor).map(|i| Combination::single(&field, vec![i]))),
        multiply: &|a: &Vec<usize>, b: &Vec<usize>| {
            let mut word = [&a[..], &b[..]].concat();
            if commutative {
                word.sort_unstable();
            }
            if word.len() > MAX_WORD {
                Err(too_long())
            } else {
                Ok(Combination::single(&field, word))
            }
        },
    };
    let mut rules =
        Rules { commutators: Vec::new(), relations: Vec::new(), truncation: script.truncation };
    for (_, [left, right], value) in &script.commutators {
        rules.commutators.push(Commutator {
            left: *left,
            right: *right,
            value: words.element(value)?,
        });
    }
    rules.relations = script
        .relations
        .iter()
        .map(|relation| words.element(relation))
        .collect::<Result<_, _>>()?;

    let variables = Variables::new(script.variables.clone(), script.monomial_order);
    let algebra = PresentedAlgebra::new(field.clone(), variables, rules).map_err(|error| {
        let place = match &error {
            RulesError::Repeated { commutator, .. } | RulesError::Weight { commutator, .. } => {
                Some(script.commutators[*commutator].0)
            }
            RulesError::NotAssociative { generators, .. } => {
                let commutator = script
                    .commutators
                    .iter()
                    .find(|(_, pair, _)| pair.iter().all(|i| generators.contains(i)));
                commutator
                    .map(|commutator| commutator.0)
                    .or(script.relations.first().map(|relation| relation.place))
            }
            _ => None,
        };
        Problem { place, cause: error.to_string() }
    })?;
    report::write(
        &algebra,
        &|factor| Ok(variable(factor).map(|i| algebra.variable(i))),
        script,
        request,
    )
}

fn too_long() -> String {
    format!("a product may have at most {MAX_WORD} factors")
}
