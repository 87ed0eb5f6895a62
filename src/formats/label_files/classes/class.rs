//! One row of a class file.

use crate::labels::Color;

#[derive(Clone, Debug, PartialEq)]
pub struct Class {
    /// What files hold for it.
    pub value: i64,
    pub name: Option<String>,
    pub color: Option<Color>,
}
