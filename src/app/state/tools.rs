//! The current tool and label, and what the pointer does with them.

use super::App;
use crate::app::action::{Action, PointerEvent, Switch};
use crate::app::bindings;
use crate::app::notices::{Offer, Severity};
use crate::app::open_model::gestures::Role;
use crate::app::open_model::tool::{Tool, ToolSetup};
use crate::app::open_model::workspace::Workspace;
use crate::app::settings::{Setting, Settings};
use crate::editor::{Command, Editor, LARGEST_SIZE};
use crate::labels::{Label, LabelInfo};
use crate::scene::{POINT_SCALES, Style};
use crate::space::Move;

impl App {
    pub(super) fn tool_setup(&self) -> ToolSetup {
        let &Settings {
            brush_radius,
            fill_degrees,
            ..
        } = self.settings();
        let brush_radius = brush_radius * self.pointer.pixels_per_point;
        ToolSetup {
            tool: self.tool,
            brush_radius,
            fill_degrees,
            wand_size: self.wand_size,
        }
    }

    pub(super) fn follow_pointer(&mut self, event: PointerEvent) {
        let pointer = self.pointer;
        let tool = self.tool_setup();
        match event {
            PointerEvent::Moved(at) => {
                self.pointer.position = Some(at);
                self.in_workspace(|workspace| workspace.move_pointer(at, &pointer));
            }
            PointerEvent::Left => {
                if !self.is_pressed() {
                    self.pointer.position = None;
                }
            }
            PointerEvent::Pressed(button) => {
                let role = match bindings::role_of(button, pointer.shift) {
                    Role::Paint | Role::Erase if !self.has_tools() => Role::Orbit,
                    role => role,
                };
                self.in_workspace(|workspace| workspace.press(button, role, tool, &pointer));
                if tool.tool == Tool::Brush && self.lesson().is_none() {
                    self.suggest_detail(tool.brush_radius);
                }
            }
            PointerEvent::Released(button) => {
                let clicked_with = self.workspace_mut().and_then(|open| open.release(button, &pointer));
                if clicked_with.is_some() {
                    self.reply_by_click();
                }
                match clicked_with {
                    Some(Tool::Inspect) => self.begin_inspecting(),
                    // A size is a step from what the wand would take at one place, and means nothing at the next.
                    Some(Tool::Wand) => self.wand_size = 0,
                    _ => {}
                }
            }
            PointerEvent::Zoomed(notches) => self.in_workspace(|workspace| workspace.zoom(notches, &pointer)),
            PointerEvent::Panned(pixels) => {
                if !self.is_painting() {
                    self.submit(Command::Navigate(Move::Pan(pixels)));
                }
            }
            PointerEvent::Interrupted => self.in_workspace(Workspace::cancel_gesture),
            PointerEvent::ShiftChanged(is_down) => self.pointer.shift = is_down,
            PointerEvent::PixelsPerPointChanged(scale) => self.pointer.pixels_per_point = scale,
        }
    }

    fn suggest_detail(&mut self, brush_radius: f64) {
        if let Some(size) = self
            .workspace_mut()
            .and_then(|open| open.take_detail_suggestion(brush_radius))
        {
            let text = "The brush paints whole triangles, and these are much larger than it";
            self.session
                .notices_mut()
                .offer(Severity::Passing, text, Offer::Detail(size));
        }
    }

    pub fn has_cloud(&self) -> bool {
        self.editor().is_some_and(|editor| editor.mesh().is_cloud())
    }

    /// Whether the tool makes sense on the model.
    pub fn offers(&self, tool: Tool) -> bool {
        !(self.has_cloud() && tool.needs_faces())
    }

    /// The same for anything that a menu or a button does.
    pub fn offers_action(&self, action: &Action) -> bool {
        match action {
            Action::UseTool(tool) => self.offers(*tool),
            Action::ResizePoints(_) => self.has_cloud(),
            Action::Edit(command) if command.needs_faces() => !self.has_cloud(),
            Action::Toggle(
                Switch::Mirror
                | Switch::Detail
                | Switch::Edges
                | Switch::EdgeFaults
                | Switch::Cavity
                | Switch::Outlines,
            ) => !self.has_cloud(),
            _ => true,
        }
    }

