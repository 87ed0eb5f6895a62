//! From the platform's key events to the names in the table of bindings.

use winit::keyboard::{Key, ModifiersState, PhysicalKey};

use crate::app::{Action, bindings};

/// The key's meaning in the user's layout comes first. Its place on the keyboard serves layouts without Latin
/// letters, and those that need Shift for digits.
pub fn action_for(logical: &Key, physical: PhysicalKey, modifiers: ModifiersState) -> Option<Action> {
    let has_command = if cfg!(target_os = "macos") { modifiers.super_key() } else { modifiers.control_key() };
    if modifiers.super_key() && !has_command {
        return None;
    }
    let find = |name: &str| bindings::action_for(name, modifiers.alt_key(), has_command, modifiers.shift_key());
    let by_place = || find(&name_of_place(physical)?);
    match logical {
        Key::Named(name) => find(format!("{name:?}").trim_start_matches("Arrow")),
        Key::Character(text) if text.chars().all(|letter| letter.is_ascii_alphabetic()) => find(&text.to_uppercase()),
        Key::Character(text) => find(if text == "+" { "=" } else { text }).or_else(by_place),
        Key::Unidentified(_) | Key::Dead(_) => by_place(),
    }
}

/// What the key at that place is on a US keyboard.
fn name_of_place(physical: PhysicalKey) -> Option<String> {
    let PhysicalKey::Code(code) = physical else { return None };
    let name = format!("{code:?}");
    let name =
        name.replace("BracketLeft", "[").replace("BracketRight", "]").replace("Equal", "=").replace("Minus", "-");
    let bare = ["Key", "Digit", "Numpad"].iter().find_map(|prefix| name.strip_prefix(prefix));
    Some(bare.unwrap_or(&name).to_owned())
}

#[cfg(test)]
mod tests {
    use winit::keyboard::KeyCode;

    use super::*;
    use crate::editor::Command;

    fn press(text: &str, code: KeyCode, modifiers: ModifiersState) -> Option<Action> {
        action_for(&Key::Character(text.into()), PhysicalKey::Code(code), modifiers)
    }

    #[test]
    fn alt_and_a_digit_is_a_label_whatever_the_layout_makes_of_it() {
        assert_eq!(press("3", KeyCode::Digit3, ModifiersState::ALT), Some(Action::UseLabelAt(3)));
        assert_eq!(press("£", KeyCode::Digit3, ModifiersState::ALT), Some(Action::UseLabelAt(3)), "a Mac");
        assert_eq!(press("b", KeyCode::KeyB, ModifiersState::ALT), None);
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
}
