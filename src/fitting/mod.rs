//! Fitting the wand's weights to parts that people drew, and scoring them on the kinds of shape that were left out.

mod borders;
mod regression;
mod shape;
mod user;

use std::path::PathBuf;

use rayon::prelude::*;

use crate::Result;
use crate::select::parts::features::Weights;
use crate::select::parts::weights::FITTED;
use shape::Shape;
use user::Trial;

/// Returns the source of `select/parts/weights.rs`, and reports the scores on stderr.
pub fn fit_wand(folders: &[PathBuf]) -> Result<String> {
    let mut shapes = shape::read_all(folders)?;
    let mut kinds: Vec<String> = shapes.iter().map(|shape| shape.kind.clone()).collect();
    kinds.dedup();

    for fold in [0, 1] {
        let is_left_out = |shape: &Shape| kinds.iter().skip(fold).step_by(2).any(|kind| *kind == shape.kind);
        shapes.sort_by_key(is_left_out);
        let count = shapes.partition_point(|shape| !is_left_out(shape));
        let (fitted_to, left_out) = shapes.split_at_mut(count);
        weigh(left_out, fit(fitted_to));
        for kind in left_out.chunk_by(|a, b| a.kind == b.kind) {
            let spread = kind.par_iter().map(user::spread_score).sum::<f32>() / kind.len() as f32;
            eprintln!(
                "{}, left out: wand {:.3?}, spread {spread:.3}",
                kind[0].kind,
                user::try_wand(kind).overlaps
            );
        }
    }
    Ok(source_of(&fit(&mut shapes)))
}

fn source_of(weights: &Weights) -> String {
    format!("{HEADING}\npub const FITTED: Weights = {weights:#.2?};\n")
}

const HEADING: &str = "\
//! Written by `scripts/fit-wand`. Fitted to the benchmark of Chen, Golovinskiy and Funkhouser, \"A benchmark for 3D
//! mesh segmentation\" (2009), and to the dental arches of `benches/make_arches.py`.

use super::features::{CutFeatures, LoopFeatures, RegionFeatures, Weights};
";

/// Each stage works with the weights of those before it. Earlier weights only decide which corrections are met.
fn fit(shapes: &mut [Shape]) -> Weights {
    let mut weights = FITTED;
    weights.loops = regression::fit(
        &shapes
            .par_iter()
            .flat_map_iter(borders::loop_examples)
            .collect::<Vec<_>>(),
    );
    weigh(shapes, weights);
    weights.cuts = regression::fit(
        &shapes
            .par_iter()
            .flat_map_iter(borders::cut_examples)
            .collect::<Vec<_>>(),
    );
    weigh(shapes, weights);
    fit_regions(&user::try_wand(shapes), weights)
}

fn fit_regions(trial: &Trial, weights: Weights) -> Weights {
    Weights {
        first_click: regression::fit(&trial.first_clicks),
        addition: regression::fit(&trial.additions),
        removal: regression::fit(&trial.removals),
        ..weights
    }
}

fn weigh(shapes: &mut [Shape], weights: Weights) {
    shapes
        .par_iter_mut()
        .for_each(|shape| shape.parts.weigh(&shape.candidates, weights));
}
