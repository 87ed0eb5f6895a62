//! The layers of a paint. All of its other methods are about the current one.

use std::sync::Arc;

use super::{Paint, next_revision};
use crate::labels::{Label, Labelling, PieceMap, TriangleId};
use crate::mesh::Mesh;
use crate::paint::history::Edit;
use crate::paint::layer::{Annotation, Appearance, Layer, Status};

impl Paint {
    pub(crate) fn with_layers(mesh: Arc<Mesh>, annotation: Annotation) -> Self {
        let mut layers = annotation.layers.into_iter();
        let first = layers
            .next()
            .map_or_else(|| Labelling::blank(mesh.element_count()), |(_, labelling)| labelling);
        let mut paint = Self::new(mesh, first);
        for (name, labelling) in layers {
            paint.add_layer(&name, labelling);
        }
        paint.status = annotation.status;
        paint
    }

    fn all_layers(&self) -> impl Iterator<Item = &Layer> {
        let (before, after) = self.other_layers.split_at(self.layer_place);
        before
            .iter()
            .map(Arc::as_ref)
            .chain([&self.layer])
            .chain(after.iter().map(Arc::as_ref))
    }

    /// The names of the layers, in the order in which they were made. The first is `label`.
    pub fn layer_names(&self) -> Vec<&str> {
        self.all_layers().map(|layer| layer.name.as_str()).collect()
    }

    /// The layer that tools paint on, and that the other methods tell of.
    pub fn current_layer(&self) -> &str {
        &self.layer.name
    }

    /// The labels of a layer, if there is one of that name.
    pub fn labelling_of(&self, layer: &str) -> Option<&Labelling> {
        self.all_layers()
            .find(|known| known.name == layer)
            .map(|layer| &layer.labelling)
    }

    /// How far the work has come, if the user has said so.
    pub fn status(&self) -> Option<Status> {
        self.status
    }

    pub(crate) fn annotation(&self) -> Annotation<&Labelling> {
        Annotation {
            layers: self
                .all_layers()
                .map(|layer| (layer.name.clone(), &layer.labelling))
                .collect(),
            status: self.status,
        }
    }

    /// This is no step of the history, because it changes no labels.
    pub(crate) fn add_layer(&mut self, name: &str, labelling: Labelling) {
        let layer = Layer {
            name: name.into(),
            ..Self::new(self.mesh.clone(), labelling).layer
        };
        self.other_layers.push(Arc::new(layer));
        self.block_revisions.fill(next_revision());
    }

    /// There must be a layer of that name.
    pub(crate) fn use_layer(&mut self, name: &str) {
        let hides = |paint: &Self| paint.layer.appearances.contains(&Appearance::Hidden);
        let was_hiding = hides(self);
        self.swap_in(name);
        self.block_revisions.fill(next_revision());
        if was_hiding || hides(self) {
            self.visibility_revision = next_revision();
        }
    }

    /// Makes a layer the current one, without a word to the renderers. A new name gets a blank layer.
    pub(super) fn swap_in(&mut self, name: &str) {
        if self.layer.name == name {
            return;
        }
        if self.labelling_of(name).is_none() {
            self.add_layer(name, Labelling::blank(self.mesh.element_count()));
        }
        let Some(found) = self.other_layers.iter().position(|layer| layer.name == name) else {
            return;
        };
        let is_later = found >= self.layer_place;
        let wanted = Arc::unwrap_or_clone(self.other_layers.remove(found));
        let old = std::mem::replace(&mut self.layer, wanted);
        self.other_layers
            .insert(self.layer_place - usize::from(!is_later), Arc::new(old));
        self.layer_place = found + usize::from(is_later);
    }

    /// The edit that turns the current layer into `target`.
    pub(crate) fn difference_to(&self, target: &Labelling) -> Edit {
        difference(&self.layer.labelling, target)
    }

    /// The same for any layers, which may be new. Those that are not named stay as they are.
    pub(crate) fn difference_of_layers<'a>(&self, targets: impl IntoIterator<Item = (&'a str, &'a Labelling)>) -> Edit {
        let blank = Labelling::blank(self.mesh.element_count());
        let mut whole = Edit::default();
        for (name, target) in targets {
            let edit = difference(self.labelling_of(name).unwrap_or(&blank), target);
            if name == self.layer.name {
                whole = Edit {
                    other_layers: whole.other_layers,
                    ..edit
                };
            } else {
                whole.other_layers.push((name.into(), edit));
            }
        }
        whole
    }

    /// The edit that makes all of the paint so. Layers that the target lacks are erased.
    pub(crate) fn difference_to_all(&self, target: &Annotation<&Labelling>) -> Edit {
        let blank = Labelling::blank(self.mesh.element_count());
        let lacking = self
            .layer_names()
            .into_iter()
            .filter(|name| target.layers.iter().all(|(other, _)| other != name));
        let targets = target
            .layers
            .iter()
            .map(|(name, labelling)| (name.as_str(), *labelling));
        Edit {
            status: Some(target.status),
            ..self.difference_of_layers(targets.chain(lacking.map(|name| (name, &blank))))
        }
    }
}

fn difference(old: &Labelling, target: &Labelling) -> Edit {
    let split = old.split.keys().chain(target.split.keys());
    let pieces: PieceMap = split.map(|&triangle| (triangle, target.pieces(triangle))).collect();
    let differs = |&(triangle, label): &(TriangleId, Label)| {
        old.labels[triangle.index()] != label && !pieces.contains_key(&triangle)
    };
    let labels = (0..)
        .map(TriangleId)
        .zip(target.labels.iter().copied())
        .filter(differs)
        .collect();
    let entries = old.palette.iter().chain(target.palette.iter());
    Edit {
        labels,
        pieces,
        palette: entries
            .map(|(label, _)| (label, target.palette.get(label).cloned()))
            .collect(),
        origin: Some(target.origin.clone()),
        ..Edit::default()
    }
}
