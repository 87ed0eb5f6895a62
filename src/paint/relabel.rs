//! Edits for the tools that think in whole triangles, which leave hidden pieces and finer paint alone.

use super::history::Edit;
use super::layer::Appearance;
use super::state::Paint;
use crate::labels::{Label, Pieces, TriangleId};

impl Paint {
    /// Gives all that has one label another, in the triangles that `is_wanted`.
    pub(crate) fn relabelling(&self, from: Label, to: Label, is_wanted: impl Fn(TriangleId) -> bool) -> Edit {
        let split = &self.labelling().split;
        let whole = self
            .triangles_with(from)
            .filter(|&triangle| !split.contains_key(&triangle) && is_wanted(triangle));
        let wanted = split
            .iter()
            .filter(|(triangle, pieces)| pieces.labels().any(|label| label == from) && is_wanted(**triangle));
        let relabelled = |pieces: &Pieces| pieces.relabelled(&|label| if label == from { to } else { label });
        Edit {
            pieces: wanted
                .map(|(&triangle, pieces)| (triangle, relabelled(pieces)))
                .collect(),
            ..Edit::painting(whole, to)
        }
    }

    /// For a tool that is pointed at triangles: of a split one, it paints all that is shown.
    pub(crate) fn onto_shown_pieces(&self, edit: Edit) -> Edit {
        self.onto_pieces(edit, |_, _| true)
    }

    /// For a tool that has gone by the triangles' labels: of a split one, it repaints only that label.
    pub(crate) fn onto_dominant_pieces(&self, edit: Edit) -> Edit {
        self.onto_pieces(edit, |triangle, label| label == self.label(triangle))
    }

    fn onto_pieces(&self, mut edit: Edit, is_meant: impl Fn(TriangleId, Label) -> bool) -> Edit {
        let split = &self.labelling().split;
        if !split.is_empty() {
            for (triangle, new) in edit.labels.extract_if(.., |(triangle, _)| split.contains_key(triangle)) {
                let is_repainted =
                    |old: Label| is_meant(triangle, old) && self.appearance_of(old) != Appearance::Hidden;
                edit.pieces.insert(
                    triangle,
                    split[&triangle].relabelled(&|old| if is_repainted(old) { new } else { old }),
                );
            }
        }
        edit
    }
}
