//! The one table of keys and mouse gestures. Input, the cheat sheet, menus and tooltips all read it.

use std::sync::LazyLock;

use glam::DVec3;
use winit::event::MouseButton;
use winit::keyboard::{Key, ModifiersState, PhysicalKey};

use super::action::Action;
use super::tool::Tool;
use super::ui::Tab;
use super::ui::chooser::Choice;
use crate::editor::Command;
use crate::space::{AxisView, Move};

const TURN_DEGREES: f64 = 3.0;
const STRIDE: f64 = 0.06;

/// One line of the cheat sheet. Keys are written as winit names them, with `Ctrl+` and `Shift+` before.
pub struct Row {
    pub keys: Vec<(&'static str, Action)>,
    pub meaning: &'static str,
}

pub static SECTIONS: LazyLock<[(&str, Vec<Row>); 4]> = LazyLock::new(|| {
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
        row("Spin", &[("Space", Action::ToggleSpin)]),
    ];
    let paint = vec![
        row(
            "Triangle, brush, fill, lasso",
            &[("T", tool(Tool::Triangle)), ("B", tool(Tool::Brush)), ("F", tool(Tool::Fill)), ("L", tool(Tool::Lasso))],
        ),
        row("Polygon, part, object", &[("Y", tool(Tool::Polygon)), ("U", tool(Tool::Part)), ("O", tool(Tool::Object))]),
        row(
            "Eyedropper, inspect, measure",
            &[("K", tool(Tool::Eyedropper)), ("I", tool(Tool::Inspect)), ("R", tool(Tool::Measure))],
        ),
        row("Brush size or fill angle", &[("[", Action::Resize(-1)), ("]", Action::Resize(1))]),
        row("Next colour, new label", &[("C", Action::NextLabel), ("N", Action::AddLabel)]),
        row("Grow, shrink", &[("=", edit(Command::Grow)), ("-", edit(Command::Shrink))]),
        row("Undo", &[("Ctrl+Z", edit(Command::Undo))]),
        row("Redo", &[("Ctrl+Shift+Z", edit(Command::Redo)), ("Ctrl+Y", edit(Command::Redo))]),
    ];
    let show = vec![
        row("Edges, MSAA, grid", &[("X", Action::ToggleEdges), ("M", Action::ToggleMsaa), ("G", Action::ToggleGrid)]),
        row("Section plane", &[("Z", Action::ToggleSection)]),
        row("Unpainted triangles", &[("J", Action::ToggleUnpainted)]),
        row("Observer view, controls", &[("V", Action::ToggleObserver), ("F2", Action::ToggleTab(Tab::Controls))]),
        row("This sheet", &[("H", Action::ToggleHelp), ("F1", Action::ToggleHelp)]),
        row("Cancel or put away", &[("Escape", Action::Cancel)]),
        row("Restart the renderer", &[("Ctrl+Shift+R", Action::RestartRenderer)]),
    ];
    let file = vec![
        row("Open, reload", &[("Ctrl+O", Action::Choose(Choice::Open)), ("F5", Action::Reload)]),
        row("Previous, next in the folder", &[("PageUp", Action::PreviousFile), ("PageDown", Action::NextFile)]),
        row("Save paint, save as", &[("Ctrl+S", Action::Save), ("Ctrl+Shift+S", Action::Choose(Choice::SavePaint))]),
        row(
            "Export, import labels",
            &[("Ctrl+E", Action::Choose(Choice::EXPORT_PLY)), ("Ctrl+I", Action::Choose(Choice::ImportLabels))],
        ),
        row(
            "Screenshot, transparent",
            &[
                ("F12", Action::Screenshot { transparent: false }),
                ("Shift+F12", Action::Screenshot { transparent: true }),
            ],
        ),
        row("Quit", &[("Ctrl+Q", Action::Quit)]),
    ];
    [("Camera", camera), ("Paint", paint), ("Show", show), ("File", file)]
});

#[derive(Clone, Copy, PartialEq)]
pub enum Gesture {
    /// The current tool, which falls back to orbiting where a drag means nothing to it.
    Tool {
        erases: bool,
    },
    Orbit,
    Pan,
}

