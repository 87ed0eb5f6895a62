//! From the platform's events to actions.

use winit::event::{ElementState, KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::ModifiersState;

use super::keys;
use crate::app::{Action, App, Button, PointerEvent, Setting, bindings};
use crate::space::PixelPos;

const PIXELS_PER_NOTCH: f64 = 60.0;
const NOTCHES_PER_PINCH: f64 = 6.0;

/// What the panels have a claim on.
pub struct Focus {
    /// A text field or a menu is taking keys.
    pub panels_have_keys: bool,
    pub scene_has_pointer: bool,
}

#[derive(Default)]
pub struct Input {
    modifiers: ModifiersState,
}

impl Input {
    pub fn action_for(&mut self, event: WindowEvent, app: &App, focus: &Focus) -> Option<Action> {
        match event {
            WindowEvent::CloseRequested => Some(Action::Quit),
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } => self.key_action(&event, app, focus),
            WindowEvent::DroppedFile(path) => app.prompt().is_none().then_some(Action::Open(path)),
            WindowEvent::Resized(size) => {
                let is_as_asked =
                    app.launch().view.size.is_some_and(|asked| (asked.width, asked.height) == size.into());
                let is_users_choice = size.width > 0 && size.height > 0 && !is_as_asked;
                let in_points = size.to_logical::<f64>(app.pointer().pixels_per_point);
                is_users_choice.then_some(Action::Set(Setting::WindowSize(in_points.into())))
            }
            other => self.pointer_event(&other, focus).map(Action::Pointer),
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
        let is_for_files = matches!(action, Action::Save | Action::Export | Action::Quit | Action::ChooseFile(_));
        let is_typing = focus.panels_have_keys && !is_for_files;
        let is_unwanted_repeat = event.repeat && !bindings::repeats(&action);
        (app.accepts_key_for(&action) && !is_typing && !is_unwanted_repeat).then_some(action)
    }

    fn pointer_event(&mut self, event: &WindowEvent, focus: &Focus) -> Option<PointerEvent> {
        let on_scene = |event: PointerEvent| focus.scene_has_pointer.then_some(event);
        match *event {
            WindowEvent::ModifiersChanged(modifiers) => {
                self.modifiers = modifiers.state();
                Some(PointerEvent::ShiftChanged(self.modifiers.shift_key()))
            }
            WindowEvent::ScaleFactorChanged { scale_factor, .. } => {
                Some(PointerEvent::PixelsPerPointChanged(scale_factor))
            }
            WindowEvent::CursorMoved { position, .. } => {
                Some(PointerEvent::Moved(PixelPos::new(centered(position.x), centered(position.y))))
            }
            WindowEvent::CursorLeft { .. } => Some(PointerEvent::Left),
            WindowEvent::Focused(false) => Some(PointerEvent::Interrupted),
            WindowEvent::MouseInput { state: ElementState::Released, button, .. } => {
                Some(PointerEvent::Released(known_button(button)?))
            }
            WindowEvent::MouseInput { button, .. } => on_scene(PointerEvent::Pressed(known_button(button)?)),
            WindowEvent::MouseWheel { delta: MouseScrollDelta::LineDelta(_, notches), .. } => {
                on_scene(PointerEvent::Zoomed(notches.into()))
            }
            WindowEvent::MouseWheel { delta: MouseScrollDelta::PixelDelta(pixels), .. } => {
                on_scene(PointerEvent::Zoomed(pixels.y / PIXELS_PER_NOTCH))
            }
            WindowEvent::PinchGesture { delta, .. } => on_scene(PointerEvent::Zoomed(NOTCHES_PER_PINCH * delta)),
            _ => None,
        }
    }
}

/// Whole numbers name a pixel, and what a pixel shows is at its centre.
fn centered(coordinate: f64) -> f64 {
    if coordinate.fract() == 0.0 { coordinate + 0.5 } else { coordinate }
}

fn known_button(button: MouseButton) -> Option<Button> {
    match button {
        MouseButton::Left => Some(Button::Left),
        MouseButton::Right => Some(Button::Right),
        MouseButton::Middle => Some(Button::Middle),
        MouseButton::Back | MouseButton::Forward | MouseButton::Other(_) => None,
    }
}
