//! How paint changes. Every write returns its inverse, which is all that the history holds.

use std::sync::Arc;

use super::{Appearance, Paint, next_revision};
use crate::labels::{Label, LabelInfo, Pieces, TriangleId};
use crate::mesh::BLOCK;
use crate::paint::history::{Edit, Step, StrokeId};
use crate::paint::tallies::Tally;

impl Paint {
    /// Changes what the history starts from.
    pub(crate) fn amend(&mut self, edit: &Edit) {
        self.write(edit);
    }

    /// Returns how many triangles changed. An edit that changes nothing is not a step.
    pub(crate) fn edit(&mut self, edit: &Edit, stroke: Option<StrokeId>) -> usize {
        let stroke = stroke.or_else(|| Some(StrokeId(next_revision())));
        let mut changed = self.edit_current_layer(edit, stroke);
        for (name, edit) in &edit.other_layers {
            changed = changed.max(self.in_layer(name, |paint| paint.edit_current_layer(edit, stroke)));
        }
        changed
    }

    fn in_layer<T>(&mut self, name: &str, work: impl FnOnce(&mut Self) -> T) -> T {
        let current = self.layer.name.clone();
        self.swap_in(name);
        let outcome = work(self);
        self.swap_in(&current);
        outcome
    }

    fn edit_current_layer(&mut self, edit: &Edit, stroke: Option<StrokeId>) -> usize {
        let mut inverse = self.write(edit);
        // What the user paints over is no longer the work of a spread.
        if edit.spread_marks.is_empty() && !self.layer.is_spread.is_empty() {
            let triangles = edit
                .labels
                .iter()
                .map(|(triangle, _)| triangle)
                .chain(edit.pieces.keys());
            self.mark_spread(triangles.map(|&triangle| (triangle, false)), &mut inverse);
        }
        let changed = inverse.size();
        if !inverse.is_empty() {
            self.history
                .record((self.layer.name.clone(), inverse), self.state, stroke);
            self.state = next_revision();
        }
        changed
    }

    /// Whether that stroke is the last step, and has changed that layer.
    pub(crate) fn is_amid_stroke_in(&self, layer: &str, stroke: Option<StrokeId>) -> bool {
        let last = self.history.undo.last();
        stroke.is_some()
            && last.is_some_and(|last| last.stroke == stroke && last.edits.iter().any(|edit| edit.0 == layer))
    }

    /// The layer of the last step, unless the current one is among its layers.
    pub(crate) fn other_layer_to_undo(&self) -> Option<&str> {
        let mut names = self.history.undo.last()?.edits.iter().map(|edit| edit.0.as_str());
        let is_seen = names.clone().any(|name| name == self.layer.name);
        if is_seen { None } else { names.next() }
    }

    pub(crate) fn undo(&mut self) -> bool {
        let Some(step) = self.history.undo.pop() else {
            return false;
        };
        let back = self.take(&step);
        self.history.redo.push(back);
        true
    }

    pub(crate) fn redo(&mut self) -> bool {
        let Some(step) = self.history.redo.pop() else {
            return false;
        };
        let back = self.take(&step);
        self.history.undo.push(back);
        true
    }

    /// Returns the step that leads back.
    fn take(&mut self, step: &Step) -> Step {
        let write =
            |(name, edit): &(String, Edit)| Arc::new((name.clone(), self.in_layer(name, |paint| paint.write(edit))));
        let edits = step.edits.iter().rev().map(Arc::as_ref).map(write).collect();
        let back = Step {
            edits,
            leads_to: self.state,
            stroke: None,
        };
        self.state = step.leads_to;
        back
    }

    /// Applies an edit and returns its inverse. A label that is painted without a definition gets the default one.
    pub(super) fn write(&mut self, edit: &Edit) -> Edit {
        let mut inverse = Edit::default();
        // The blocks that change get this stamp, by which the renderer knows what to upload.
        let revision = next_revision();

        let mut is_recolored = false;
        for (label, info) in &edit.palette {
            is_recolored |= self.define(*label, info.clone(), &mut inverse);
        }
        if let Some(origin) = &edit.origin
            && *origin != self.layer.labelling.origin
        {
            inverse.origin = Some(std::mem::replace(&mut self.layer.labelling.origin, origin.clone()));
        }
        if let Some(status) = edit.status
            && status != self.status
        {
            inverse.status = Some(std::mem::replace(&mut self.status, status));
        }
        self.write_labels(&edit.labels, revision, &mut inverse);
        for (&triangle, pieces) in &edit.pieces {
            self.write_pieces(triangle, pieces, revision, &mut inverse);
        }
        if is_recolored {
            self.stamp_all_paint(revision);
        }
        self.mark_spread(edit.spread_marks.iter().copied(), &mut inverse);

        // What was written twice must be undone in the opposite order.
        inverse.labels.reverse();
        inverse.palette.reverse();
        inverse
    }

