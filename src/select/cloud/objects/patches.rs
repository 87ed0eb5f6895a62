//! Small flat patches of points, whose borders follow the edges of things.
//!
//! They grow from seeds, the best fitting point first, as in Papon and others, "Voxel cloud connectivity
//! segmentation" (2013).

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use glam::Vec3;

use super::surfels::{Plane, Surfels};

/// Between seeds, in spacings.
const SEED_DISTANCE: f32 = 4.0;
/// What a spacing of height above a patch's plane costs, and a normal at a right angle to it, against that distance.
const HEIGHT_COST: f32 = 1.5;
const TILT_COST: f32 = 3.0;
const ROUNDS: usize = 3;

pub struct Patch {
    pub plane: Plane,
    pub size: usize,
    pub spacing: f32,
    /// In Oklab.
    pub color: Vec3,
}

pub struct Patches {
    pub list: Vec<Patch>,
    pub of_point: Vec<usize>,
    /// For each two that touch, the lower first, how many links run between them.
    pub borders: BTreeMap<[usize; 2], f32>,
}

impl Patches {
    pub fn new(surfels: &Surfels, colors: &[Vec3]) -> Self {
        let mut seeds: Vec<(usize, Plane)> = seeds_of(surfels)
            .into_iter()
            .map(|seed| (seed, surfels.planes[seed]))
            .collect();
        let mut of_point = Vec::new();
        let mut members = Vec::new();
        for _ in 0..ROUNDS {
            of_point = grow(surfels, &seeds);
            members = vec![Vec::new(); seeds.len()];
            of_point
                .iter()
                .enumerate()
                .for_each(|(point, &patch)| members[patch].push(point));
            for ((seed, plane), members) in seeds.iter_mut().zip(&members) {
                // A few points may lie along a line, which has no plane.
                if members.len() >= 8 {
                    *plane = Plane::through(members.iter().map(|&point| surfels.positions[point]));
                }
                let misfit = |&&point: &&usize| misfit(surfels, point, plane).to_bits();
                *seed = *members.iter().min_by_key(misfit).unwrap_or(seed);
            }
        }

        let mut borders = BTreeMap::new();
        for point in 0..surfels.len() {
            for other in surfels
                .neighbours_of(point)
                .filter(|&other| of_point[other] > of_point[point])
            {
                *borders.entry([of_point[point], of_point[other]]).or_default() += 1.0;
            }
        }
        let patch = |(&(seed, plane), members): (&(usize, Plane), &Vec<usize>)| Patch {
            plane,
            size: members.len(),
            spacing: surfels.spacings[seed],
            color: members.iter().filter_map(|&point| colors.get(point)).sum::<Vec3>() / members.len() as f32,
        };
        Self {
            list: seeds.iter().zip(&members).map(patch).collect(),
            of_point,
            borders,
        }
    }
}

/// The flattest places first. Every point is connected to one.
fn seeds_of(surfels: &Surfels) -> Vec<usize> {
    let mut order: Vec<usize> = (0..surfels.len()).collect();
    order.sort_by_key(|&point| surfels.planes[point].roughness.to_bits());
    let mut is_covered = vec![false; surfels.len()];
    // The last seed that reached each point, so that nothing need be cleared between seeds.
    let mut reached_by = vec![usize::MAX; surfels.len()];
    let mut seeds = Vec::new();
    for seed in order {
        if is_covered[seed] {
            continue;
        }
        seeds.push(seed);
        let mut pending = vec![seed];
        while let Some(point) = pending.pop() {
            is_covered[point] = true;
            for other in surfels.neighbours_of(point) {
                let distance = surfels.positions[other].distance(surfels.positions[seed]);
                if distance < SEED_DISTANCE * surfels.spacings[seed]
                    && std::mem::replace(&mut reached_by[other], seed) != seed
                {
                    pending.push(other);
                }
            }
        }
    }
    seeds
}

/// It is never negative, so its bits sort as it does.
fn misfit(surfels: &Surfels, point: usize, plane: &Plane) -> f32 {
    let position = surfels.positions[point];
    let tilt = (1.0 - surfels.planes[point].normal.dot(plane.normal).abs()).max(0.0);
    let lengths = position.distance(plane.center) / SEED_DISTANCE + HEIGHT_COST * plane.height_of(position).abs();
    lengths / surfels.spacings[point] + TILT_COST * tilt
}

fn grow(surfels: &Surfels, seeds: &[(usize, Plane)]) -> Vec<usize> {
    let mut of_point = vec![None; surfels.len()];
    let mut best_offer = vec![u32::MAX; surfels.len()];
    let mut queue: BinaryHeap<_> = seeds
        .iter()
        .enumerate()
        .map(|(patch, &(seed, _))| Reverse((0, seed as u32, patch as u32)))
        .collect();
    while let Some(Reverse((_, point, patch))) = queue.pop() {
        let [point, patch] = [point as usize, patch as usize];
        if of_point[point].is_some() {
            continue;
        }
        of_point[point] = Some(patch);
        for other in surfels.neighbours_of(point).filter(|&other| of_point[other].is_none()) {
            let offer = misfit(surfels, other, &seeds[patch].1).to_bits().max(1);
            if offer < best_offer[other] {
                best_offer[other] = offer;
                queue.push(Reverse((offer, other as u32, patch as u32)));
            }
        }
    }
    of_point.into_iter().map(Option::unwrap_or_default).collect()
}
