use egui::{Button, Ui};

use super::Tab;
use super::chooser::{Choice, EXPORTS};
use crate::app::action::Action;
use crate::app::bindings;
use crate::app::tool::Tool;
use crate::app::viewer::Viewer;
use crate::editor::Command;
use crate::scene::{Overlay, Shading};
use crate::space::{AxisView, Move, Sides};

pub fn show(viewer: &mut Viewer, ui: &mut Ui) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.menu_button("File", |ui| file(viewer, ui));
        ui.menu_button("Edit", |ui| edit(viewer, ui));
        ui.menu_button("View", |ui| view(viewer, ui));
        ui.menu_button("Pipeline", |ui| pipeline(viewer, ui));
        let help = ui.button("Help");
        super::widgets::act_on(viewer, help, Action::ToggleHelp, "Keys and mouse");
    });
}

fn item(viewer: &mut Viewer, ui: &mut Ui, text: &str, action: Action) {
    let button = Button::new(text).shortcut_text(bindings::key_for(&action).unwrap_or_default());
    if ui.add(button.selected(viewer.is_on(&action) == Some(true))).clicked() {
        viewer.pending.push(action);
    }
}

fn items<const N: usize>(viewer: &mut Viewer, ui: &mut Ui, entries: [(&str, Action); N]) {
    entries.into_iter().for_each(|(text, action)| item(viewer, ui, text, action));
}

fn choices<T: PartialEq + Copy>(ui: &mut Ui, title: &str, current: &mut T, entries: &[(T, &str)]) {
    ui.menu_button(title, |ui| entries.iter().for_each(|&(value, text)| _ = ui.radio_value(current, value, text)));
}

fn file(viewer: &mut Viewer, ui: &mut Ui) {
    item(viewer, ui, "Open…", Action::Choose(Choice::Open));
    ui.add_enabled_ui(!viewer.settings.recent.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| {
            for path in viewer.settings.recent.clone() {
                let response = ui.button(path.file_name().unwrap_or_default().to_string_lossy());
                super::widgets::act_on(viewer, response, Action::Open(path.clone()), &path.to_string_lossy());
            }
        });
    });
    items(
        viewer,
        ui,
        [
            ("Reload", Action::Reload),
            ("Next in folder", Action::NextFile),
            ("Previous in folder", Action::PreviousFile),
        ],
    );
    ui.separator();
    items(
        viewer,
        ui,
        [
            ("Save paint", Action::Save),
            ("Save paint as…", Action::Choose(Choice::SavePaint)),
            ("Import labels…", Action::Choose(Choice::ImportLabels)),
        ],
    );
    ui.menu_button("Export", |ui| {
        EXPORTS.into_iter().for_each(|(text, choice)| item(viewer, ui, text, Action::Choose(choice)))
    });
    ui.separator();
    let [plain, transparent] = [false, true].map(|transparent| Action::Screenshot { transparent });
    items(viewer, ui, [("Screenshot", plain), ("Screenshot, transparent", transparent), ("Quit", Action::Quit)]);
}

fn edit(viewer: &mut Viewer, ui: &mut Ui) {
    let paint = viewer.document.editor.paint();
    for (text, command, is_possible) in
        [("Undo", Command::Undo, paint.can_undo()), ("Redo", Command::Redo, paint.can_redo())]
    {
        ui.add_enabled_ui(is_possible, |ui| item(viewer, ui, text, Action::Edit(command)));
    }
    ui.separator();
    ui.menu_button("Tool", |ui| {
        Tool::ALL.into_iter().for_each(|(tool, name, _)| item(viewer, ui, name, Action::UseTool(tool)))
    });
    let creases = Command::SplitByCreases(viewer.settings.crease_degrees);
    for (text, command) in
        [("Grow label", Command::Grow), ("Shrink label", Command::Shrink), ("Split by creases", creases)]
    {
        item(viewer, ui, text, Action::Edit(command));
    }
    ui.separator();
    items(
        viewer,
        ui,
        [("Show all labels", Action::Edit(Command::ShowAll)), ("Erase all paint", Action::Edit(Command::Clear))],
    );
}

fn view(viewer: &mut Viewer, ui: &mut Ui) {
    let go = |change| Action::Edit(Command::Navigate(change));
    items(viewer, ui, [("Frame the model", go(Move::FrameAll)), ("Go to…", Action::AskGoTo)]);
    ui.menu_button("Look from", |ui| {
        for side in [AxisView::Front, AxisView::Back, AxisView::Right, AxisView::Left, AxisView::Top, AxisView::Bottom]
        {
            item(viewer, ui, &format!("{side:?}"), go(Move::Look(side)));
        }
    });
    items(viewer, ui, [("Orthographic", go(Move::ToggleProjection)), ("Spin", Action::ToggleSpin)]);
    ui.separator();
    let editor = &mut viewer.document.editor;
    let shadings = [
        (Shading::Auto, "As the file says"),
        (Shading::Flat, "Flat"),
        (Shading::Smooth, "Smooth"),
        (Shading::Unlit, "Unlit"),
    ];
    choices(ui, "Shading", &mut editor.style.shading, &shadings);
    choices(
        ui,
        "Sides",
        &mut editor.view.sides,
        &[(Sides::Both, "Both"), (Sides::Front, "Front only"), (Sides::Back, "Back only")],
    );
    items(
        viewer,
        ui,
        [("Edges", Action::ToggleEdges), ("Anti-aliasing", Action::ToggleMsaa), ("Ground grid", Action::ToggleGrid)],
    );
    items(viewer, ui, [("Section plane", Action::ToggleSection), ("Open and faulty edges", Action::ToggleEdgeFaults)]);
    ui.separator();
    items(viewer, ui, [("Light theme", Action::ToggleTheme), ("Restart the renderer", Action::RestartRenderer)]);
}

fn pipeline(viewer: &mut Viewer, ui: &mut Ui) {
    let inspect = Action::UseTool(Tool::Inspect);
    items(
        viewer,
        ui,
        [
            ("Inspect a pixel", inspect),
            ("Controls", Action::ToggleTab(Tab::Controls)),
            ("Observer view", Action::ToggleObserver),
        ],
    );
    ui.separator();
    let overlays = [
        (Overlay::None, "None"),
        (Overlay::Depth, "Depth"),
        (Overlay::Normals, "Face normals"),
        (Overlay::BackFaces, "Back faces"),
    ];
    choices(ui, "Overlay", &mut viewer.document.editor.style.overlay, &overlays);
    item(viewer, ui, "Vanishing points", Action::ToggleVanishingPoints);
}
