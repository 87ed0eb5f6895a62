//! From the platform's key events to the names in the table of bindings.

use winit::keyboard::{Key, KeyCode, ModifiersState, PhysicalKey};

use crate::app::{Action, bindings};

/// The key's meaning in the user's layout comes first. Its place on the keyboard counts only where the layout lacks
/// what a US one has there.
pub fn action_for(logical: &Key, physical: PhysicalKey, modifiers: ModifiersState) -> Option<Action> {
    let has_command = if cfg!(target_os = "macos") {
        modifiers.super_key()
    } else {
        modifiers.control_key()
    };
    if modifiers.super_key() && !has_command {
        return None;
    }
    let find = |name: &str| bindings::action_for(name, modifiers.alt_key(), has_command, modifiers.shift_key());
    let place = name_of_place(physical).unwrap_or_default();
    // A French layout has its digits under Shift, and a Mac types symbols for them with Option.
    let is_hidden_digit = place.parse::<u8>().is_ok() && (modifiers.alt_key() || !modifiers.shift_key());
    match logical {
        Key::Named(name) => find(format!("{name:?}").trim_start_matches("Arrow")),
        Key::Character(text) if text.chars().any(is_of_another_script) => find(&place),
        Key::Character(text) => {
            let name = if text == "+" {
                "=".into()
            } else {
                text.to_ascii_uppercase()
            };
            find(&name).or_else(|| if is_hidden_digit { find(&place) } else { None })
        }
        Key::Dead(_) if is_hidden_digit => find(&place),
        Key::Dead(_) => None,
        Key::Unidentified(_) => find(&place),
    }
}

/// From Greek onwards, but for more Latin letters, punctuation and symbols.
fn is_of_another_script(letter: char) -> bool {
    matches!(letter, '\u{370}'..='\u{1dff}' | '\u{1f00}'..='\u{1fff}' | '\u{2c00}'..)
}

/// What the key at that place is on a US keyboard.
fn name_of_place(physical: PhysicalKey) -> Option<String> {
    let PhysicalKey::Code(code) = physical else { return None };
    let name = format!("{code:?}");
    let symbol = match code {
        KeyCode::BracketLeft => "[",
        KeyCode::BracketRight => "]",
        KeyCode::Comma => ",",
        KeyCode::Period => ".",
        KeyCode::Equal => "=",
        KeyCode::Minus => "-",
        _ => ["Key", "Digit", "Numpad"]
            .iter()
            .find_map(|prefix| name.strip_prefix(prefix))?,
    };
    Some(symbol.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::Command;

    fn press(text: &str, code: KeyCode, modifiers: ModifiersState) -> Option<Action> {
        action_for(&Key::Character(text.into()), PhysicalKey::Code(code), modifiers)
    }

    #[test]
    fn alt_and_a_digit_is_a_label_whatever_the_layout_makes_of_it() {
        assert_eq!(
            press("3", KeyCode::Digit3, ModifiersState::ALT),
            Some(Action::UseLabelAt(3))
        );
        assert_eq!(
            press("£", KeyCode::Digit3, ModifiersState::ALT),
            Some(Action::UseLabelAt(3)),
            "a Mac"
        );
        assert_eq!(press("b", KeyCode::KeyB, ModifiersState::ALT), None);
    }

    #[test]
    fn a_latin_layout_is_taken_at_its_word() {
        let none = ModifiersState::empty();
        let shift = ModifiersState::SHIFT;
        assert_eq!(press("ß", KeyCode::Minus, none), None);
        assert_eq!(press("ü", KeyCode::BracketLeft, none), None);
        assert_eq!(
            action_for(&Key::Dead(Some('´')), PhysicalKey::Code(KeyCode::Equal), none),
            None
        );
        assert_eq!(press("´", KeyCode::Equal, none), None);
        assert_eq!(press("/", KeyCode::Digit7, shift), None);
        assert_eq!(press("'", KeyCode::KeyQ, none), None, "Dvorak");
        assert_eq!(
            press("+", KeyCode::BracketRight, none),
            Some(Action::Edit(Command::Grow))
        );
        assert_eq!(press("]", KeyCode::Digit9, none), Some(Action::Resize(1)), "with AltGr");
        assert_eq!(
            press(".", KeyCode::Period, none),
            Some(Action::Resize(1)),
            "a Mac, where ] is Option+6"
        );
    }

    #[test]
    fn the_place_stands_in_for_what_a_layout_lacks() {
        let none = ModifiersState::empty();
        assert_eq!(
            press("&", KeyCode::Digit1, none),
            press("1", KeyCode::Digit1, none),
            "French"
        );
        assert_eq!(
            press("ъ", KeyCode::BracketRight, none),
            Some(Action::Resize(1)),
            "Russian"
        );
        assert_eq!(press("ν", KeyCode::KeyN, none), Some(Action::AddLabel), "Greek");
    }

    #[test]
    fn undo_follows_the_letter_and_then_the_place() {
        let command = if cfg!(target_os = "macos") {
            ModifiersState::SUPER
        } else {
            ModifiersState::CONTROL
        };
        let undo = Some(Action::Edit(Command::Undo));
        assert_eq!(press("z", KeyCode::KeyY, command), undo, "German");
        assert_eq!(press("я", KeyCode::KeyZ, command), undo, "Russian");
        assert_eq!(press("w", KeyCode::KeyZ, command), None, "French, where that key is W");
        assert_eq!(
            press("Z", KeyCode::KeyZ, command | ModifiersState::SHIFT),
            Some(Action::Edit(Command::Redo))
        );
    }
}