    /// On a cloud, the tool that takes one triangle takes one point.
    pub fn wording_of(&self, tool: Tool) -> (&'static str, &'static str) {
        match tool {
            Tool::Triangle if self.has_cloud() => ("Point", "Click to paint one point"),
            _ => (tool.name(), tool.hint()),
        }
    }

    pub(super) fn resize_points(&mut self, steps: i32) {
        if let Some(style) = self.editor().map(Editor::style) {
            let [least, most] = POINT_SCALES;
            let point_scale = (style.point_scale * 2f32.powf(steps as f32 / 2.0)).clamp(least, most);
            self.submit(Command::SetStyle(Style { point_scale, ..style }));
        }
    }

    pub(super) fn use_tool(&mut self, tool: Tool) {
        if !self.offers(tool) {
            let text = format!("{} needs triangles, and a point cloud has no faces", tool.name());
            return self.session.notices_mut().add(Severity::Passing, text);
        }
        self.tool = tool;
        self.in_workspace(|workspace| workspace.probes_mut().clear_measurement());
        // Before the click, so that the scene does not shift under the cursor afterwards.
        if tool == Tool::Inspect {
            self.begin_inspecting();
        }
    }

    /// The numbers would run on while one reads them, so the spin waits until the panel is closed.
    pub(super) fn begin_inspecting(&mut self) {
        // A lesson shows what it needs in its own panel.
        if self.lesson().is_none() {
            self.panels.show_explanation();
        }
        self.in_workspace(Workspace::pause_spin);
    }

    pub(super) fn use_next_label(&mut self) {
        let Some(editor) = self.editor() else { return };
        let (paint, current) = (editor.paint(), editor.current_label());
        let labels = paint.palette().in_order_of_value();
        // Whoever has used the last of some numbered labels wants one more. Named ones are a closed list.
        let has_run_out =
            labels.last() == Some(&current) && paint.is_in_use(current) && !paint.palette().is_named(current);
        if has_run_out {
            return self.add_label();
        }
        let later = labels
            .iter()
            .skip_while(|&&label| label != editor.current_label())
            .skip(1);
        let next = later.chain(&labels).copied().find(|&label| label != Label::NONE);
        self.submit(Command::UseLabel(next.unwrap_or(Label(1))));
    }

    pub(super) fn use_next_layer(&mut self) {
        let Some(paint) = self.editor().map(Editor::paint) else {
            return;
        };
        let names = paint.layer_names();
        let place = names
            .iter()
            .position(|&name| name == paint.current_layer())
            .unwrap_or(0);
        self.submit(Command::UseLayer(names[(place + 1) % names.len()].into()));
    }

    pub(super) fn use_label_at(&mut self, place: usize) {
        if let Some(label) = self
            .editor()
            .and_then(|editor| editor.paint().palette().in_order_of_value().get(place).copied())
        {
            self.submit(Command::UseLabel(label));
        }
    }

    pub(super) fn add_label(&mut self) {
        let Some(editor) = self.editor() else { return };
        match (1..=u16::MAX)
            .map(Label)
            .find(|&label| editor.paint().palette().get(label).is_none())
        {
            Some(label) => {
                let LabelInfo { name, color, .. } = LabelInfo::default_for(label);
                self.submit(Command::DefineLabel(label, name, color));
            }
            None => self
                .session
                .notices_mut()
                .add(Severity::Error, "all 65535 labels are in use; remove one first"),
        }
    }

    pub(super) fn resize_tool(&mut self, steps: i32) {
        let &Settings {
            brush_radius,
            fill_degrees,
            ..
        } = self.settings();
        if self.tool == Tool::Wand {
            self.wand_size = (self.wand_size + steps).clamp(-LARGEST_SIZE, LARGEST_SIZE);
            return;
        }
        let steps = f64::from(steps);
        if self.tool == Tool::Fill {
            self.settings
                .set(Setting::FillDegrees((fill_degrees + 5.0 * steps).round()));
        } else {
            self.settings.set(Setting::BrushRadius(
                (brush_radius + (0.2 * brush_radius).max(1.0) * steps).round(),
            ));
        }
    }
}
