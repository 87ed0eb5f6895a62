//! The egui panels. They read the viewer, and ask for changes by pushing actions.

pub mod chooser;
mod controls;
mod gizmo;
mod help;
mod inspect;
mod marks;
mod menu;
mod observer;
mod palette;
mod pixel;
pub mod prompts;
mod status;
pub mod theme;
mod tools;
mod transform;
mod widgets;

use egui::{Context, Panel, Rect, ScrollArea, Ui};

use super::viewer::Viewer;
use crate::space::{Convention, Size, Viewport};

const TOOLS_WIDTH: f32 = 236.0;
const PIPELINE_WIDTH: f32 = 368.0;
/// In a narrower window the tools give way to the scene; their keys and the menus still work.
const LEAST_SCENE_WIDTH: f32 = 300.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tab {
    Point,
    Pixel,
    Controls,
}

#[derive(Default)]
pub struct Panels {
    pub tab: Option<Tab>,
    pub help: bool,
    pub vanishing_points: bool,
    pub is_simplified: bool,
    pub observer: observer::State,
    /// What the panels leave, if there are any.
    free: Option<Rect>,
    convention: Convention,
    camera_form: controls::CameraForm,
    palette: palette::State,
    transform: transform::State,
}

/// Returns the part of the window that the panels leave.
pub fn show(viewer: &mut Viewer, root: &mut Ui, size: Size) -> Viewport {
    let context = root.ctx().clone();
    if !viewer.launch.show_ui {
        viewer.lay_out(size, Viewport::filling(size));
        if viewer.panels.help {
            help::show(viewer, &context);
        }
        prompts::show(viewer, &context);
        return Viewport::filling(size);
    }
    let has_pipeline = (viewer.panels.tab.is_some() || viewer.panels.observer.is_open) && !viewer.is_blank();
    let spare_width = root.available_width() - if has_pipeline { PIPELINE_WIDTH } else { 0.0 } - LEAST_SCENE_WIDTH;
    Panel::top("menu").show(root, |ui| menu::show(viewer, ui));
    let status = Panel::bottom("status").exact_size(26.0).show(root, |ui| ui.max_rect()).inner;
    if spare_width >= TOOLS_WIDTH {
        Panel::left("tools").resizable(false).exact_size(TOOLS_WIDTH).show(root, |ui| {
            ui.add_enabled_ui(!viewer.is_blank(), |ui| {
                tools::show(viewer, ui);
                palette::show(viewer, ui);
            });
        });
    }
    // The room is taken first and filled later, so that the numbers in it are those of the frame being drawn.
    let reserve = |root: &mut Ui| {
        Panel::right("pipeline").resizable(false).exact_size(PIPELINE_WIDTH).show(root, |ui| ui.max_rect()).inner
    };
    let pipeline = has_pipeline.then(|| reserve(root));
    let free = *viewer.panels.free.insert(root.available_rect_before_wrap());
    let pixels = |points: f32| (points * context.pixels_per_point()).round().max(0.0) as u32;
    let room = Viewport {
        x: pixels(free.min.x),
        y: pixels(free.min.y),
        width: pixels(free.width()),
        height: pixels(free.height()),
    };
    viewer.lay_out(size, room);

    let explain = |viewer: &Viewer| {
        let editor = &viewer.document.editor;
        has_pipeline.then(|| viewer.probes.explain(editor, &editor.view.frame(), viewer.panels.convention)).flatten()
    };
    if let Some(rect) = pipeline {
        let explanation = explain(viewer);
        show_pipeline(viewer, &mut within(root, "pipeline", rect), explanation.as_ref());
    }
    let editor = &viewer.document.editor;
    let pointer =
        viewer.pointer.position.filter(|_| scene_has_pointer(viewer, &context) && !viewer.pointer.is_navigating());
    viewer.hover = pointer.filter(|_| !viewer.is_blank()).and_then(|at| editor.pick(at));
    if !viewer.is_blank() {
        marks::show(viewer, &context, pointer, explain(viewer).as_ref());
        gizmo::show(viewer, &context, free);
    }
    status::show_line(viewer, &mut within(root, "status", status));
    status::show_notices(viewer, &context, free);
    if viewer.panels.help {
        help::show(viewer, &context);
    }
    prompts::show(viewer, &context);
    room
}

fn within(root: &mut Ui, name: &str, room: Rect) -> Ui {
    let mut ui = root.new_child(egui::UiBuilder::new().id_salt(name).max_rect(room));
    ui.set_clip_rect(room.expand(6.0));
    ui
}

fn show_pipeline(viewer: &mut Viewer, ui: &mut Ui, explanation: Option<&crate::trace::Explanation>) {
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        for (tab, name) in [(Tab::Point, "Point"), (Tab::Pixel, "Pixel"), (Tab::Controls, "Controls")] {
            widgets::button(viewer, ui, name, super::action::Action::ToggleTab(tab), "Show or hide this page");
        }
        widgets::button(viewer, ui, "Observer", super::action::Action::ToggleObserver, "See the camera from outside");
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            if ui.button("Close").clicked() {
                (viewer.panels.tab, viewer.panels.observer.is_open) = (None, false);
            }
        });
    });
    ui.separator();
    if viewer.panels.observer.is_open {
        observer::show(viewer, ui, explanation.and_then(|explanation| explanation.at));
        ui.separator();
    }
    ScrollArea::vertical().id_salt(viewer.panels.tab.map(|tab| tab as u8)).auto_shrink(false).show(ui, |ui| {
        match (viewer.panels.tab, explanation) {
            (None, _) => {}
            (Some(Tab::Controls), _) => controls::show(viewer, ui, explanation),
            (Some(Tab::Point), Some(explanation)) => inspect::show(viewer, ui, explanation),
            (Some(Tab::Pixel), Some(explanation)) => pixel::show(viewer, ui, explanation),
            (Some(_), None) => _ = ui.label("Press I and click the model, or any other pixel."),
        }
    });
}

/// Whether the mouse is over the scene, with no panel, menu or question in the way.
pub fn scene_has_pointer(viewer: &Viewer, context: &Context) -> bool {
    let Some(at) = viewer.pointer.position.filter(|_| viewer.prompt.is_none()) else { return false };
    let layer = context.layer_id_at(widgets::to_points(context, at));
    let is_free =
        layer.is_none_or(|layer| layer.order == egui::Order::Background) && !egui::Popup::is_any_open(context);
    let is_over_panel = viewer.panels.free.is_some_and(|free| !free.contains(widgets::to_points(context, at)));
    viewer.pointer.is_pressed() || is_free && !is_over_panel && !context.egui_is_using_pointer()
}
