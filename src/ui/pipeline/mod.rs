//! The panels that explain the graphics pipeline. Start at `panel.rs`.

pub(crate) mod controls;
pub(crate) mod depth_plot;
pub(crate) mod exhibits;
pub(crate) mod figures;
pub(crate) mod gallery;
pub(crate) mod inspect;
pub(crate) mod lesson;
pub(crate) mod listings;
pub(crate) mod observer;
pub(crate) mod panel;
pub(crate) mod pixel;
pub(crate) mod quiz;
pub(crate) mod transform;
