//! Each point of a cloud takes the label of what is nearest to it in another model.

use glam::DVec3;
use rayon::prelude::*;

use crate::labels::{Label, Labelling};
use crate::mesh::Mesh;
use crate::paint::Paint;
use crate::pick::Picker;
use crate::space::numbers::readable;

/// Against the cloud's radius.
const FAR: f64 = 0.02;
const MOST_FAR_SHARE: f64 = 0.1;

/// `offset` moves the other model. With `within`, only what lies that near its paint changes. Also returns a warning if
/// the two do not lie on each other.
pub fn transfer_to_points(
    own: &Paint,
    from: &Paint,
    offset: DVec3,
    within: Option<f64>,
) -> Result<(Labelling, Option<String>), String> {
    let cloud: &Mesh = own.mesh();
    let other = Picker::new(from.mesh().clone());
    other.prepare();
    let counts = |element| within.is_none() || from.label(element) != Label::NONE;
    let nearest = |point: u32| {
        let position = Some(cloud.position(point) - offset).filter(|position| position.is_finite())?;
        if other.mesh().is_cloud() {
            let near = other
                .mesh()
                .cloud
                .nearest_that(position, within.unwrap_or(f64::INFINITY), counts)?;
            return Some((from.label(near), other.mesh().position(near.0).distance(position)));
        }
        let handicap = |triangle| if counts(triangle) { 0.0 } else { f64::INFINITY };
        let near = other
            .closest(position, within.unwrap_or(f64::INFINITY), handicap)
            .filter(|near| counts(near.triangle))?;
        Some((from.label(near.triangle), near.distance))
    };
    let found: Vec<Option<(Label, f64)>> = (0..cloud.point_count() as u32).into_par_iter().map(nearest).collect();

    if within.is_some() {
        let value_at = |point: usize| match found[point] {
            Some((label, _)) => from.palette().value(label),
            None => own.palette().value(own.labelling().labels()[point]),
        };
        let mut palette = own.palette().clone();
        let labels = palette.labels_for_each(found.len(), value_at)?;
        palette.take_looks_from(from.palette());
        palette.take_looks_from(&own.palette().only_named());
        return Ok((Labelling::new(labels, palette), None));
    }
    let far = (FAR * cloud.bounds().radius()).max(if other.mesh().is_cloud() {
        3.0 * other.mesh().cloud.spacing().sparse
    } else {
        0.0
    });
    let far_share = found.iter().flatten().filter(|(_, distance)| *distance > far).count() as f64 / found.len() as f64;
    let warning = (far_share > MOST_FAR_SHARE).then(|| {
        let percent = (100.0 * far_share).round();
        format!(
            "the two models do not lie on each other: {percent}% of this one is more than {} from the other",
            readable(far)
        )
    });
    let labels = found
        .iter()
        .map(|near| near.map_or(Label::NONE, |(label, _)| label))
        .collect();
    Ok((Labelling::new(labels, from.palette().clone()), warning))
}
