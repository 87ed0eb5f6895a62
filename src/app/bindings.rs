//! The one table of keys and mouse gestures. Input, the cheat sheet, menus and tooltips all read it.

use std::sync::LazyLock;

use glam::DVec3;

use super::action::{Action, Switch};
use super::files::file_kind::FileKind;
use super::open_model::gestures::{Button, Role};
use super::open_model::tool::Tool;
use super::panels::Tab;
use crate::editor::Command;
use crate::paint::Status;
use crate::space::{AxisView, Move};

const TURN_DEGREES: f64 = 3.0;
const STRIDE: f64 = 0.06;
const LABEL_KEYS: [&str; 9] = [
    "Alt+1", "Alt+2", "Alt+3", "Alt+4", "Alt+5", "Alt+6", "Alt+7", "Alt+8", "Alt+9",
];

/// One line of the cheat sheet. Keys are written by their names, with `Alt+`, `Ctrl+` and `Shift+` before.
pub struct Row {
    pub keys: Vec<(&'static str, Action)>,
    pub meaning: &'static str,
}

pub struct Section {
    pub title: &'static str,
    pub rows: Vec<Row>,
}

pub static SECTIONS: LazyLock<[Section; 6]> = LazyLock::new(|| {
    [
        ("Tools", tool_keys()),
        ("Paint", paint_keys()),
        ("Camera", camera_keys()),
        ("Review", review_keys()),
        ("Show", show_keys()),
        ("File", file_keys()),
    ]
    .map(|(title, rows)| Section { title, rows })
});

/// Any of the keys does the one thing.
fn row(keys: &[&'static str], meaning: &'static str, action: Action) -> Row {
    Row {
        keys: keys.iter().map(|&key| (key, action.clone())).collect(),
        meaning,
    }
}

fn tool_keys() -> Vec<Row> {
    let tool = |key, tool: Tool| row(&[key], tool.name(), Action::UseTool(tool));
    vec![
        tool("T", Tool::Triangle),
        tool("Y", Tool::Polygon),
        tool("U", Tool::Shell),
        tool("O", Tool::Object),
        tool("B", Tool::Brush),
        tool("L", Tool::Lasso),
        tool("Shift+L", Tool::Band),
        tool("F", Tool::Fill),
        tool("Shift+G", Tool::CadFace),
        tool("Shift+F", Tool::Wand),
        tool("K", Tool::Eyedropper),
        tool("R", Tool::Measure),
        tool("I", Tool::Inspect),
        row(&["[", ","], "Smaller brush, angle or part", Action::Resize(-1)),
        row(&["]", "."], "Larger", Action::Resize(1)),
    ]
}

fn paint_keys() -> Vec<Row> {
    let label_keys = (1..)
        .zip(LABEL_KEYS)
        .map(|(place, key)| (key, Action::UseLabelAt(place)));
    vec![
        Row {
            keys: label_keys.collect(),
            meaning: "The first nine labels",
        },
        row(&["C"], "Next label", Action::NextLabel),
        row(&["N"], "New label", Action::AddLabel),
        row(&["Shift+C"], "Next layer", Action::NextLayer),
        row(&["Ctrl+L"], "Lock the label", Action::Toggle(Switch::Lock)),
        row(
            &["Shift+U"],
            "Paint only over unpainted",
            Action::Toggle(Switch::OnlyOverUnpainted),
        ),
        row(&["Shift+P"], "Spread", Action::Edit(Command::SpreadAgain)),
        row(&["Shift+M"], "Smooth borders", Action::Edit(Command::Smooth)),
        row(&["="], "Grow the label", Action::Edit(Command::Grow)),
        row(&["-"], "Shrink it", Action::Edit(Command::Shrink)),
        row(&["Shift+R"], "Give the rest this label", Action::Edit(Command::Rest)),
        row(
            &["Shift+J"],
            "Next unpainted patch",
            Action::Edit(Command::GoToUnpainted),
        ),
        row(&["Ctrl+Z"], "Undo", Action::Edit(Command::Undo)),
        row(&["Ctrl+Y", "Ctrl+Shift+Z"], "Redo", Action::Edit(Command::Redo)),
    ]
}

fn review_keys() -> Vec<Row> {
    vec![
        row(
            &["F6"],
            "The model is still to do",
            Action::Edit(Command::SetStatus(Status::Todo)),
        ),
        row(
            &["F7"],
            "It is for review",
            Action::Edit(Command::SetStatus(Status::Review)),
        ),
        row(&["F8"], "It is done", Action::Edit(Command::SetStatus(Status::Done))),
        row(&["Ctrl+P"], "Propose labels", Action::Toggle(Switch::Proposal)),
        row(&["Shift+Enter"], "Accept the proposal", Action::AcceptProposal),
        row(&["Shift+N"], "Its next uncertain place", Action::GoToDoubt),
        row(&["Shift+I"], "Next island", Action::Edit(Command::GoToIsland)),
        row(&["Shift+K"], "Next difference", Action::Edit(Command::GoToDifference)),
        row(
            &["Shift+Y"],
            "Accept the other label there",
            Action::Edit(Command::AcceptDifference),
        ),
    ]
}

fn camera_keys() -> Vec<Row> {
    let go = |change| Action::Edit(Command::Navigate(change));
    let look = |side| go(Move::Look(side));
    let walk = |direction: DVec3| go(Move::Walk(direction * STRIDE));
    vec![
        row(&["Enter", "Home"], "Frame the model", go(Move::FrameAll)),
        row(&["P", "5"], "Switch the projection", go(Move::ToggleProjection)),
        row(&["1"], "From the front", look(AxisView::Front)),
        row(&["3"], "From the right", look(AxisView::Right)),
        row(&["7"], "From the top", look(AxisView::Top)),
        row(&["Ctrl+1"], "From the back", look(AxisView::Back)),
        row(&["Ctrl+3"], "From the left", look(AxisView::Left)),
        row(&["Ctrl+7"], "From below", look(AxisView::Bottom)),
        row(&["Left"], "Yaw left", go(Move::Yaw(TURN_DEGREES))),
        row(&["Right"], "Yaw right", go(Move::Yaw(-TURN_DEGREES))),
        row(&["Up"], "Pitch up", go(Move::Pitch(TURN_DEGREES))),
        row(&["Down"], "Pitch down", go(Move::Pitch(-TURN_DEGREES))),
        row(&["Q"], "Roll left", go(Move::Roll(TURN_DEGREES))),
        row(&["E"], "Roll right", go(Move::Roll(-TURN_DEGREES))),
        row(&["W"], "Move forwards", walk(-DVec3::Z)),
        row(&["S"], "Move back", walk(DVec3::Z)),
        row(&["A"], "Move left", walk(-DVec3::X)),
        row(&["D"], "Move right", walk(DVec3::X)),
        row(&["Ctrl+G"], "Go to an id", Action::AskGoTo),
        row(&["Space"], "Spin", Action::Toggle(Switch::Spin)),
    ]
}

fn show_keys() -> Vec<Row> {
    vec![
        row(&["X"], "Edges", Action::Toggle(Switch::Edges)),
        row(&["M"], "Anti-aliasing", Action::Toggle(Switch::Msaa)),
        row(&["9"], "Smaller points", Action::ResizePoints(-1)),
        row(&["0"], "Larger points", Action::ResizePoints(1)),
        row(&["G"], "Ground grid", Action::Toggle(Switch::Grid)),
        row(&["Z"], "Section plane", Action::Toggle(Switch::Section)),
        row(&["J"], "Mark what is unpainted", Action::Toggle(Switch::Unpainted)),
        row(&["V"], "Observer view", Action::Toggle(Switch::Observer)),
        row(&["F2"], "Controls", Action::Toggle(Switch::Tab(Tab::Controls))),
        row(&["H", "F1"], "This sheet", Action::Toggle(Switch::Help)),
        row(&["Escape"], "Cancel or put away", Action::Cancel),
        row(&["Ctrl+Shift+R"], "Restart the renderer", Action::RestartRenderer),
    ]
}

fn file_keys() -> Vec<Row> {
    vec![
        row(&["Ctrl+O"], "Open", Action::ChooseFile(FileKind::Model)),
        row(&["F5"], "Reload", Action::Reload),
        row(&["PageDown"], "Next in the folder", Action::NextFile),
        row(&["PageUp"], "Previous in the folder", Action::PreviousFile),
        row(&["Ctrl+S"], "Save the paint", Action::Save),
        row(&["F4", "Ctrl+Enter"], "Save and next", Action::SaveAndNext),
        row(&["Ctrl+Shift+S"], "Save it as", Action::ChooseFile(FileKind::Paint)),
        row(&["Ctrl+E"], "Export", Action::Export),
        row(&["Ctrl+Shift+E"], "Export the whole folder", Action::ExportAll),
        row(&["Ctrl+I"], "Import labels", Action::ChooseFile(FileKind::Labels)),
        row(&["F12"], "Screenshot", Action::Screenshot { transparent: false }),
        row(
            &["Shift+F12"],
            "The same, transparent",
            Action::Screenshot { transparent: true },
        ),
        row(&["Ctrl+Q"], "Quit", Action::Quit),
    ]
}

/// The cheat sheet's lines for the mouse.
pub const MOUSE: [(&str, &str); 10] = [
    ("Click", "Paint"),
    ("Shift+click", "Erase"),
    ("Drag", "Orbit, brush or lasso"),
    ("Right drag", "Orbit"),
    ("Right double click", "Orbit around that point"),
    ("Middle drag", "Pan; also Shift+right drag"),
    ("Scroll or pinch", "Zoom to the cursor"),
    ("Shift+scroll", "Pan"),
    ("Pen", "As the left button"),
    ("One finger; two", "Orbit; pan and zoom"),
];

pub(super) fn role_of(button: Button, shift: bool) -> Role {
    match (button, shift) {
        (Button::Left, false) => Role::Paint,
        (Button::Left, true) => Role::Erase,
        (Button::Right, false) => Role::Orbit,
        (Button::Right, true) | (Button::Middle, _) => Role::Pan,
    }
}

fn all_keys() -> impl Iterator<Item = &'static (&'static str, Action)> {
    SECTIONS
        .iter()
        .flat_map(|section| &section.rows)
        .flat_map(|row| &row.keys)
}

/// As the platform writes it.
pub fn key_text(key: &str) -> String {
    if cfg!(target_os = "macos") {
        key.replace("Ctrl", "Cmd").replace("Alt", "Option")
    } else {
        key.into()
    }
}

pub fn key_for(action: &Action) -> Option<String> {
    all_keys()
        .find(|(_, bound)| bound == action)
        .map(|(key, _)| key_text(key))
}

/// `command` is Ctrl, or Cmd on macOS. Shift is ignored with a key that has no use for it.
pub fn action_for(key: &str, alt: bool, command: bool, shift: bool) -> Option<Action> {
    let bound = |shift: bool| {
        let held = [(alt, "Alt+"), (command, "Ctrl+"), (shift, "Shift+")]
            .into_iter()
            .filter(|(is_held, _)| *is_held);
        let spelling: String = held.map(|(_, prefix)| prefix).chain([key]).collect();
        all_keys()
            .find(|(key, _)| *key == spelling)
            .map(|(_, action)| action.clone())
    };
    bound(shift).or_else(|| bound(false))
}

/// Holding a key down repeats only these. The others would flicker, or pile up files and questions.
pub fn repeats(action: &Action) -> bool {
    if let Action::Edit(command) = action {
        return !matches!(
            command,
            Command::Navigate(Move::ToggleProjection) | Command::SpreadAgain | Command::Smooth
        );
    }
    matches!(action, Action::Resize(_) | Action::NextLabel)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_is_bound_twice() {
        let keys: std::collections::HashSet<_> = all_keys().map(|(key, _)| key).collect();
        assert_eq!(keys.len(), all_keys().count());
    }
}
