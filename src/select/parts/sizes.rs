//! Nested parts around a click: finger, hand, arm. Each is one side of a cut.

use super::cuts::logistic;
use super::finder::Parts;
use super::region::Region;

/// Each size differs from the one before by at least this factor of area.
const STEP: f32 = 1.3;

impl Parts {
    /// With the likelihood of each one's cut.
    fn sides(&self, click: u32, may_enter: impl Fn(u32) -> bool + Copy) -> impl Iterator<Item = Region> {
        self.cuts
            .iter()
            .map(move |cut| Region { patches: cut.side(&self.patches, click, may_enter), weight: logistic(cut.score) })
    }

    /// The last is all that is open and connected.
    pub(super) fn next_larger(
        &self,
        mut patches: Vec<u32>,
        click: u32,
        is_open: impl Fn(u32) -> bool + Copy,
    ) -> Vec<u32> {
        let graph = &self.patches;
        let (is_member, area) = (graph.mask(&patches), graph.area_of(&patches));
        let whole = graph.flood(click, &mut vec![false; graph.len()], |link| is_open(link.node));
        let half = graph.area_of(&whole) / 2.0;
        let encloses = |side: &Region| {
            let kept: Vec<u32> = side.patches.iter().copied().filter(|&patch| is_member[patch as usize]).collect();
            (STEP * area..half).contains(&graph.area_of(&side.patches)) && graph.area_of(&kept) >= 0.9 * area
        };
        let rank = |side: &Region| side.weight / graph.area_of(&side.patches).powi(2);
        let sides = self.sides(click, is_open).filter(encloses).chain([Region { patches: whole, weight: 1.0 }]);
        if let Some(best) = sides.max_by(|a, b| rank(a).total_cmp(&rank(b))) {
            patches.extend(best.patches.into_iter().filter(|&patch| !is_member[patch as usize]));
        }
        patches
    }

    /// The largest of those that are nearly as likely as the likeliest.
    pub(super) fn next_smaller(&self, patches: Vec<u32>, click: u32) -> Vec<u32> {
        let graph = &self.patches;
        let (is_member, largest) = (graph.mask(&patches), graph.area_of(&patches) / STEP);
        let sides = self.sides(click, |patch| is_member[patch as usize]);
        let mut sides: Vec<Region> = sides.filter(|side| graph.area_of(&side.patches) <= largest).collect();
        let likeliest = sides.iter().map(|side| side.weight).fold(0.0, f32::max);
        sides.retain(|side| side.weight >= 0.6 * likeliest);
        let sides = sides.into_iter().map(|side| side.patches);
        sides.max_by(|a, b| graph.area_of(a).total_cmp(&graph.area_of(b))).unwrap_or(patches)
    }
}
