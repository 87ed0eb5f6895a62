//! From a mouse or a trackpad to pointer events.

use glam::DVec2;
use winit::event::{ElementState, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::ModifiersState;

use crate::app::{Button, PointerEvent};
use crate::space::PixelPos;

const POINTS_PER_NOTCH: f64 = 60.0;
const NOTCHES_PER_PINCH: f64 = 6.0;

pub struct Mouse {
    /// As on a Mac, which reports it as the left button.
    is_ctrl_click_right: bool,
    /// What the last press of the left button stood for. Ctrl may be let go before the button is.
    left_means: Button,
}

impl Default for Mouse {
    fn default() -> Self {
        Self {
            is_ctrl_click_right: cfg!(target_os = "macos"),
            left_means: Button::Left,
        }
    }
}

impl Mouse {
    pub fn pointer_event(
        &mut self,
        event: &WindowEvent,
        modifiers: ModifiersState,
        pixels_per_point: f64,
    ) -> Option<PointerEvent> {
        match *event {
            WindowEvent::CursorMoved { position, .. } => Some(PointerEvent::Moved(PixelPos::new(
                centered(position.x),
                centered(position.y),
            ))),
            WindowEvent::CursorLeft { .. } => Some(PointerEvent::Left),
            WindowEvent::MouseInput { state, button, .. } => self.button_event(state, button, modifiers),
            WindowEvent::MouseWheel { delta, .. } => Some(scroll_event(delta, modifiers, pixels_per_point)),
            WindowEvent::PinchGesture { delta, .. } if delta.is_finite() => {
                Some(PointerEvent::Zoomed(NOTCHES_PER_PINCH * delta))
            }
            _ => None,
        }
    }

    fn button_event(
        &mut self,
        state: ElementState,
        button: MouseButton,
        modifiers: ModifiersState,
    ) -> Option<PointerEvent> {
        if state.is_pressed() && button == MouseButton::Left {
            let is_right = self.is_ctrl_click_right && modifiers.control_key();
            self.left_means = if is_right { Button::Right } else { Button::Left };
        }
        let button = match button {
            MouseButton::Left => self.left_means,
            MouseButton::Right => Button::Right,
            MouseButton::Middle => Button::Middle,
            MouseButton::Back | MouseButton::Forward | MouseButton::Other(_) => return None,
        };
        Some(if state.is_pressed() {
            PointerEvent::Pressed(button)
        } else {
            PointerEvent::Released(button)
        })
    }
}

fn scroll_event(delta: MouseScrollDelta, modifiers: ModifiersState, pixels_per_point: f64) -> PointerEvent {
    let pixels_per_notch = POINTS_PER_NOTCH * pixels_per_point;
    let notches = match delta {
        MouseScrollDelta::LineDelta(x, y) => DVec2::new(x.into(), y.into()),
        MouseScrollDelta::PixelDelta(pixels) => DVec2::new(pixels.x, pixels.y) / pixels_per_notch,
    };
    if modifiers.shift_key() {
        PointerEvent::Panned(notches * pixels_per_notch)
    } else {
        PointerEvent::Zoomed(notches.y)
    }
}

/// Whole numbers name a pixel, and what a pixel shows is at its centre.
fn centered(coordinate: f64) -> f64 {
    if coordinate.fract() == 0.0 {
        coordinate + 0.5
    } else {
        coordinate
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ctrl_click_on_a_mac_is_the_right_button_until_it_is_released() {
        for (is_mac, button) in [(true, Button::Right), (false, Button::Left)] {
            let mut mouse = Mouse {
                is_ctrl_click_right: is_mac,
                ..Mouse::default()
            };
            let mut left = |state, modifiers| mouse.button_event(state, MouseButton::Left, modifiers).unwrap();
            assert_eq!(
                left(ElementState::Pressed, ModifiersState::CONTROL),
                PointerEvent::Pressed(button)
            );
            assert_eq!(
                left(ElementState::Released, ModifiersState::empty()),
                PointerEvent::Released(button)
            );
            assert_eq!(
                left(ElementState::Pressed, ModifiersState::empty()),
                PointerEvent::Pressed(Button::Left)
            );
        }
    }

    #[test]
    fn two_fingers_zoom_alike_at_any_scale_and_pan_with_shift() {
        for scale in [1.0, 2.0] {
            let swipe = MouseScrollDelta::PixelDelta((15.0 * scale, 30.0 * scale).into());
            assert_eq!(
                scroll_event(swipe, ModifiersState::empty(), scale),
                PointerEvent::Zoomed(0.5)
            );
            let panned = PointerEvent::Panned(DVec2::new(15.0, 30.0) * scale);
            assert_eq!(scroll_event(swipe, ModifiersState::SHIFT, scale), panned);
        }
    }
}
