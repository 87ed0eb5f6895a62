//! The second viewport. The CPU renderer draws it, which lets it tint what the main camera culls and clips.

use egui::{
    Align2, Color32, ColorImage, FontId, Painter, Rect, Response, RichText, Sense, Slider, TextureHandle, Ui, pos2,
    vec2,
};
use glam::{DVec2, DVec3};

use crate::app::{Action, App, ObserverSize, SMALL_MESH, SMALLEST_PROXY, Workspace};
use crate::scene::Style;
use crate::space::clip::Clipper;
use crate::space::{Frame, PixelPos, Size};
use crate::trace::observer::{CLIPPED, CULLED, Guide, Observer, SPACES};
use crate::ui::overlay::strokes::StrokePainter;
use crate::ui::widgets::matrix;
use crate::ui::widgets::theme::{ACCENT, AXES, from_unit};

const SMALL_HEIGHT: f32 = 236.0;
const CONTROLS_HEIGHT: f32 = 60.0;

/// What the picture depends on.
#[derive(PartialEq)]
struct Inputs {
    observer: Observer,
    frame: Frame,
    style: Style,
    ray_through: Option<PixelPos>,
    paint_state: u64,
    visibility_revision: u64,
    size: Size,
    /// A texture belongs to one egui context, which a new GPU device replaces.
    context: egui::Context,
}

struct Drawn {
    inputs: Inputs,
    texture: TextureHandle,
    guides: Vec<(Guide, [DVec2; 2])>,
    frame: Frame,
}

#[derive(Default)]
pub struct ObserverView {
    observer: Observer,
    drawn: Option<Drawn>,
}

impl ObserverView {
    /// `ray_through` is the pixel of the main view whose ray is shown. A large observer takes all the room.
    pub fn show(
        &mut self,
        app: &App,
        workspace: &Workspace,
        ray_through: Option<PixelPos>,
        ui: &mut Ui,
        actions: &mut Vec<Action>,
    ) {
        let is_small = app.panels().observer_size == ObserverSize::Small;
        let height = if is_small {
            SMALL_HEIGHT
        } else {
            (ui.available_height() - CONTROLS_HEIGHT).max(1.0)
        };
        let (response, painter) = ui.allocate_painter(vec2(ui.available_width(), height), Sense::DRAG);
        self.orbit(&response.clone().on_hover_cursor(egui::CursorIcon::Grab), ui);
        self.observer.space = app.panels().observer_space;
        egui::Frame::NONE
            .inner_margin(vec2(if is_small { 0.0 } else { 8.0 }, 0.0))
            .show(ui, |ui| {
                ui.horizontal(|ui| choose_space(self.observer.space, ui, actions));
                ui.horizontal(|ui| {
                    choose_size(app.panels().observer_size, ui, actions);
                    legend(ui);
                });
            });

        let editor = workspace.editor();
        let pixels = response.rect.size() * ui.pixels_per_point();
        let inputs = Inputs {
            observer: self.observer,
            frame: editor.view().frame(),
            style: editor.style(),
            ray_through,
            paint_state: editor.paint().state(),
            visibility_revision: editor.paint().visibility_revision(),
            size: Size {
                width: (pixels.x as u32).max(1),
                height: (pixels.y as u32).max(1),
            },
            context: ui.ctx().clone(),
        };
        if self.drawn.as_ref().is_none_or(|drawn| drawn.inputs != inputs) {
            self.redraw(workspace, inputs);
        }
        if let Some(drawn) = &self.drawn {
            drawn.paint(&painter, response.rect);
        }
    }

    fn orbit(&mut self, response: &Response, ui: &Ui) {
        let observer = &mut self.observer;
        observer.yaw_degrees -= 0.5 * f64::from(response.drag_delta().x);
        observer.pitch_degrees = (observer.pitch_degrees + 0.5 * f64::from(response.drag_delta().y)).clamp(-90.0, 90.0);
        if response.hovered() {
            let scrolled = f64::from(ui.input(|input| input.smooth_scroll_delta.y));
            observer.zoom = (observer.zoom * (scrolled / 300.0).exp()).clamp(0.3, 30.0);
        }
    }

