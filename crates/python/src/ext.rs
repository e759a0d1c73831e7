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

/// What an Ext is made from.
struct Recipe {
    name: String,
    module: algebra::Module,
    options: Options,
    threads: usize,
}

/// The computation, and the flag of the job that has it.
#[derive(Clone)]
struct State {
    /// The process whose threads can have it.
    process: u32,
    ext: Arc<Mutex<steenrod::Ext>>,
    stop: Arc<Mutex<Stop>>,
}

impl State {
    fn new(recipe: &Recipe) -> Self {
        let (mut options, stop) = (recipe.options.clone(), Arc::<Mutex<Stop>>::default());
        let flag = Arc::clone(&stop);
        options.watcher = Some(Arc::new(move |_| {
            if lock(&flag).load(Relaxed) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        }));
        let ext = Arc::new(Mutex::new(steenrod::Ext::new(&recipe.name, &recipe.module, options)));
        Self { process: std::process::id(), ext, stop }
    }

    /// Runs a job, and then closes the stores, so that none is open if the process forks.
    fn run<T>(
        &self,
        stop: Stop,
        job: impl FnOnce(&mut steenrod::Ext) -> PyResult<T>,
    ) -> PyResult<T> {
        let ext = &mut *lock(&self.ext);
        *lock(&self.stop) = stop;
        let (outcome, released) = (job(ext), ext.release());
        outcome.and_then(|value| released.map(|()| value).map_err(exception))
    }
}

#[pyclass(frozen)]
pub struct Ext {
    recipe: Recipe,
    /// It is locked only with the GIL, and so never at a fork.
    state: Mutex<State>,
    #[pyo3(get)]
    name: String,
    #[pyo3(get)]
    is_ring: bool,
}

/// The number of threads, and the other choices but for the stores.
pub fn choices((threads, memory): Settings, inputs: &[PathBuf]) -> PyResult<(usize, Options)> {
    let (mut options, memory) = (Options::default(), memory.as_deref().map(formats::parse_size));
    options.memory = memory.transpose().map_err(input)?.or_else(steenrod::machine_memory);
    options.inputs = inputs.to_vec();
    Ok((threads, options))
}

impl Ext {
    pub fn of(
        name: &str,
        module: &algebra::Module,
        stores: (Option<PathBuf>, Option<PathBuf>),
        (threads, mut options): (usize, Options),
    ) -> Self {
        // They are opened again and again, and the working folder may change in between.
        let fixed = |path: PathBuf| std::path::absolute(&path).unwrap_or(path);
        options.keep_in(stores.0.map(fixed), stores.1.map(fixed));
        let recipe = Recipe { name: name.to_owned(), module: module.clone(), options, threads };
        let state = Mutex::new(State::new(&recipe));
        Self { name: name.to_owned(), is_ring: module.is_trivial(), recipe, state }
    }

    /// A forked process goes on with what it has inherited, unless a thread that it lacks was at work on that.
    fn state(&self) -> State {
        let (mut state, process) = (lock(&self.state), std::process::id());
        if state.process != process && state.ext.try_lock().is_err() {
            *state = State::new(&self.recipe);
        }
        state.process = process;
        state.clone()
    }

    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        ring: bool,
        job: impl FnOnce(&mut steenrod::Ext) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let (state, pool) = (self.state(), worker::pool(self.recipe.threads)?);
        // The lock is taken outside the pool, whose threads must not wait for each other's jobs.
        worker::run(py, move |stop| state.run(stop, |ext| pool.install(|| job(side(ext, ring)))))
    }

    /// The other must be new, so that no job has it.
    pub fn run_with<T: Send + 'static>(
        &self,
        py: Python<'_>,
        other: &Self,
        job: impl FnOnce(&mut steenrod::Ext, &mut steenrod::Ext) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let (own, other) = (self.state(), other.state());
        self.run(py, false, move |ext| {
            let stop = Arc::clone(&lock(&own.stop));
            other.run(stop, |other| job(ext, other))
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
        let choices = choices(settings, &module.0.files)?;
        Ok(Self::of(&module.0.name, module.0.module.change_of_rings(), stores, choices))
    }

    fn algebra(&self) -> Algebra {
        Algebra(Arc::clone(self.recipe.module.algebra()))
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

    /// Seconds of CPU and of wall time, bytes of memory and of disk, classes, and bytes of temporary disk.
    fn estimate(
        &self,
        py: Python<'_>,
        ring: bool,
        bounds: Bounds,
        products: bool,
    ) -> PyResult<(f64, f64, u64, u64, u64, u64)> {
        self.run(py, ring, move |ext| {
            let estimate =
                if products { steenrod::Ext::estimate_products } else { steenrod::Ext::estimate };
            let estimate = estimate(ext, range(bounds)).map_err(exception)?;
            Ok((
                estimate.cpu.as_secs_f64(),
                estimate.wall.as_secs_f64(),
                estimate.memory,
                estimate.disk,
                estimate.classes,
                estimate.temporary_disk,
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

    /// Whether the value is in the ring, the value, and the warnings.
    fn evaluate(
        &self,
        py: Python<'_>,
        ring: bool,
        text: String,
        bounds: Bounds,
    ) -> PyResult<(bool, Vec<Plain>, Vec<String>)> {
        self.run(py, ring, move |ext| {
            let (formula, doubts) = Formula::parse_for(&text, ext.module()).map_err(input)?;
            let value = coset(ext.evaluate(&formula, range(bounds)))?;
            let choices = ext.choices(&formula).into_iter().map(|(name, class)| {
                format!("{name} is fixed only modulo decomposables: here it is {class}")
            });
            let warnings = doubts.iter().map(ToString::to_string).chain(choices);
            Ok((!formula.in_module, value, warnings.collect()))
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
        let choices = (self.recipe.threads, self.recipe.options.clone());
        let target = Self::of(&name, &module, (store, None), choices);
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
        let protected = self.recipe.options.protected();
        self.run(py, ring, move |ext| {
            Ok(Chart(ext.chart(range(bounds), &options).map_err(exception)?, protected))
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

/// With the files that it may not be saved over.
#[pyclass(frozen)]
pub struct Chart(chart::Chart, Vec<PathBuf>);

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
                steenrod::check_output(&path, &self.1).map_err(exception)?;
                steenrod::replace(&path, |draft| std::fs::write(draft, &text))
                    .map_err(exception)?;
            }
            Ok(text)
        })
    }
}
