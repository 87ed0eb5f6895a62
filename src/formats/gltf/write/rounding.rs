//! Positions in single precision, which is all that glTF has.

use std::collections::HashMap;

use glam::{DVec3, Vec3};

/// Rounds different positions to different points. Where two would meet, the later moves on by the smallest step,
/// because a mesh is no longer closed once two of its corners are one.
pub fn rounded_apart(positions: impl Iterator<Item = DVec3>) -> Vec<Vec3> {
    let key = |point: Vec3| (point + 0.0).to_array().map(f32::to_bits);
    let mut rounded_of = HashMap::new();
    // For each point that is taken, where to look next.
    let mut next_of: HashMap<[u32; 3], Vec3> = HashMap::new();
    let mut place = |position: DVec3| {
        let nearest = position.as_vec3();
        let mut point = nearest;
        while let Some(&next) = next_of.get(&key(point)) {
            point = next;
        }
        let mut next = point;
        let axis = point.abs().max_position();
        next[axis] = point[axis].next_up();
        next_of.insert(key(point), next);
        next_of.insert(key(nearest), next);
        point
    };
    positions
        .map(|position| {
            *rounded_of
                .entry((position + 0.0).to_array().map(f64::to_bits))
                .or_insert_with(|| place(position))
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_equal_positions_round_to_one_point() {
        let positions = [0.0, 1e-9, 2e-9, 1e-9].map(|step| DVec3::new(100.0, 1.0 + step, 0.0));
        let points = rounded_apart(positions.into_iter());
        assert!(points[0] != points[1] && points[1] != points[2] && points[0] != points[2] && points[1] == points[3]);
        assert!(points.iter().all(|point| point.distance(points[0]) < 1e-4));
    }
}
