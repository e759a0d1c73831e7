//! Triple Massey products.
//!
//! The convention is May's, with the stem as the degree. Write ā = (−1)^(1 + stem a) a. If
//! dU = ā b and dV = b̄ c, then ⟨a, b, c⟩ is the class of ā V + Ū c. In a minimal resolution a · b is
//! zero as a cochain, so the term with U can be left out, and V is a null-homotopy.

use steenrod_engine::{Error, Resolution};

use crate::class::sign;
use crate::products::cocycle;
use crate::{Bidegree, Class};

/// One element of ⟨a, b, c⟩, for a and b in the ring and c in a module's Ext, where a b = 0 = b c and
/// some s is positive. The resolutions must reach its bidegree, counted from their bottoms.
pub fn massey_representative(
    module: &Resolution,
    sphere: &Resolution,
    [a, b, c]: [&Class; 3],
) -> Result<Class, Error> {
    let prime = sphere.presentation().algebra().prime();
    let total = a.bidegree + b.bidegree + c.bidegree;
    let mut product =
        Class::zero(prime, total.minus(Bidegree { s: 1, t: 0 }).ok_or(Error::NotACocycle)?);
    if a.is_zero() || b.is_zero() || c.is_zero() {
        return Ok(product);
    }
    let tops: Vec<i32> = (0..=a.bidegree.s as i32).map(|s| a.bidegree.stem() + s).collect();
    let (f_b, f_c) = (cocycle(sphere, b, Vec::new())?, cocycle(module, c, Vec::new())?);
    // The engine's maps commute with d. These are the signs that make them cocycles for the product
    // of `Products`, and the homotopy into V.
    let [(n_a, _), (n_b, s_b), (_, s_c)] =
        [a, b, c].map(|x| (i64::from(x.bidegree.stem()), x.bidegree.s as i64));
    let scalar = sign(prime, n_a + n_b + n_b * s_c + (s_b + s_c - 1) * (n_a + 1));
    for entry in module.null_homotopy(sphere, &f_b, &f_c, &tops)? {
        if (Bidegree { s: entry.s.into(), t: entry.t }) == a.bidegree {
            let coefficient =
                prime.mul(a.coordinates.entry(entry.from as usize), entry.coefficient);
            product.coordinates.add_entry(entry.to as usize, prime.mul(scalar, coefficient));
        }
    }
    Ok(product)
}
