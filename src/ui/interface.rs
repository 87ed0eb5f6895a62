//! Where each panel goes.

use std::sync::{Arc, Weak};

use egui::{Context, Panel, Rect, Ui};

use super::dialogs::help;
use super::dialogs::prompts::PromptDialog;
use super::overlay::legend::Legend;
use super::overlay::{gizmo, marks, notices};
use super::painting::folder::FolderPanel;
use super::painting::objects::ObjectsPanel;
use super::painting::palette::PalettePanel;
use super::painting::tools::ToolPanel;
use super::pipeline::figures::Figures;
use super::pipeline::lesson;
use super::pipeline::panel::PipelinePanel;
use super::widgets::common::to_points;
use super::widgets::matrix;
use super::{menu, status};
use crate::app::{Action, App, LessonRun, ObserverSize, Tab, Workspace};
use crate::editor::Editor;
use crate::mesh::Mesh;
use crate::space::{PixelPos, Size, Viewport};
use crate::trace::Explanation;

const TOOLS_WIDTH: f32 = 236.0;
/// Within these, a lesson's panel takes this share of the window.
const LESSON_WIDTHS: egui::Rangef = egui::Rangef { min: 368.0, max: 560.0 };
const LESSON_SHARE: f32 = 0.39;
const FOLDER_WIDTH: f32 = 208.0;
const PIPELINE_WIDTH: f32 = 368.0;
/// In a narrower window the tools give way to the scene; their keys and the menus still work.
const LEAST_SCENE_WIDTH: f32 = 300.0;

#[derive(Default)]
pub struct Interface {
    /// What the panels left in the last frame, if there are any.
    free: Option<Rect>,
    /// A slide has no menu, status line or buttons.
    is_slide: bool,
    is_lesson_cut_off: bool,
    tools: ToolPanel,
    lists: Lists,
    folder: FolderPanel,
    pipeline: PipelinePanel,
    figures: Figures,
    legend: Legend,
    prompt: PromptDialog,
}

/// What is folded, selected or half typed in the lists of one model.
#[derive(Default)]
struct Lists {
    mesh: Weak<Mesh>,
    layer: String,
    palette: PalettePanel,
    objects: ObjectsPanel,
}

impl Lists {
    fn show(&mut self, app: &App, editor: &Editor, ui: &mut Ui, actions: &mut Vec<Action>) {
        let mesh = Arc::downgrade(editor.shared_mesh());
        if !self.mesh.ptr_eq(&mesh) {
            *self = Self {
                mesh,
                ..Self::default()
            };
        }
        if self.layer != editor.paint().current_layer() {
            self.layer = editor.paint().current_layer().into();
            self.palette = PalettePanel::default();
        }
        let mut area = ui.available_rect_before_wrap();
        if app.model_path().is_some()
            && let Some(height) = self.objects.height(editor, area.height())
        {
            let (above, below) = area.split_top_bottom_at_y(area.max.y - height);
            ui.painter().hline(
                area.x_range(),
                below.min.y - 2.0,
                ui.visuals().widgets.noninteractive.bg_stroke,
            );
            self.objects.show(editor, &mut within(ui, "objects", below), actions);
            area = above.with_max_y(above.max.y - 6.0);
        }
        self.palette
            .show(app, editor, &mut within(ui, "palette", area), actions);
    }
}

pub struct Layout {
    /// The part of the window that the panels leave.
    pub free: Viewport,
    /// Where the pointer rests on the scene.
    pub hovered: Option<PixelPos>,
    /// `None` in a bare window.
    areas: Option<Areas>,
}

/// For the panels that are filled once the view is known.
struct Areas {
    scene: Rect,
    status: Option<Rect>,
    pipeline: Option<Rect>,
    observer: Option<Rect>,
    lesson: Option<Rect>,
}

impl Interface {
    pub fn for_slides() -> Self {
        Self {
            is_slide: true,
            ..Self::default()
        }
    }

    /// Whether the lesson's panel had to scroll in the last frame.
    pub fn is_lesson_cut_off(&self) -> bool {
        self.is_lesson_cut_off
    }

    /// The platform's dialogs stay in front of their parent.
    pub fn set_dialog_parent(&mut self, window: &winit::window::Window) {
        self.prompt.set_parent(window);
    }

