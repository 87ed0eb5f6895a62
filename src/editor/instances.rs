//! The layer that tells the things of one class apart.

use super::command::Command;
use super::plan::{Context, Plan};
use super::state::Editor;
use crate::labels::{Label, Labelling, Palette, TriangleId};
use crate::paint::{Edit, FIRST_LAYER, INSTANCE_LAYER};
use crate::{Error, Result, select};

fn too_many() -> Error {
    Error::Failed("there would be more instances than the 65535 labels; remove islands first".into())
}

impl Editor {
    fn instance_layer(&self) -> Result<Option<&Labelling>> {
        let layer = self.paint.labelling_of(INSTANCE_LAYER);
        self.require_room_for_layers(usize::from(layer.is_none()))?;
        Ok(layer)
    }

    /// With that switch on, what a tool paints also becomes a new instance, and what it erases leaves its instance.
    pub(super) fn with_new_instance(&self, mut plan: Plan, command: &Command, context: &Context) -> Result<Plan> {
        let is_wanted = context.numbers_each_stroke
            && command.paints_the_current_label()
            && self.paint.current_layer() != INSTANCE_LAYER;
        if is_wanted && let Plan::Edit(edit) | Plan::EditWithNotes(edit, _) = &mut plan {
            let highest = self
                .instance_layer()?
                .and_then(|layer| layer.labels().iter().max().copied())
                .unwrap_or(Label::NONE);
            let instance = match context.label {
                Label::NONE => Label::NONE,
                _ if self.paint.is_amid_stroke_in(INSTANCE_LAYER, context.stroke) => highest,
                _ => Label(highest.0.checked_add(1).ok_or_else(too_many)?),
            };
            let split = edit
                .pieces
                .iter()
                .map(|(&triangle, pieces)| (triangle, pieces.dominant()));
            let labels = edit
                .labels
                .iter()
                .copied()
                .chain(split)
                .filter(|&(_, label)| label == context.label);
            let triangles: Vec<TriangleId> = labels.map(|(triangle, _)| triangle).collect();
            edit.other_layers
                .push((INSTANCE_LAYER.into(), Edit::painting(triangles, instance)));
        }
        Ok(plan)
    }
}

/// Of the current layer or, if that is the one with the instances, of the first.
pub fn number_regions(editor: &Editor) -> Result<Plan> {
    editor.require_elements()?;
    let paint = editor.paint();
    let old = editor.instance_layer()?;
    let source = if paint.current_layer() == INSTANCE_LAYER {
        FIRST_LAYER
    } else {
        paint.current_layer()
    };
    let classes = paint.labelling_of(source).unwrap_or(paint.labelling()).labels();
    let regions = select::regions_by(editor.mesh(), |triangle| {
        Some(classes[triangle.index()]).filter(|&label| label != Label::NONE)
    });
    let mut labels = vec![Label::NONE; classes.len()];
    for (number, region) in (1..).zip(&regions) {
        let label = Label(u16::try_from(number).map_err(|_: std::num::TryFromIntError| too_many())?);
        for triangle in &region.triangles {
            labels[triangle.index()] = label;
        }
    }
    let instances = Labelling {
        origin: old.map(|old| old.origin.clone()).unwrap_or_default(),
        ..Labelling::new(labels, Palette::default())
    };
    Ok(Plan::Edit(paint.difference_of_layers([(INSTANCE_LAYER, &instances)])))
}