    fn redraw(&mut self, workspace: &Workspace, inputs: Inputs) {
        let editor = workspace.editor();
        let mut scene = editor.scene();
        if editor.mesh().geometry.primitive_count() > SMALL_MESH {
            let Some(proxy) = workspace.document().derived().proxy(SMALLEST_PROXY) else {
                return;
            };
            scene = scene.simplified(proxy);
        }
        let observation = self
            .observer
            .observe(&scene, inputs.ray_through, editor.view().world_up, inputs.size);
        self.drawn = observation.map(|observation| {
            let size = [inputs.size.width as usize, inputs.size.height as usize];
            let image = ColorImage::from_rgba_unmultiplied(size, observation.picture.pixels().as_flattened());
            let texture = inputs.context.load_texture("observer", image, Default::default());
            Drawn {
                inputs,
                texture,
                guides: observation.guides,
                frame: observation.frame,
            }
        });
    }
}

fn choose_space(old: f64, ui: &mut Ui, actions: &mut Vec<Action>) {
    let mut space = old;
    ui.spacing_mut().slider_width = (ui.available_width() - 236.0).clamp(40.0, 240.0);
    let slider = ui.add(Slider::new(&mut space, 0.0..=3.0).show_value(false).smart_aim(false));
    slider.on_hover_text("Carry the scene from one space into the next");
    for (place, name) in (0..).map(f64::from).zip(SPACES) {
        if ui.selectable_label((old - place).abs() < 0.5, name).clicked() {
            space = place;
        }
    }
    actions.extend((space != old).then_some(Action::ObserveSpace(space)));
}

fn choose_size(old: ObserverSize, ui: &mut Ui, actions: &mut Vec<Action>) {
    ui.spacing_mut().item_spacing.x = 2.0;
    for (size, name) in [
        (ObserverSize::Small, "Small"),
        (ObserverSize::Half, "Half"),
        (ObserverSize::Whole, "Whole"),
    ] {
        if ui
            .selectable_label(size == old, name)
            .on_hover_text("How much of the window it takes")
            .clicked()
        {
            actions.push(Action::ResizeObserver(size));
        }
    }
}

fn legend(ui: &mut Ui) {
    for (text, stripes) in [("culled", CULLED.map(from_unit)), ("clipped", CLIPPED.map(from_unit))] {
        ui.add_space(10.0);
        let (swatch, _) = ui.allocate_exact_size(vec2(16.0, 12.0), Sense::hover());
        for stripe in 0..4 {
            let rect = Rect::from_min_size(swatch.min + vec2(4.0 * stripe as f32, 0.0), vec2(4.0, 12.0));
            ui.painter().rect_filled(rect, 0.0, stripes[stripe % 2]);
        }
        ui.label(RichText::new(text).small());
    }
}

impl Drawn {
    fn paint(&self, painter: &Painter, rect: Rect) {
        painter.image(
            self.texture.id(),
            rect,
            Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)),
            Color32::WHITE,
        );
        let place = |pixel: DVec2| rect.min + vec2(pixel.x as f32, pixel.y as f32) / painter.pixels_per_point();
        let ink = if self.inputs.style.background.is_light() {
            Color32::BLACK
        } else {
            Color32::WHITE
        };
        for (guide, ends) in &self.guides {
            let stroke = match *guide {
                Guide::Frustum => (1.0, ink.gamma_multiply(0.8)),
                Guide::Apex => (1.0, ink.gamma_multiply(0.3)),
                Guide::CameraAxis(axis) => (2.0, AXES[axis]),
                Guide::SpaceAxis(axis) => (1.0, AXES[axis].gamma_multiply(0.7)),
                Guide::Ray => (1.5, ACCENT),
            };
            let [from, to] = ends.map(place);
            painter.line_segment([from, to], stroke);
            let write = |at, text: &str, color| {
                painter.text(at, Align2::CENTER_CENTER, text, FontId::proportional(14.0), color)
            };
            if let Guide::CameraAxis(axis) | Guide::SpaceAxis(axis) = *guide {
                write(to + 9.0 * (to - from).normalized(), ["x", "y", "z"][axis], AXES[axis]);
            }
            if *guide == Guide::CameraAxis(0) {
                painter.circle_filled(from, 3.5, ink);
                write(from + vec2(0.0, 26.0), "eye", ink);
            }
        }

        let clipper = Clipper::new(&self.frame);
        let object_from_world = self.inputs.frame.world_from_object.inverse();
        let project = |ends: [DVec3; 2]| {
            Some(
                clipper
                    .segment(ends.map(|end| object_from_world.transform_point3(end)))?
                    .map(place),
            )
        };
        let is_on_light = self.inputs.style.background.is_light();
        StrokePainter {
            painter,
            is_on_light,
            project: &project,
        }
        .paint(&matrix::pointed_at(painter.ctx()));
    }
}