    /// Shows the panels that do not depend on the view, and sets room aside for those that do.
    pub fn lay_out(&mut self, app: &App, root: &mut Ui, size: Size, actions: &mut Vec<Action>) -> Layout {
        if !app.launch().show_ui {
            return Layout {
                free: Viewport::filling(size),
                hovered: None,
                areas: None,
            };
        }
        let observer_size = if app.workspace().is_some() {
            app.panels().open_observer()
        } else {
            None
        };
        let has_pipeline =
            app.panels().tab.is_some() && app.workspace().is_some() || observer_size == Some(ObserverSize::Small);
        let pipeline_width = if has_pipeline { PIPELINE_WIDTH } else { 0.0 };
        let has_room_for_tools = root.available_width() - pipeline_width - LEAST_SCENE_WIDTH >= TOOLS_WIDTH;

        let status = (!self.is_slide).then(|| {
            Panel::top("menu").show(root, |ui| menu::show(app, ui, actions));
            Panel::bottom("status")
                .exact_size(26.0)
                .show(root, |ui| ui.max_rect())
                .inner
        });
        let lesson = app.lesson().map(|_| {
            Panel::left("lesson")
                .resizable(false)
                .exact_size(LESSON_WIDTHS.clamp(LESSON_SHARE * root.available_width()).round())
                .show(root, |ui| ui.max_rect())
                .inner
        });
        if has_room_for_tools && lesson.is_none() && !app.is_welcoming() {
            Panel::left("tools")
                .resizable(false)
                .exact_size(TOOLS_WIDTH)
                .show(root, |ui| {
                    ui.add_enabled_ui(app.workspace().is_some(), |ui| {
                        ui.add_enabled_ui(app.has_tools(), |ui| self.tools.show(app, ui, actions));
                        if let Some(editor) = app.editor() {
                            self.lists.show(app, editor, ui, actions);
                        }
                    });
                });
        }
        let has_room_for_folder =
            !has_pipeline && lesson.is_none() && root.available_width() - LEAST_SCENE_WIDTH >= FOLDER_WIDTH;
        if has_room_for_folder && let Some(folder) = app.folder() {
            let panel = Panel::right("folder").resizable(false).exact_size(FOLDER_WIDTH);
            panel.show(root, |ui| self.folder.show(app, folder, ui, actions));
        }
        let pipeline = has_pipeline.then(|| {
            Panel::right("pipeline")
                .resizable(false)
                .exact_size(PIPELINE_WIDTH)
                .show(root, |ui| ui.max_rect())
                .inner
        });

        let area = root.available_rect_before_wrap();
        let (left, right) = area.split_left_right_at_x(area.center().x.round());
        let (scene, observer) = match observer_size {
            None | Some(ObserverSize::Small) => (area, None),
            Some(ObserverSize::Half) => (left, Some(right)),
            // The scene keeps its shape behind it, so that the frustum does.
            Some(ObserverSize::Whole) => (area, Some(area)),
        };
        let is_covered = observer == Some(scene) || app.lesson().is_some_and(|run| run.figure().is_some());
        self.free = Some(if is_covered { Rect::NOTHING } else { scene });
        let pixels = |points: f32| (points * root.pixels_per_point()).round().max(0.0) as u32;
        let is_navigating = app
            .workspace()
            .is_some_and(|workspace| workspace.gestures().is_navigating());
        Layout {
            free: Viewport {
                x: pixels(scene.min.x),
                y: pixels(scene.min.y),
                width: pixels(scene.width()),
                height: pixels(scene.height()),
            },
            hovered: app
                .pointer()
                .position
                .filter(|&at| self.is_on_scene(app, root.ctx(), at) && !is_navigating && app.has_tools()),
            areas: Some(Areas {
                scene,
                status,
                pipeline,
                observer,
                lesson,
            }),
        }
    }

