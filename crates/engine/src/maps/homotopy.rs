//! Null-homotopies, which give Massey products.

use super::lift::{Lifting, Values};
use crate::{Cocycle, Entry, Error, Resolution};

impl Resolution {
    /// The map on Ext of a null-homotopy H of the composite C of two chain maps: first that of `c`,
    /// from this resolution to `target`, and then that of `b`, from `target` to itself. The composite
    /// must be zero in Ext. The homotopy is found through `tops`, with H_0 = 0 and
    /// d H_(k+1) = H_k d + (−1)^k C_k. The cocycles' own tops are not used.
    ///
    /// # Errors
    /// As for [`Self::lift`], or if the composite is not zero.
    pub fn null_homotopy(
        &self,
        target: &Self,
        b: &Cocycle,
        c: &Cocycle,
        tops: &[i32],
    ) -> Result<Vec<Entry>, Error> {
        let (Some(s), Some(&first)) = ((b.s + c.s).checked_sub(1), tops.get(1)) else {
            return Ok(Vec::new());
        };
        let homotopy = Cocycle {
            s,
            t: b.t + c.t,
            values: Vec::new(),
            tops: [&[first - 1], &tops[1..]].concat(),
        };
        let b = Cocycle { tops: tops[1..].to_vec(), ..b.clone() };
        let below = (1..=b.s as i32).rev().map(|k| first - k);
        let c = Cocycle {
            tops: below.chain(b.tops.iter().copied()).map(|top| top + b.t).collect(),
            ..c.clone()
        };
        if self.cluster.is_shared() || target.cluster.is_shared() {
            return Err(Error::Shared);
        }
        target.check_cocycles(self, &[c.clone(), homotopy.clone()])?;
        target.check_cocycles(target, std::slice::from_ref(&b))?;

        let [mut f_b, mut f_c, mut h] = [(target, &b), (self, &c), (self, &homotopy)]
            .map(|(source, cocycle)| [Lifting::new(source, cocycle)]);
        (0..b.s).try_for_each(|k| target.lift_level(k, &mut f_c))?;
        (f_b[0].values, f_c[0].values) = (Some(Values::new()), Some(Values::new()));
        for k in 0..b.tops.len() {
            target.lift_level(k, &mut f_b)?;
            target.lift_level(b.s + k, &mut f_c)?;
            let sign = if k % 2 == 1 { target.tables.algebra.prime().neg(1) } else { 1 };
            for (&t, middle) in f_c[0].values.iter().flatten() {
                let mut composite =
                    f_b[0].map.as_ref().map_or(Ok(Vec::new()), |map| map.apply(t - c.t, middle))?;
                composite.iter_mut().for_each(|value| value.scale(sign));
                h[0].extra.insert(t, composite);
            }
            target.lift_level(k + 1, &mut h)?;
            target.ideals.trim(&target.tables, target.region.bottom());
        }
        let [homotopy] = h;
        Ok(homotopy.into_entries())
    }
}
