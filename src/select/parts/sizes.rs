//! Nested parts around a click: finger, hand, arm. Each is one side of a cut.

use super::cutting::logistic;
use super::finder::Parts;
use super::graphs::PatchId;
use super::region::Region;

/// Each size differs from the one before by at least this factor of area.
const STEP: f32 = 1.3;
/// A larger part holds at least this share of the smaller one.
const ENCLOSED_SHARE: f32 = 0.9;
/// Against the likeliest smaller part.
const NEARLY_AS_LIKELY: f32 = 0.6;

impl Parts {
    /// Each is weighted by the probability of its cut.
    fn sides(&self, click: PatchId, may_enter: impl Fn(PatchId) -> bool + Copy) -> impl Iterator<Item = Region> {
        self.cuts.iter().map(move |cut| Region {
            patches: cut.side(&self.patches, click, may_enter),
            weight: logistic(cut.log_odds),
        })
    }

    /// The last is all that is open and connected.
    pub(super) fn next_larger(
        &self,
        mut patches: Vec<PatchId>,
        click: PatchId,
        is_open: impl Fn(PatchId) -> bool + Copy,
    ) -> Vec<PatchId> {
        let graph = &self.patches;
        let is_member = graph.mask(&patches);
        let area = graph.area_of(&patches);
        let whole = graph.reachable_from(click, |link| is_open(link.node));
        let next_areas = STEP * area..graph.area_of(&whole) / 2.0;

        let encloses = |side: &Region| {
            let kept: Vec<PatchId> = side.patches.iter().copied().filter(|&patch| is_member[patch]).collect();
            next_areas.contains(&graph.area_of(&side.patches)) && graph.area_of(&kept) >= ENCLOSED_SHARE * area
        };
        let sides = self.sides(click, is_open).filter(encloses).chain([Region {
            patches: whole,
            weight: 1.0,
        }]);
        // Likely, and not much larger than it must be.
        let rank = |side: &Region| side.weight / graph.area_of(&side.patches).powi(2);
        if let Some(best) = sides.max_by(|a, b| rank(a).total_cmp(&rank(b))) {
            patches.extend(best.patches.into_iter().filter(|&patch| !is_member[patch]));
        }
        patches
    }

    /// The largest of those that are nearly as likely as the likeliest.
    pub(super) fn next_smaller(&self, patches: Vec<PatchId>, click: PatchId) -> Vec<PatchId> {
        let graph = &self.patches;
        let is_member = graph.mask(&patches);
        let largest_area = graph.area_of(&patches) / STEP;

        let sides = self.sides(click, |patch| is_member[patch]);
        let mut sides: Vec<Region> = sides
            .filter(|side| graph.area_of(&side.patches) <= largest_area)
            .collect();
        let likeliest = sides.iter().map(|side| side.weight).fold(0.0, f32::max);
        sides.retain(|side| side.weight >= NEARLY_AS_LIKELY * likeliest);
        let sides = sides.into_iter().map(|side| side.patches);
        sides
            .max_by(|a, b| graph.area_of(a).total_cmp(&graph.area_of(b)))
            .unwrap_or(patches)
    }
}
