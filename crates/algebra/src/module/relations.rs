//! Checking that an action satisfies the relations of its algebra.

use super::{Action, Cells, ModuleError};
use crate::adem::{self, Composite};
use crate::{Element, Milnor, Prime};

/// Checks a set of defining relations, lowest degree first.
pub(super) fn check(cells: &Cells) -> Result<(), ModuleError> {
    let (algebra, prime) = (&cells.algebra, cells.algebra.prime());
    if cells.actions.is_empty() {
        return Ok(());
    }
    let mut action = cells.action();
    let classical = algebra.profile().classical_below(prime);
    if let Some(below) = classical {
        // A(n) has a relation in the first degree where it differs from A: that for h_n².
        let last = if prime == Prime::TWO { below } else { below - 1 };
        check_adem(cells, &mut action, last.min(cells.span()))?;
    }
    // At p = 2 those define A(n) too (Wall).
    if classical.is_none_or(|below| prime != Prime::TWO && below <= cells.span()) {
        check_commutators(cells, &mut action)?;
    }
    Ok(())
}

fn check_adem(cells: &Cells, action: &mut Action<'_>, last: usize) -> Result<(), ModuleError> {
    let prime = cells.algebra.prime();
    if prime != Prime::TWO {
        compare(cells, action, "Adem relation", (1, Milnor::BOCKSTEIN, Milnor::BOCKSTEIN), &[])?;
    }
    for n in 1..=last / prime.q() {
        for (a, bockstein, b) in adem::defining(prime, n) {
            let degree = n * prime.q() + usize::from(bockstein);
            if degree <= last && action.has_gap(degree) {
                let (left, right) = adem::relation(prime, a, bockstein, b);
                compare(cells, action, "Adem relation", left, &right)?;
            }
        }
    }
    Ok(())
}

/// The relations whose leading forms define gr A: for two generators, and for the top power of one.
fn check_commutators(cells: &Cells, action: &mut Action<'_>) -> Result<(), ModuleError> {
    let (generators, prime) = (cells.algebra.generators(), cells.algebra.prime());
    let pairs = generators.iter().flat_map(|g| {
        generators
            .iter()
            .map(move |h| (g.milnor, if g == h { h.power(h.height - 1) } else { h.milnor }))
    });
    let mut pairs: Vec<_> = pairs.map(|(a, b)| (a.degree(prime) + b.degree(prime), a, b)).collect();
    pairs.sort_unstable();
    for (degree, a, b) in pairs {
        if degree <= cells.algebra.max_degree() && action.has_gap(degree) {
            let product = Element::milnor(prime, a).multiply(&Element::milnor(prime, b));
            let right: Vec<_> = product.terms().map(|(term, c)| (c, term, Milnor::ONE)).collect();
            compare(cells, action, "relation", (1, a, b), &right)?;
        }
    }
    Ok(())
}

fn compare(
    cells: &Cells,
    action: &mut Action<'_>,
    kind: &'static str,
    left: Composite,
    right: &[Composite],
) -> Result<(), ModuleError> {
    let (a, b) = (action.composites(&[left])?, action.composites(right)?);
    if a == b {
        return Ok(());
    }
    let cell = (0..).find(|&cell| a.image(cell).ne(b.image(cell))).expect("they differ");
    let prime = cells.algebra.prime();
    Err(ModuleError::Relation {
        kind,
        relation: format!("{} = {}", display(prime, &[left]), display(prime, right)),
        cell,
        name: cells.names().swap_remove(cell),
        left: cells.display(a.image(cell)),
        right: cells.display(b.image(cell)),
    })
}

fn display(prime: Prime, terms: &[Composite]) -> String {
    let term = |&(c, a, b): &Composite| {
        let factors = [a, b].into_iter().filter(|&m| m != Milnor::ONE).map(|m| m.name(prime));
        (c > 1).then(|| c.to_string()).into_iter().chain(factors).collect::<Vec<_>>().join(" ")
    };
    let terms: Vec<String> = terms.iter().map(term).collect();
    if terms.is_empty() { "0".to_owned() } else { terms.join(" + ") }
}
