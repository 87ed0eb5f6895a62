//! What a picture shows of each triangle besides its paint: a field through a colour map, and where the paint differs
//! from other labels. The renderers take both for paint, so they need to know of neither.

use std::sync::Arc;

use glam::Vec3;

use crate::labels::{Color, Labelling, TriangleId, rgba_from_unit};
use crate::paint::Paint;

/// Stops of the viridis colour map of Smith and van der Walt, which grows evenly in lightness.
const STOPS: [[u8; 3]; 9] = [
    [68, 1, 84],
    [71, 45, 123],
    [59, 82, 139],
    [44, 114, 142],
    [33, 145, 140],
    [40, 174, 128],
    [94, 201, 98],
    [173, 220, 48],
    [253, 231, 37],
];
pub const DIFFERENCE: Color = Color([255, 26, 204]);
/// The step of a triangle whose value is NaN.
const NO_VALUE: u8 = u8::MAX;

/// From 0 to 1.
pub fn mapped_color(share: f32) -> Color {
    let along = share.clamp(0.0, 1.0) * (STOPS.len() - 1) as f32;
    let below = (along as usize).min(STOPS.len() - 2);
    mixed(Color(STOPS[below]), Color(STOPS[below + 1]), along - below as f32)
}

pub fn mixed(from: Color, to: Color, share: f32) -> Color {
    let unit: Vec3 = from.to_unit().lerp(to.to_unit(), share);
    Color::from_rgba(rgba_from_unit(unit.extend(1.0)))
}

pub struct ColorMap {
    pub field: String,
    pub range: [f64; 2],
    pub revision: u64,
    /// For each triangle, its place on the map.
    steps: Vec<u8>,
}

impl ColorMap {
    pub fn new(field: &str, range: [f64; 2], values: impl Iterator<Item = f64>) -> Self {
        let [low, high] = range;
        let step = |value: f64| match (value - low) / (high - low).max(f64::MIN_POSITIVE) {
            share if share.is_nan() => NO_VALUE,
            share => (share.clamp(0.0, 1.0) * f64::from(NO_VALUE - 1)).round() as u8,
        };
        Self {
            field: field.into(),
            range,
            revision: crate::paint::next_revision(),
            steps: values.map(step).collect(),
        }
    }

    pub fn color_of(&self, triangle: TriangleId) -> Option<Color> {
        let step = self.steps[triangle.index()];
        (step != NO_VALUE).then(|| mapped_color(f32::from(step) / f32::from(NO_VALUE - 1)))
    }
}

/// The labels that the current layer is compared with.
pub struct Comparison {
    pub name: String,
    /// `None` for the layer of that name, as it is at any time.
    pub of_file: Option<Arc<Labelling>>,
    pub revision: u64,
}

impl Comparison {
    pub fn labelling<'a>(&'a self, paint: &'a Paint) -> &'a Labelling {
        self.of_file
            .as_deref()
            .or_else(|| paint.labelling_of(&self.name))
            .unwrap_or(paint.labelling())
    }

    /// Of the other side's label.
    pub fn name_at(&self, paint: &Paint, triangle: TriangleId) -> String {
        let other = self.labelling(paint);
        other.palette().info(other.labels()[triangle.index()]).name
    }

    pub fn differs_at(&self, paint: &Paint, triangle: TriangleId) -> bool {
        let other = self.labelling(paint);
        let [own_label, other_label] = [paint.label(triangle), other.labels()[triangle.index()]];
        let are_both_unpainted = own_label.0 == 0 && other_label.0 == 0;
        !are_both_unpainted && paint.palette().value(own_label) != other.palette().value(other_label)
    }
}
