//! Ext^(s,t)(M, F_p), read from a minimal resolution of M, and independent checks on it.

mod dimensions;
mod verify;

pub use dimensions::{Dimensions, Group};
pub use verify::{Coverage, Effort, Fault, verify};
