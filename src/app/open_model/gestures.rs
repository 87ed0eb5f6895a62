//! Mouse gestures on the scene. What a gesture is, and the frame that it acts on, are fixed at the press.

use std::time::{Duration, Instant};

use glam::DVec2;

use super::tool::{Tool, ToolSetup};
use crate::editor::{Command, Context};
use crate::labels::Label;
use crate::paint::{StrokeId, next_revision};
use crate::space::{Move, PixelPos};

const DRAG_THRESHOLD_POINTS: f64 = 4.0;
const ORBIT_DEGREES_PER_POINT: f64 = 0.35;
const DOUBLE_CLICK_TIME: Duration = Duration::from_millis(450);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Button {
    Left,
    Right,
    Middle,
}

/// What a button is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// The current tool, which falls back to orbiting where a drag means nothing to it.
    Paint,
    Erase,
    Orbit,
    Pan,
}

/// The state of the device, whatever model is open.
#[derive(Clone, Copy)]
pub struct Pointer {
    pub position: Option<PixelPos>,
    pub shift: bool,
    pub pixels_per_point: f64,
}

impl Default for Pointer {
    fn default() -> Self {
        Self {
            position: None,
            shift: false,
            pixels_per_point: 1.0,
        }
    }
}

impl Pointer {
    fn are_apart(&self, a: PixelPos, b: PixelPos) -> bool {
        DVec2::from(a).distance(b.into()) > DRAG_THRESHOLD_POINTS * self.pixels_per_point
    }
}

/// What a gesture asks for.
pub enum Effect {
    Submit(Command, Context),
    Click(ToolSetup, PixelPos, Context),
    Band([PixelPos; 2], Context),
    OrbitAround(PixelPos),
}

enum Drag {
    Orbit,
    Pan,
    Brush { radius: f64 },
    Lasso(Vec<PixelPos>),
    Band,
}

/// The circumstances of a press.
pub struct Press {
    pub button: Button,
    pub role: Role,
    pub at: PixelPos,
    pub tool: ToolSetup,
    pub context: Context,
}

struct Held {
    press: Press,
    drag: Drag,
    last: PixelPos,
    has_moved: bool,
}

#[derive(Default)]
pub struct Gestures {
    held: Option<Held>,
    last_right_click: Option<(Instant, PixelPos)>,
}

impl Gestures {
    pub fn is_pressed(&self) -> bool {
        self.held.is_some()
    }

    pub fn is_painting(&self) -> bool {
        self.held
            .as_ref()
            .is_some_and(|held| matches!(held.drag, Drag::Brush { .. } | Drag::Lasso(_) | Drag::Band))
    }

    pub fn is_navigating(&self) -> bool {
        self.held.as_ref().is_some_and(|held| held.has_moved) && !self.is_painting()
    }

    pub fn lasso(&self) -> Option<&[PixelPos]> {
        if let Drag::Lasso(outline) = &self.held.as_ref()?.drag {
            Some(outline)
        } else {
            None
        }
    }

    /// Where its drag began, and where it is now.
    pub fn band(&self) -> Option<[PixelPos; 2]> {
        let held = self.held.as_ref()?;
        matches!(held.drag, Drag::Band).then_some([held.press.at, held.last])
    }

    pub fn cancel(&mut self) {
        self.held = None;
    }

    /// A second button is ignored while one is held.
    pub fn press(&mut self, mut press: Press, is_on_model: impl Fn() -> bool) -> Option<Effect> {
        if self.is_pressed() {
            return None;
        }
        if press.role == Role::Erase {
            press.context.label = Label::NONE;
        }
        let uses_tool = matches!(press.role, Role::Paint | Role::Erase);
        let drag = match press.tool.tool {
            Tool::Brush if uses_tool && is_on_model() => Drag::Brush {
                radius: press.tool.brush_radius,
            },
            Tool::Band if uses_tool && is_on_model() => Drag::Band,
            Tool::Lasso if uses_tool => Drag::Lasso(vec![press.at]),
            _ if press.role == Role::Pan => Drag::Pan,
            _ => Drag::Orbit,
        };

        // Only the brush acts at the press. All of its stroke is one step of undo.
        let mut effect = None;
        if let Drag::Brush { radius } = drag {
            press.context.stroke = Some(StrokeId(next_revision()));
            effect = Some(Effect::Submit(Command::Brush(radius, vec![press.at]), press.context));
        }
        self.held = Some(Held {
            last: press.at,
            has_moved: false,
            press,
            drag,
        });
        effect
    }

    pub fn move_to(&mut self, at: PixelPos, pointer: &Pointer) -> Option<Effect> {
        let held = self.held.as_mut()?;
        // A hand trembles, so a press is no drag until the pointer has gone some way.
        held.has_moved |= pointer.are_apart(at, held.press.at);
        if !held.has_moved && !matches!(held.drag, Drag::Brush { .. }) {
            return None;
        }
        let from = std::mem::replace(&mut held.last, at);
        let shift = DVec2::from(at) - DVec2::from(from);
        let command = match &mut held.drag {
            Drag::Orbit => {
                let degrees = shift * ORBIT_DEGREES_PER_POINT / pointer.pixels_per_point;
                Command::Navigate(Move::Orbit(-degrees.x, degrees.y))
            }
            Drag::Pan => Command::Navigate(Move::Pan(shift)),
            Drag::Brush { radius } => Command::Brush(*radius, vec![from, at]),
            Drag::Band => return None,
            Drag::Lasso(outline) => {
                outline.push(at);
                return None;
            }
        };
        Some(Effect::Submit(
            command,
            Context {
                resumes: true,
                ..held.press.context
            },
        ))
    }

    pub fn release(&mut self, button: Button, pointer: &Pointer) -> Option<Effect> {
        let Held {
            press,
            drag,
            has_moved,
            last,
        } = self.held.take_if(|held| held.press.button == button)?;
        match drag {
            Drag::Brush { .. } => None,
            Drag::Lasso(outline) if has_moved => Some(Effect::Submit(Command::Lasso(outline), press.context)),
            Drag::Band => has_moved.then_some(Effect::Band([press.at, last], press.context)),
            Drag::Orbit | Drag::Pan if has_moved => None,
            Drag::Lasso(_) | Drag::Orbit | Drag::Pan => self.click(&press, pointer),
        }
    }

    fn click(&mut self, press: &Press, pointer: &Pointer) -> Option<Effect> {
        if matches!(press.role, Role::Paint | Role::Erase) {
            return Some(Effect::Click(press.tool, press.at, press.context));
        }
        if press.button != Button::Right {
            return None;
        }
        // A double click with the right button chooses the point to orbit around.
        if let Some((when, first)) = self.last_right_click.take()
            && when.elapsed() < DOUBLE_CLICK_TIME
            && !pointer.are_apart(press.at, first)
        {
            return Some(Effect::OrbitAround(press.at));
        }
        self.last_right_click = Some((Instant::now(), press.at));
        None
    }
}
