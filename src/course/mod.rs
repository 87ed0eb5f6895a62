//! What the course teaches with, apart from its text and its panel.

pub mod drawing;
pub mod exercises;
pub mod expression;
pub mod formulas;
pub mod stack;
