//! Modules and their maps.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use steenrod::algebra::Prime;
use steenrod::formats::{
    self, InputError, ModuleFormat, ModuleOptions, Morphism, NamedModule, Source,
};

use crate::algebra::Algebra;
use crate::errors::{exception, input};
use crate::ext::{Ext, Matrices, Settings, choices, matrices};
use crate::{Bounds, range, worker};

#[pyclass(frozen)]
pub struct Module(pub NamedModule);

fn options(prime: Option<i64>, over: Option<String>) -> PyResult<ModuleOptions> {
    let mut options = ModuleOptions::default();
    (options.prime, options.over) = (prime.map(Prime::new).transpose().map_err(input)?, over);
    Ok(options)
}

impl Module {
    /// Without the warnings, which have been given.
    fn quiet(&self) -> NamedModule {
        let mut named = self.0.clone();
        named.warnings.clear();
        named
    }

    fn derive(
        &self,
        py: Python<'_>,
        name: String,
        make: impl FnOnce(&NamedModule) -> Result<NamedModule, InputError> + Send + 'static,
    ) -> PyResult<Self> {
        let part = self.quiet();
        worker::run(py, move |_| {
            let mut named =
                make(&part).map_err(|error| input(format!("{name}: {}", error.cause)))?;
            named.name = name;
            Ok(Self(named))
        })
    }
}

#[pymethods]
impl Module {
    /// From an expression, or with `text` from the contents of a file of that name.
    #[new]
    fn new(
        py: Python<'_>,
        name: String,
        text: Option<String>,
        prime: Option<i64>,
        over: Option<String>,
    ) -> PyResult<Self> {
        let options = options(prime, over)?;
        worker::run(py, move |_| {
            let named = match text {
                Some(text) => formats::read_module(&Source::new(&name, &text), None, &options),
                None => formats::find_module(&name, &options),
            };
            named.map(Self).map_err(input)
        })
    }

    fn name(&self) -> &str {
        &self.0.name
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings.iter().map(ToString::to_string).collect()
    }

    fn algebra(&self) -> Algebra {
        Algebra(Arc::clone(self.0.module.algebra()))
    }

    fn span(&self) -> (i32, Option<i32>) {
        (self.0.module.bottom(), self.0.module.top())
    }

    fn shift(&self, py: Python<'_>, name: String, shift: i32) -> PyResult<Self> {
        self.derive(py, name, move |module| module.shift(shift))
    }

    fn between(
        &self,
        py: Python<'_>,
        name: String,
        bottom: Option<i32>,
        top: Option<i32>,
    ) -> PyResult<Self> {
        self.derive(py, name, move |module| module.between(bottom, top))
    }

    fn dual(&self, py: Python<'_>, name: String) -> PyResult<Self> {
        self.derive(py, name, NamedModule::dual)
    }

    fn induce(&self, py: Python<'_>, name: String) -> PyResult<Self> {
        self.derive(py, name, NamedModule::induce)
    }

    fn join(&self, py: Python<'_>, name: String, other: &Self, smash: bool) -> PyResult<Self> {
        let other = other.quiet();
        self.derive(
            py,
            name,
            move |module| if smash { module.smash(&other) } else { module.sum(&other) },
        )
    }

    fn restrict(&self, py: Python<'_>, algebra: &Algebra) -> PyResult<Self> {
        let algebra = Arc::clone(&algebra.0);
        self.derive(py, self.0.name.clone(), move |module| module.restrict(&algebra))
    }

    fn write(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let format = match format {
            "text" => ModuleFormat::Text,
            "sseq" => ModuleFormat::Sseq,
            "bruner" => ModuleFormat::Bruner,
            _ => return Err(input("the format is text, sseq or bruner")),
        };
        let named = self.0.clone();
        worker::run(py, move |_| formats::write_module(&named, format).map_err(input))
    }
}

/// The map on Ext of a file, or with `text` of such contents: from where, to where, and the matrices.
#[pyfunction]
pub fn module_map(
    py: Python<'_>,
    source: (String, Option<String>),
    algebra: (Option<i64>, Option<String>),
    stores: (Option<PathBuf>, Option<PathBuf>),
    settings: Settings,
    bounds: Bounds,
) -> PyResult<(Ext, Ext, Matrices, Vec<String>)> {
    let ((name, text), options) = (source, options(algebra.0, algebra.1)?);
    let named = worker::run(py, move |_| {
        text.map_or_else(
            || formats::find_map(&name, &options),
            |text| formats::read_map(&Source::new(&name, &text), None, &options),
        )
        .map_err(input)
    })?;
    let (from, to) = named.morphism.ends();
    let choices = choices(settings, &named.files)?;
    let source = Ext::of(&named.from, from, (stores.0, None), choices.clone());
    let target = Ext::of(&named.to, to.change_of_rings(), (stores.1, None), choices);
    let warnings = named.warnings.iter().map(ToString::to_string).collect();
    let map = source.run_with(py, &target, move |source, target| {
        let map = match &named.morphism {
            Morphism::Map(map) => source.induced(map, target, range(bounds)),
            Morphism::Extension(extension) => source.connecting(extension, target, range(bounds)),
        };
        map.map(|map| matrices(&map)).map_err(exception)
    })?;
    Ok((source, target, map, warnings))
}
