//! The class of each patch, from what the examples say and from the model's own paint.

use super::corrections::{Dab, dabs_in, reach_of};
use super::forest::{Forest, Sample};
use super::smoothing::smooth_classes;
use super::table::Table;
use super::teacher::Teacher;
use crate::labels::Label;
use crate::select::parts::Parts;
use crate::select::parts::graphs::border::Groups;
use crate::select::parts::graphs::{NodeId, PatchId, PerNode};

/// A dab may spoil what another one stood for, which is then corrected in turn.
const CORRECTING_ROUNDS: usize = 2;
/// What the model's own paint weighs in the second forest, for each unit of area, against all the examples.
const OWN_WEIGHT: f32 = 3.0;
/// What that forest counts against the examples alone.
const OWN_FOREST_SHARE: f32 = 0.3;
/// From the belief that a dab reaches a patch to how surely the patch has the dab's class.
const DAB_FORCE: f32 = 1.2;
const LEAST_SURENESS: f32 = 0.02;
/// Without examples, what growing the paint counts against the forest.
const GROWTH_SHARE: f32 = 0.45;

pub struct Guess {
    pub classes: PerNode<PatchId, usize>,
    /// The probability of each patch's class.
    pub certainty: PerNode<PatchId, f32>,
}

/// `taught` is what [`Teacher::probabilities`] gives for this model, which no paint of its own changes.
pub fn guess(
    teacher: &Teacher,
    parts: &Parts,
    features: &Table,
    taught: &Table,
    painted: &Groups<PatchId, usize>,
) -> Guess {
    let graph = &parts.patches;
    let mut probabilities = taught.clone();
    // For each patch, a class that the user has given it or meant for it, and how surely.
    let mut meant: Groups<PatchId, (usize, f32)> =
        painted.iter().map(|class| class.map(|class| (class, 1.0))).collect();
    if teacher.has_examples() {
        follow_dabs(parts, taught, painted, &mut meant);
    } else {
        let mut grown = painted
            .iter()
            .map(|class| class.map(|class| Label(class as u16)))
            .collect();
        parts.grow(&mut grown, &graph.filled(true));
        for (meant, label) in meant.iter_mut().zip(grown) {
            *meant = meant.or(label.map(|label| (usize::from(label.0), GROWTH_SHARE)));
        }
    }

    if meant.iter().any(Option::is_some) {
        // What was wrong in one place is wrong in the places that are like it, such as the other leg.
        let mut samples = teacher.samples();
        for (patch, meant) in meant.iter_enumerated() {
            let sample = |(class, sureness): (usize, f32)| Sample {
                features: features.row(patch.index()),
                class,
                weight: OWN_WEIGHT * sureness.powi(3) * graph.nodes[patch].area,
            };
            samples.extend(meant.map(sample));
        }
        let votes = Forest::grow(&samples, teacher.values.len()).votes(features);
        probabilities.blend(&votes, if teacher.has_examples() { OWN_FOREST_SHARE } else { 1.0 });
        insist(&mut probabilities, &meant);
    }
    let classes = smooth_classes(parts, &probabilities, painted);
    let certainty = classes
        .iter()
        .zip(probabilities.rows())
        .map(|(&class, row)| row[class])
        .collect();
    Guess { classes, certainty }
}

fn follow_dabs(
    parts: &Parts,
    taught: &Table,
    painted: &Groups<PatchId, usize>,
    meant: &mut Groups<PatchId, (usize, f32)>,
) {
    let dabs = dabs_in(parts, painted);
    if dabs.is_empty() {
        return;
    }
    let mut probabilities = taught.clone();
    for _ in 0..CORRECTING_ROUNDS {
        let classes = smooth_classes(parts, &probabilities, &parts.patches.filled(None));
        let on_mistakes: Vec<&Dab> = dabs.iter().filter(|dab| classes[dab.patch] != dab.class).collect();
        if on_mistakes.is_empty() {
            return;
        }
        for &dab in on_mistakes {
            for (meant, belief) in meant.iter_mut().zip(reach_of(dab, &dabs, parts, &classes, taught)) {
                let sureness = (DAB_FORCE * belief).min(0.99);
                if sureness > sureness_to_beat(*meant, dab.class) {
                    *meant = Some((dab.class, sureness));
                }
            }
        }
        probabilities = taught.clone();
        insist(&mut probabilities, meant);
    }
}

/// A dab is more recent than what an earlier one seemed to mean, so it wins against that with half the sureness.
fn sureness_to_beat(meant: Option<(usize, f32)>, class: usize) -> f32 {
    match meant {
        None => LEAST_SURENESS,
        Some((earlier, sureness)) if earlier == class || sureness == 1.0 => sureness,
        Some((_, sureness)) => 0.5 * sureness,
    }
}

fn insist(probabilities: &mut Table, meant: &Groups<PatchId, (usize, f32)>) {
    for (site, meant) in meant.iter().enumerate() {
        if let &Some((class, sureness)) = meant {
            let row = probabilities.row_mut(site);
            row.iter_mut().for_each(|probability| *probability *= 1.0 - sureness);
            row[class] += sureness;
        }
    }
}