    /// Shows the rest. `is_simplified` says that the scene on screen is a proxy.
    pub fn show(&mut self, app: &App, root: &mut Ui, layout: &Layout, is_simplified: bool, actions: &mut Vec<Action>) {
        let context = root.ctx().clone();
        if let Some(areas) = &layout.areas {
            if let Some(workspace) = app.workspace() {
                self.fill_rooms(app, workspace, root, areas, layout.hovered, actions);
                if let Some(area) = areas.status {
                    status::show(app, workspace, is_simplified, &mut within(root, "status", area));
                }
            }
            if app.is_welcoming() {
                super::overlay::welcome::show(&context, areas.scene, actions);
            }
            notices::show(app, &context, areas.scene, actions);
        }
        if app.panels().help {
            help::show(&context, actions);
        }
        self.prompt.show(app, &context, actions);
    }

    fn explanation(&self, app: &App, workspace: &Workspace, hovered: Option<PixelPos>) -> Option<Explanation> {
        let editor = workspace.editor();
        let convention = self.pipeline.convention;
        let Some(run) = app.lesson() else {
            let with_samples = app.panels().tab == Some(Tab::Pixel);
            return app
                .panels()
                .has_pipeline()
                .then(|| workspace.probes().explain(editor, convention, with_samples))?;
        };
        run.explanation(hovered, convention)
    }

    fn fill_rooms(
        &mut self,
        app: &App,
        workspace: &Workspace,
        root: &mut Ui,
        areas: &Areas,
        hovered: Option<PixelPos>,
        actions: &mut Vec<Action>,
    ) {
        matrix::point_at(root.ctx(), Vec::new());
        let explanation = self.explanation(app, workspace, hovered);
        let explanation = explanation.as_ref();
        if let Some(area) = areas.pipeline {
            self.pipeline.show(
                app,
                workspace,
                explanation,
                &mut within(root, "pipeline", area),
                actions,
            );
        }
        if let Some((run, area)) = app.lesson().zip(areas.lesson) {
            self.figures.follow(run.lesson());
            let ui = &mut within(root, "lesson", area);
            let controls = (!self.is_slide).then_some(&mut self.pipeline.convention);
            self.is_lesson_cut_off = lesson::show(app, run, explanation, controls, ui, actions);
        }
        if let Some(figure) = app.lesson().and_then(LessonRun::figure) {
            root.painter().rect_filled(areas.scene, 0.0, root.visuals().window_fill);
            return self.figures.show(
                figure,
                workspace.editor(),
                areas.scene,
                &within(root, "figure", areas.scene),
            );
        }
        let is_pointed_at = app.lesson().is_none_or(LessonRun::is_about_a_place);
        let explanation = if is_pointed_at { explanation } else { None };
        if areas.observer != Some(areas.scene) {
            marks::show(app, workspace, root.ctx(), areas.scene, hovered, explanation);
            if !self.is_slide {
                gizmo::show(workspace.editor().view(), root.ctx(), areas.scene, actions);
                self.legend
                    .show(app, workspace.editor(), root.ctx(), areas.scene, actions);
                super::overlay::proposal::show(app, workspace, root.ctx(), areas.scene, actions);
                super::overlay::comparison::show(app, workspace, root.ctx(), areas.scene, actions);
            }
        }
        if let Some(area) = areas.observer {
            root.painter().rect_filled(area, 0.0, root.visuals().window_fill);
            let ui = &mut within(root, "observer", area.with_min_x(area.min.x + 1.0));
            self.pipeline.show_observer(app, workspace, explanation, ui, actions);
        }
    }

    /// Whether a pointer there is over the scene, with no panel, menu or question in the way.
    pub fn is_on_scene(&self, app: &App, context: &Context, at: PixelPos) -> bool {
        if app.prompt().is_some() {
            return false;
        }
        if app.is_pressed() {
            return true;
        }
        let at = to_points(context, at);
        let is_covered = context
            .layer_id_at(at)
            .is_some_and(|layer| layer.order != egui::Order::Background);
        let is_over_panel = self.free.is_some_and(|free| !free.contains(at));
        !is_covered && !is_over_panel && !egui::Popup::is_any_open(context) && !context.egui_is_using_pointer()
    }
}

fn within(root: &mut Ui, name: &str, area: Rect) -> Ui {
    let mut ui = root.new_child(egui::UiBuilder::new().id_salt(name).max_rect(area));
    ui.set_clip_rect(area.expand(6.0));
    ui
}
