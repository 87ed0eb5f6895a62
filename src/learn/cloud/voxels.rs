//! A cloud thinned to one point in each cube of a grid.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

pub struct Voxels {
    /// The mean of the points in each cube that has any. Those that follow each other mostly lie near each other.
    pub centers: Vec<Vec3>,
    /// For each point, the place of its cube. One that is NaN has the first.
    pub of_point: Vec<u32>,
}

impl Voxels {
    pub fn new(points: &[Vec3], side: f32) -> Self {
        // Cubes that are further apart than this many share a number, which only costs a little accuracy.
        const BITS: u32 = 21;
        let key = |(place, point): (usize, &Vec3)| {
            let cube = (*point / side).floor().as_i64vec3().to_array();
            let key = cube
                .into_iter()
                .fold(0, |key, step| key << BITS | step as u64 & ((1 << BITS) - 1));
            point.is_finite().then_some((key, place as u32))
        };
        let mut keys: Vec<(u64, u32)> = points.par_iter().enumerate().filter_map(key).collect();
        keys.par_sort_unstable();
        let mut voxels = Self {
            centers: Vec::new(),
            of_point: vec![0; points.len()],
        };
        for members in keys.chunk_by(|a, b| a.0 == b.0) {
            let mut sum = DVec3::ZERO;
            for &(_, point) in members {
                voxels.of_point[point as usize] = voxels.centers.len() as u32;
                sum += points[point as usize].as_dvec3();
            }
            voxels.centers.push((sum / members.len() as f64).as_vec3());
        }
        voxels
    }
}
