//! What the course teaches with, apart from its text and its panel.

pub mod exercises;
