//! The names of Steenrod operations in our text formats.

use steenrod_algebra::{Algebra, Milnor, Prime};

use crate::source::Problem;
use crate::syntax::{Base, Factor};

/// The basis element that a factor names: `Sq3`, `P3`, `Sq(1,2)`, `b`, `Q1`, or `P1_2` for P^1_2.
/// It is `None` if the factor is no such name, and an error if the algebra lacks the operation.
pub(crate) fn operation(algebra: &Algebra, factor: &Factor) -> Result<Option<Milnor>, Problem> {
    let prime = algebra.prime();
    let outside = || {
        factor.place.problem(format!(
            "this operation is not in {} at p = {prime}, or is past the limit of degree {}",
            algebra.name(),
            algebra.max_degree()
        ))
    };
    let milnor = match &factor.base {
        Base::Milnor(exponents) => {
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
                .and_then(number)
                .or(["b", "β"].contains(&name.as_str()).then_some(0))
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
    milnor.filter(|milnor| algebra.contains(milnor)).map(Some).ok_or_else(outside)
}

fn generator(algebra: &Algebra, indices: (u32, u32)) -> Option<Milnor> {
    algebra
        .generators()
        .iter()
        .find(|generator| generator.indices == indices)
        .map(|generator| generator.milnor)
}
