//! Steenrod operations in our text formats: their names, and their products.

use std::cell::Cell;
use std::collections::HashMap;

use steenrod_algebra::{Algebra, Element, Milnor, Prime, Term};
use steenrod_groebner::{Combination, PrimeField};

use crate::evaluate::Evaluator;
use crate::notation::plain;
use crate::source::{Place, Problem};
use crate::syntax::{Base, Expression, Factor};

/// The basis element that a factor names: `Sq3`, `P3`, `Sq(1,2)`, `b`, `Q1`, or `P1_2` for P^1_2.
/// It is `None` if the factor is no such name, and an error if the algebra lacks the operation.
pub(crate) fn operation(algebra: &Algebra, factor: &Factor) -> Result<Option<Milnor>, Problem> {
    let prime = algebra.prime();
    let milnor = match &factor.base {
        Base::Milnor { exponents, .. } => {
            let len = exponents.iter().rposition(|&r| r != 0).map_or(0, |last| last + 1);
            (len <= Milnor::SLOTS).then(|| Milnor::p(&exponents[..len]))
        }
        Base::Name(name) => {
            let number = |digits: &str| {
                (!digits.is_empty() && digits.bytes().all(|b| b.is_ascii_digit()))
                    .then(|| digits.parse().unwrap_or(u32::MAX))
            };
            let power = name.strip_prefix("Sq").or(name.strip_prefix('P'));
            let indices = name.strip_prefix('P').and_then(|rest| rest.split_once('_'));
            if let Some(n) = power.and_then(number) {
                u16::try_from(n).ok().map(|n| Milnor::p(&[n]))
            } else if let Some((i, j)) = indices.and_then(|(i, j)| number(i).zip(number(j))) {
                generator(algebra, (i, j)).filter(|_| j > 0)
            } else if let Some(k) = name
                .strip_prefix('Q')
                .filter(|index| !index.trim_start_matches('_').contains('_'))
                .and_then(|index| number(&plain(index)))
                .or(is_bockstein(name).then_some(0))
            {
                generator(
                    algebra,
                    if prime == Prime::TWO { (0, k.saturating_add(1)) } else { (k, 0) },
                )
            } else {
                return Ok(None);
            }
        }
        _ => return Ok(None),
    };
    milnor
        .filter(|milnor| algebra.acts(milnor))
        .map(Some)
        .ok_or_else(|| outside(algebra, factor.place))
}

pub(crate) fn is_bockstein(name: &str) -> bool {
    ["b", "β", "beta"].contains(&name)
}

pub(crate) fn outside(algebra: &Algebra, place: Place) -> Problem {
    let limit = algebra.max_degree();
    place.problem(format!(
        "this operation is not in {algebra}, or is past the limit of degree {limit}"
    ))
}

/// Milnor's product, with limits on the degree and on the work for one input.
pub(crate) struct Products {
    /// The whole Steenrod algebra.
    pub algebra: Algebra,
    terms: Cell<usize>,
}

impl Products {
    const MAX_TERMS: usize = 5_000_000;

    pub(crate) fn new(prime: Prime) -> Self {
        Self { algebra: Algebra::new(prime), terms: Cell::new(0) }
    }

    pub(crate) fn multiply(&self, a: &Milnor, b: &Milnor) -> Result<Element, String> {
        let (prime, limit) = (self.algebra.prime(), self.algebra.max_degree());
        if *a == Milnor::ONE || *b == Milnor::ONE {
            return Ok(Element::milnor(prime, a.times(b)));
        }
        if a.degree(prime) + b.degree(prime) > limit {
            return Err(format!("this product is past the limit of degree {limit}"));
        }
        if self.terms.get() > Self::MAX_TERMS {
            return Err(format!("the products expand past the limit of {} terms", Self::MAX_TERMS));
        }
        let (mut product, mut terms) = (Element::zero(prime), 1);
        a.multiply(b, prime, &mut |term, c| {
            terms += 1;
            product.add_term(term, c);
        });
        self.terms.set(self.terms.get() + terms);
        Ok(product)
    }

    /// The value of an expression in the free module on these generators. With none it is the
    /// algebra, whose generator is 0.
    pub(crate) fn evaluate(
        &self,
        generators: &HashMap<String, usize>,
        expression: &Expression,
    ) -> Result<Vec<Term>, Problem> {
        let field = &PrimeField::new(self.algebra.prime().get().into()).expect("it is a prime");
        let evaluator = Evaluator {
            field,
            one: Combination::single(field, Milnor::ONE),
            generators,
            atom: &|factor| {
                Ok(operation(&self.algebra, factor)?.map(|m| Combination::single(field, m)))
            },
            multiply: &|a, b| {
                Ok(Combination::sum(
                    field,
                    self.multiply(a, b)?.terms().map(|(m, c)| (m, c.into())),
                ))
            },
        };
        let vector = evaluator.vector(expression)?;
        let terms = vector.terms();
        Ok(terms
            .map(|(&(generator, operation), &c)| Term {
                generator,
                operation,
                coefficient: c as u8,
            })
            .collect())
    }
}

fn generator(algebra: &Algebra, indices: (u32, u32)) -> Option<Milnor> {
    algebra
        .generators()
        .iter()
        .find(|generator| generator.indices == indices)
        .map(|generator| generator.milnor)
}
