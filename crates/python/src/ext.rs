//! Ext of one module. Where a method takes `ring`, that chooses the ring that acts on it instead.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use pyo3::prelude::*;
use steenrod::chart::{self, Format};
use steenrod::engine::Vector;
use steenrod::ext::{Bidegree, Class, LinearMap};
use steenrod::formats::{self, Formula};
use steenrod::{ChartOptions, Error, Options, Value, algebra};

use crate::algebra::Algebra;
use crate::errors::{NotComputedError, UndefinedError, exception, input};
use crate::module::Module;
use crate::worker::{self, Stop, lock};
use crate::{Bounds, range};

/// The number of threads, or 0 for all, and the limit on memory.
pub type Settings = (usize, Option<String>);

/// The stem, s, and the nonzero coordinates.
type Plain = (i32, usize, Vec<(usize, u8)>);

/// What a map adds to the stem and to s, and for each group its stem, s, columns and rows.
pub type Matrices = (i32, usize, Vec<(i32, usize, usize, Vec<Vec<(usize, u8)>>)>);

/// A term of a differential: the Milnor element, its coefficient, and the t and index of the generator.
type Term = (String, u8, i32, usize);

pub fn matrices(map: &LinearMap) -> Matrices {
    let blocks = map.blocks().map(|block| {
        let rows = block.rows.iter().map(|row| row.entries_from(0).collect());
        (block.source.stem(), block.source.s, block.columns, rows.collect())
    });
    (map.shift().stem(), map.shift().s, blocks.collect())
}

fn plain(class: &Class) -> Plain {
    (class.bidegree.stem(), class.bidegree.s, class.coordinates.entries_from(0).collect())
}

fn class(ext: &steenrod::Ext, (stem, s, entries): Plain) -> Class {
    Class {
        bidegree: Bidegree::at(stem, s),
        coordinates: Vector::from_entries(ext.module().algebra().prime().get(), entries),
    }
}

/// A representative, and then a basis of the indeterminacy.
fn coset(value: Result<Value, Error>) -> PyResult<Vec<Plain>> {
    match value.map_err(exception)? {
        Value::Coset(coset) => {
            Ok([&coset.representative].into_iter().chain(&coset.indeterminacy).map(plain).collect())
        }
        Value::Undefined(reason) => Err(UndefinedError::new_err(reason)),
        Value::NotComputed(reason) => Err(NotComputedError::new_err(reason)),
    }
}

fn side(ext: &mut steenrod::Ext, ring: bool) -> &mut steenrod::Ext {
    if ring { ext.ring() } else { ext }
}

#[pyclass(frozen)]
#[derive(Clone)]
pub struct Ext {
    inner: Arc<Mutex<steenrod::Ext>>,
    /// That of the job that has the lock.
    stop: Arc<Mutex<Stop>>,
    threads: usize,
    #[pyo3(get)]
    name: String,
    #[pyo3(get)]
    is_ring: bool,
    algebra: Arc<algebra::Algebra>,
}

impl Ext {
    pub fn of(
        name: &str,
        module: &algebra::Module,
        stores: (Option<PathBuf>, Option<PathBuf>),
        (threads, memory): Settings,
    ) -> PyResult<Self> {
        let (mut options, stop) = (Options::default(), Arc::<Mutex<Stop>>::default());
        options.keep_in(stores.0, stores.1);
        options.memory = memory
            .as_deref()
            .map(formats::parse_size)
            .transpose()
            .map_err(input)?
            .or_else(steenrod::machine_memory);
        let flag = Arc::clone(&stop);
        options.watcher = Some(Arc::new(move |_| {
            if lock(&flag).load(Relaxed) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        }));
        let (ext, algebra) =
            (steenrod::Ext::new(name, module, options), Arc::clone(module.algebra()));
        Ok(Self {
            name: name.to_owned(),
            is_ring: ext.is_ring(),
            algebra,
            inner: Arc::new(Mutex::new(ext)),
            stop,
            threads,
        })
    }

    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        ring: bool,
        job: impl FnOnce(&mut steenrod::Ext) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let (this, pool) = (self.clone(), worker::pool(self.threads)?);
        worker::run(py, move |stop| {
            // The lock is taken outside the pool, whose threads must not wait for each other's jobs.
            let ext = &mut *lock(&this.inner);
            *lock(&this.stop) = stop;
            pool.install(|| job(side(ext, ring)))
        })
    }

    /// The other must be new, so that no job has it.
    pub fn run_with<T: Send + 'static>(
        &self,
        py: Python<'_>,
        other: &Self,
        job: impl FnOnce(&mut steenrod::Ext, &mut steenrod::Ext) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let (stop, other) = (Arc::clone(&self.stop), other.clone());
        self.run(py, false, move |ext| {
            *lock(&other.stop) = Arc::clone(&lock(&stop));
            job(ext, &mut lock(&other.inner))
        })
    }
}

