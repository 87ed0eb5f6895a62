//! What no command may paint over: locked labels and, with one switch on, all paint.

use super::command::Command;
use super::plan::{Context, Plan};
use super::state::Editor;
use crate::labels::{Label, Labelling, Pieces};
use crate::paint::Edit;

impl Editor {
    /// Every plan passes through here, so no tool has to know of locks.
    pub(super) fn sparing_the_protected(&self, plan: Plan, command: &Command, context: &Context) -> Plan {
        let spares_paint =
            context.is_only_over_unpainted && command.paints_the_current_label() && context.label != Label::NONE;
        let (mut edit, mut notes) = match plan {
            Plan::Edit(edit) => (edit, Vec::new()),
            Plan::EditWithNotes(edit, notes) => (edit, notes),
            other => return other,
        };
        let mut spared = spare(&mut edit, self.paint.labelling(), spares_paint);
        for (name, edit) in &mut edit.other_layers {
            spared += self.paint.labelling_of(name).map_or(0, |old| spare(edit, old, false));
        }
        // A stroke runs along locked paint all the time, and the user sees that.
        if spared > 0 && context.stroke.is_none() && !spares_paint {
            let element = self.mesh().geometry.element_name();
            notes.push(format!("{spared} {element}s have a locked label, and stay as they are"));
        }
        Plan::EditWithNotes(edit, notes)
    }

    /// Whether a tool that paints with `label` leaves a triangle of the label `old` alone.
    pub(crate) fn spares(&self, old: Label, label: Label) -> bool {
        is_protected(
            self.paint.labelling(),
            old,
            self.is_only_over_unpainted && label != Label::NONE,
        )
    }
}

fn is_protected(labelling: &Labelling, label: Label, spares_paint: bool) -> bool {
    spares_paint && label != Label::NONE || labelling.palette().get(label).is_some_and(|info| info.is_locked)
}

/// Returns how many triangles it has taken out of the edit, wholly or in part.
fn spare(edit: &mut Edit, old: &Labelling, spares_paint: bool) -> usize {
    if !spares_paint && !old.palette().has_locks() {
        return 0;
    }
    let is_kept = |label: Label| is_protected(old, label, spares_paint);
    let on_pieces = edit
        .labels
        .extract_if(.., |(triangle, _)| old.split.contains_key(triangle));
    for (triangle, label) in on_pieces {
        edit.pieces.entry(triangle).or_insert(Pieces::Whole(label));
    }
    let mut spared = 0;
    edit.labels.retain(|&(triangle, new)| {
        let own = old.labels[triangle.index()];
        spared += usize::from(is_kept(own) && own != new);
        !is_kept(own)
    });
    for (&triangle, new) in &mut edit.pieces {
        let kept = new.except_where(&old.pieces(triangle), &is_kept);
        spared += usize::from(kept != *new);
        *new = kept;
    }
    edit.spread_marks
        .retain(|(triangle, _)| !is_kept(old.labels[triangle.index()]));
    // A locked label may be renamed, but it outlives its removal, and the replacement of all labels.
    let replaces_all = edit.origin.is_some();
    edit.palette
        .retain(|(label, info)| !is_protected(old, *label, false) || info.is_some() && !replaces_all);
    spared
}
