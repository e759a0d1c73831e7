//! The methods that take and give steps with their decomposables written out.

use steenrod_algebra::Presentation;
use steenrod_kernels::parallel;

use crate::basis::{Echelon, Found, New, Reduction, reduce};
use crate::batch::Batch;
use crate::cluster::Command;
use crate::{Boundary, Cluster, Error, Region, Resolution, Settings, ShortStep, Step};

impl Resolution {
    /// [`Self::next_degree`], with the decomposables written out. That takes several times as long, so it
    /// is only for programs that need [`Step`].
    pub fn advance(&mut self, goal: &Region) -> Result<Option<Vec<Step>>, Error> {
        let steps = self.next_degree(goal)?.map(|steps| {
            let mut shares = self.cluster.sort(steps, |step| step.s);
            self.cluster.order(|to| Command::WriteOut(std::mem::take(&mut shares[to])));
            self.write_out_own(shares.swap_remove(0))
        });
        self.check_shelf().map(|()| steps)
    }

    /// [`Self::from_steps`] for one process, with the decomposables written out.
    pub fn restore<E: From<Error>>(
        presentation: Presentation,
        settings: Settings,
        region: Region,
        degrees: impl IntoIterator<Item = Result<Vec<Step>, E>>,
    ) -> Result<Self, E> {
        Self::restore_on(Cluster::default(), presentation, settings, region, degrees)
    }

    /// The same on a cluster.
    pub fn restore_on<E: From<Error>>(
        cluster: Cluster,
        presentation: Presentation,
        settings: Settings,
        region: Region,
        degrees: impl IntoIterator<Item = Result<Vec<Step>, E>>,
    ) -> Result<Self, E> {
        Self::replay(cluster, presentation, settings, region, degrees, |resolution, step| {
            let (s, t) = (step.s, step.t);
            let step = resolution.region.contains(s, t).then_some(step);
            let step = step
                .and_then(|step| step.shorten(&resolution.source(s, t), &resolution.target(s, t)));
            step.ok_or(Error::Inconsistent { s, t })
        })
    }

    /// Writes out this rank's steps, which it has added. At rank 0 it returns those of all the ranks.
    pub(crate) fn write_out_own(&self, steps: Vec<ShortStep>) -> Vec<Step> {
        let steps = parallel::map(steps, |step| self.write_out(step));
        let mut steps: Vec<Step> = self.cluster.gather(steps).into_iter().flatten().collect();
        steps.sort_unstable_by_key(|step| step.s);
        steps
    }

    /// The canonical decomposables are the normal forms of the d p, in reduced echelon form.
    fn write_out(&self, step: ShortStep) -> Step {
        let ShortStep { s, t, differentials, decomposables, relations } = step;
        if decomposables.is_empty() {
            return Step { s, t, differentials, decomposables: relations };
        }
        let (source, target, kernels) = (self.source(s, t), self.target(s, t), self.tables.kernels);
        let preimages: Vec<_> =
            decomposables.iter().filter_map(|h| h.preimage_in(&source, &target)).collect();
        let (x, y) = (
            Batch::zero(kernels, &target, preimages.len()),
            Batch::of(kernels, &source, &preimages),
        );
        let (none, mut echelon) = (Found::new(), Echelon::new(self.tables.algebra.prime()));
        let mut reductions = [Reduction::new(&self.levels[s], s, New::Only(&none), x, y)];
        reduce(&self.tables, &mut reductions);
        let [Reduction { x, y, .. }] = reductions;
        for (value, preimage) in x.vectors(kernels).into_iter().zip(y.vectors(kernels)) {
            echelon.insert(Boundary { value, preimage });
        }
        Step { s, t, differentials, decomposables: echelon.into_rows() }
    }
}
