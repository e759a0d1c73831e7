//! Maps on Ext: induced ones, connecting ones, and restrictions.

use steenrod_algebra::{Extension, ModuleError, ModuleMap, Term};
use steenrod_engine::{Range, Resolution};
use steenrod_ext::{Bidegree, LinearMap};

use super::{Error, Ext, Need};

/// The differentials of F_s through a degree.
fn differentials(resolution: &Resolution, s: usize, through: i32) -> Vec<Vec<Term>> {
    let count = resolution.module(s).map_or(0, |module| module.generators_in(through).end);
    (0..count).filter_map(|generator| resolution.differential(s, generator)).collect()
}

impl Ext {
    /// Ext(N) → Ext(M) on a range of the first, for a map M → N. This must be Ext of N, and `target`
    /// that of M or of [`steenrod_algebra::Module::change_of_rings`] of it.
    pub fn induced(
        &mut self,
        map: &ModuleMap,
        target: &mut Self,
        range: Range,
    ) -> Result<LinearMap, Error> {
        self.chain_map(target, range, Bidegree { s: 0, t: -map.shift() }, |m, through| {
            map.apply(&differentials(m, 0, through), through)
        })
    }

    /// The connecting map Ext^s(K) → Ext^(s+1)(Q) on a range of the first, for 0 → K → M → Q → 0. This
    /// must be Ext of K, and `target` that of Q or of its change of rings.
    pub fn connecting(
        &mut self,
        extension: &Extension,
        target: &mut Self,
        range: Range,
    ) -> Result<LinearMap, Error> {
        let shift =
            Bidegree { s: 1, t: extension.inclusion().shift() + extension.projection().shift() };
        self.chain_map(target, range, shift, |q, through| {
            extension.cocycle(&differentials(q, 0, through), &differentials(q, 1, through), through)
        })
    }

    /// The restriction to a subalgebra on a range, where `target` is Ext of this module over that.
    pub fn restriction(&mut self, target: &mut Self, range: Range) -> Result<LinearMap, Error> {
        let module = self.module.clone();
        self.chain_map(target, range, Bidegree::default(), |m, through| {
            let generators = differentials(m, 0, through);
            if m.presentation().algebra() == module.algebra() {
                Ok(generators)
            } else {
                module.restriction(&generators, through)
            }
        })
    }

    /// The map of a cocycle on the resolution of `target`, whose `values` are wanted through a degree.
    fn chain_map(
        &mut self,
        target: &mut Self,
        range: Range,
        shift: Bidegree,
        values: impl FnOnce(&Resolution, i32) -> Result<Vec<Vec<Term>>, ModuleError>,
    ) -> Result<LinearMap, Error> {
        let goal = self.region(range)?;
        let through = goal.tops()[0] + shift.t;
        // A store that cannot be used should be refused before the other's long work.
        if self.options.store.is_some() && !self.has_store() {
            self.check_fit(&goal, Need::Resolution)?;
        }
        self.stored()?;
        let name = format!("the map from Ext of {} to Ext of {}", self.name, target.name);
        // A faulty map should be refused before any long work, and that needs only F_0 and F_1.
        let shifted = range.shifted(shift.s, shift.t);
        let values = match target.resolution(shifted.max_s(shift.s as i64)) {
            Err(error) if error.is_below_the_bottom() => None,
            m => Some(values(m?, through).map_err(|error| Error::of_module(&name, error))?),
        };
        let m = values.is_some().then(|| target.resolution(shifted)).transpose()?;
        let dimensions = self.resolved_dimensions(range)?;
        Ok(LinearMap::induced(
            (self.resolution(range)?, &dimensions),
            m,
            shift,
            values.unwrap_or_default(),
        )?)
    }
}
