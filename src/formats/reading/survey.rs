//! Whether a cloud is a survey, for the formats that do not say which way is up.

use crate::mesh::Coordinates;

const SAMPLES: usize = 1000;
/// Of fewer points, the shape says nothing.
const LEAST_POINTS: usize = 100;
/// Most of a survey is less high than this share of its width and of its length.
const FLATNESS: f64 = 0.4;
/// Map coordinates are this large, and heights are not.
const MAP_COORDINATE: f64 = 20_000.0;

pub fn is_survey(positions: &Coordinates) -> bool {
    let ids = (0..positions.len() as u32).step_by(positions.len().div_ceil(SAMPLES).max(1));
    let sample: Vec<_> = ids
        .map(|point| positions.get(point))
        .filter(|point| point.is_finite())
        .collect();
    if sample.len() < LEAST_POINTS {
        return false;
    }
    // Between the tenth and the ninetieth percentile, because birds and echoes lie far off.
    let [x, y, z] = [0, 1, 2].map(|axis| {
        let mut values: Vec<f64> = sample.iter().map(|point| point[axis]).collect();
        values.sort_by(f64::total_cmp);
        values[values.len() * 9 / 10] - values[values.len() / 10]
    });
    let is_on_a_map = sample[0].truncate().abs().min_element() > MAP_COORDINATE && sample[0].z.abs() < MAP_COORDINATE;
    is_on_a_map || z < FLATNESS * x.min(y)
}
