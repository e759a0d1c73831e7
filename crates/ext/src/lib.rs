//! Ext^(s,t)(M, F_p), read from a minimal resolution of M: its dimensions, its products, generators and
//! relations for it, maps and Massey products. There are also independent checks on a resolution.

mod class;
mod dimensions;
mod linear_map;
mod massey;
mod names;
mod products;
mod structure;
mod verify;

pub use class::{Bidegree, Class};
pub use dimensions::{Dimensions, Group};
pub use linear_map::{Block, LinearMap};
pub use massey::massey_representative;
pub use names::standard_names;
pub use products::{Multiples, Products, Request};
pub use structure::{Indecomposable, Monomial, Polynomial, Relation, Structure, Survey};
pub use verify::{Coverage, Effort, Fault, verify, verify_short};
