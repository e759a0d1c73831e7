//! The mod p Steenrod algebra A and its sub-Hopf algebras, in the Milnor basis.
//!
//! # Conventions
//!
//! Modules are left modules, and operations raise degree. The associated graded algebra gr A is
//! commutative up to sign: exterior on the Q_k (odd p only), and truncated polynomial of height p
//! on the P^i_j. These are the [`Generator`]s. The exponent of P^i_j in the monomial under a Milnor
//! element P(r_1, r_2, …) is digit i of r_j in base p.
//!
//! Of two monomials of one degree the greater has the lesser weight. If the weights are equal, it
//! has the lesser exponent at the generator of lowest degree where they differ. This is a
//! degree-reversed admissible order in the sense of §3 of Weinan Lin, *Noncommutative Gröbner Bases
//! and Ext groups; Application to the Steenrod Algebra*.

mod adem;
mod admissible;
mod algebra;
mod element;
mod enumeration;
mod filtered;
mod free_module;
mod generator;
mod milnor;
mod module;
mod ordered;
mod presentation;
mod prime;
mod product;
mod profile;
mod span;
mod subalgebra;
mod words;

pub use algebra::{Algebra, Basis};
pub use element::Element;
pub use filtered::{Filtered, Lifts};
pub use free_module::{Coordinates, FreeModule};
pub use generator::{Generator, Monomial};
pub use milnor::Milnor;
pub use module::{
    Action, Arrow, Cells, Extension, Module, ModuleError, ModuleMap, Projective, Rule,
    standard_names,
};
pub use presentation::{Presentation, PresentationError, Relation, Term};
pub use prime::{Prime, PrimeError};
pub use profile::{Profile, ProfileError};
pub use span::Span;
pub use words::Words;
