//! Products, and generators and relations.

use std::sync::Arc;

use steenrod_algebra::Module;
use steenrod_engine::{Range, Region};
use steenrod_ext::{Bidegree, Class, Dimensions, LinearMap, Request, Structure, Survey};

use super::building::reach;
use super::shortcuts::is_low;
use super::{Backing, Error, Event, Ext, Need, Options};

impl Ext {
    /// Whether the module is F_p in degree 0, so that this is the ring.
    pub fn is_ring(&self) -> bool {
        self.module.is_trivial()
    }

    /// Ext of F_p over the same algebra: the ring that acts on this.
    pub fn ring(&mut self) -> &mut Self {
        if self.is_ring() {
            return self;
        }
        let sphere = self.sphere.take().unwrap_or_else(|| self.new_ring().into());
        self.sphere.insert(sphere)
    }

    pub(super) fn new_ring(&self) -> Self {
        let options =
            Options { store: self.options.sphere_store.clone(), ..self.options.in_memory() };
        let sphere = Module::trivial(Arc::clone(self.module.algebra()));
        Self { is_shared: true, ..Self::new("S0", &sphere, options) }
    }

    /// Generators and relations in a range: for the ring, or for a module over it.
    pub fn structure(&mut self, range: Range) -> Result<Arc<Structure>, Error> {
        let dimensions = if self.has_no_products(range) {
            self.dimensions(range)?
        } else {
            self.check_products(range)?;
            self.resolved_dimensions(range)?
        };
        self.structure_of(dimensions, range)
    }

    /// Whether the only products in a range are those with the unit, so that it needs no resolution.
    pub(super) fn has_no_products(&self, range: Range) -> bool {
        range.max_s == Some(0) || is_low(range) && self.is_ring()
    }

    /// Refuses a range whose products will not fit, or a store for the sphere that cannot be used.
    fn check_products(&mut self, range: Range) -> Result<(), Error> {
        let goal = self.region(range)?;
        let has_store = self.has_store();
        let stored = if has_store { self.stored()? } else { None };
        // What is stored may have been made with more memory than it takes to read.
        if !stored.is_some_and(|store| {
            store.lifted_classes() > 0 && store.dimensions().region().covers(&goal)
        }) {
            self.check_fit(&goal, Need::Products)?;
        }
        if !self.is_ring() {
            self.stored()?;
            // The ring has been counted in.
            let ring = self.ring();
            let goal = ring.region(range.shifted(0, -goal.bottom()))?;
            ring.fitting[Need::Products as usize] = Some(goal);
            ring.stored()?;
        }
        Ok(())
    }

    fn structure_of(
        &mut self,
        dimensions: Dimensions,
        range: Range,
    ) -> Result<Arc<Structure>, Error> {
        if let Some(known) =
            self.structure.as_ref().filter(|known| *known.dimensions() == dimensions)
        {
            return Ok(Arc::clone(known));
        }
        let all = self.products()?.all(&dimensions);
        let survey = if self.is_ring() {
            Survey::of_ring(Arc::clone(self.module.algebra()), dimensions)
        } else {
            let ring = self.ring().covering(range.shifted(0, -dimensions.region().bottom()))?;
            self.ring().release()?;
            Survey::of_module(ring, dimensions)
        };
        let (outcome, finished) = (self.survey(survey, &all), self.options.tell(Event::Finished));
        Ok(Arc::clone(self.structure.insert(Arc::new(finished.and(outcome)?))))
    }

    /// Runs a survey. Its progress is judged by what `all` the products would take.
    fn survey(&mut self, mut survey: Survey, all: &[Request]) -> Result<Structure, Error> {
        let costs: Vec<_> = all.iter().map(|y| (y.bidegree.t, self.cost(y))).collect();
        let total: f64 = costs.iter().map(|cost| cost.1).sum();
        let below = |t: i32| costs.iter().filter(|y| y.0 < t).map(|y| y.1 / total).sum::<f64>();
        while !survey.is_done() {
            let degrees = survey.lifted_degrees();
            self.lift(survey.requests(), below(degrees.start)..below(degrees.end))?;
            survey = survey.advance(self.products()?).ok_or(Error::Incomplete)?;
        }
        survey.finish().ok_or(Error::Incomplete)
    }

    /// Generators and relations in a range at least.
    pub fn covering(&mut self, range: Range) -> Result<Arc<Structure>, Error> {
        let region = self.region(range)?;
        let known =
            self.structure.as_ref().filter(|known| known.dimensions().region().covers(&region));
        if let Some(known) = known {
            return Ok(Arc::clone(known));
        }
        // Such a range is not worth a store's while.
        let direct = self.has_no_products(range).then(|| self.direct_dimensions(range));
        match direct.transpose()?.flatten() {
            Some(dimensions) => self.structure_of(dimensions, range),
            None => self.structure(range),
        }
    }

    /// Multiplication on the left by a class of the ring, wherever the product lies in a range.
    pub fn multiplication(&mut self, x: &Class, range: Range) -> Result<LinearMap, Error> {
        let is_surveyed = self.has_no_products(range);
        let dimensions = if is_surveyed {
            self.structure(range)?.dimensions().clone()
        } else {
            self.check_products(range)?;
            self.resolved_dimensions(range)?
        };
        let prime = self.module.algebra().prime();
        let map =
            |ext: &Self| LinearMap::multiplication(prime, &dimensions, x, |x, y| ext.known(x, y));
        self.products()?;
        if let Some(map) = map(self).or_else(|| self.recall(&dimensions).and_then(|()| map(self))) {
            return Ok(map);
        }
        let requests = self.products()?.by(&dimensions, x.bidegree, |_| !x.is_zero());
        self.lift_all(requests)?;
        map(self).ok_or(Error::Incomplete)
    }

