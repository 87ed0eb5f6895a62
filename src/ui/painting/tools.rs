//! The bar of tools, and the options of the current one.

use egui::{Align, Button, DragValue, Layout, RichText, Slider, SliderClamping, Ui, vec2};

use crate::app::{ANGLES, Action, App, BRUSH_RADII, Setting, Switch, Tool};
use crate::editor::{Command, Editor};
use crate::space::numbers::readable;
use crate::space::{Section, SectionAxis, View};
use crate::ui::widgets::common::{button, if_clicked};
use crate::ui::widgets::icons::Icon;

/// What one click takes. They share the bar's first button.
const CLICK_MODES: [Tool; 4] = [Tool::Triangle, Tool::Polygon, Tool::Shell, Tool::Object];
const FILL_MODES: [Tool; 2] = [Tool::Fill, Tool::CadFace];
const OTHER_TOOLS: [(Tool, Icon); 7] = [
    (Tool::Brush, Icon::BRUSH),
    (Tool::Lasso, Icon::LASSO),
    (Tool::Fill, Icon::BUCKET),
    (Tool::Wand, Icon::WAND),
    (Tool::Eyedropper, Icon::EYEDROPPER),
    (Tool::Measure, Icon::RULER),
    (Tool::Inspect, Icon::MAGNIFIER),
];
/// The same for every tool, so that the labels below do not jump.
const OPTIONS_HEIGHT: f32 = 76.0;

pub struct ToolPanel {
    click_mode: Tool,
}

impl Default for ToolPanel {
    fn default() -> Self {
        Self {
            click_mode: Tool::Triangle,
        }
    }
}

impl ToolPanel {
    pub fn show(&mut self, app: &App, ui: &mut Ui, actions: &mut Vec<Action>) {
        if CLICK_MODES.contains(&app.tool()) {
            self.click_mode = app.tool();
        } else if !app.offers(self.click_mode) {
            self.click_mode = Tool::Triangle;
        }
        ui.add_space(4.0);
        ui.horizontal(|ui| self.bar(app, ui, actions));
        ui.allocate_ui(vec2(ui.available_width(), OPTIONS_HEIGHT), |ui| {
            ui.set_min_height(OPTIONS_HEIGHT);
            ui.horizontal(|ui| title(app, ui, actions));
            options(app, ui, actions);
        });
        if let Some(view) = app.editor().map(Editor::view)
            && let Some(section) = view.section
        {
            ui.separator();
            actions.extend(button(
                app,
                ui,
                "Section plane",
                Action::Toggle(Switch::Section),
                "Remove the section plane",
            ));
            section_plane(view, section, ui, actions);
        }
        ui.separator();
    }

    fn bar(&self, app: &App, ui: &mut Ui, actions: &mut Vec<Action>) {
        ui.spacing_mut().item_spacing.x = 0.0;
        let side = (ui.available_width() / (1 + OTHER_TOOLS.len()) as f32).floor();
        for (tool, icon) in [(self.click_mode, Icon::TRIANGLE)].into_iter().chain(OTHER_TOOLS) {
            if !app.offers(tool) {
                continue;
            }
            let (name, hint) = app.wording_of(tool);
            let tip = format!("{name}: {}", hint.to_lowercase());
            actions.extend(if_clicked(
                icon.button(
                    ui,
                    side,
                    app.tool() == tool
                        || matches!(
                            (tool, app.tool()),
                            (Tool::Lasso, Tool::Band) | (Tool::Fill, Tool::CadFace)
                        ),
                ),
                Action::UseTool(tool),
                &tip,
            ));
        }
    }
}

fn title(app: &App, ui: &mut Ui, actions: &mut Vec<Action>) {
    let name = if CLICK_MODES.contains(&app.tool()) {
        "Click"
    } else {
        app.tool().name()
    };
    ui.label(RichText::new(name).strong());
    if !app.has_cloud() && !matches!(app.tool(), Tool::Eyedropper | Tool::Measure | Tool::Inspect) {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let response = ui.checkbox(&mut app.is_on(Switch::Mirror), "Mirror");
            let tip = "Paint both sides of the model's plane of symmetry";
            actions.extend(if_clicked(response, Action::Toggle(Switch::Mirror), tip));
        });
    }
}

