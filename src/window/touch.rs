//! From pens and fingers to pointer events. A pen is the left button, one finger orbits, and two pan and pinch.
//!
//! winit reports both as touches. A pen gives itself away by hovering before it lands, or by its pressure.

use std::collections::BTreeMap;

use glam::DVec2;
use winit::event::{Touch, TouchPhase};

use crate::app::{Button, PointerEvent, ZOOM_PER_NOTCH};
use crate::space::PixelPos;

/// What screens that cannot feel pressure report for a finger.
const FINGER_PRESSURES: [f64; 3] = [0.0, 0.5, 1.0];

#[derive(Default)]
pub struct Touches {
    /// The id of the last one that was seen.
    pen: Option<u64>,
    /// Every contact that has begun and not ended, wherever it is.
    down: Vec<u64>,
    is_pen_down: bool,
    /// Those that move the view.
    fingers: BTreeMap<u64, DVec2>,
}

impl Touches {
    /// `is_on_scene` says that no panel is under the touch.
    pub fn pointer_events(&mut self, touch: &Touch, is_on_scene: bool) -> Vec<PointerEvent> {
        let is_hovering = touch.phase == TouchPhase::Moved && !self.down.contains(&touch.id);
        let has_pressure = touch
            .force
            .is_some_and(|force| !FINGER_PRESSURES.contains(&force.normalized()));
        if is_hovering || touch.phase == TouchPhase::Started && has_pressure && !self.is_pen_down {
            self.pen = Some(touch.id);
        }
        match touch.phase {
            TouchPhase::Started => self.down.push(touch.id),
            TouchPhase::Moved => {}
            TouchPhase::Ended | TouchPhase::Cancelled => self.down.retain(|&id| id != touch.id),
        }
        let at = DVec2::new(touch.location.x, touch.location.y);
        if self.pen == Some(touch.id) {
            self.follow_pen(touch.phase, at, is_on_scene)
        } else {
            self.follow_finger(touch, at, is_on_scene)
        }
    }

    fn follow_pen(&mut self, phase: TouchPhase, at: DVec2, is_on_scene: bool) -> Vec<PointerEvent> {
        let mut events = Vec::new();
        // What touches the screen while the pen is near is the hand that holds it.
        if !std::mem::take(&mut self.fingers).is_empty() {
            events.push(PointerEvent::Interrupted);
        }
        events.push(PointerEvent::Moved(PixelPos::from(at)));
        match phase {
            TouchPhase::Moved => {}
            TouchPhase::Started => {
                self.is_pen_down = true;
                events.extend(is_on_scene.then_some(PointerEvent::Pressed(Button::Left)));
            }
            TouchPhase::Ended | TouchPhase::Cancelled => {
                // A finger may be given the same id later.
                self.pen = None;
                self.is_pen_down = false;
                let has_ended = phase == TouchPhase::Ended;
                events.push(if has_ended {
                    PointerEvent::Released(Button::Left)
                } else {
                    PointerEvent::Interrupted
                });
            }
        }
        events
    }

    fn follow_finger(&mut self, touch: &Touch, at: DVec2, is_on_scene: bool) -> Vec<PointerEvent> {
        let is_known = self.fingers.contains_key(&touch.id);
        match touch.phase {
            TouchPhase::Started if is_on_scene && !self.is_pen_down => {
                self.fingers.insert(touch.id, at);
                if self.fingers.len() == 1 {
                    vec![PointerEvent::Moved(at.into()), PointerEvent::Pressed(Button::Right)]
                } else {
                    vec![PointerEvent::Interrupted]
                }
            }
            TouchPhase::Moved if is_known => self.move_finger(touch.id, at),
            TouchPhase::Ended | TouchPhase::Cancelled if is_known => {
                self.fingers.remove(&touch.id);
                vec![PointerEvent::Released(Button::Right), PointerEvent::Left]
            }
            TouchPhase::Started | TouchPhase::Moved | TouchPhase::Ended | TouchPhase::Cancelled => Vec::new(),
        }
    }

