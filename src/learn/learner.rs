//! From a model's paint and its examples to labels for the rest of it.

use std::sync::Arc;

use super::cache;
use super::description::{Description, Example};
use super::guess::guess;
use super::table::Table;
use super::teacher::Teacher;
use crate::labels::{Color, Label, LabelInfo, Palette, TriangleId};
use crate::paint::{Appearance, Edit, Paint, next_revision};
use crate::select::PartFinder;
use crate::select::parts::cells::{CELL_SLACK, Constraint};
use crate::select::parts::graphs::{PatchId, PerNode, border};
use crate::{Error, Result};

/// The value of what an example leaves unpainted on purpose.
const LEFT_UNPAINTED: i64 = i64::MIN;
/// Memory grows with the product of these two.
const MOST_CLASSES: usize = 256;
const MOST_SITES: usize = 200_000;

/// What is known of one model before its own paint is looked at. It takes a second or two, and a proposal much less.
pub struct Learner {
    teacher: Teacher,
    description: Description,
    features: Table,
    taught: Table,
}

pub struct Proposal {
    /// For each triangle. It is label 0 where there is paint already.
    labels: Vec<Label>,
    /// The model's own, with any label that only the examples have.
    palette: Palette,
    /// For each patch, the probability of its class.
    pub certainty: PerNode<PatchId, f32>,
    /// Of the paint that it was made for.
    pub paint_state: u64,
    pub revision: u64,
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

fn require_few_classes(teacher: &Teacher) -> Result<()> {
    if teacher.values.len() > MOST_CLASSES {
        return Err(Error::Failed(format!(
            "learning tells at most {MOST_CLASSES} labels apart, and there are {}",
            teacher.values.len()
        )));
    }
    Ok(())
}

impl Learner {
    pub fn new(finder: &PartFinder, examples: Vec<Arc<Example>>) -> Result<Self> {
        let teacher = Teacher::new(examples);
        require_few_classes(&teacher)?;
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
        require_few_classes(&teacher)?;
        if !teacher.has_examples() && own_values.iter().all(Option::is_none) {
            return Err(Error::Failed(
                "there is nothing to learn from; paint some of this model, or label another in its folder".into(),
            ));
        }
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

        let (palette, label_of_class) = labels_of_classes(&teacher, paint.palette())?;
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
        let labels = mesh.triangle_ids().zip(refined).map(proposed);
        Ok(Proposal {
            labels: labels.collect(),
            palette,
            certainty: guess.certainty,
            paint_state: paint.state(),
            revision: next_revision(),
        })
    }
}

/// A label that the model has not named takes the name and the colour that an example has for its value.
fn labels_of_classes(teacher: &Teacher, own: &Palette) -> Result<(Palette, Vec<Label>)> {
    let mut palette = own.clone();
    let values: Vec<i64> = teacher
        .values
        .iter()
        .map(|&value| {
            if value == LEFT_UNPAINTED {
                own.value(Label::NONE)
            } else {
                value
            }
        })
        .collect();
    // To this model 0 may mean unpainted, where to an example it is a class beside -1.
    if let Some(example) = teacher
        .examples
        .iter()
        .find(|example| example.values.contains(&Some(own.value(Label::NONE))))
    {
        palette.set_value(Label::NONE, example.palette.value(Label::NONE));
    }
    let mut labels = palette.labels_for(&values).map_err(Error::Failed)?;
    for (label, &value) in labels.iter_mut().zip(&teacher.values) {
        let named_in = |example: &Arc<Example>| {
            let (theirs, _) = example.palette.label_for(value)?;
            example.palette.is_named(theirs).then(|| example.palette.info(theirs))
        };
        if value == LEFT_UNPAINTED {
            *label = Label::NONE;
        } else if !palette.is_named(*label)
            && let Some(LabelInfo { name, color, .. }) = teacher.examples.iter().find_map(named_in)
        {
            palette.set(
                *label,
                Some(LabelInfo {
                    name,
                    color,
                    ..palette.info(*label)
                }),
            );
        }
    }
    Ok((palette, labels))
}

impl Proposal {
    /// `None` where it proposes nothing.
    pub fn label(&self, triangle: TriangleId) -> Option<Label> {
        Some(self.labels[triangle.index()]).filter(|&label| label != Label::NONE)
    }

    pub fn color(&self, triangle: TriangleId) -> Option<Color> {
        Some(self.palette.get(self.label(triangle)?)?.color)
    }

    pub fn name(&self, triangle: TriangleId) -> Option<&str> {
        Some(&self.palette.get(self.label(triangle)?)?.name)
    }

    pub fn is_empty(&self) -> bool {
        self.labels.iter().all(|&label| label == Label::NONE)
    }

    /// Of a triangle that is split, only the unpainted pieces change.
    pub fn as_edit(&self, paint: &Paint) -> Edit {
        let labels = paint
            .mesh()
            .triangle_ids()
            .filter_map(|triangle| Some((triangle, self.label(triangle)?)));
        let changed = self
            .palette
            .iter()
            .filter(|&(label, info)| paint.palette().get(label) != Some(info));
        paint.onto_dominant_pieces(Edit {
            labels: labels.collect(),
            ..Edit::defining(changed.map(|(label, info)| (label, info.clone())))
        })
    }
}
