//! The Oklab colour space (Ottosson 2020), in which distances are close to the differences that people see.

use glam::{Mat3, Vec3};

use super::color::{Color, linear_from_rgba};
use super::ids::Label;

const CONES_FROM_LINEAR: Mat3 = Mat3::from_cols_array(&[
    0.412_221_46,
    0.211_903_5,
    0.088_302_46,
    0.536_332_55,
    0.680_699_5,
    0.281_718_85,
    0.051_445_995,
    0.107_396_96,
    0.629_978_7,
]);
const OKLAB_FROM_CONES: Mat3 = Mat3::from_cols_array(&[
    0.210_454_26,
    1.977_998_5,
    0.025_904_037,
    0.793_617_8,
    -2.428_592_2,
    0.782_771_77,
    -0.004_072_047,
    0.450_593_7,
    -0.808_675_77,
]);

pub fn oklab_from_linear(linear: Vec3) -> Vec3 {
    OKLAB_FROM_CONES * (CONES_FROM_LINEAR * linear).map(f32::cbrt)
}

pub fn linear_from_oklab(oklab: Vec3) -> Vec3 {
    CONES_FROM_LINEAR.inverse() * (OKLAB_FROM_CONES.inverse() * oklab).powf(3.0)
}

/// The one of the labels whose colour looks most like this one.
pub fn nearest_label(color: Color, labels: impl Iterator<Item = (Label, Color)>) -> Option<Label> {
    let in_oklab = |color: Color| oklab_from_linear(linear_from_rgba(color.opaque()).truncate());
    let distances = labels.map(|(label, own)| (label, in_oklab(own).distance(in_oklab(color))));
    distances.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(label, _)| label)
}
