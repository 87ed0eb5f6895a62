//! Going round some regions, one at a time.

use std::cmp::Ordering;

use super::connected::Region;
use crate::labels::TriangleId;

/// What a round goes through.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Round {
    /// The largest first.
    Unpainted,
    /// The smallest first, because a large one is mostly meant.
    Islands,
    /// The largest first.
    Differences,
    /// Of a proposal, the least certain first.
    Doubts,
}

/// Where a patch comes in its round. It still serves once the patch has been painted.
#[derive(Clone, Copy)]
struct Rank {
    urgency: f64,
    first: TriangleId,
}

impl Rank {
    fn order(&self, other: &Self) -> Ordering {
        other
            .urgency
            .total_cmp(&self.urgency)
            .then(self.first.cmp(&other.first))
    }
}

pub struct Patch {
    pub round: Round,
    pub triangles: Vec<TriangleId>,
    rank: Rank,
    /// From 1.
    pub number: usize,
    pub patch_count: usize,
}

/// After the last comes the first again. What has no area cannot be seen or clicked, and is passed over.
pub fn next_patch<K>(round: Round, mut regions: Vec<Region<K>>, last: Option<&Patch>) -> Option<Patch> {
    let rank_of = |region: &Region<K>| Rank {
        urgency: if round == Round::Islands {
            -region.area
        } else {
            region.area
        },
        first: region.triangles[0],
    };
    regions.retain(|region| region.area > 0.0);
    regions.sort_by(|a, b| rank_of(a).order(&rank_of(b)));
    let after = last.filter(|last| last.round == round).map(|last| last.rank);
    let place = after
        .and_then(|after| regions.iter().position(|region| rank_of(region).order(&after).is_gt()))
        .unwrap_or(0);
    let patch_count = regions.len();
    let region = regions.into_iter().nth(place)?;
    Some(Patch {
        round,
        rank: rank_of(&region),
        triangles: region.triangles,
        number: place + 1,
        patch_count,
    })
}

impl Round {
    pub fn name_of_a_patch(self) -> &'static str {
        match self {
            Self::Unpainted => "unpainted patch",
            Self::Islands => "island",
            Self::Differences => "difference",
            Self::Doubts => "uncertain patch",
        }
    }

    pub fn note_on_none(self) -> &'static str {
        match self {
            Self::Unpainted => "all that is shown is painted",
            Self::Islands => "each label that is shown is one connected region",
            Self::Differences => "all that is shown agrees",
            Self::Doubts => "the proposal is fairly certain everywhere",
        }
    }
}