/// A button, whether Shift is down, what that starts, and its line of the cheat sheet.
pub const MOUSE: [(MouseButton, bool, Gesture, [&str; 2]); 5] = [
    (MouseButton::Left, false, Gesture::Tool { erases: false }, ["Left click, drag", "Paint; orbit, brush or lasso"]),
    (MouseButton::Left, true, Gesture::Tool { erases: true }, ["Shift+left", "Erase"]),
    (MouseButton::Right, false, Gesture::Orbit, ["Right drag, double click", "Orbit; orbit around that point"]),
    (MouseButton::Right, true, Gesture::Pan, ["Shift+right drag", "Pan"]),
    (MouseButton::Middle, false, Gesture::Pan, ["Middle drag, wheel", "Pan; zoom to the cursor"]),
];

pub fn gesture(button: MouseButton, shift: bool) -> Option<Gesture> {
    let with = |shift: bool| MOUSE.iter().find(|entry| entry.0 == button && entry.1 == shift).map(|entry| entry.2);
    with(shift).or(with(false))
}

fn all_keys() -> impl Iterator<Item = &'static (&'static str, Action)> {
    SECTIONS.iter().flat_map(|(_, rows)| rows).flat_map(|row| &row.keys)
}

/// As the platform writes it.
pub fn key_text(key: &str) -> String {
    if cfg!(target_os = "macos") { key.replace("Ctrl", "Cmd") } else { key.into() }
}

pub fn key_for(action: &Action) -> Option<String> {
    all_keys().find(|(_, bound)| bound == action).map(|(key, _)| key_text(key))
}

/// The key's meaning in the user's layout comes first. Its place on the keyboard serves layouts without Latin
/// letters, and those that need Shift for digits.
pub fn action_for(logical: &Key, physical: PhysicalKey, modifiers: ModifiersState) -> Option<Action> {
    let has_command = if cfg!(target_os = "macos") { modifiers.super_key() } else { modifiers.control_key() };
    if modifiers.alt_key() || modifiers.super_key() && !has_command {
        return None;
    }
    let find = |name: &str| {
        let spelled = |shift: &str| format!("{}{shift}{name}", if has_command { "Ctrl+" } else { "" });
        let bound = |spelling: String| all_keys().find(|(key, _)| *key == spelling).map(|(_, action)| action.clone());
        bound(spelled("Shift+")).filter(|_| modifiers.shift_key()).or_else(|| bound(spelled("")))
    };
    let by_place = || {
        let PhysicalKey::Code(code) = physical else { return None };
        let name = format!("{code:?}")
            .replace("BracketLeft", "[")
            .replace("BracketRight", "]")
            .replace("Equal", "=")
            .replace("Minus", "-");
        find(["Key", "Digit", "Numpad"].iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(&name))
    };
    match logical {
        Key::Named(name) => find(format!("{name:?}").trim_start_matches("Arrow")),
        Key::Character(text) if text.chars().all(|letter| letter.is_ascii_alphabetic()) => find(&text.to_uppercase()),
        Key::Character(text) => find(if text == "+" { "=" } else { text }).or_else(by_place),
        _ => by_place(),
    }
}

/// Holding a key down repeats only these. The others would flicker, or pile up files and questions.
pub fn repeats(action: &Action) -> bool {
    match action {
        Action::Edit(command) => *command != Command::Navigate(Move::ToggleProjection),
        other => matches!(other, Action::Resize(_) | Action::NextLabel),
    }
}

#[cfg(test)]
mod tests {
    use winit::keyboard::KeyCode;

    use super::*;

    fn press(text: &str, code: KeyCode, modifiers: ModifiersState) -> Option<Action> {
        action_for(&Key::Character(text.into()), PhysicalKey::Code(code), modifiers)
    }

    #[test]
    fn undo_follows_the_letter_and_then_the_place() {
        let command = if cfg!(target_os = "macos") { ModifiersState::SUPER } else { ModifiersState::CONTROL };
        let undo = Some(Action::Edit(Command::Undo));
        assert_eq!(press("z", KeyCode::KeyY, command), undo, "German");
        assert_eq!(press("я", KeyCode::KeyZ, command), undo, "Russian");
        assert_eq!(press("w", KeyCode::KeyZ, command), None, "French, where that key is W");
        assert_eq!(press("Z", KeyCode::KeyZ, command | ModifiersState::SHIFT), Some(Action::Edit(Command::Redo)));
    }

    #[test]
    fn no_key_is_bound_twice() {
        let keys: std::collections::HashSet<_> = all_keys().map(|(key, _)| key).collect();
        assert_eq!(keys.len(), all_keys().count());
    }
}
