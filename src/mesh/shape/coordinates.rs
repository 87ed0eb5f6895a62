//! Vertex positions, in the precision that the file has.

use glam::{DVec3, IVec3, Vec3};
use rayon::prelude::*;

use crate::space::numbers::LARGEST;

#[derive(Debug)]
pub(crate) enum Coordinates {
    Single(Vec<Vec3>),
    Double(Vec<DVec3>),
    /// As LAS has them, in half the memory of doubles. Every such position must be usable.
    Scaled {
        steps: Vec<IVec3>,
        scale: DVec3,
        offset: DVec3,
    },
}

impl Default for Coordinates {
    fn default() -> Self {
        Self::Single(Vec::new())
    }
}

impl Coordinates {
    pub fn len(&self) -> usize {
        match self {
            Self::Single(points) => points.len(),
            Self::Double(points) => points.len(),
            Self::Scaled { steps, .. } => steps.len(),
        }
    }

    #[inline(always)]
    pub fn get(&self, vertex: u32) -> DVec3 {
        match self {
            Self::Single(points) => points[vertex as usize].as_dvec3(),
            Self::Double(points) => points[vertex as usize],
            Self::Scaled { steps, scale, offset } => steps[vertex as usize].as_dvec3() * *scale + *offset,
        }
    }

    /// Switches to doubles, for values that singles would round.
    pub fn widened(&mut self) -> &mut Vec<DVec3> {
        match self {
            Self::Double(points) => points,
            Self::Single(_) | Self::Scaled { .. } => {
                *self = Self::Double((0..self.len() as u32).map(|vertex| self.get(vertex)).collect());
                self.widened()
            }
        }
    }

    /// Makes every infinite or absurdly large position NaN, so that later code has one case to skip. Returns how many
    /// are NaN now.
    pub fn mark_unusable(&mut self) -> usize {
        match self {
            Self::Single(points) => {
                replace_unless(points, |point| point.abs().element_sum() <= LARGEST as f32, Vec3::NAN)
            }
            Self::Double(points) => replace_unless(points, |point| point.abs().element_sum() <= LARGEST, DVec3::NAN),
            Self::Scaled { .. } => 0,
        }
    }
}

fn replace_unless<P: Send + Sync + Copy>(points: &mut [P], is_usable: impl Fn(&P) -> bool + Sync, nan: P) -> usize {
    if points.par_chunks(4096).all(|batch| batch.iter().all(&is_usable)) {
        return 0;
    }
    let mut count = 0;
    for point in points.iter_mut().filter(|point| !is_usable(point)) {
        *point = nan;
        count += 1;
    }
    count
}
