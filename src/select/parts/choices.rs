//! The regions that a click might mean: sampled parts and, for a correction, shifts of the border and sides of cuts.

use rayon::prelude::*;

use super::cutting::logistic;
use super::graphs::border::{self, Groups, Slack};
use super::graphs::{Link, PatchId, Side};
use super::region::{Choice, Click, Origin, Region};
use super::samples::{Query, Samples};

/// Whoever has painted other parts is likelier to mean one more than all the rest.
const BIAS_AMID_PAINT: f32 = 1.2;
const SHIFT_REACH: f32 = 0.035;
const SHIFT_STIFFNESS: f32 = 10.0;
/// How far a border may shift, and along how much of its length, both in distances from the click to the border.
const SHIFT_WIDTHS: [f32; 5] = [1.2, 1.7, 2.4, 3.5, 5.5];
const SHIFT_EXTENTS: [f32; 3] = [2.5, 5.0, 1e3];
/// Each shift and each side is also tried as far as the first cut of this probability.
const STRONG_CUT: f32 = 0.3;
const MOST_SIDES: usize = 32;

impl Click<'_> {
    /// None of them holds a foreign patch.
    pub fn choices(&self) -> Vec<Choice> {
        let (graph, foreign) = (&self.parts.patches, &self.foreign);
        let is_open = graph.ids().map(|patch| self.is_wrong(patch)).collect();
        let bias = if self.sides.contains(&None) {
            BIAS_AMID_PAINT
        } else {
            0.0
        };
        let query = Query {
            starts: &[self.patch],
            is_open: &is_open,
            foreign,
        };
        let mut choices = self.describe(
            Samples::new(graph, &self.parts.cuts, bias).regions(&query),
            Origin::Sample,
        );
        if !self.is_first() {
            for (mut regions, origin) in [
                (self.shifts(), Origin::Shift),
                (self.sides_of_cuts(), Origin::SideOfCut),
            ] {
                regions.retain(|region| !foreign.iter().any(|patch| region.patches.contains(patch)));
                regions.iter_mut().for_each(|region| region.patches.sort_unstable());
                regions.sort_by(|a, b| a.patches.cmp(&b.patches));
                regions.dedup_by(|a, b| a.patches == b.patches);
                choices.extend(self.describe(regions, origin));
            }
        }
        choices
    }

    /// Of the cuts that are nearest to the click, however unlikely they seemed before it.
    fn sides_of_cuts(&self) -> Vec<Region> {
        let graph = &self.parts.patches;
        let paths = graph.distances([(self.patch, 0.0)], f32::INFINITY, |patch| self.is_wrong(patch));
        let mut near = Vec::new();
        for cut in &self.parts.cuts {
            let farther_ends = cut
                .edges
                .iter()
                .map(|&edge| graph.edges[edge].ends.map(|end| paths.distance[end]));
            let distance = farther_ends.map(|[a, b]| a.max(b)).fold(f32::INFINITY, f32::min);
            near.extend(distance.is_finite().then_some((distance, cut)));
        }
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        near.truncate(MOST_SIDES);
        let mut sides = Vec::new();
        for (_, cut) in near {
            for strongest_crossed in [f32::INFINITY, STRONG_CUT] {
                let may_follow = |link: &Link<PatchId>| {
                    self.is_wrong(link.node)
                        && !cut.has(link.edge)
                        && self.parts.strengths[link.edge] < strongest_crossed
                };
                sides.push(Region {
                    patches: graph.reachable_from(self.patch, may_follow),
                    weight: logistic(cut.log_odds),
                });
            }
        }
        sides.retain(|side| side.patches.len() < paths.order.len());
        sides
    }

    /// The strips that the border would pass over if it moved beyond the click, along some or all of its length.
    fn shifts(&self) -> Vec<Region> {
        let graph = &self.parts.patches;
        let is_wrong = |patch: PatchId| self.is_wrong(patch);
        let from_click = graph.distances([(self.patch, 0.0)], f32::INFINITY, is_wrong).distance;
        let borders = graph
            .edges
            .iter()
            .filter(|edge| border::parted_by(edge, &self.sides).is_some());
        let rim = borders.map(|edge| (edge.ends[usize::from(is_wrong(edge.ends[1]))], edge.distance / 2.0));
        let from_border = graph.distances(rim, f32::INFINITY, is_wrong).distance;
        let depth = from_border[self.patch];
        if depth.is_infinite() {
            return Vec::new();
        }
        let mut strips = Vec::new();
        for width in SHIFT_WIDTHS {
            for extent in SHIFT_EXTENTS {
                let is_passed =
                    |patch: PatchId| from_border[patch] <= width * depth && from_click[patch] <= extent * depth;
                for strongest_crossed in [f32::INFINITY, STRONG_CUT] {
                    strips.push(graph.reachable_from(self.patch, |link| {
                        is_passed(link.node) && self.parts.strengths[link.edge] < strongest_crossed
                    }));
                }
            }
        }
        strips.iter_mut().for_each(|strip| strip.sort_unstable());
        strips.sort();
        strips.dedup();
        let mut shifts: Vec<Region> = strips.par_iter().map(|strip| self.settled_shift(strip)).collect();
        shifts.push(Region {
            patches: vec![self.patch],
            weight: 0.02,
        });
        shifts
    }

    fn settled_shift(&self, strip: &[PatchId]) -> Region {
        let graph = &self.parts.patches;
        let mut sides: Groups<PatchId, Side> = graph
            .ids()
            .map(|patch| self.is_wrong(patch).then_some(Side::Outside))
            .collect();
        for &patch in strip {
            sides[patch] = Some(Side::Inside);
        }
        border::settle(
            graph,
            &mut sides,
            Slack {
                reach: SHIFT_REACH,
                stiffness: SHIFT_STIFFNESS,
                spares_cores: true,
            },
            |patch| patch != self.patch,
        );
        let patches = graph.reachable_from(self.patch, |link| sides[link.node] == Some(Side::Inside));
        Region { patches, weight: 0.02 }
    }
}
