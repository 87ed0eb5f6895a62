//! Arithmetic on numbers and vectors, such as `2 * n / (r - l)` or `cross(a, b).z`. Angles are degrees.
//!
//! One expression is both worked out and printed as a formula, so the two cannot disagree. The crates that evaluate
//! expressions offer neither vectors nor the tree that printing needs.

mod notation;
mod parse;
mod tree;
mod value;

pub use notation::{Digits, symbol_in_tex};
pub use tree::Expression;
pub use value::{Scope, Value};
