//! A command is planned, which only reads, and then committed.

use std::sync::Arc;

use super::state::{Editor, Outcome};
use crate::formats::label_files::classes::Classes;
use crate::labels::Label;
use crate::mesh::Labelling;
use crate::paint::{Edit, HiddenObjects, Paint, PaintFile, StrokeId};
use crate::scene::{ColorMap, Comparison, Style};
use crate::select::{Patch, Round, Symmetry};
use crate::space::{Frame, View};

/// The circumstances in which a command was given. The window fixes them at the press, because the model may have
/// turned, or the label changed, by the time the command runs.
#[derive(Clone, Copy)]
pub(crate) struct Context {
    pub frame: Frame,
    pub style: Style,
    pub label: Label,
    pub through: bool,
    pub numbers_each_stroke: bool,
    pub is_only_over_unpainted: bool,
    pub detail: Option<f64>,
    pub stroke: Option<StrokeId>,
    /// A brush command that goes on from where the last one of its stroke ended.
    pub resumes: bool,
}

/// A command's work, done without touching the editor, so that the window can do it on another thread.
pub(crate) enum Plan {
    Nothing,
    Edit(Edit),
    /// With notes for the user.
    EditWithNotes(Edit, Vec<String>),
    EditAndUseLabel(Edit, Label),
    UseLabel(Label),
    /// With its labels, if it is new.
    UseLayer(String, Option<Box<Labelling>>),
    PaintThrough(bool),
    OnlyOverUnpainted(bool),
    NumberEachStroke(bool),
    Detail(Option<f64>),
    ColorMap(Option<Arc<ColorMap>>),
    Comparison(Option<Arc<Comparison>>),
    PaintMirrored(Option<Arc<Symmetry>>),
    HideObjects(HiddenObjects),
    ShowAll(Edit),
    Undo,
    Redo,
    View(Box<View>),
    VisitPatch(Box<View>, Patch),
    NoPatchLeft(Round),
    Style(Style),
    Saved(PaintFile, Outcome),
    /// With what the palette takes over from other runs.
    SavedClasses(Classes, Edit, Outcome),
    Exported(Outcome),
    /// What a copy of the editor has become, on another thread.
    Adopt {
        paint: Arc<Paint>,
        saved_state: u64,
        label: Option<Label>,
        outcome: Outcome,
    },
}

impl Editor {
    pub(crate) fn context(&self) -> Context {
        let &Self {
            label,
            through,
            detail,
            style,
            ..
        } = self;
        Context {
            frame: self.view.frame(),
            style,
            label,
            through,
            is_only_over_unpainted: self.is_only_over_unpainted,
            numbers_each_stroke: self.numbers_each_stroke,
            detail,
            stroke: None,
            resumes: false,
        }
    }

    /// How many triangles committing the plan would write.
    pub(crate) fn size_of(&self, plan: &Plan) -> usize {
        match plan {
            Plan::Edit(edit) | Plan::EditWithNotes(edit, _) | Plan::EditAndUseLabel(edit, _) => edit.size(),
            Plan::Undo => self.paint.undo_size(),
            Plan::Redo => self.paint.redo_size(),
            _ => 0,
        }
    }

    /// Changes the paint of this copy, and returns the plan by which the original takes that over in no time.
    pub(crate) fn into_plan(mut self, change: impl FnOnce(&mut Self) -> Outcome) -> Plan {
        let earlier_label = self.label;
        let outcome = change(&mut self);
        let label = (self.label != earlier_label).then_some(self.label);
        Plan::Adopt {
            paint: self.paint,
            saved_state: self.saved_state,
            label,
            outcome,
        }
    }

    /// The paint must not have changed since the plan was made.
    pub(crate) fn commit(&mut self, plan: Plan, context: &Context) -> Outcome {
        let mut outcome = Outcome::default();
        match plan {
            Plan::Nothing => {}
            Plan::Edit(edit) => outcome.changed = self.paint_mut().edit(&edit, context.stroke),
            Plan::EditWithNotes(edit, notes) => {
                outcome.changed = self.paint_mut().edit(&edit, context.stroke);
                outcome.notes = notes;
            }
            Plan::EditAndUseLabel(edit, label) => {
                outcome.changed = self.paint_mut().edit(&edit, context.stroke);
                self.label = label;
            }
            Plan::UseLabel(label) => self.label = label,
            Plan::UseLayer(name, new) => {
                if let Some(labelling) = new {
                    self.paint_mut().add_layer(&name, *labelling);
                }
                self.paint_mut().use_layer(&name);
            }
            Plan::PaintThrough(through) => self.through = through,
            Plan::OnlyOverUnpainted(is_on) => self.is_only_over_unpainted = is_on,
            Plan::NumberEachStroke(is_on) => self.numbers_each_stroke = is_on,
            Plan::ColorMap(map) => self.color_map = map,
            Plan::Comparison(comparison) => {
                self.comparison = comparison;
                self.visited_patch = None;
            }
            Plan::Detail(size) => self.detail = size,
            Plan::PaintMirrored(symmetry) => self.symmetry = symmetry,
            Plan::HideObjects(hidden) => self.paint_mut().hide_objects(hidden),
            Plan::ShowAll(edit) => {
                let helpers = HiddenObjects::as_the_file_says(self.mesh());
                self.paint_mut().hide_objects(helpers);
                self.paint_mut().edit(&edit, context.stroke);
            }
            Plan::Undo => {
                outcome.notes.extend(
                    self.paint
                        .other_layer_to_undo()
                        .map(|name| format!("undid a step in the layer '{name}'")),
                );
                if !self.paint_mut().undo() {
                    outcome.notes.push("there is nothing to undo".into());
                }
            }
            Plan::Redo => {
                if !self.paint_mut().redo() {
                    outcome.notes.push("there is nothing to redo".into());
                }
            }
            Plan::View(view) => self.view = *view,
            Plan::VisitPatch(view, patch) => {
                outcome.notes.push(format!(
                    "{} {} of {}",
                    patch.round.name_of_a_patch(),
                    patch.number,
                    patch.patch_count
                ));
                self.view = *view;
                self.visited_patch = Some(Arc::new(patch));
            }
            Plan::NoPatchLeft(round) => {
                outcome.notes.push(round.note_on_none().into());
                self.visited_patch = None;
            }
            Plan::Style(style) => self.style = style,
            Plan::Saved(file, saved) => {
                self.paint_file = Some(file);
                self.saved_state = self.paint.state();
                outcome = saved;
            }
            Plan::SavedClasses(classes, edit, saved) => {
                self.paint_mut().edit(&edit, None);
                self.classes = Some(Arc::new(classes));
                outcome = saved;
            }
            Plan::Exported(exported) => outcome = exported,
            Plan::Adopt {
                paint,
                saved_state,
                label,
                outcome: adopted,
            } => {
                self.paint = paint;
                self.saved_state = saved_state;
                self.label = label.unwrap_or(self.label);
                outcome = adopted;
            }
        }
        outcome
    }
}
