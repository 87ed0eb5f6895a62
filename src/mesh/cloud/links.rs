//! Which points of a cloud are neighbours: those of which one is among the other's nearest, and not across a gap.

use rayon::prelude::*;

use crate::mesh::buckets::Buckets;
use crate::space::kd_tree::KdTree;

const NEAREST: usize = 8;
/// A link is no longer than this many times the reach of the end that has the closer neighbours. Otherwise a stray
/// point would belong to whatever is nearest, however far that is.
const LONGEST: f32 = 3.0;
const NO_POINT: u32 = u32::MAX;

pub(super) struct Links {
    nearest: Vec<[u32; NEAREST]>,
    /// For each point, the places in `nearest` that name it without being named by it.
    named_by: Buckets,
}

impl Links {
    pub fn new(tree: &KdTree, point_count: usize) -> Self {
        let mut nearest = vec![[NO_POINT; NEAREST]; point_count];
        let mut squared_reaches = vec![0.0; point_count];
        for batch in tree.entries().chunks(1 << 18) {
            let rows = batch.par_iter().map_init(Vec::new, |found, entry| {
                tree.nearest(entry.position, NEAREST + 1, found);
                let mut others = found.iter().map(|near| near.id).filter(|&id| id != entry.id);
                let row: [u32; NEAREST] = std::array::from_fn(|_| others.next().unwrap_or(NO_POINT));
                (row, found.last().map_or(0.0, |last| last.squared_distance))
            });
            for (entry, (row, squared_reach)) in batch.iter().zip(rows.collect::<Vec<_>>()) {
                nearest[entry.id as usize] = row;
                squared_reaches[entry.id as usize] = squared_reach;
            }
        }
        let squared_reaches = &squared_reaches;
        let mut positions = vec![glam::Vec3::NAN; point_count];
        tree.entries()
            .iter()
            .for_each(|entry| positions[entry.id as usize] = entry.position);
        nearest.par_iter_mut().enumerate().for_each(|(point, row)| {
            for other in row.iter_mut().filter(|other| **other != NO_POINT) {
                let theirs = squared_reaches[*other as usize];
                let squared_length = positions[point].distance_squared(positions[*other as usize]);
                // A heap of equal points has no reach to go by.
                if theirs > 0.0 && squared_length > LONGEST * LONGEST * theirs {
                    *other = NO_POINT;
                }
            }
        });
        drop(positions);

        let one_way = |(place, &other): (usize, &u32)| {
            other != NO_POINT && !nearest[other as usize].contains(&((place / NEAREST) as u32))
        };
        let is_one_way: Vec<bool> = nearest.as_flattened().par_iter().enumerate().map(one_way).collect();
        let named = |place: u32| is_one_way[place as usize].then(|| nearest.as_flattened()[place as usize]);
        Self {
            named_by: Buckets::new(point_count, is_one_way.len(), named),
            nearest,
        }
    }

    pub fn of(&self, point: u32) -> impl Iterator<Item = u32> {
        let own = self.nearest[point as usize]
            .into_iter()
            .filter(|&other| other != NO_POINT);
        own.chain(self.named_by.get(point).iter().map(|place| place / NEAREST as u32))
    }
}