#[pymethods]
impl Ext {
    #[new]
    fn new(
        module: &Module,
        stores: (Option<PathBuf>, Option<PathBuf>),
        settings: Settings,
    ) -> PyResult<Self> {
        Self::of(&module.0.name, module.0.module.change_of_rings(), stores, settings)
    }

    fn algebra(&self) -> Algebra {
        Algebra(Arc::clone(&self.algebra))
    }

    /// The highest t for each s, and the nonzero (stem, s, dimension).
    fn dimensions(
        &self,
        py: Python<'_>,
        ring: bool,
        bounds: Bounds,
    ) -> PyResult<(Vec<i32>, Vec<(i32, usize, usize)>)> {
        self.run(py, ring, move |ext| {
            let dimensions = ext.dimensions(range(bounds)).map_err(exception)?;
            let groups =
                dimensions.groups().into_iter().map(|group| (group.stem, group.s, group.dimension));
            Ok((dimensions.region().tops().to_vec(), groups.collect()))
        })
    }

    fn dimension(&self, py: Python<'_>, ring: bool, stem: i32, s: usize) -> PyResult<usize> {
        self.run(py, ring, move |ext| ext.dimension(Bidegree::at(stem, s)).map_err(exception))
    }

    /// Seconds of CPU and of wall time, bytes of memory and of disk, and classes.
    fn estimate(
        &self,
        py: Python<'_>,
        ring: bool,
        bounds: Bounds,
    ) -> PyResult<(f64, f64, u64, u64, u64)> {
        self.run(py, ring, move |ext| {
            let estimate = ext.estimate(range(bounds)).map_err(exception)?;
            Ok((
                estimate.cpu.as_secs_f64(),
                estimate.wall.as_secs_f64(),
                estimate.memory,
                estimate.disk,
                estimate.classes,
            ))
        })
    }

    fn differential(
        &self,
        py: Python<'_>,
        ring: bool,
        stem: i32,
        s: usize,
        index: usize,
    ) -> PyResult<Vec<Term>> {
        self.run(py, ring, move |ext| {
            let (bidegree, prime) = (Bidegree::at(stem, s), ext.module().algebra().prime());
            let resolution = ext.resolution(bidegree.range()).map_err(exception)?;
            let terms = || {
                let (lower, generator) = (
                    resolution.module(s.checked_sub(1)?)?,
                    resolution.module(s)?.generators_in(bidegree.t).nth(index)?,
                );
                let term = |term: algebra::Term| {
                    let t = lower.degrees()[term.generator];
                    (
                        term.operation.display(prime).to_string(),
                        term.coefficient,
                        t,
                        term.generator - lower.generators_in(t).start,
                    )
                };
                Some(resolution.differential(s, generator)?.into_iter().map(term).collect())
            };
            terms().ok_or_else(|| input("there is no such generator with s > 0"))
        })
    }

    /// Whether the value is in the ring, the value, and the names that stand for a choice.
    fn evaluate(
        &self,
        py: Python<'_>,
        ring: bool,
        text: String,
        bounds: Bounds,
    ) -> PyResult<(bool, Vec<Plain>, Vec<(String, String)>)> {
        self.run(py, ring, move |ext| {
            let formula = Formula::parse(&text, ext.module().algebra()).map_err(input)?;
            Ok((
                !formula.in_module,
                coset(ext.evaluate(&formula, range(bounds)))?,
                ext.choices(&formula),
            ))
        })
    }

    fn multiply(&self, py: Python<'_>, ring: bool, x: Plain, y: Plain) -> PyResult<Plain> {
        self.run(py, ring, move |ext| {
            let [x, y] = [x, y].map(|factor| class(ext, factor));
            Ok(plain(&ext.multiply(&x, &y).map_err(exception)?))
        })
    }

