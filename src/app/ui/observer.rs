//! The second viewport. The CPU renderer draws it, which lets it tint what the main camera culls and clips.

use egui::{Color32, ColorImage, Rect, RichText, Sense, Slider, TextureHandle, Ui, pos2, vec2};
use glam::DVec2;

use super::theme::{ACCENT, AXES};
use crate::app::document::{SMALL_MESH, SMALLEST_STAND_IN};
use crate::app::viewer::Viewer;
use crate::scene::Style;
use crate::space::{Frame, PixelPos, Size};
use crate::trace::observer::{CLIPPED, CULLED, Guide, Observer, SPACES};

const HEIGHT: f32 = 236.0;

/// What the picture depends on.
type Terms = (Observer, Frame, Style, Option<PixelPos>, u64, Size);

struct Drawn {
    terms: Terms,
    texture: TextureHandle,
    guides: Vec<(Guide, [DVec2; 2])>,
    /// A texture belongs to one egui context, which a new GPU device replaces.
    context: egui::Context,
}

#[derive(Default)]
pub struct State {
    pub is_open: bool,
    observer: Observer,
    drawn: Option<Drawn>,
}

pub fn show(viewer: &mut Viewer, ui: &mut Ui, inspected: Option<PixelPos>) {
    let (response, painter) = ui.allocate_painter(vec2(ui.available_width(), HEIGHT), Sense::DRAG);
    let observer = &mut viewer.panels.observer.observer;
    observer.yaw_degrees -= 0.5 * f64::from(response.drag_delta().x);
    observer.pitch_degrees = (observer.pitch_degrees + 0.5 * f64::from(response.drag_delta().y)).clamp(-90.0, 90.0);
    if response.hovered() {
        observer.zoom =
            (observer.zoom * f64::from(ui.input(|input| input.smooth_scroll_delta.y) / 300.0).exp()).clamp(0.3, 30.0);
    }
    ui.horizontal(|ui| {
        ui.spacing_mut().slider_width = 110.0;
        ui.add(Slider::new(&mut observer.space, 0.0..=3.0).show_value(false).smart_aim(false));
        for (space, name) in (0..).map(f64::from).zip(SPACES) {
            if ui.selectable_label((observer.space - space).abs() < 0.5, name).clicked() {
                observer.space = space;
            }
        }
    });
    ui.horizontal(|ui| {
        let from_unit = |color: glam::Vec3| {
            Color32::from_rgb((color.x * 255.0) as u8, (color.y * 255.0) as u8, (color.z * 255.0) as u8)
        };
        for (text, color) in [("culled", from_unit(CULLED)), ("clipped", from_unit(CLIPPED)), ("pick ray", ACCENT)] {
            ui.label(RichText::new(text).small().color(color));
        }
        ui.label(RichText::new("Drag to orbit, scroll to zoom").small().weak());
    });

    let pixels = response.rect.size() * ui.pixels_per_point();
    let size = Size { width: (pixels.x as u32).max(1), height: (pixels.y as u32).max(1) };
    let hovered = viewer.hover.and(viewer.pointer.position);
    refresh(viewer, ui.ctx(), inspected.or(hovered), size);
    let Some(drawn) = &viewer.panels.observer.drawn else { return };
    painter.image(
        drawn.texture.id(),
        response.rect,
        Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)),
        Color32::WHITE,
    );
    let ink = if drawn.terms.2.background.is_light() { Color32::BLACK } else { Color32::WHITE };
    for (guide, ends) in &drawn.guides {
        let stroke = match *guide {
            Guide::Frustum => (1.0, ink.gamma_multiply(0.8)),
            Guide::Apex => (1.0, ink.gamma_multiply(0.3)),
            Guide::CameraAxis(axis) => (2.0, AXES[axis]),
            Guide::SpaceAxis(axis) => (1.0, AXES[axis].gamma_multiply(0.7)),
            Guide::Ray => (1.5, ACCENT),
        };
        painter.line_segment(
            ends.map(|end| response.rect.min + vec2(end.x as f32, end.y as f32) / ui.pixels_per_point()),
            stroke,
        );
    }
}

fn refresh(viewer: &mut Viewer, context: &egui::Context, at: Option<PixelPos>, size: Size) {
    let is_large = viewer.document.editor.mesh().element_count() > SMALL_MESH;
    let stand_in = is_large.then(|| viewer.document.stand_in(SMALLEST_STAND_IN)).flatten();
    let (editor, state) = (&viewer.document.editor, &mut viewer.panels.observer);
    let terms = (state.observer, editor.view.frame(), editor.style, at, editor.paint.state(), size);
    if is_large && stand_in.is_none()
        || state.drawn.as_ref().is_some_and(|drawn| drawn.terms == terms && drawn.context == *context)
    {
        return;
    }
    let scene = stand_in.as_ref().map_or(editor.scene(), |stand_in| editor.scene().simplified(stand_in));
    state.drawn = state.observer.observe(&scene, at, editor.view.world_up, size).map(|observation| {
        let image = ColorImage::from_rgba_unmultiplied(
            [size.width as usize, size.height as usize],
            observation.picture.pixels().as_flattened(),
        );
        Drawn {
            terms,
            texture: context.load_texture("observer", image, Default::default()),
            guides: observation.guides,
            context: context.clone(),
        }
    });
}
