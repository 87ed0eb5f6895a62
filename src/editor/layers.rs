//! Choosing a layer, and making one.

use super::Command;
use super::plan::Plan;
use super::state::Editor;
use crate::labels::{LabelSource, Labelling};
use crate::paint::{FIRST_LAYER, MOST_LAYERS};
use crate::{Error, Result, select};

const LONGEST_NAME: usize = 64;
/// Exports have arrays or keys of these names beside those of the layers.
const RESERVED: [&str; 21] = [
    "x",
    "y",
    "z",
    "nx",
    "ny",
    "nz",
    "red",
    "green",
    "blue",
    "alpha",
    "rgb",
    "vertex_indices",
    "vertices",
    "triangles",
    "faces",
    "labels",
    "instances",
    "names",
    "per",
    "class_names",
    "class_values",
];

impl Editor {
    /// The layer that has this name, or that holds the model's property of this name.
    pub(crate) fn layer_called(&self, name: &str) -> Option<&str> {
        let names = self.paint.layer_names();
        let properties = &self.mesh().properties;
        let holds_it = || {
            let first = properties.holding(self.paint.labelling_of(FIRST_LAYER)?)?;
            std::ptr::eq(first, properties.named(name)?).then_some(FIRST_LAYER)
        };
        let alike = names.iter().copied().filter(|known| known.eq_ignore_ascii_case(name));
        alike.min_by_key(|known| *known != name).or_else(holds_it)
    }

    /// A property opens as a layer beside paint that it would replace.
    pub(crate) fn command_to_open(&self, source: LabelSource) -> Command {
        match source {
            LabelSource::Property(name) if !self.paint.is_blank() || self.layer_called(&name).is_some() => {
                Command::UseLayer(name)
            }
            other => Command::LabelsFrom(other),
        }
    }

    /// One that the paint has, or that the model's file has a property for.
    pub(crate) fn use_known_layer(&mut self, name: &str) -> Result<()> {
        if self.layer_called(name).is_none() && self.mesh().properties.named(name).is_none() {
            return Err(Error::Failed(format!(
                "the model has no layer '{name}'; it has {}",
                self.paint.layer_names().join(", ")
            )));
        }
        let plan = use_layer(self, name)?;
        self.commit(plan, &self.context());
        Ok(())
    }

    /// What a layer of that name starts with.
    pub(super) fn new_layer(&self, name: &str) -> Result<Labelling> {
        self.require_elements()?;
        self.require_room_for_layers(1)?;
        let mesh = self.mesh();
        if mesh.properties.named(name).is_some() {
            return select::labels_from(
                mesh,
                &Default::default(),
                &[],
                &LabelSource::Property(name.into()),
                None,
            );
        }
        let is_word = name.starts_with(|letter: char| letter.is_alphabetic())
            && name
                .chars()
                .all(|letter| letter.is_alphanumeric() || "_-".contains(letter));
        if !is_word || name.len() > LONGEST_NAME {
            return Err(Error::Failed(format!(
                "'{name}' cannot name a layer; begin with a letter, and use at most {LONGEST_NAME} letters, digits, _ and -"
            )));
        }
        if RESERVED.iter().any(|reserved| reserved.eq_ignore_ascii_case(name)) {
            return Err(Error::Failed(format!(
                "'{name}' cannot name a layer, because exports use that name for something else"
            )));
        }
        Ok(Labelling::blank(mesh.element_count()))
    }

    pub(super) fn require_room_for_layers(&self, more: usize) -> Result<()> {
        if self.paint.layer_names().len() + more > MOST_LAYERS {
            return Err(Error::Failed(format!(
                "a model can have at most {MOST_LAYERS} layers, and this would make more"
            )));
        }
        Ok(())
    }
}

pub fn use_layer(editor: &Editor, name: &str) -> Result<Plan> {
    Ok(match editor.layer_called(name) {
        Some(known) => Plan::UseLayer(known.into(), None),
        None => Plan::UseLayer(name.into(), Some(Box::new(editor.new_layer(name)?))),
    })
}