    fn massey(&self, py: Python<'_>, ring: bool, entries: [Plain; 3]) -> PyResult<Vec<Plain>> {
        self.run(py, ring, move |ext| {
            let [a, b, c] = entries.map(|entry| class(ext, entry));
            coset(ext.massey(&a, &b, &c))
        })
    }

    /// A nonzero class in the monomial basis.
    fn display(&self, py: Python<'_>, ring: bool, x: Plain) -> PyResult<String> {
        self.run(py, ring, move |ext| {
            let x = class(ext, x);
            let structure = ext.covering(x.bidegree.range()).map_err(exception)?;
            Ok(structure
                .display(&structure.polynomial(&x).ok_or_else(|| exception(Error::Incomplete))?))
        })
    }

    /// What `steenrod ring --format json` prints.
    fn presentation(&self, py: Python<'_>, ring: bool, bounds: Bounds) -> PyResult<String> {
        self.run(py, ring, move |ext| {
            let (structure, mut json) =
                (ext.structure(range(bounds)).map_err(exception)?, Vec::new());
            formats::write_structure_json(&mut json, ext.name(), &structure)?;
            Ok(String::from_utf8(json)?)
        })
    }

    fn multiplication(
        &self,
        py: Python<'_>,
        ring: bool,
        x: Plain,
        bounds: Bounds,
    ) -> PyResult<Matrices> {
        self.run(py, ring, move |ext| {
            let x = class(ext, x);
            Ok(matrices(&ext.multiplication(&x, range(bounds)).map_err(exception)?))
        })
    }

    fn restriction(
        &self,
        py: Python<'_>,
        ring: bool,
        to: &Algebra,
        store: Option<PathBuf>,
        bounds: Bounds,
    ) -> PyResult<(Self, Matrices)> {
        let to = Arc::clone(&to.0);
        let (name, module) = self.run(py, ring, move |ext| {
            Ok((ext.name().to_owned(), ext.module().restrict(&to).map_err(input)?))
        })?;
        let target = Self::of(&name, &module, (store, None), (self.threads, None))?;
        let map = self.run_with(py, &target, move |ext, target| {
            Ok(matrices(&side(ext, ring).restriction(target, range(bounds)).map_err(exception)?))
        })?;
        Ok((target, map))
    }

    fn chart(
        &self,
        py: Python<'_>,
        ring: bool,
        bounds: Bounds,
        lines: Option<Vec<String>>,
        labels: Vec<(String, String)>,
        window: Option<&str>,
    ) -> PyResult<Chart> {
        let mut options = ChartOptions::default();
        (options.lines, options.labels, options.offers_more) = (lines, labels, true);
        options.window = window.map(str::parse).transpose().map_err(input)?;
        self.run(py, ring, move |ext| {
            Ok(Chart(ext.chart(range(bounds), &options).map_err(exception)?))
        })
    }

    fn export_lin(
        &self,
        py: Python<'_>,
        ring: bool,
        bounds: Bounds,
        path: PathBuf,
        name: Option<String>,
    ) -> PyResult<()> {
        self.run(py, ring, move |ext| {
            ext.export_lin(range(bounds), &path, name.as_deref()).map_err(exception)
        })
    }

    fn export_bruner(
        &self,
        py: Python<'_>,
        ring: bool,
        bounds: Bounds,
        folder: PathBuf,
    ) -> PyResult<()> {
        self.run(py, ring, move |ext| ext.export_bruner(range(bounds), &folder).map_err(exception))
    }
}

#[pyclass(frozen)]
pub struct Chart(chart::Chart);

#[pymethods]
impl Chart {
    /// The text for a file of this name, which is written if `save` is set.
    fn write(&self, py: Python<'_>, path: PathBuf, save: bool) -> PyResult<String> {
        let format = Format::of(&path).ok_or_else(|| {
            input(format!("{}: the name must end in .svg, .html, .tex or .json", path.display()))
        })?;
        py.detach(|| {
            let text = self.0.write(format);
            if save {
                steenrod::replace(&path, |draft| std::fs::write(draft, &text))
                    .map_err(exception)?;
            }
            Ok(text)
        })
    }
}
