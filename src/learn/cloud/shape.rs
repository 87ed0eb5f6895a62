//! What surrounds each site of a cloud, at several scales. Z is up.
//!
//! The features of the covariance follow Hackel, Wegner and Schindler, "Fast semantic segmentation of 3D point clouds
//! with strongly varying density" (2016). The height above an opening is the ground filter of Zhang and others, "A
//! progressive morphological filter for removing nonground measurements from airborne LIDAR data" (2003).

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::voxels::Voxels;
use crate::space::kd_tree::{KdTree, Neighbour};
use crate::space::linear::Moments;

const NEIGHBOURS: usize = 12;
/// The sides of the cubes that the cloud is thinned by, in spacings. At 0 it is as it is.
const BALL_SCALES: [f32; 4] = [0.0, 2.5, 6.0, 15.0];
const BALL_FEATURES: usize = 8;
/// The same for the columns, in which only the lowest point counts.
const COLUMN_SCALES: [f32; 5] = [1.5, 3.0, 6.0, 12.0, 24.0];
const COLUMN_FEATURES: usize = 5;
/// A point that lies this far above a fitted ground, in columns' widths, counts half in the next fit.
const ABOVE_THE_GROUND: f32 = 0.15;
pub const FEATURE_COUNT: usize = BALL_SCALES.len() * BALL_FEATURES + COLUMN_SCALES.len() * COLUMN_FEATURES;

/// Fills in the first [`FEATURE_COUNT`] values of each site's row.
pub fn describe(sites: &[Vec3], spacing: f32, rows: &mut [f32], width: usize) {
    let mut first = 0;
    for scale in BALL_SCALES {
        let voxels = match scale {
            0.0 => Voxels {
                centers: sites.to_vec(),
                of_point: (0..sites.len() as u32).collect(),
            },
            _ => Voxels::new(sites, scale * spacing),
        };
        let balls = Ball::around_each(&voxels.centers);
        rows.par_chunks_mut(width)
            .zip(sites)
            .zip(&voxels.of_point)
            .for_each(|((row, &site), &voxel)| {
                row[first..first + BALL_FEATURES].copy_from_slice(&balls[voxel as usize].features_of(site));
            });
        first += BALL_FEATURES;
    }
    for scale in COLUMN_SCALES {
        let (columns, column_of) = Column::all(sites, scale * spacing);
        rows.par_chunks_mut(width)
            .zip(sites)
            .zip(&column_of)
            .for_each(|((row, &site), &column)| {
                row[first..first + COLUMN_FEATURES]
                    .copy_from_slice(&columns[column as usize].features_of(site, spacing));
            });
        first += COLUMN_FEATURES;
    }
}

/// A point and its nearest.
struct Ball {
    center: Vec3,
    /// It points up.
    normal: Vec3,
    /// Along the principal axes, the longest first.
    deviations: [f32; 3],
    lowest: f32,
    highest: f32,
}

impl Ball {
    fn around_each(points: &[Vec3]) -> Vec<Self> {
        let tree = KdTree::new(points.iter().copied());
        let around = |found: &mut Vec<Neighbour>, &own: &Vec3| {
            tree.nearest(own, NEIGHBOURS, found);
            let near = || found.iter().map(|near| points[near.id as usize]);
            let moments = Moments::of(near().map(|point| ((point - own).as_dvec3(), 1.0)));
            let axes = moments.principal_axes();
            Self {
                center: own + moments.mean().as_vec3(),
                normal: axes[2].1.as_vec3() * (axes[2].1.z as f32).signum(),
                deviations: axes.map(|(deviation, _)| deviation as f32),
                lowest: near().map(|point| point.z).fold(f32::INFINITY, f32::min),
                highest: near().map(|point| point.z).fold(f32::NEG_INFINITY, f32::max),
            }
        };
        points.par_iter().map_init(Vec::new, around).collect()
    }

    fn features_of(&self, site: Vec3) -> [f32; BALL_FEATURES] {
        let [long, wide, thin] = self.deviations.map(|deviation| deviation.max(1e-20));
        let above_plane = self.normal.dot(site - self.center) / long;
        [
            wide / long,
            (thin / long).sqrt(),
            long.ln(),
            (1.0 - self.normal.z).max(0.0).sqrt(),
            softened(above_plane),
            (site.z - self.lowest) / long,
            (self.highest - site.z) / long,
            (site - self.center).length() / long,
        ]
    }
}