    fn move_finger(&mut self, id: u64, at: DVec2) -> Vec<PointerEvent> {
        let (old_center, old_spread) = self.center_and_spread();
        self.fingers.insert(id, at);
        let (center, spread) = self.center_and_spread();
        let mut events = vec![PointerEvent::Moved(center.into())];
        if self.fingers.len() > 1 {
            events.push(PointerEvent::Panned(center - old_center));
        }
        if spread.min(old_spread) >= 1.0 {
            events.push(PointerEvent::Zoomed((old_spread / spread).log(ZOOM_PER_NOTCH)));
        }
        events
    }

    fn center_and_spread(&self) -> (DVec2, f64) {
        let center = self.fingers.values().sum::<DVec2>() / self.fingers.len() as f64;
        (center, self.fingers.values().map(|at| at.distance(center)).sum())
    }
}

#[cfg(test)]
mod tests {
    use PointerEvent::{Interrupted, Panned, Pressed, Released, Zoomed};
    use TouchPhase::{Ended, Moved, Started};
    use winit::event::{DeviceId, Force};

    use super::*;

    /// Each step is an id, a phase, a place along a line and a pressure. Moves of the pointer are left out.
    fn play(steps: &[(u64, TouchPhase, f64, f64)], is_on_scene: bool) -> Vec<PointerEvent> {
        let mut touches = Touches::default();
        let mut events = Vec::new();
        for &(id, phase, x, pressure) in steps {
            let force = (pressure > 0.0).then_some(Force::Normalized(pressure));
            let touch = Touch {
                device_id: DeviceId::dummy(),
                phase,
                location: (x, 50.0).into(),
                force,
                id,
            };
            events.extend(touches.pointer_events(&touch, is_on_scene));
        }
        events.retain(|event| !matches!(event, PointerEvent::Moved(_) | PointerEvent::Left));
        events
    }

    #[test]
    fn a_pen_paints_whether_it_hovers_or_presses_and_not_through_a_panel() {
        let hovers = [
            (1, Moved, 5.0, 0.0),
            (1, Started, 10.0, 0.5),
            (1, Moved, 20.0, 0.5),
            (1, Ended, 20.0, 0.0),
        ];
        let presses = [(1, Started, 10.0, 0.2), (1, Ended, 20.0, 0.0)];
        for steps in [&hovers[..], &presses] {
            assert_eq!(play(steps, true), [Pressed(Button::Left), Released(Button::Left)]);
            assert_eq!(play(steps, false), [Released(Button::Left)]);
        }
    }

    #[test]
    fn one_finger_orbits_and_never_paints() {
        for pressure in FINGER_PRESSURES {
            let steps = [
                (1, Started, 10.0, pressure),
                (1, Moved, 40.0, pressure),
                (1, Ended, 40.0, 0.0),
            ];
            assert_eq!(play(&steps, true), [Pressed(Button::Right), Released(Button::Right)]);
            assert_eq!(play(&steps, false), []);
        }
    }

    #[test]
    fn two_fingers_keep_the_model_under_them() {
        let events = play(
            &[
                (1, Started, 100.0, 0.0),
                (2, Started, 200.0, 0.0),
                (2, Moved, 300.0, 0.0),
            ],
            true,
        );
        let [Pressed(Button::Right), Interrupted, Panned(shift), Zoomed(notches)] = events[..] else {
            panic!("{events:?}");
        };
        assert_eq!(shift, DVec2::new(50.0, 0.0));
        assert!((ZOOM_PER_NOTCH.powf(notches) - 0.5).abs() < 1e-12);
    }

    #[test]
    fn a_resting_hand_neither_turns_the_model_nor_ends_the_stroke() {
        let steps = [
            (1, Started, 200.0, 0.0),
            (2, Started, 10.0, 0.3),
            (3, Started, 220.0, 0.7),
            (1, Moved, 260.0, 0.0),
            (1, Ended, 260.0, 0.0),
            (2, Ended, 20.0, 0.0),
        ];
        assert_eq!(
            play(&steps, true),
            [
                Pressed(Button::Right),
                Interrupted,
                Pressed(Button::Left),
                Released(Button::Left)
            ]
        );
    }
}
