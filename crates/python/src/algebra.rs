//! The Steenrod algebra, and the general theory.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use steenrod::algebra::{self, Prime, Words};
use steenrod::formats::{self, Show, Source};

use crate::errors::{NotComputedError, input};
use crate::{Bounds, range, worker};

#[pyclass(frozen)]
pub struct Algebra(pub Arc<algebra::Algebra>);

impl Algebra {
    fn degree(&self, degree: i64) -> PyResult<Option<usize>> {
        let limit = self.0.max_degree();
        match usize::try_from(degree) {
            Ok(degree) if degree <= limit => Ok(Some(degree)),
            Ok(_) if self.0.top_degree().is_none() => Err(NotComputedError::new_err(format!(
                "degree {degree} is past the limit of {limit}"
            ))),
            _ => Ok(None),
        }
    }
}

#[pymethods]
impl Algebra {
    #[new]
    fn new(prime: i64, over: &str) -> PyResult<Self> {
        Ok(Self(Arc::new(
            formats::parse_algebra(over, Prime::new(prime).map_err(input)?).map_err(input)?,
        )))
    }

    fn prime(&self) -> u8 {
        self.0.prime().get()
    }

    fn name(&self) -> String {
        self.0.name()
    }

    fn dimension(&self, degree: i64) -> PyResult<usize> {
        Ok(self.degree(degree)?.map_or(0, |degree| self.0.dimension(degree)))
    }

    fn basis(&self, py: Python<'_>, degree: i64) -> PyResult<Vec<String>> {
        let (Some(degree), algebra) = (self.degree(degree)?, Arc::clone(&self.0)) else {
            return Ok(Vec::new());
        };
        worker::run(py, move |_| {
            Ok(algebra
                .basis(degree)
                .milnor()
                .iter()
                .map(|x| x.display(algebra.prime()).to_string())
                .collect())
        })
    }

    /// The terms of an expression, as (Milnor element, degree, coefficient).
    fn terms(&self, py: Python<'_>, text: String) -> PyResult<Vec<(String, usize, u8)>> {
        let (algebra, prime) = (Arc::clone(&self.0), self.0.prime());
        worker::run(py, move |_| {
            let element = formats::parse_operation(&text, prime).map_err(input)?;
            let term = |(milnor, c): (algebra::Milnor, u8)| match milnor.display(prime).to_string()
            {
                name if algebra.contains(&milnor) => Ok((name, milnor.degree(prime), c)),
                name => Err(input(format!("{name} is not in {}", algebra.name()))),
            };
            element.terms().map(term).collect()
        })
    }

    fn words(&self, py: Python<'_>, text: String, admissible: bool) -> PyResult<String> {
        let (prime, basis) =
            (self.0.prime(), if admissible { Words::Admissible } else { Words::OrderedProducts });
        worker::run(py, move |_| formats::calculate(&text, prime, Some(basis)).map_err(input))
    }
}

/// A text file in any of the encodings that the command takes.
#[pyfunction]
pub fn read_text(path: PathBuf) -> PyResult<String> {
    Ok(Source::read(&path).map_err(input)?.text().to_owned())
}

/// The warnings of `steenrod groebner`.
#[pyfunction]
pub fn groebner_warnings(py: Python<'_>, name: &str, text: &str) -> PyResult<Vec<String>> {
    let source = Source::new(name, text);
    worker::run(py, move |_| {
        Ok(formats::script_warnings(&source).iter().map(ToString::to_string).collect())
    })
}

/// What `steenrod groebner` prints.
#[pyfunction]
pub fn groebner(
    py: Python<'_>,
    name: &str,
    text: &str,
    show: &str,
    bounds: Bounds,
) -> PyResult<String> {
    let show = match show {
        "basis" => Show::Basis,
        "normal-forms" => Show::NormalForms,
        "syzygies" => Show::Syzygies,
        "quotient" => Show::Quotient,
        "resolution" => Show::Resolution,
        _ => Show::BettiCsv,
    };
    let source = Source::new(name, text);
    worker::run(py, move |stop| {
        formats::run_script_until(&source, show, range(bounds), stop).map_err(input)
    })
}

/// The warnings about the name of an `algebra`, or about an `operation` at the prime that was given.
#[pyfunction]
pub fn doubts(kind: &str, text: &str, prime: Option<i64>) -> PyResult<Vec<String>> {
    let warnings = match kind {
        "algebra" => formats::algebra_warnings(text),
        _ => formats::operation_warnings(text, prime.map(Prime::new).transpose().map_err(input)?),
    };
    Ok(warnings.iter().map(ToString::to_string).collect())
}
