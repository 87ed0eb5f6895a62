//! Questions that must be answered before work goes on.

use egui::{Context, Key, Modal, Modifiers, RichText, TextEdit, Ui};

use super::chooser::{Answer, Choice};
use crate::app::saving::Prompt;
use crate::app::viewer::Viewer;
use crate::editor::{Command, Element};

type Kind = (&'static str, fn(u32) -> Element);

const KINDS: [Kind; 3] = [("Triangle", Element::Triangle), ("Face", Element::Face), ("Vertex", Element::Vertex)];

#[derive(Default)]
pub struct GoTo {
    kind: usize,
    id: String,
}

/// A button that its key presses too.
pub fn answer(ui: &mut Ui, text: &str, key: Key) -> bool {
    ui.button(text).on_hover_text(key.name()).clicked() || ui.input_mut(|input| input.consume_key(Modifiers::NONE, key))
}

pub fn title(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).size(16.0).strong());
    ui.add_space(4.0);
}

pub fn show(viewer: &mut Viewer, context: &Context) {
    let Some(mut prompt) = viewer.prompt.take() else { return };
    let modal =
        Modal::new(egui::Id::unique("prompt")).frame(egui::Frame::popup(&context.global_style()).inner_margin(16.0));
    let is_open = modal.show(context, |ui| {
        ui.set_width((context.content_rect().width() - 48.0).clamp(60.0, 480.0));
        match &mut prompt {
            Prompt::Unsaved => unsaved(viewer, ui),
            Prompt::Replace(reason, command) => replace(viewer, ui, reason, command),
            Prompt::GoTo(state) => go_to(viewer, ui, state),
            Prompt::File(chooser) => match chooser.show(ui) {
                Answer::Waiting => true,
                Answer::Cancelled => closing(|| viewer.stay()),
                Answer::Chosen { path, is_confirmed } => closing(|| viewer.chosen(chooser.choice, path, is_confirmed)),
            },
        }
    });
    match is_open.inner {
        true => viewer.prompt = Some(prompt),
        false => {
            // Or the next key would still count as typed into the question's text field.
            context.memory_mut(egui::Memory::stop_text_input);
            context.request_repaint();
        }
    }
}

fn closing(act: impl FnOnce()) -> bool {
    act();
    false
}

fn unsaved(viewer: &mut Viewer, ui: &mut Ui) -> bool {
    title(ui, &format!("Save the paint on {}?", viewer.document.name()));
    ui.label("It has changed since it was last saved.");
    ui.add_space(8.0);
    match ui
        .horizontal(|ui| {
            [answer(ui, "Save", Key::Enter), answer(ui, "Discard", Key::D), answer(ui, "Cancel", Key::Escape)]
        })
        .inner
    {
        [true, ..] => closing(|| viewer.save()),
        [_, true, _] => closing(|| viewer.leave()),
        [.., true] => closing(|| viewer.stay()),
        _ => true,
    }
}

fn replace(viewer: &mut Viewer, ui: &mut Ui, reason: &str, command: &Command) -> bool {
    title(ui, "Replace this file?");
    ui.label(reason);
    ui.add_space(8.0);
    let elsewhere = if let Command::Export(path, options) = command {
        Choice::export_like(path, options.slicer)
    } else {
        Choice::SavePaint
    };
    match ui
        .horizontal(|ui| {
            [answer(ui, "Another name…", Key::Enter), answer(ui, "Replace", Key::R), answer(ui, "Cancel", Key::Escape)]
        })
        .inner
    {
        [true, ..] => closing(|| viewer.choose(elsewhere, None)),
        [_, true, _] => closing(|| viewer.submit(command.clone())),
        [.., true] => closing(|| viewer.stay()),
        _ => true,
    }
}

fn go_to(viewer: &mut Viewer, ui: &mut Ui, state: &mut GoTo) -> bool {
    title(ui, "Go to");
    let mesh = viewer.document.editor.mesh();
    let count = [mesh.triangle_count(), mesh.face_count(), mesh.vertex_count()][state.kind];
    ui.horizontal(|ui| {
        KINDS.iter().enumerate().for_each(|(kind, (name, _))| _ = ui.selectable_value(&mut state.kind, kind, *name));
        ui.add(TextEdit::singleline(&mut state.id).hint_text("id").desired_width(120.0)).request_focus();
    });
    let id = state.id.trim().parse().ok().filter(|&id: &u32| (id as usize) < count);
    let color =
        if id.is_some() || state.id.is_empty() { ui.visuals().weak_text_color() } else { ui.visuals().warn_fg_color };
    ui.colored_label(color, format!("The model has {count}, counted from 0."));
    ui.add_space(8.0);
    match (ui.horizontal(|ui| [answer(ui, "Go", Key::Enter), answer(ui, "Cancel", Key::Escape)]).inner, id) {
        ([true, _], Some(id)) => closing(|| viewer.submit(Command::GoTo(KINDS[state.kind].1(id)))),
        ([_, cancelled], _) => !cancelled,
    }
}
