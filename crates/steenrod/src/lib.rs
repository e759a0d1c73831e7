//! Ext over the Steenrod algebra: the E2 page of the Adams spectral sequence.
//!
//! This crate gathers the workspace's libraries, and builds the `steenrod` command. [`Ext`] answers
//! questions about one module as the command does. The libraries can also be used directly:
//!
//! ```
//! use std::sync::Arc;
//! use steenrod::algebra::{Algebra, Presentation, Prime};
//! use steenrod::engine::{Range, Resolution, Settings};
//! use steenrod::ext::Dimensions;
//!
//! let sphere = Presentation::trivial(Arc::new(Algebra::new(Prime::TWO)));
//! let goal = Range::default().max_stem(8).max_s(3).region(&sphere)?;
//! let mut resolution = Resolution::new(sphere, Settings::default())?;
//! resolution.extend(&goal)?;
//! assert_eq!(Dimensions::of(&resolution).get(3, 11), Some(1)); // c0
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod computation;
mod verification;
#[cfg(feature = "mpi")]
mod world;

pub use computation::{
    ChartOptions, Coset, Error, Estimate, Event, Ext, Options, Value, Watcher, check_output,
    machine_memory, replace,
};
pub use steenrod_algebra as algebra;
pub use steenrod_chart as chart;
pub use steenrod_checker as checker;
pub use steenrod_engine as engine;
pub use steenrod_ext as ext;
pub use steenrod_formats as formats;
pub use steenrod_groebner as groebner;
pub use steenrod_store as store;
pub use verification::{CheckedProducts, Verification, VerifyOptions, verify};
#[cfg(feature = "mpi")]
pub use world::World;
