//! Products, and generators and relations.

use std::sync::Arc;

use steenrod_algebra::Module;
use steenrod_engine::{Cluster, Range, Region};
use steenrod_ext::{Bidegree, Class, Dimensions, LinearMap, Request, Structure, Survey};

use super::{Backing, Error, Event, Ext, Options};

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
        self.sphere.get_or_insert_with(|| {
            let options = Options {
                store: self.options.sphere_store.clone(),
                cluster: Cluster::default(),
                ..self.options.clone()
            };
            Box::new(Self::new("S0", &Module::trivial(Arc::clone(self.module.algebra())), options))
        })
    }

    /// Generators and relations in a range: for the ring, or for a module over it.
    pub fn structure(&mut self, range: Range) -> Result<Arc<Structure>, Error> {
        let dimensions = self.dimensions(range)?;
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
        match self.structure.as_ref().filter(|known| known.dimensions().region().covers(&region)) {
            Some(known) => Ok(Arc::clone(known)),
            None => self.structure(range),
        }
    }

    /// Multiplication on the left by a class of the ring, wherever the product lies in a range.
    pub fn multiplication(&mut self, x: &Class, range: Range) -> Result<LinearMap, Error> {
        let dimensions = self.dimensions(range)?;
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
        let dimensions = self.dimensions((x.bidegree + y.bidegree).range())?;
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
        let is_stored = self.is_ring() && matches!(self.backing, Backing::Stored(_));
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
        self.resolution(Bidegree { s: 0, t: self.bottom()? }.range())?;
        let goal =
            Region::from_tops(self.ring().presentation(0)?, tops).ok_or(Error::Incomplete)?;
        self.ring().extend(&goal)?;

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
            if let Backing::Writing(writer) = &mut self.backing {
                writer.add_multiples(&multiples)?;
            }
            let products = self.products()?;
            multiples.into_iter().for_each(|multiples| products.insert(multiples));
            Ok(())
        })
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
