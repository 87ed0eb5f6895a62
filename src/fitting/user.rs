//! A simulated user, who clicks anywhere in a part but at its very border, and then in the largest region that is wrong.

use fastrand::Rng;
use rayon::prelude::*;

use super::regression::Example;
use super::shape::Shape;
use crate::labels::Label;
use crate::select::parts::cells::CELL_SLACK;
use crate::select::parts::features::RegionFeatures;
use crate::select::parts::graphs::border::{self, Groups};
use crate::select::parts::graphs::{CellId, Graph, Side};
use crate::select::parts::selection::{Question, Selection};

const PEOPLE: usize = 3;
const PARTS_EACH: usize = 8;
const CLICKS: usize = 5;
const SMALLEST_PART: f32 = 0.004;
const GOOD_ENOUGH: f32 = 0.97;
const MARGIN: f32 = 0.15;
/// An option that overlaps the meant region this much less than the best one does fits it e times worse.
const FIT_SCALE: f32 = 0.1;

#[derive(Default)]
pub struct Trial {
    /// The mean IoU after each click.
    pub overlaps: [f32; CLICKS],
    pub first_clicks: Vec<Example<RegionFeatures>>,
    pub additions: Vec<Example<RegionFeatures>>,
    pub removals: Vec<Example<RegionFeatures>>,
}

/// Each shape counts alike, and each person within it.
pub fn try_wand(shapes: &[Shape]) -> Trial {
    let of_shape = |shape: &Shape| {
        let mut trial = Trial::default();
        let people = &shape.people[..PEOPLE.min(shape.people.len())];
        for (seed, person) in (0..).zip(people) {
            let mut parts: Vec<Vec<CellId>> = parts_of(person);
            parts.retain(|part| shape.parts.cells.graph.area_of(part) >= SMALLEST_PART);
            Rng::with_seed(seed).shuffle(&mut parts);
            parts.truncate(PARTS_EACH);
            for part in &parts {
                trial.select(shape, part, 1.0 / (shapes.len() * people.len() * parts.len()) as f32);
            }
        }
        trial
    };
    let mut whole = Trial::default();
    for trial in shapes.par_iter().with_max_len(1).map(of_shape).collect::<Vec<_>>() {
        whole.overlaps = std::array::from_fn(|click| whole.overlaps[click] + trial.overlaps[click]);
        whole.first_clicks.extend(trial.first_clicks);
        whole.additions.extend(trial.additions);
        whole.removals.extend(trial.removals);
    }
    whole
}

fn parts_of(person: &Groups<CellId, u8>) -> Vec<Vec<CellId>> {
    let mut parts = vec![Vec::new(); 256];
    for (cell, part) in person.iter_enumerated() {
        parts[usize::from(part.unwrap_or(0))].push(cell);
    }
    parts.retain(|part| !part.is_empty());
    parts
}

impl Trial {
    fn select(&mut self, shape: &Shape, part: &[CellId], weight: f32) {
        let cells = &shape.parts.cells.graph;
        let is_meant = cells.mask(part);
        let mut random = Rng::with_seed(part.len() as u64);
        let mut selection = Selection::new(&shape.parts, cells.filled(Some(Side::Outside)), Vec::new());
        let mut overlap = 0.0;
        for click in 0..CLICKS {
            if overlap < GOOD_ENOUGH {
                let error_at = |cell: CellId| {
                    (selection.sides[cell] != Some(Side::inside_if(is_meant[cell]))).then_some(is_meant[cell])
                };
                let error = largest_region(cells, error_at);
                let cell = click_in(cells, &error, &mut random);
                let question = selection.ask(cell, Side::inside_if(is_meant[cell]));
                self.record(shape, &question, &error, weight);
                selection.answer(question, 0);

                let got: Vec<CellId> = cells
                    .ids()
                    .filter(|&cell| selection.sides[cell] == Some(Side::Inside))
                    .collect();
                let shared: f32 = got
                    .iter()
                    .filter(|&&cell| is_meant[cell])
                    .map(|&cell| cells.nodes[cell].area)
                    .sum();
                overlap = shared / (cells.area_of(&got) + cells.area_of(part) - shared);
            }
            self.overlaps[click] += weight * overlap;
        }
    }

