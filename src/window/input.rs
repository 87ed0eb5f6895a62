//! From the platform's events to actions.

use winit::event::{KeyEvent, WindowEvent};
use winit::keyboard::ModifiersState;

use super::keys;
use super::mouse::Mouse;
use super::touch::Touches;
use crate::app::{Action, App, PointerEvent, Setting, bindings};

/// What the panels have a claim on.
pub struct Focus {
    /// A text field or a menu is taking keys.
    pub panels_have_keys: bool,
    pub scene_has_pointer: bool,
}

#[derive(Default)]
pub struct Input {
    modifiers: ModifiersState,
    mouse: Mouse,
    touches: Touches,
}

impl Input {
    pub fn actions_for(&mut self, event: WindowEvent, app: &App, focus: &Focus) -> Vec<Action> {
        if let WindowEvent::Touch(touch) = &event {
            let events = self.touches.pointer_events(touch, focus.scene_has_pointer);
            return events.into_iter().map(Action::Pointer).collect();
        }
        self.action_for(event, app, focus).into_iter().collect()
    }

    fn action_for(&mut self, event: WindowEvent, app: &App, focus: &Focus) -> Option<Action> {
        match event {
            WindowEvent::CloseRequested => Some(Action::Quit),
            WindowEvent::KeyboardInput {
                event,
                is_synthetic: false,
                ..
            } => self.key_action(&event, app, focus),
            WindowEvent::DroppedFile(path) => app.prompt().is_none().then_some(Action::Open(path)),
            WindowEvent::Resized(size) => {
                let is_as_asked = app
                    .launch()
                    .view
                    .size
                    .is_some_and(|asked| (asked.width, asked.height) == size.into());
                let is_users_choice = size.width > 0 && size.height > 0 && !is_as_asked;
                let in_points = size.to_logical::<f64>(app.pointer().pixels_per_point);
                is_users_choice.then_some(Action::Set(Setting::WindowSize(in_points.into())))
            }
            other => self.pointer_event(&other, app, focus).map(Action::Pointer),
        }
    }

    fn pointer_event(&mut self, event: &WindowEvent, app: &App, focus: &Focus) -> Option<PointerEvent> {
        match *event {
            WindowEvent::ModifiersChanged(modifiers) => {
                self.modifiers = modifiers.state();
                Some(PointerEvent::ShiftChanged(self.modifiers.shift_key()))
            }
            WindowEvent::ScaleFactorChanged { scale_factor, .. } => {
                Some(PointerEvent::PixelsPerPointChanged(scale_factor))
            }
            WindowEvent::Focused(false) => Some(PointerEvent::Interrupted),
            _ => {
                let found = self
                    .mouse
                    .pointer_event(event, self.modifiers, app.pointer().pixels_per_point)?;
                // A drag that began on the scene must see its moves and its end, even over a panel.
                let is_always_passed_on = matches!(
                    found,
                    PointerEvent::Moved(_) | PointerEvent::Left | PointerEvent::Released(_)
                );
                (is_always_passed_on || focus.scene_has_pointer).then_some(found)
            }
        }
    }

    #[cfg(target_os = "macos")]
    pub fn is_command(&self, event: &KeyEvent, letter: &str) -> bool {
        event.state.is_pressed() && self.modifiers == ModifiersState::SUPER && event.logical_key == *letter
    }

    fn key_action(&self, event: &KeyEvent, app: &App, focus: &Focus) -> Option<Action> {
        if !event.state.is_pressed() {
            return None;
        }
        let action = keys::action_for(&event.logical_key, event.physical_key, self.modifiers)?;
        let is_for_files = matches!(
            action,
            Action::Save | Action::Export | Action::Quit | Action::ChooseFile(_)
        );
        let is_typing = focus.panels_have_keys && !is_for_files;
        let is_unwanted_repeat = event.repeat && !bindings::repeats(&action);
        (app.accepts_key_for(&action) && !is_typing && !is_unwanted_repeat).then_some(action)
    }
}
