//! What all the inputs share. Nothing here knows the Steenrod algebra.

pub(crate) mod arguments;
pub(crate) mod evaluate;
mod expression;
pub(crate) mod json;
mod line;
pub(crate) mod notation;
pub(crate) mod size;
pub(crate) mod source;
pub(crate) mod suggest;
pub(crate) mod tokens;

pub(crate) use expression::{Base, Expression, Factor, MAX_NESTING, is_differential};
pub(crate) use line::{Line, line, lines};
