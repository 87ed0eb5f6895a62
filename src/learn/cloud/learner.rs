//! From a cloud's paint and its examples to labels for the rest of it.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use glam::{DQuat, DVec3, Vec3};
use rayon::prelude::*;

use super::sites::Sites;
use crate::Result;
use crate::labels::{Label, Palette, TriangleId, linear_from_rgba, oklab_from_linear};
use crate::learn::proposal::{self, Proposal, labels_of_classes};
use crate::learn::table::likeliest;
use crate::mesh::cloud::even_sample;
use crate::mesh::{FieldView, Mesh};
use crate::paint::{Appearance, Paint};

/// What a scanner measures. Other fields, such as a time or somebody's labels, would mislead.
const FIELDS: [[&str; 2]; 4] = [
    ["intensity", "scalar_intensity"],
    ["return_number", "returnnumber"],
    ["number_of_returns", "numberofreturns"],
    ["nir", "infrared"],
];
/// Of an example, this many labelled sites are kept.
const MOST_ROWS: usize = 20_000;

/// A cloud's sites, and the up axis that they were described with.
#[derive(Default)]
pub struct SitesCache(Mutex<Option<(DVec3, Arc<Sites>)>>);

/// A cloud that has been labelled, in part or whole.
pub struct CloudExample {
    /// Some sites' features, each with its value.
    rows: Vec<(Vec<f32>, i64)>,
    palette: Palette,
}

pub struct CloudLearner {
    sites: Arc<Sites>,
    examples: Vec<Arc<CloudExample>>,
}

impl SitesCache {
    fn sites(&self, cloud: &Mesh, up: DVec3) -> Arc<Sites> {
        // Not held while they are made: a pool thread that waited for it could be the one that the work needs.
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, sites)) = known().as_ref().filter(|(old_up, _)| *old_up == up) {
            return sites.clone();
        }
        let sites = Arc::new(sites_of(cloud, up));
        *known() = Some((up, sites.clone()));
        sites
    }
}

fn sites_of(cloud: &Mesh, up: DVec3) -> Sites {
    // In spacings, so that clouds in other units are alike.
    let spacing = cloud.cloud.spacing().typical.max(1e-7 * cloud.bounds().radius());
    let center = cloud.bounds().center();
    let upright = DQuat::from_rotation_arc(up, DVec3::Z);
    let position = |point: u32| (upright * (cloud.position(point) - center) / spacing).as_vec3();
    let points: Vec<Vec3> = (0..cloud.point_count() as u32).into_par_iter().map(position).collect();

    let fields = FIELDS.map(|names| {
        FieldView::all_in(cloud).find(|field| names.iter().any(|name| name.eq_ignore_ascii_case(field.name)))
    });
    Sites::new(&points, 1.0, |point| {
        let [a, b, c, d] = fields.map(|field| field.map_or(0.0, |field| field.at(TriangleId(point as u32)) as f32));
        let color = oklab_from_linear(linear_from_rgba(cloud.materials.point_color(point)).truncate());
        [a, b, c, d, color.x, color.y, color.z]
    })
}

/// For each site, the value of one of its points that has one.
fn values_at(sites: &Sites, paint: &Paint, is_complete: bool) -> Vec<Option<i64>> {
    let mut labels = vec![None; sites.len()];
    for (point, &label) in (0..).zip(paint.labelling().labels()) {
        if (is_complete || label != Label::NONE) && paint.mesh().position(point).is_finite() {
            labels[sites.of_point[point as usize] as usize] = Some(label);
        }
    }
    let value_of = |label| {
        if label == Label::NONE {
            proposal::LEFT_UNPAINTED
        } else {
            paint.palette().value(label)
        }
    };
    labels.into_iter().map(|label| label.map(value_of)).collect()
}

impl CloudExample {
    /// With `is_complete`, what is unpainted is a class too, and not just unknown.
    pub fn new(paint: &Paint, up: DVec3, is_complete: bool) -> Self {
        let sites = sites_of(paint.mesh(), up);
        let values = values_at(&sites, paint, is_complete);
        let labelled: Vec<(usize, i64)> = (0..)
            .zip(values)
            .filter_map(|(site, value)| Some((site, value?)))
            .collect();
        let row = |place: u32| {
            let (site, value) = labelled[place as usize];
            (sites.features.row(site).to_vec(), value)
        };
        Self {
            rows: even_sample(labelled.len(), MOST_ROWS).map(row).collect(),
            palette: paint.palette().clone(),
        }
    }
}

impl CloudLearner {
    pub fn new(cloud: &Mesh, up: DVec3, cache: &SitesCache, examples: Vec<Arc<CloudExample>>) -> Self {
        Self {
            sites: cache.sites(cloud, up),
            examples,
        }
    }

    pub fn example_count(&self) -> usize {
        self.examples.len()
    }

    pub fn propose(&self, paint: &Paint) -> Result<Proposal> {
        let own_values = values_at(&self.sites, paint, false);
        let taught = || self.examples.iter().flat_map(|example| &example.rows);
        let values: BTreeSet<i64> = own_values
            .iter()
            .flatten()
            .copied()
            .chain(taught().map(|row| row.1))
            .collect();
        let values = Vec::from_iter(values);
        proposal::check_classes(values.len(), !values.is_empty())?;

        let class_of = |value: i64| values.partition_point(|&other| other < value);
        let painted: Vec<Option<usize>> = own_values.iter().map(|value| value.map(class_of)).collect();
        let examples: Vec<(&[f32], usize)> = taught().map(|(row, value)| (&row[..], class_of(*value))).collect();
        let probabilities = self.sites.probabilities(&painted, &examples, values.len());

        let palettes: Vec<&Palette> = self.examples.iter().map(|example| &example.palette).collect();
        let (palette, label_of_class) = labels_of_classes(&values, &palettes, paint.palette())?;
        let best = |row: &[f32]| (label_of_class[likeliest(row)], row[likeliest(row)]);
        let of_site: Vec<(Label, f32)> = probabilities.rows().map(best).collect();
        let guess_at = |point: TriangleId| {
            let is_open =
                paint.appearance(point) == Appearance::Unpainted && paint.mesh().position(point.0).is_finite();
            if is_open {
                of_site[self.sites.of_point[point.index()] as usize]
            } else {
                (Label::NONE, 1.0)
            }
        };
        Ok(Proposal::new(
            paint,
            palette,
            paint.mesh().geometry.element_ids().map(guess_at),
        ))
    }
}