fn options(app: &App, ui: &mut Ui, actions: &mut Vec<Action>) {
    let is_changed = |ui: &mut Ui, slider: Slider| {
        ui.add(slider.max_decimals(0))
            .on_hover_text("Smaller or larger ([ and ])")
            .changed()
    };
    match app.tool() {
        Tool::Triangle | Tool::Polygon | Tool::Shell | Tool::Object => {
            ui.horizontal(|ui| modes(&CLICK_MODES, app, ui, actions));
            ui.weak(app.wording_of(app.tool()).1);
        }
        Tool::Brush => {
            let mut radius = app.settings().brush_radius;
            if is_changed(
                ui,
                Slider::new(&mut radius, BRUSH_RADII)
                    .logarithmic(true)
                    .suffix(" pt")
                    .text("radius"),
            ) {
                actions.push(Action::Set(Setting::BrushRadius(radius)));
            }
            ui.horizontal(|ui| stroke_options(app, ui, actions));
        }
        Tool::Lasso | Tool::Band => {
            ui.horizontal(|ui| modes(&[Tool::Lasso, Tool::Band], app, ui, actions));
            ui.horizontal(|ui| stroke_options(app, ui, actions));
        }
        Tool::CadFace => {
            ui.horizontal(|ui| modes(&FILL_MODES, app, ui, actions));
            let tip = "Give each unpainted face a label of its own";
            actions.extend(button(
                app,
                ui,
                "Split into faces",
                Action::Edit(Command::SplitByFaces),
                tip,
            ));
        }
        Tool::Fill => {
            let mut degrees = app.settings().fill_degrees;
            ui.horizontal(|ui| {
                ui.scope(|ui| modes(&FILL_MODES, app, ui, actions));
                let field = DragValue::new(&mut degrees)
                    .range(ANGLES)
                    .max_decimals(0)
                    .prefix("bend ")
                    .suffix("°");
                if ui
                    .add(field)
                    .on_hover_text("The most that an edge may bend ([ and ])")
                    .changed()
                {
                    actions.push(Action::Set(Setting::FillDegrees(degrees)));
                }
            });
            ui.horizontal(|ui| split_by_creases(app, ui, actions));
        }
        Tool::Wand => {
            ui.horizontal(|ui| {
                actions.extend(button(
                    app,
                    ui,
                    "Smaller",
                    Action::Resize(-1),
                    "Preview the next smaller part",
                ));
                actions.extend(button(
                    app,
                    ui,
                    "Larger",
                    Action::Resize(1),
                    "Preview the next larger part",
                ));
                ui.weak(if app.wand_size() == 0 {
                    String::new()
                } else {
                    format!("{:+}", app.wand_size())
                });
            });
            let tip = "Give each unpainted part a label of its own";
            if !app.has_cloud() {
                actions.extend(button(app, ui, "Segment", Action::Edit(Command::Segment(None)), tip));
            }
        }
        Tool::Eyedropper | Tool::Inspect | Tool::Measure => {
            ui.weak(app.wording_of(app.tool()).1);
        }
    }
}

fn modes(tools: &[Tool], app: &App, ui: &mut Ui, actions: &mut Vec<Action>) {
    ui.spacing_mut().item_spacing.x = 1.0;
    ui.spacing_mut().button_padding.x = 6.0;
    for &mode in tools.iter().filter(|&&mode| app.offers(mode)) {
        let (name, hint) = app.wording_of(mode);
        let response = ui.add(Button::new(name).selected(app.tool() == mode));
        actions.extend(if_clicked(response, Action::UseTool(mode), hint));
    }
}

fn stroke_options(app: &App, ui: &mut Ui, actions: &mut Vec<Action>) {
    if app.tool() != Tool::Band {
        let mut through = app.editor().is_some_and(Editor::paints_through);
        let response = ui.checkbox(&mut through, "Through");
        let tip = "Also paint what is hidden behind a nearer surface";
        actions.extend(if_clicked(response, Action::Edit(Command::PaintThrough(through)), tip));
    }
    if app.has_cloud() {
        return;
    }
    let response = ui.checkbox(&mut app.is_on(Switch::Detail), "Detail");
    actions.extend(if_clicked(
        response,
        Action::Toggle(Switch::Detail),
        "Paint finer than a triangle",
    ));
    if let Some((editor, mut size)) = app.editor().and_then(|editor| Some((editor, editor.detail()?))) {
        let sizes = editor.usual_detail() / 100.0..=100.0 * editor.usual_detail();
        let speed = size / 50.0;
        let field = DragValue::new(&mut size)
            .range(sizes)
            .speed(speed)
            .custom_formatter(|size, _| readable(size));
        if ui
            .add(field.update_while_editing(false))
            .on_hover_text("The longest side of a piece, in the file's unit")
            .changed()
        {
            actions.push(Action::Edit(Command::Detail(Some(size))));
        }
    }
}

fn split_by_creases(app: &App, ui: &mut Ui, actions: &mut Vec<Action>) {
    let mut degrees = app.settings().crease_degrees;
    let tip = "Give each unpainted smooth patch a label of its own";
    actions.extend(button(
        app,
        ui,
        "Split by creases",
        Action::Edit(Command::SplitByCreases(degrees)),
        tip,
    ));
    let field = DragValue::new(&mut degrees).range(ANGLES).max_decimals(1).suffix("°");
    if ui
        .add(field)
        .on_hover_text("Edges that bend more than this are creases")
        .changed()
    {
        actions.push(Action::Set(Setting::CreaseDegrees(degrees)));
    }
}

fn section_plane(view: &View, old: Section, ui: &mut Ui, actions: &mut Vec<Action>) {
    let mut section = old;
    ui.horizontal(|ui| {
        for (axis, name) in SectionAxis::NAMED {
            if ui.selectable_value(&mut section.axis, axis, name).changed() {
                section.position = None;
            }
        }
        ui.checkbox(&mut section.flipped, "flip");
    });
    let bounds = view.world_bounds();
    let range = match section.axis {
        SectionAxis::Camera => -bounds.radius()..=bounds.radius(),
        axis => bounds.min[axis as usize]..=bounds.max[axis as usize],
    };
    let mut position = section.position.unwrap_or(section.middle(bounds.center()));
    let slider = Slider::new(&mut position, range)
        .clamping(SliderClamping::Edits)
        .custom_formatter(|value, _| readable(value));
    if ui.add(slider).changed() {
        section.position = Some(position);
    }
    if section != old {
        actions.push(Action::Edit(Command::Section(Some(section))));
    }
}
