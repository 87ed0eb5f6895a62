//! What is drawn over the scene.

pub(crate) mod comparison;
pub(crate) mod gizmo;
pub(crate) mod guides;
pub(crate) mod legend;
pub(crate) mod marks;
pub(crate) mod notices;
pub(crate) mod proposal;
pub(crate) mod strokes;
pub(crate) mod welcome;
