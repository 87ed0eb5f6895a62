//! The labels that learning suggests. They are no paint until they are accepted.

use crate::labels::{Color, ElementId, Label, LabelInfo, Palette};
use crate::paint::{Edit, Paint, next_revision};
use crate::{Error, Result};

/// The value of what an example leaves unpainted on purpose.
pub const LEFT_UNPAINTED: i64 = i64::MIN;
/// Memory grows with the product of the classes and the sites.
const MOST_CLASSES: usize = 256;

pub struct Proposal {
    /// For each element. It is label 0 where there is paint already.
    labels: Vec<Label>,
    /// The probability of each of those.
    percents: Vec<u8>,
    /// The model's own, with any label that only the examples have.
    palette: Palette,
    /// Of the paint that it was made for.
    pub paint_state: u64,
    pub revision: u64,
}

pub fn check_classes(count: usize, has_any_labels: bool) -> Result<()> {
    if count > MOST_CLASSES {
        return Err(Error::Failed(format!(
            "learning tells at most {MOST_CLASSES} labels apart, and there are {count}"
        )));
    }
    if !has_any_labels {
        return Err(Error::Failed(
            "there is nothing to learn from; paint some of this model, or label another in its folder".into(),
        ));
    }
    Ok(())
}

/// A label that the model has not named takes the name and the colour that an example has for its value.
pub fn labels_of_classes(class_values: &[i64], examples: &[&Palette], own: &Palette) -> Result<(Palette, Vec<Label>)> {
    let mut palette = own.clone();
    let values: Vec<i64> = class_values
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
    let unpainted = own.value(Label::NONE);
    if class_values.contains(&unpainted)
        && let Some(example) = examples.iter().find(|example| example.value(Label::NONE) != unpainted)
    {
        palette.set_value(Label::NONE, example.value(Label::NONE));
    }
    let mut labels = palette.labels_for(&values).map_err(Error::Failed)?;
    for (label, &value) in labels.iter_mut().zip(class_values) {
        let named_in = |example: &&Palette| {
            let (theirs, _) = example.label_for(value)?;
            example.is_named(theirs).then(|| example.info(theirs))
        };
        if value == LEFT_UNPAINTED {
            *label = Label::NONE;
        } else if !palette.is_named(*label)
            && let Some(LabelInfo { name, color, .. }) = examples.iter().find_map(named_in)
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
    /// `guesses` has a label for each element, and its probability.
    pub fn new(paint: &Paint, palette: Palette, guesses: impl Iterator<Item = (Label, f32)>) -> Self {
        let (labels, percents) = guesses
            .map(|(label, probability)| (label, (100.0 * probability) as u8))
            .unzip();
        Self {
            labels,
            percents,
            palette,
            paint_state: paint.state(),
            revision: next_revision(),
        }
    }

    /// The probability of an element's label.
    pub fn certainty(&self, element: ElementId) -> f64 {
        f64::from(self.percents[element.index()]) / 100.0
    }

    /// `None` where it proposes nothing.
    pub fn label(&self, element: ElementId) -> Option<Label> {
        Some(self.labels[element.index()]).filter(|&label| label != Label::NONE)
    }

    pub fn color(&self, element: ElementId) -> Option<Color> {
        Some(self.palette.get(self.label(element)?)?.color)
    }

    pub fn name(&self, element: ElementId) -> Option<&str> {
        Some(&self.palette.get(self.label(element)?)?.name)
    }

    pub fn is_empty(&self) -> bool {
        self.labels.iter().all(|&label| label == Label::NONE)
    }

    /// Of a triangle that is split, only the unpainted pieces change.
    pub fn as_edit(&self, paint: &Paint) -> Edit {
        let labels = paint
            .mesh()
            .geometry
            .element_ids()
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
