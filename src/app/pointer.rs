//! Mouse gestures on the scene. What a gesture is, and the frame that it acts on, are fixed at the press.

use std::time::{Duration, Instant};

use glam::DVec2;
use winit::event::MouseButton;

use super::bindings::{self, Gesture};
use super::tool::Tool;
use super::ui::Tab;
use super::viewer::Viewer;
use crate::editor::{Command, Context};
use crate::mesh::Label;
use crate::paint::{Hit, StrokeId, next_revision};
use crate::space::{Move, PixelPos};

const DRAG_THRESHOLD_POINTS: f64 = 4.0;
const ORBIT_DEGREES_PER_POINT: f64 = 0.35;
const ZOOM_PER_NOTCH: f64 = 0.85;
const DOUBLE_CLICK_TIME: Duration = Duration::from_millis(450);

enum Drag {
    Orbit,
    Pan,
    Brush,
    Lasso(Vec<PixelPos>),
}

struct Press {
    button: MouseButton,
    start: PixelPos,
    last: PixelPos,
    has_moved: bool,
    drag: Drag,
    /// The tool that a release without a drag applies.
    tool: Option<Tool>,
    context: Context,
}

#[derive(Default)]
pub struct Pointer {
    pub position: Option<PixelPos>,
    pub shift: bool,
    pub pixels_per_point: f64,
    press: Option<Press>,
    last_right_click: Option<(Instant, PixelPos)>,
}

impl Pointer {
    pub fn is_pressed(&self) -> bool {
        self.press.is_some()
    }

    pub fn is_painting(&self) -> bool {
        self.press.as_ref().is_some_and(|press| matches!(press.drag, Drag::Brush | Drag::Lasso(_)))
    }

    pub fn is_navigating(&self) -> bool {
        self.press.as_ref().is_some_and(|press| press.has_moved) && !self.is_painting()
    }

    pub fn lasso(&self) -> Option<&[PixelPos]> {
        if let Drag::Lasso(outline) = &self.press.as_ref()?.drag { Some(outline) } else { None }
    }

    pub fn cancel(&mut self) {
        self.press = None;
    }
}

fn distance(a: PixelPos, b: PixelPos) -> f64 {
    DVec2::from(a).distance(b.into())
}

impl Viewer {
    pub fn hit_on_screen(&self, at: PixelPos) -> Option<Hit> {
        self.document.editor.screen_picker(self.on_screen.as_ref()?).hit(at)
    }

    pub fn press(&mut self, button: MouseButton) {
        let gesture = bindings::gesture(button, self.pointer.shift).filter(|_| !self.pointer.is_pressed());
        let (Some(gesture), Some(at), Some(frame)) = (gesture, self.pointer.position, self.on_screen) else { return };
        let mut context = Context { frame, ..self.document.editor.context() };
        if gesture == (Gesture::Tool { erases: true }) {
            context.label = Label::NONE;
        }
        let tool = matches!(gesture, Gesture::Tool { .. }).then_some(self.tool);
        let drag = match tool {
            Some(Tool::Brush) if self.hit_on_screen(at).is_some() => {
                context.stroke = Some(StrokeId(next_revision()));
                self.document.submit(Command::Brush(self.settings.brush_radius, vec![at]), context);
                Drag::Brush
            }
            Some(Tool::Lasso) => Drag::Lasso(vec![at]),
            _ if gesture == Gesture::Pan => Drag::Pan,
            _ => Drag::Orbit,
        };
        self.pointer.press = Some(Press { button, start: at, last: at, has_moved: false, drag, tool, context });
    }

    pub fn move_pointer(&mut self, at: PixelPos) {
        self.pointer.position = Some(at);
        let Some(press) = &mut self.pointer.press else { return };
        press.has_moved |= distance(at, press.start) > DRAG_THRESHOLD_POINTS * self.pointer.pixels_per_point;
        if !press.has_moved && !matches!(press.drag, Drag::Brush) {
            return;
        }
        let from = std::mem::replace(&mut press.last, at);
        let (shift, context) = (DVec2::from(at) - DVec2::from(from), Context { resumes: true, ..press.context });
        let turn = shift * ORBIT_DEGREES_PER_POINT / self.pointer.pixels_per_point;
        let command = match &mut press.drag {
            Drag::Orbit => Command::Navigate(Move::Orbit(-turn.x, turn.y)),
            Drag::Pan => Command::Navigate(Move::Pan(shift)),
            Drag::Brush => Command::Brush(self.settings.brush_radius, vec![from, at]),
            Drag::Lasso(outline) => return outline.push(at),
        };
        self.document.submit(command, context);
    }

    pub fn release(&mut self, button: MouseButton) {
        let Some(press) = self.pointer.press.take_if(|press| press.button == button) else { return };
        match (press.drag, press.tool) {
            (Drag::Brush, _) => {}
            (Drag::Lasso(outline), _) if press.has_moved => {
                self.document.submit(Command::Lasso(outline), press.context)
            }
            _ if press.has_moved => {}
            (_, Some(tool)) => self.click(tool, press.start, press.context),
            _ if button == MouseButton::Right => self.right_click(press.start),
            _ => {}
        }
    }

    fn click(&mut self, tool: Tool, at: PixelPos, context: Context) {
        let screen = self.document.editor.screen_picker(&context.frame);
        match tool.click(at, &self.settings) {
            Some(command) => {
                let started = Instant::now();
                self.document.submit(command, context);
                log::debug!("click: {:.2} ms", started.elapsed().as_secs_f64() * 1e3);
            }
            None if tool == Tool::Measure => self.probes.measure(&screen, at, self.pointer.pixels_per_point),
            None => {
                self.probes.inspect(&screen, at);
                self.panels.tab.get_or_insert(Tab::Point);
            }
        }
    }

    fn right_click(&mut self, at: PixelPos) {
        let is_second = self.pointer.last_right_click.take().is_some_and(|(when, first)| {
            when.elapsed() < DOUBLE_CLICK_TIME
                && distance(at, first) <= DRAG_THRESHOLD_POINTS * self.pointer.pixels_per_point
        });
        match self.hit_on_screen(at).filter(|_| is_second) {
            Some(hit) => self.submit(Command::Navigate(Move::CenterOn(hit.position))),
            None => self.pointer.last_right_click = Some((Instant::now(), at)),
        }
    }

    /// Towards the surface under the cursor or, over the background, the point level with the target.
    pub fn zoom(&mut self, notches: f64) {
        let Some(at) = self.pointer.position.filter(|_| !self.pointer.is_painting()) else { return };
        let editor = &self.document.editor;
        let frame = editor.view.frame();
        let distance = editor.screen_picker(&frame).nearest(at).map_or(frame.focus_distance, |crossing| crossing.t);
        let anchor = frame.world_from_object.transform_point3(frame.line_of_sight(at).at(distance));
        self.submit(Command::Navigate(Move::Zoom(ZOOM_PER_NOTCH.powf(notches), anchor)));
    }
}