    fn record(&mut self, shape: &Shape, question: &Question, error: &[CellId], weight: f32) {
        let (patches, cells) = (&shape.parts.patches, &shape.parts.cells.graph);
        let mut meant_area = patches.filled(0.0);
        error
            .iter()
            .for_each(|&cell| meant_area[shape.parts.patch_of[cell]] += cells.nodes[cell].area);
        let error_area = cells.area_of(error);
        let mut options = Vec::new();
        for choice in &question.choices {
            let shared: f32 = choice.region.patches.iter().map(|&patch| meant_area[patch]).sum();
            options.push((
                choice.features,
                shared / (patches.area_of(&choice.region.patches) + error_area - shared),
            ));
        }
        let best = options.iter().map(|option| option.1).fold(0.0, f32::max);
        options
            .iter_mut()
            .for_each(|(_, fit)| *fit = ((*fit - best) / FIT_SCALE).exp());
        let examples = match question.click.wanted {
            _ if question.click.is_first() => &mut self.first_clicks,
            Side::Inside => &mut self.additions,
            Side::Outside => &mut self.removals,
        };
        examples.extend((options.len() > 1).then_some(Example { options, weight }));
    }
}

/// Of the connected cells with one key.
pub fn largest_region<K: PartialEq>(cells: &Graph<CellId>, key_of: impl Fn(CellId) -> Option<K>) -> Vec<CellId> {
    let mut reached = cells.filled(false);
    let mut regions = Vec::new();
    for start in cells.ids() {
        if !reached[start]
            && let Some(key) = key_of(start)
        {
            regions.push(cells.flood(start, &mut reached, |link| key_of(link.node).as_ref() == Some(&key)));
        }
    }
    regions
        .into_iter()
        .max_by_key(|region| cells.area_of(region).to_bits())
        .unwrap_or_default()
}

pub fn click_in(cells: &Graph<CellId>, region: &[CellId], random: &mut Rng) -> CellId {
    let is_member = cells.mask(region);
    let rim = region
        .iter()
        .filter(|&&cell| cells.links(cell).iter().any(|link| !is_member[link.node]));
    let depths = cells.distances(rim.map(|&cell| (cell, 0.0)), f32::INFINITY, |cell| is_member[cell]);
    let deepest = depths.order.last().map_or(0.0, |&cell| depths.distance[cell]);
    let places: Vec<CellId> = region
        .iter()
        .copied()
        .filter(|&cell| depths.distance[cell] >= MARGIN * deepest)
        .collect();
    let mut area_left = random.f32() * cells.area_of(&places);
    let chosen = places.iter().find(|&&cell| {
        area_left -= cells.nodes[cell].area;
        area_left <= 0.0
    });
    *chosen.unwrap_or(&places[0])
}

/// The share of the area that is right after one dab in each part.
pub fn spread_score(shape: &Shape) -> f32 {
    let (parts, cells) = (&shape.parts, &shape.parts.cells.graph);
    let people = &shape.people[..PEOPLE.min(shape.people.len())];
    let mut right = 0.0;
    for person in people {
        let label_of = |cell: CellId| person[cell].map(|part| Label(u16::from(part) + 1));
        let mut seeds = cells.filled(None);
        for part in parts_of(person) {
            let dab = click_in(cells, &part, &mut Rng::with_seed(part.len() as u64));
            seeds[dab] = label_of(dab);
        }
        let mut of_patch = parts.patch_groups(&seeds);
        parts.grow(&mut of_patch, &parts.patches.filled(true));
        let mut of_cell = cells
            .ids()
            .map(|cell| seeds[cell].or(of_patch[parts.patch_of[cell]]))
            .collect();
        border::settle(cells, &mut of_cell, CELL_SLACK, |cell| seeds[cell].is_none());
        right += cells
            .ids()
            .filter(|&cell| of_cell[cell] == label_of(cell))
            .map(|cell| cells.nodes[cell].area)
            .sum::<f32>();
    }
    right / people.len() as f32
}
