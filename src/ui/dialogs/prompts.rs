//! Questions that must be answered before work goes on.

use egui::{Context, Frame, Key, Modal, TextEdit, Ui};

use super::chooser::Chooser;
use super::export::ExportDialog;
use crate::app::{Action, Answer, App, FileKind, Question};
use crate::editor::{Command, Element};
use crate::mesh::Mesh;
use crate::ui::widgets::common::{answer_button, title};

/// What has been entered for the open question.
#[derive(Default)]
pub struct PromptDialog {
    /// What every dialog of the platform starts from.
    native: rfd::AsyncFileDialog,
    prompt_number: Option<u64>,
    chooser: Option<Chooser>,
    export: Option<ExportDialog>,
    go_to: GoTo,
    layer_name: String,
}

impl PromptDialog {
    pub fn set_parent(&mut self, window: &winit::window::Window) {
        self.native = rfd::AsyncFileDialog::new().set_parent(window);
    }

    pub fn show(&mut self, app: &App, context: &Context, actions: &mut Vec<Action>) {
        let prompt_number = app.prompt().map(|prompt| prompt.number);
        if self.prompt_number != prompt_number {
            *self = Self {
                prompt_number,
                native: self.native.clone(),
                ..Self::default()
            };
        }
        let Some(prompt) = app.prompt() else { return };
        let modal =
            Modal::new(egui::Id::unique("prompt")).frame(Frame::popup(&context.global_style()).inner_margin(16.0));
        let response = modal.show(context, |ui| {
            ui.set_width((context.content_rect().width() - 48.0).clamp(60.0, 480.0));
            self.ask(app, &prompt.question, ui, actions)
        });
        if let Some(answer) = response.inner {
            actions.push(Action::Answer(answer));
            // Or the next key would still count as typed into the question's text field.
            context.memory_mut(egui::Memory::stop_text_input);
        }
    }

    fn ask(&mut self, app: &App, question: &Question, ui: &mut Ui, actions: &mut Vec<Action>) -> Option<Answer> {
        match question {
            Question::SaveBeforeLeaving => save_before_leaving(&app.workspace()?.document().name(), ui),
            Question::Replace { reason, command, kind } => replace(reason, command, *kind, ui),
            Question::Export { choice, is_for_all } => {
                let new = || ExportDialog::new(*choice, *is_for_all, app);
                self.export
                    .get_or_insert_with(new)
                    .show(app, app.editor()?, ui, actions)
            }
            Question::GoTo => self.go_to.show(app.editor()?.mesh(), ui),
            Question::NewLayer => new_layer(&mut self.layer_name, ui),
            Question::File { kind, reason } => {
                let new = || Chooser::new(*kind, app, reason.clone(), &self.native);
                self.chooser.get_or_insert_with(new).show(ui)
            }
        }
    }
}

/// A row of buttons. Returns the answer of the one that was pressed.
fn answers<const N: usize>(ui: &mut Ui, choices: [(&str, Key, Option<Answer>); N]) -> Option<Answer> {
    ui.add_space(8.0);
    let mut chosen = None;
    ui.horizontal(|ui| {
        for (text, key, answer) in choices {
            if answer_button(ui, text, key) && chosen.is_none() {
                chosen = answer;
            }
        }
    });
    chosen
}

const CANCEL: (&str, Key, Option<Answer>) = ("Cancel", Key::Escape, Some(Answer::Cancel));

fn save_before_leaving(model_name: &str, ui: &mut Ui) -> Option<Answer> {
    title(ui, &format!("Save the paint on {model_name}?"));
    ui.label("It has changed since it was last saved.");
    answers(
        ui,
        [
            ("Save", Key::Enter, Some(Answer::Save)),
            ("Discard", Key::D, Some(Answer::Discard)),
            CANCEL,
        ],
    )
}

fn new_layer(name: &mut String, ui: &mut Ui) -> Option<Answer> {
    title(ui, "New layer");
    ui.label("A layer is another labelling of the same model. Exports write it as an array of this name.");
    ui.add(TextEdit::singleline(name).hint_text("name")).request_focus();
    let name = name.trim();
    let add = (!name.is_empty()).then(|| Answer::Run(Command::UseLayer(name.into())));
    answers(ui, [("Add", Key::Enter, add), CANCEL])
}

fn replace(reason: &str, command: &Command, kind: FileKind, ui: &mut Ui) -> Option<Answer> {
    title(ui, "Replace this file?");
    ui.label(reason);
    let another_name = ("Another name…", Key::Enter, Some(Answer::AnotherName(kind)));
    answers(
        ui,
        [
            another_name,
            ("Replace", Key::R, Some(Answer::Run(command.clone()))),
            CANCEL,
        ],
    )
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum ElementKind {
    #[default]
    Triangle,
    Face,
    Vertex,
}

#[derive(Default)]
struct GoTo {
    kind: ElementKind,
    id: String,
}

impl GoTo {
    fn show(&mut self, mesh: &Mesh, ui: &mut Ui) -> Option<Answer> {
        title(ui, "Go to");
        ui.horizontal(|ui| {
            for kind in [ElementKind::Triangle, ElementKind::Face, ElementKind::Vertex] {
                ui.selectable_value(&mut self.kind, kind, format!("{kind:?}"));
            }
            ui.add(TextEdit::singleline(&mut self.id).hint_text("id").desired_width(120.0))
                .request_focus();
        });
        let (count, element): (usize, fn(u32) -> Element) = match self.kind {
            ElementKind::Triangle => (mesh.triangle_count(), Element::Triangle),
            ElementKind::Face => (mesh.face_count(), Element::Face),
            ElementKind::Vertex => (mesh.vertex_count(), Element::Vertex),
        };
        let id = self.id.trim().parse().ok().filter(|&id: &u32| (id as usize) < count);
        let is_wrong = id.is_none() && !self.id.is_empty();
        let color = if is_wrong {
            ui.visuals().warn_fg_color
        } else {
            ui.visuals().weak_text_color()
        };
        ui.colored_label(color, format!("The model has {count}, counted from 0."));
        answers(
            ui,
            [
                ("Go", Key::Enter, id.map(|id| Answer::Run(Command::GoTo(element(id))))),
                CANCEL,
            ],
        )
    }
}
