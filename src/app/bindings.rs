//! The one table of keys and mouse gestures. Input, the cheat sheet, menus and tooltips all read it.

use std::sync::LazyLock;

use glam::DVec3;

use super::action::{Action, Switch};
use super::file_kind::FileKind;
use super::gestures::{Button, Role};
use super::panels::Tab;
use super::tool::Tool;
use crate::editor::Command;
use crate::space::{AxisView, Move};

const TURN_DEGREES: f64 = 3.0;
const STRIDE: f64 = 0.06;
const LABEL_KEYS: [&str; 9] = ["Alt+1", "Alt+2", "Alt+3", "Alt+4", "Alt+5", "Alt+6", "Alt+7", "Alt+8", "Alt+9"];

/// One line of the cheat sheet. Keys are written by their names, with `Alt+`, `Ctrl+` and `Shift+` before.
pub struct Row {
    pub keys: Vec<(&'static str, Action)>,
    pub meaning: &'static str,
}

pub struct Section {
    pub title: &'static str,
    pub rows: Vec<Row>,
}

pub static SECTIONS: LazyLock<[Section; 4]> = LazyLock::new(|| {
    let row = |meaning, keys: &[(&'static str, Action)]| Row { keys: keys.to_vec(), meaning };
    let go = |change| Action::Edit(Command::Navigate(change));
    let (look, walk) = (|side| go(Move::Look(side)), |direction: DVec3| go(Move::Walk(direction * STRIDE)));
    let (tool, edit) = (Action::UseTool, Action::Edit);
    let camera = vec![
        row("Frame the model", &[("Enter", go(Move::FrameAll)), ("Home", go(Move::FrameAll))]),
        row("Perspective or orthographic", &[("P", go(Move::ToggleProjection)), ("5", go(Move::ToggleProjection))]),
        row(
            "Front, right, top",
            &[("1", look(AxisView::Front)), ("3", look(AxisView::Right)), ("7", look(AxisView::Top))],
        ),
        row(
            "Back, left, bottom",
            &[("Ctrl+1", look(AxisView::Back)), ("Ctrl+3", look(AxisView::Left)), ("Ctrl+7", look(AxisView::Bottom))],
        ),
        row("Yaw", &[("Left", go(Move::Yaw(TURN_DEGREES))), ("Right", go(Move::Yaw(-TURN_DEGREES)))]),
        row("Pitch", &[("Up", go(Move::Pitch(TURN_DEGREES))), ("Down", go(Move::Pitch(-TURN_DEGREES)))]),
        row("Roll", &[("Q", go(Move::Roll(TURN_DEGREES))), ("E", go(Move::Roll(-TURN_DEGREES)))]),
        row(
            "Move the eye",
            &[("W", walk(-DVec3::Z)), ("A", walk(-DVec3::X)), ("S", walk(DVec3::Z)), ("D", walk(DVec3::X))],
        ),
        row("Go to an id", &[("Ctrl+G", Action::AskGoTo)]),
        row("Spin", &[("Space", Action::Toggle(Switch::Spin))]),
    ];
    let paint = vec![
        row(
            "Triangle, brush, fill, lasso",
            &[("T", tool(Tool::Triangle)), ("B", tool(Tool::Brush)), ("F", tool(Tool::Fill)), ("L", tool(Tool::Lasso))],
        ),
        row("Wand", &[("Shift+F", tool(Tool::Wand))]),
        row("Polygon, part, object", &[("Y", tool(Tool::Polygon)), ("U", tool(Tool::Part)), ("O", tool(Tool::Object))]),
        row(
            "Eyedropper, inspect, measure",
            &[("K", tool(Tool::Eyedropper)), ("I", tool(Tool::Inspect)), ("R", tool(Tool::Measure))],
        ),
        row("Brush size, fill angle, part size", &[("[", Action::Resize(-1)), ("]", Action::Resize(1))]),
        row("Next colour, new label", &[("C", Action::NextLabel), ("N", Action::AddLabel)]),
        row(
            "The first nine labels",
            &(1..).zip(LABEL_KEYS).map(|(place, key)| (key, Action::UseLabelAt(place))).collect::<Vec<_>>(),
        ),
        row("Grow, shrink", &[("=", edit(Command::Grow)), ("-", edit(Command::Shrink))]),
        row("Give the rest this label", &[("Shift+R", edit(Command::Rest))]),
        row("Next unpainted patch", &[("Shift+J", edit(Command::GoToUnpainted))]),
        row("Undo", &[("Ctrl+Z", edit(Command::Undo))]),
        row("Redo", &[("Ctrl+Shift+Z", edit(Command::Redo)), ("Ctrl+Y", edit(Command::Redo))]),
    ];
    let show = vec![
        row(
            "Edges, MSAA, grid",
            &[
                ("X", Action::Toggle(Switch::Edges)),
                ("M", Action::Toggle(Switch::Msaa)),
                ("G", Action::Toggle(Switch::Grid)),
            ],
        ),
        row("Section plane", &[("Z", Action::Toggle(Switch::Section))]),
        row("Unpainted triangles", &[("J", Action::Toggle(Switch::Unpainted))]),
        row(
            "Observer view, controls",
            &[("V", Action::Toggle(Switch::Observer)), ("F2", Action::Toggle(Switch::Tab(Tab::Controls)))],
        ),
        row("This sheet", &[("H", Action::Toggle(Switch::Help)), ("F1", Action::Toggle(Switch::Help))]),
        row("Cancel or put away", &[("Escape", Action::Cancel)]),
        row("Restart the renderer", &[("Ctrl+Shift+R", Action::RestartRenderer)]),
    ];
    let file = vec![
        row("Open, reload", &[("Ctrl+O", Action::ChooseFile(FileKind::Model)), ("F5", Action::Reload)]),
        row("Previous, next in the folder", &[("PageUp", Action::PreviousFile), ("PageDown", Action::NextFile)]),
        row("Save paint, save as", &[("Ctrl+S", Action::Save), ("Ctrl+Shift+S", Action::ChooseFile(FileKind::Paint))]),
        row("Export, import labels", &[("Ctrl+E", Action::Export), ("Ctrl+I", Action::ChooseFile(FileKind::Labels))]),
        row(
            "Screenshot, transparent",
            &[
                ("F12", Action::Screenshot { transparent: false }),
                ("Shift+F12", Action::Screenshot { transparent: true }),
            ],
        ),
        row("Quit", &[("Ctrl+Q", Action::Quit)]),
    ];
    [("Camera", camera), ("Paint", paint), ("Show", show), ("File", file)].map(|(title, rows)| Section { title, rows })
});

/// What a button starts, and its line of the cheat sheet.
pub struct MouseBinding {
    button: Button,
    shift: bool,
    role: Role,
    pub input: &'static str,
    pub meaning: &'static str,
}

pub const MOUSE: [MouseBinding; 5] = {
    const fn bind(button: Button, shift: bool, role: Role, [input, meaning]: [&'static str; 2]) -> MouseBinding {
        MouseBinding { button, shift, role, input, meaning }
    }
    [
        bind(Button::Left, false, Role::Paint, ["Left click, drag", "Paint; orbit, brush or lasso"]),
        bind(Button::Left, true, Role::Erase, ["Shift+left", "Erase"]),
        bind(Button::Right, false, Role::Orbit, ["Right drag, double click", "Orbit; orbit around that point"]),
        bind(Button::Right, true, Role::Pan, ["Shift+right drag", "Pan"]),
        bind(Button::Middle, false, Role::Pan, ["Middle drag, wheel", "Pan; zoom to the cursor"]),
    ]
};

/// Shift is ignored with a button that has no use for it.
pub(super) fn role_of(button: Button, shift: bool) -> Role {
    let bound = |shift: bool| MOUSE.iter().find(|binding| binding.button == button && binding.shift == shift);
    bound(shift).or(bound(false)).map_or(Role::Orbit, |binding| binding.role)
}

fn all_keys() -> impl Iterator<Item = &'static (&'static str, Action)> {
    SECTIONS.iter().flat_map(|section| &section.rows).flat_map(|row| &row.keys)
}

/// As the platform writes it.
pub fn key_text(key: &str) -> String {
    if cfg!(target_os = "macos") { key.replace("Ctrl", "Cmd").replace("Alt", "Option") } else { key.into() }
}

pub fn key_for(action: &Action) -> Option<String> {
    all_keys().find(|(_, bound)| bound == action).map(|(key, _)| key_text(key))
}

/// `command` is Ctrl, or Cmd on macOS. Shift is ignored with a key that has no use for it.
pub fn action_for(key: &str, alt: bool, command: bool, shift: bool) -> Option<Action> {
    let bound = |shift: bool| {
        let held = [(alt, "Alt+"), (command, "Ctrl+"), (shift, "Shift+")].into_iter().filter(|(is_held, _)| *is_held);
        let spelling: String = held.map(|(_, prefix)| prefix).chain([key]).collect();
        all_keys().find(|(key, _)| *key == spelling).map(|(_, action)| action.clone())
    };
    bound(shift).or_else(|| bound(false))
}

/// Holding a key down repeats only these. The others would flicker, or pile up files and questions.
pub fn repeats(action: &Action) -> bool {
    if let Action::Edit(command) = action {
        return *command != Command::Navigate(Move::ToggleProjection);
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
