//! The few colours that stand best for many, by k-means in Oklab (Ottosson, 2020), where distance is as it is seen.

use std::collections::BTreeMap;

use glam::{DVec3, Vec3};

pub const MOST_COLORS: usize = 256;
/// Colours are gathered in cells of this size first, which is about the least difference that can be seen.
const CELL: f32 = 0.015;
const MOST_CANDIDATES: usize = 128;
const ROUNDS: usize = 12;

/// A weighted sum of colours.
#[derive(Clone, Copy, Default)]
pub struct Mean {
    sum: DVec3,
    weight: f64,
}

impl Mean {
    pub fn add(&mut self, color: Vec3, weight: f64) {
        self.sum += color.as_dvec3() * weight;
        self.weight += weight;
    }

    pub fn get(self) -> Option<Vec3> {
        (self.weight > 0.0).then(|| (self.sum / self.weight).as_vec3())
    }
}

pub fn nearest(centers: &[Vec3], color: Vec3) -> usize {
    let distance = |place: &usize| centers[*place].distance_squared(color);
    (0..centers.len())
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        .unwrap_or(0)
}

/// At most `count` centres for colours with their areas. There are fewer if more could not be told apart.
/// A `contrast` above 1 favours a small area of a very different colour, such as an eye, over a second shade.
pub fn quantize(colors: impl Iterator<Item = (Vec3, f64)>, count: usize, contrast: i32) -> Vec<Vec3> {
    let mut cells = BTreeMap::<[i32; 3], Mean>::new();
    for (color, area) in colors {
        cells
            .entry((color / CELL).round().as_ivec3().to_array())
            .or_default()
            .add(color, area);
    }
    let cells: Vec<(Vec3, f64)> = cells
        .values()
        .filter_map(|cell| Some((cell.get()?, cell.weight)))
        .collect();
    let mut centers = Vec::new();
    while centers.len() < count.min(MOST_COLORS)
        && let Some(center) = best_addition(&cells, &centers, contrast)
    {
        centers.push(center);
        settle(&cells, &mut centers, 2);
    }
    settle(&cells, &mut centers, ROUNDS);
    centers
}

/// Of the cells that are served worst, the one that would lessen the error most as another centre.
fn best_addition(cells: &[(Vec3, f64)], centers: &[Vec3], contrast: i32) -> Option<Vec3> {
    let error_of = |color: Vec3| {
        centers
            .iter()
            .map(|center| center.distance_squared(color))
            .fold(4.0, f32::min)
    };
    let errors: Vec<f32> = cells.iter().map(|&(color, _)| error_of(color)).collect();
    let mut candidates: Vec<usize> = (0..cells.len()).filter(|&cell| errors[cell] > CELL * CELL).collect();
    let harm = |cell: usize| f64::from(errors[cell].powi(contrast)) * cells[cell].1;
    candidates.sort_by(|&a, &b| harm(b).total_cmp(&harm(a)));
    candidates.truncate(MOST_CANDIDATES);
    let gain = |center: Vec3| -> f64 {
        let saved = |(&(color, area), error): (&(Vec3, f64), &f32)| {
            f64::from((error.powi(contrast) - center.distance_squared(color).powi(contrast)).max(0.0)) * area
        };
        cells.iter().zip(&errors).map(saved).sum()
    };
    let gains = candidates.into_iter().map(|cell| (cells[cell].0, gain(cells[cell].0)));
    gains.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(center, _)| center)
}

/// Lloyd's iteration: each centre moves to the mean of what is nearest to it.
fn settle(cells: &[(Vec3, f64)], centers: &mut [Vec3], rounds: usize) {
    for _ in 0..rounds {
        let mut means = vec![Mean::default(); centers.len()];
        for &(color, area) in cells {
            means[nearest(centers, color)].add(color, area);
        }
        for (center, mean) in centers.iter_mut().zip(means) {
            *center = mean.get().unwrap_or(*center);
        }
    }
}
