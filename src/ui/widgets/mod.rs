//! The theme, and the small parts that all panels are made of.

pub(crate) mod common;
pub(crate) mod icons;
pub(crate) mod markdown;
pub(crate) mod matrix;
pub(crate) mod row;
pub(crate) mod tex;
pub(crate) mod theme;
pub(crate) mod typeset;
