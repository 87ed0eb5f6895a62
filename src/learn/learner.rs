//! From a model's paint and its examples to labels for the rest of it.

use std::sync::Arc;

use super::cache;
use super::description::{Description, Example};
use super::guess::guess;
use super::proposal::{LEFT_UNPAINTED, Proposal, check_classes, labels_of_classes};
use super::table::Table;
use super::teacher::Teacher;
use crate::labels::{Label, Palette, TriangleId};
use crate::paint::{Appearance, Paint};
use crate::select::PartFinder;
use crate::select::parts::cells::{CELL_SLACK, Constraint};
use crate::select::parts::graphs::border;
use crate::{Error, Result};

const MOST_SITES: usize = 200_000;

/// What is known of one model before its own paint is looked at. It takes a second or two, and a proposal much less.
pub struct MeshLearner {
    teacher: Teacher,
    description: Description,
    features: Table,
    taught: Table,
}

/// With `is_complete`, what is unpainted is a class too, and not just unknown.
pub fn example_of(finder: &PartFinder, paint: &Paint, is_complete: bool) -> Example {
    let value_of = |triangle| value_at(paint, triangle).or(is_complete.then_some(LEFT_UNPAINTED));
    Example::new(
        Arc::new(cache::described(finder)),
        finder.mesh(),
        paint.palette().clone(),
        value_of,
    )
}

fn value_at(paint: &Paint, triangle: TriangleId) -> Option<i64> {
    Some(paint.label(triangle))
        .filter(|&label| label != Label::NONE)
        .map(|label| paint.palette().value(label))
}

impl MeshLearner {
    pub fn new(finder: &PartFinder, examples: Vec<Arc<Example>>) -> Result<Self> {
        let teacher = Teacher::new(examples);
        check_classes(teacher.values.len(), true)?;
        let sites = &finder.parts().patches.nodes.raw;
        if sites.len() > MOST_SITES {
            return Err(Error::Failed(format!(
                "the model is in too many loose pieces to learn on; the limit is about {MOST_SITES}"
            )));
        }
        let mut description = cache::described(finder);
        // Another machine may have filled the cache, and rounded differently.
        if description.sites != *sites {
            description = Description::of(finder);
        }
        let features = description.with_colors_of(finder.mesh());
        let taught = if teacher.values.is_empty() {
            Table::zeros(sites.len(), 1)
        } else {
            teacher.probabilities(sites, &features)
        };
        Ok(Self {
            teacher,
            description,
            features,
            taught,
        })
    }

    pub fn example_count(&self) -> usize {
        self.teacher.examples.len()
    }

    pub fn propose(&self, finder: &PartFinder, paint: &Paint) -> Result<Proposal> {
        let (mesh, parts) = (finder.mesh(), finder.parts());
        let own_values = self.description.values(|triangle| value_at(paint, triangle));
        let in_use = paint
            .palette()
            .iter()
            .filter(|&(label, _)| label != Label::NONE && paint.is_in_use(label));
        let teacher = self
            .teacher
            .also_knowing(in_use.map(|(label, _)| paint.palette().value(label)));
        check_classes(
            teacher.values.len(),
            teacher.has_examples() || own_values.iter().any(Option::is_some),
        )?;
        let painted = own_values
            .iter()
            .map(|value| value.map(|value| teacher.class_of(value)))
            .collect();
        let guess = guess(
            &teacher,
            parts,
            &self.features,
            &self.taught.widened(teacher.values.len()),
            &painted,
        );

        let palettes: Vec<&Palette> = teacher.examples.iter().map(|example| &example.palette).collect();
        let (palette, label_of_class) = labels_of_classes(&teacher.values, &palettes, paint.palette())?;
        let own_label = |triangle| Some(paint.label(triangle)).filter(|&label| label != Label::NONE);
        let seeds = parts.cells.groups(own_label);
        let guessed = parts.patch_of.iter().map(|&patch| label_of_class[guess.classes[patch]]);
        let mut of_cell = seeds
            .iter()
            .zip(guessed)
            .map(|(seed, guessed)| seed.or(Some(guessed)))
            .collect();
        border::settle(&parts.cells.graph, &mut of_cell, CELL_SLACK, |cell| {
            seeds[cell].is_none()
        });
        let refined = parts.cells.refine(mesh, &of_cell, |triangle| {
            own_label(triangle).map_or(Constraint::Free, |label| Constraint::Fixed(Some(label)))
        });
        let proposed = |(triangle, label): (TriangleId, Option<Label>)| match label {
            Some(label) if paint.appearance(triangle) == Appearance::Unpainted => label,
            _ => Label::NONE,
        };
        let certainties = mesh
            .triangle_ids()
            .map(|triangle| guess.certainty[parts.patch_of[parts.cells.cell_of(triangle)]]);
        let labels = mesh.triangle_ids().zip(refined).map(proposed);
        Ok(Proposal::new(paint, palette, labels.zip(certainties)))
    }
}