    /// x · y, for x in the ring and y in this Ext.
    pub fn multiply(&mut self, x: &Class, y: &Class) -> Result<Class, Error> {
        if let Some(product) = self.known(x, y) {
            return Ok(product);
        }
        if x.is_zero() || y.is_zero() {
            return Ok(Class::zero(self.module.algebra().prime(), x.bidegree + y.bidegree));
        }
        // A multiple of the unit needs no chain map.
        if x.bidegree == Bidegree::default() {
            let mut product = y.clone();
            product.coordinates.scale(x.coordinates.entry(0));
            return Ok(product);
        }
        let dimensions = self.resolved_dimensions((x.bidegree + y.bidegree).range())?;
        self.products()?;
        let recalled = |ext: &mut Self| ext.recall(&dimensions).and_then(|()| ext.known(x, y));
        if let Some(product) = self.known(x, y).or_else(|| recalled(self)) {
            return Ok(product);
        }
        let requests =
            self.products()?.by(&dimensions, x.bidegree, |bidegree| bidegree == y.bidegree);
        self.lift_all(requests)?;
        self.known(x, y).ok_or(Error::Incomplete)
    }

    /// x · y, if it needs no more chain maps.
    fn known(&self, x: &Class, y: &Class) -> Option<Class> {
        let lifted = self.products.as_ref().and_then(|products| products.multiply(x, y));
        lifted.or_else(|| self.structure.as_ref()?.multiply(x, y))
    }

    /// Finds the ring's generators and relations if a store has all that they need. That is quicker
    /// than loading its resolution.
    fn recall(&mut self, dimensions: &Dimensions) -> Option<()> {
        let is_stored = self.is_ring() && matches!(self.backing, Backing::Stored(..));
        let products = self.products.as_ref().filter(|_| is_stored)?;
        let mut survey = Survey::of_ring(Arc::clone(self.module.algebra()), dimensions.clone());
        while !survey.is_done() {
            survey = survey.advance(products)?;
        }
        self.structure = Some(Arc::new(survey.finish()?));
        Some(())
    }

    fn lift_all(&mut self, requests: Vec<Request>) -> Result<(), Error> {
        let outcome = self.lift(requests, 0.0..1.0);
        outcome.and(self.options.tell(Event::Finished))
    }

    /// Computes and stores the multiples that are not known yet. They are this part of the work.
    fn lift(&mut self, requests: Vec<Request>, part: std::ops::Range<f64>) -> Result<(), Error> {
        let ranks = self.options.cluster.ranks();
        let lots = self.products()?.missing(requests);
        let lots: Vec<Vec<Request>> = lots.chunks(ranks).map(<[_]>::concat).collect();
        let mut tops: Vec<i32> = Vec::new();
        for request in lots.iter().flatten() {
            tops.resize(tops.len().max(request.tops.len()), 0);
            tops.iter_mut().zip(&request.tops).for_each(|(top, &own)| *top = own.max(*top));
        }
        if tops.is_empty() {
            return Ok(());
        }
        let is_writer = self.try_to_lock()?;
        let mut own = Vec::new();
        for Request { bidegree, tops, .. } in lots.iter().flatten() {
            own.resize(own.len().max(bidegree.s + tops.len()), i32::MIN);
            own[bidegree.s..]
                .iter_mut()
                .zip(tops)
                .for_each(|(own, top)| *own = (top + bidegree.t).max(*own));
        }
        self.extend_to(own)?;
        self.ring().presentation(0)?;
        self.ring().extend_to(tops)?;
        self.sphere.as_mut().map_or(Ok(()), |sphere| sphere.release())?;

        let costs: Vec<f64> =
            lots.iter().map(|lot| lot.iter().map(|request| self.cost(request)).sum()).collect();
        let (rate, mut done) = ((part.end - part.start) / costs.iter().sum::<f64>(), part.start);
        lots.into_iter().zip(costs).try_for_each(|(lot, cost)| {
            self.options.tell(Event::Lifting(done))?;
            done += rate * cost;
            let sphere = self.sphere.as_ref().map_or(&self.backing, |sphere| &sphere.backing);
            let (module, sphere) =
                self.backing.resolution().zip(sphere.resolution()).ok_or(Error::Incomplete)?;
            let multiples = Request::answer(lot, module, sphere)?;
            if is_writer {
                self.keep(&multiples)?;
            }
            let products = self.products()?;
            multiples.into_iter().for_each(|multiples| products.insert(multiples));
            Ok(())
        })
    }

    /// Has the resolution in the least region with these tops.
    fn extend_to(&mut self, mut tops: Vec<i32>) -> Result<(), Error> {
        let bottom = self.bottom()?;
        for s in (0..tops.len()).rev() {
            let above = tops.get(s + 1).map_or(i32::MIN, |top| top - 1);
            tops[s] = tops[s].max(above).max(bottom + s as i32);
        }
        // A request is widened to what is stored, which may be past the range and what it has built.
        let presentation = self.presentation(reach(&tops, bottom))?;
        let goal = Region::from_tops(presentation, tops).ok_or(Error::Incomplete)?;
        self.extend(&goal).map(drop)
    }

    /// The time for a chain map, up to a factor.
    fn cost(&self, request: &Request) -> f64 {
        let depths = request.tops.iter().zip(0..).map(|(top, s)| (top - 2 * s).max(0) as usize);
        depths.map(|depth| (1.0 + self.module.algebra().dimension(depth) as f64).powf(1.5)).sum()
    }

    /// The lowest degree of a generator, once some range has been asked for.
    pub(super) fn bottom(&self) -> Result<i32, Error> {
        Ok(self.presentation.as_ref().ok_or(Error::Incomplete)?.bottom())
    }
}
