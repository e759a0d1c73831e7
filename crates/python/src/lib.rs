//! The native part of the Python package. It deals in plain data, and `python/steenrod` wraps that in
//! classes. `_native.pyi` has its types.

// The tuples are the interface, and each is explained where it is returned.
#![allow(clippy::type_complexity)]

mod algebra;
mod errors;
mod ext;
mod module;
mod verification;
mod worker;

use mimalloc::MiMalloc;
use pyo3::prelude::*;
use steenrod::engine::{Range, Recycling};

#[global_allocator]
static ALLOCATOR: Recycling<MiMalloc> = Recycling(MiMalloc);

/// The bounds on t, the stem and s.
type Bounds = (Option<i64>, Option<i64>, Option<i64>);

fn range(bounds: Bounds) -> Range {
    let mut range = Range::default();
    (range.max_t, range.max_stem, range.max_s) = bounds;
    range
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("version", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<algebra::Algebra>()?;
    module.add_class::<module::Module>()?;
    module.add_class::<ext::Ext>()?;
    module.add_class::<ext::Chart>()?;
    module.add_function(wrap_pyfunction!(algebra::read_text, module)?)?;
    module.add_function(wrap_pyfunction!(algebra::doubts, module)?)?;
    module.add_function(wrap_pyfunction!(algebra::groebner, module)?)?;
    module.add_function(wrap_pyfunction!(algebra::groebner_warnings, module)?)?;
    module.add_function(wrap_pyfunction!(verification::verify, module)?)?;
    module.add_function(wrap_pyfunction!(module::module_map, module)?)
}
