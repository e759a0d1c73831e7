//! Counting the monomials that leads divide.
//!
//! If a boundary has the lead L · c, and q L is not zero in the associated graded algebra, then q times that
//! boundary has the lead qL · c. Elements with distinct leads are independent. So the number of monomials of
//! F_(s−1) that a lead divides is at most the rank of d_s.

use crate::Resolution;
use crate::algebra::{Algebra, Monomial};
use crate::module::Elements;

/// A monomial and its degree.
pub(crate) type Lead = (Monomial, usize);

impl Resolution {
    /// For each generator of F_(s−1), the leads on it of level s through a degree: those of the differentials,
    /// and those that are claimed for the decomposables.
    pub(crate) fn leads(&self, s: usize, through: i32) -> Vec<Vec<Lead>> {
        let (target, mut leads) = (&self.modules[s], vec![Vec::new(); self.modules[s].0.len()]);
        let differentials = self.d[s].values().map(|xs| {
            (xs.coordinates.degree, xs.vectors.iter().filter_map(|x| x.lead()).collect())
        });
        let others =
            self.decomposables[s].iter().map(|all| (all.ys.coordinates.degree, all.leads.clone()));
        for (t, own) in differentials.chain(others).filter(|&(t, _)| t <= through) {
            let coordinates = target.coordinates(&self.algebra, t);
            for (generator, monomial) in
                own.into_iter().map(|lead| coordinates.term(&self.algebra, target, lead))
            {
                leads[generator].push((monomial, (t - target.0[generator]) as usize));
            }
        }
        leads
    }

    /// The number of pairs of a lead and a term that it divides, for some elements of F_(s−1).
    pub(crate) fn divisions(&self, s: usize, xs: &Elements, leads: &[Vec<Lead>]) -> usize {
        let (algebra, mut pairs) = (&self.algebra, 0);
        for (generator, degree) in self.modules[s].0.iter().enumerate() {
            let component = xs.coordinates.component(generator);
            for (index, _) in xs.vectors.iter().flat_map(|x| x.entries(component.clone())) {
                let term = algebra.monomial((xs.coordinates.degree - degree) as usize, index);
                pairs +=
                    leads[generator].iter().filter(|lead| algebra.divides(lead.0, term)).count();
            }
        }
        pairs
    }

    /// By degree from the module's lowest up to `through`: the number of monomials of F_(s−1) that the leads on
    /// their generators divide.
    pub(crate) fn multiples(&self, s: usize, leads: &[Vec<Lead>], through: i32) -> Vec<usize> {
        let algebra = &self.algebra;
        let mut counts = vec![0; (through + 1 - self.bottom).max(0) as usize];
        for (degree, leads) in
            self.modules[s].0.iter().zip(leads).filter(|(degree, _)| **degree <= through)
        {
            let counts = &mut counts[(degree - self.bottom) as usize..];
            let len = counts.len().min(algebra.top + 1);
            count(algebra, 0, leads, &mut counts[..len]);
        }
        counts
    }
}

/// Adds to `counts`, by degree, the number of monomials that one of the leads divides. The monomials and the leads
/// have only letters from the kth on.
pub(crate) fn count(algebra: &Algebra, k: usize, leads: &[Lead], counts: &mut [usize]) {
    if leads.iter().any(|&(monomial, _)| monomial == 0) {
        return counts.iter_mut().zip(&algebra.later[k]).for_each(|(count, all)| *count += all);
    }
    let Some(letter) = algebra.letters.get(k).filter(|_| !leads.is_empty()) else { return };
    for (exponent, degree) in (0..letter.height).zip((0..counts.len()).step_by(letter.degree)) {
        // What each lead asks of the later letters, if this exponent is enough and the degrees have room.
        let rests = leads.iter().filter_map(|&(monomial, total)| {
            let own = algebra.exponent(monomial, k);
            let rest = (
                monomial - Monomial::from(own) * algebra.letter(k),
                total - own as usize * letter.degree,
            );
            (own <= exponent && degree + rest.1 < counts.len()).then_some(rest)
        });
        count(algebra, k + 1, &rests.collect::<Vec<_>>(), &mut counts[degree..]);
    }
}
