//! Products, and generators and relations.

use std::sync::Arc;

use steenrod_algebra::Module;
use steenrod_engine::{Range, Region};
use steenrod_ext::{Bidegree, Class, LinearMap, Request, Structure};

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
            let options =
                Options { store: self.options.sphere_store.clone(), ..self.options.clone() };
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
        let mut requests = self.products()?.all(&dimensions);
        let structure = if self.is_ring() {
            self.lift(requests)?;
            Structure::ring(Arc::clone(self.module.algebra()), dimensions, self.products()?)
        } else {
            // Only the generators' multiples are needed. Those in the lower half are costly, so
            // they are found first, from a range that is cheap.
            let (bottom, top) =
                (dimensions.region().bottom(), dimensions.region().tops().iter().max());
            let half = bottom + (top.unwrap_or(&bottom) - bottom) / 2;
            let ring = self.ring().covering(range.shifted(0, -bottom))?;
            if half > bottom {
                let lower = self.structure(range.max_t(half.into()))?;
                let is_generator = |y: &Request| {
                    lower
                        .indecomposables()
                        .iter()
                        .any(|x| (x.bidegree, x.index) == (y.bidegree, y.index))
                };
                requests.retain(|y| y.bidegree.t > half || is_generator(y));
            }
            self.lift(requests)?;
            let ring_products = self.sphere.as_ref().and_then(|sphere| sphere.products.as_ref());
            let both = ring_products.zip(self.products.as_ref()).ok_or(Error::Incomplete)?;
            Structure::module(ring, both.0, dimensions, both.1)
        };
        Ok(Arc::clone(self.structure.insert(Arc::new(structure.ok_or(Error::Incomplete)?))))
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
        let requests = self.products()?.by(&dimensions, x.bidegree, |_| !x.is_zero());
        self.lift(requests)?;
        LinearMap::multiplication(self.products()?, &dimensions, x).ok_or(Error::Incomplete)
    }

    /// x · y, for x in the ring and y in this Ext.
    pub fn multiply(&mut self, x: &Class, y: &Class) -> Result<Class, Error> {
        if let Some(product) = self.products.as_ref().and_then(|products| products.multiply(x, y)) {
            return Ok(product);
        }
        if x.is_zero() || y.is_zero() {
            return Ok(Class::zero(self.module.algebra().prime(), x.bidegree + y.bidegree));
        }
        let dimensions = self.dimensions((x.bidegree + y.bidegree).range())?;
        let requests =
            self.products()?.by(&dimensions, x.bidegree, |bidegree| bidegree == y.bidegree);
        self.lift(requests)?;
        self.products()?.multiply(x, y).ok_or(Error::Incomplete)
    }

    /// Computes and stores the multiples that are not known yet.
    fn lift(&mut self, requests: Vec<Request>) -> Result<(), Error> {
        let lots = self.products()?.missing(requests);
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

        let algebra = Arc::clone(self.module.algebra());
        let work = |lot: &[Request]| -> f64 {
            let depths = lot.iter().flat_map(|request| {
                request.tops.iter().zip(0..).map(|(top, s)| (top - 2 * s).max(0))
            });
            depths.map(|depth| (1.0 + algebra.dimension(depth as usize) as f64).powf(1.5)).sum()
        };
        let (total, mut done): (f64, f64) = (lots.iter().map(|lot| work(lot)).sum(), 0.0);
        let outcome = lots.into_iter().try_for_each(|lot| {
            self.options.tell(Event::Lifting(done / total))?;
            done += work(&lot);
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
        });
        outcome.and(self.options.tell(Event::Finished))
    }

    /// The lowest degree of a generator, once some range has been asked for.
    pub(super) fn bottom(&self) -> Result<i32, Error> {
        Ok(self.presentation.as_ref().ok_or(Error::Incomplete)?.bottom())
    }
}