    fn write_labels(&mut self, labels: &[(TriangleId, Label)], revision: u64, inverse: &mut Edit) {
        // Nearly every edit has one label, which is then looked up only once.
        let mut last_defined = Label::NONE;
        for &(triangle, label) in labels {
            if self.split(triangle).is_some() {
                self.write_pieces(triangle, &Pieces::Whole(label), revision, inverse);
                continue;
            }
            let old = self.label(triangle);
            if old == label {
                continue;
            }
            if label != last_defined {
                self.define_if_new(label, inverse);
                last_defined = label;
            }

            self.layer.labelling.labels[triangle.index()] = label;
            self.block_revisions[triangle.index() / BLOCK] = revision;
            inverse.labels.push((triangle, old));

            self.note_visibility(
                self.layer.appearances[usize::from(old.0)],
                self.layer.appearances[usize::from(label.0)],
            );
            let one = Tally {
                triangles: 1,
                area: self.mesh.geometry.element_weight(triangle),
            };
            self.layer.tallies.add(label, one);
            self.layer.tallies.remove(old, one);
        }
    }

    /// For a new colour, which may be anywhere. A block with the stamp 0 has never had paint.
    fn stamp_all_paint(&mut self, revision: u64) {
        let hides_unpainted = self.layer.appearances[0] == Appearance::Hidden;
        for stamp in &mut self.block_revisions {
            if *stamp != 0 || hides_unpainted {
                *stamp = revision;
            }
        }
    }

    fn write_pieces(&mut self, triangle: TriangleId, new: &Pieces, revision: u64, inverse: &mut Edit) {
        let old = self.layer.labelling.pieces(triangle);
        if old == *new {
            return;
        }
        for label in new.labels() {
            self.define_if_new(label, inverse);
        }
        self.layer.labelling.set(triangle, new.clone());
        self.block_revisions[triangle.index() / BLOCK] = revision;
        if self.hides_some_of(&old) || self.hides_some_of(new) {
            self.visibility_revision = next_revision();
        }
        self.layer
            .tallies
            .replace(&old, new, self.mesh.geometry.element_weight(triangle));
        self.layer.piece_count = self.layer.piece_count + new.count_if_split() - old.count_if_split();
        match old {
            Pieces::Whole(label) => inverse.labels.push((triangle, label)),
            // If it is written twice, the first tree is the one to go back to.
            split => {
                inverse.pieces.entry(triangle).or_insert(split);
            }
        }
    }

    pub(super) fn define_if_new(&mut self, label: Label, inverse: &mut Edit) {
        if self.palette().get(label).is_none() {
            self.define(label, Some(LabelInfo::default_for(label)), inverse);
        }
    }

    fn mark_spread(&mut self, marks: impl Iterator<Item = (TriangleId, bool)>, inverse: &mut Edit) {
        for (triangle, mark) in marks {
            self.layer.is_spread.resize(self.mesh.element_count(), false);
            if std::mem::replace(&mut self.layer.is_spread[triangle.index()], mark) != mark {
                inverse.spread_marks.push((triangle, !mark));
            }
        }
    }

    /// Returns whether the look of some triangle changed.
    fn define(&mut self, label: Label, info: Option<LabelInfo>, inverse: &mut Edit) -> bool {
        let index = usize::from(label.0);
        self.layer
            .appearances
            .resize(self.layer.appearances.len().max(index + 1), Appearance::Unpainted);
        let appearance = match &info {
            Some(info) if info.hidden => Appearance::Hidden,
            Some(info) if label != Label::NONE => Appearance::Painted(info.color),
            _ => Appearance::Unpainted,
        };
        let old = self.layer.labelling.palette.set(label, info);
        if old.as_ref() != self.palette().get(label) {
            inverse.palette.push((label, old));
        }
        let old_appearance = std::mem::replace(&mut self.layer.appearances[index], appearance);
        self.note_visibility(old_appearance, appearance);
        old_appearance != appearance && (label == Label::NONE || self.is_in_use(label))
    }

    fn note_visibility(&mut self, old: Appearance, new: Appearance) {
        if (old == Appearance::Hidden) != (new == Appearance::Hidden) {
            self.visibility_revision = next_revision();
        }
    }
}