/// The forest draws its thresholds evenly between the extremes, so a feature must not be crowded near 0.
fn softened(value: f32) -> f32 {
    (4.0 * value).asinh()
}

/// An upright prism of a grid, with the nearest ones around it.
#[derive(Clone, Copy)]
struct Column {
    /// Its own lowest point.
    foot: Vec3,
    top: f32,
    /// The lowest foot around it.
    eroded: f32,
    /// The highest of those around it. What is narrower than the neighbourhood has gone from this.
    opened: f32,
    /// The plane under the feet around it: its height at the own foot, and its slope.
    base: f32,
    slope: Vec2,
}

impl Column {
    fn all(sites: &[Vec3], side: f32) -> (Vec<Self>, Vec<u32>) {
        let flat: Vec<Vec3> = sites.iter().map(|site| site.with_z(0.0)).collect();
        let Voxels { centers, of_point } = Voxels::new(&flat, side);
        let mut feet = vec![Vec3::INFINITY; centers.len()];
        let mut tops = vec![f32::NEG_INFINITY; centers.len()];
        for (site, column) in sites.iter().zip(of_point.iter().map(|&column| column as usize)) {
            tops[column] = tops[column].max(site.z);
            if site.z < feet[column].z {
                feet[column] = *site;
            }
        }
        let tree = KdTree::new(centers.iter().copied());
        let nearest = |found: &mut Vec<Neighbour>, &center: &Vec3| -> [u32; 9] {
            tree.nearest(center, 9, found);
            std::array::from_fn(|place| found[place % found.len()].id)
        };
        let around: Vec<[u32; 9]> = centers.par_iter().map_init(Vec::new, nearest).collect();
        let lowest = |around: &[u32; 9]| {
            around
                .iter()
                .map(|&other| feet[other as usize].z)
                .fold(f32::INFINITY, f32::min)
        };
        let eroded: Vec<f32> = around.iter().map(lowest).collect();
        let column = |(own, around): (usize, &[u32; 9])| {
            let (base, slope) = plane_under(around.map(|other| (feet[other as usize] - feet[own]) / side));
            Self {
                foot: feet[own],
                top: tops[own],
                eroded: eroded[own],
                opened: around
                    .iter()
                    .map(|&other| eroded[other as usize])
                    .fold(f32::NEG_INFINITY, f32::max),
                base: feet[own].z + base * side,
                slope,
            }
        };
        (around.par_iter().enumerate().map(column).collect(), of_point)
    }

    fn features_of(&self, site: Vec3, spacing: f32) -> [f32; COLUMN_FEATURES] {
        let base = self.base + self.slope.dot((site - self.foot).truncate());
        [
            site.z - self.foot.z,
            self.top - site.z,
            site.z - self.eroded,
            site.z - self.opened,
            site.z - base,
        ]
        .map(|height| softened(height / spacing))
    }
}

/// Its height at the origin, and its slope. It is fitted again and again, with ever less weight on what lies above it,
/// as in Kraus and Pfeifer, "Determination of terrain models in wooded areas" (1998).
fn plane_under(points: [Vec3; 9]) -> (f32, Vec2) {
    let mut plane = Vec3::ZERO;
    for round in 0..5 {
        // A slight pull towards a level plane gives an answer even for points on one line.
        let mut products = glam::Mat3::from_diagonal(Vec3::new(0.01, 0.01, 1e-6));
        let mut sums = Vec3::ZERO;
        for point in points {
            let terms = point.with_z(1.0);
            let above = if round == 0 {
                0.0
            } else {
                (point.z - plane.dot(terms)).max(0.0)
            };
            let weight = 1.0 / (1.0 + (above / ABOVE_THE_GROUND).powi(2));
            products += glam::Mat3::from_cols(terms * terms.x, terms * terms.y, terms) * weight;
            sums += weight * point.z * terms;
        }
        plane = products.inverse() * sums;
    }
    (plane.z, plane.truncate())
}
