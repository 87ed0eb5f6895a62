//! The legend of the field that is shown. It also paints a range of it.

use egui::{Align, Align2, Area, Context, DragValue, Frame, Id, Layout, Order, Rect, RichText, Sense, Ui, vec2};

use crate::app::{Action, App, Switch};
use crate::editor::{Command, Editor, FieldRange};
use crate::scene::{ColorMap, mapped_color};
use crate::space::numbers::readable;
use crate::ui::widgets::common::{button, if_clicked};
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::row::shortened;
use crate::ui::widgets::theme::from_color;

const WIDTH: f32 = 236.0;

#[derive(Default)]
pub struct Legend {
    field: String,
    range_to_paint: [f64; 2],
}

impl Legend {
    pub fn show(&mut self, app: &App, editor: &Editor, context: &Context, scene: Rect, actions: &mut Vec<Action>) {
        let Some(map) = &editor.color_map else {
            return self.field.clear();
        };
        if self.field != map.field {
            self.field.clone_from(&map.field);
            self.range_to_paint = map.range;
        }
        let area = Area::new(Id::unique("legend"))
            .order(Order::Middle)
            .pivot(Align2::RIGHT_BOTTOM);
        area.fixed_pos(scene.right_bottom() - vec2(10.0, 10.0))
            .show(context, |ui| {
                Frame::popup(ui.style()).show(ui, |ui| {
                    ui.set_width(WIDTH);
                    ui.horizontal(|ui| title(app, map, ui, actions));
                    self.bar(map, ui);
                    ui.horizontal(|ui| ends(map, ui, actions));
                    ui.horizontal(|ui| self.painting(app, map, ui, actions));
                });
            });
    }

    /// With a line under the range that would be painted.
    fn bar(&self, map: &ColorMap, ui: &mut Ui) {
        const STRIPES: u8 = 64;
        let (bar, _) = ui.allocate_exact_size(vec2(WIDTH, 16.0), Sense::hover());
        let x_at = |share: f32| bar.left() + share.clamp(0.0, 1.0) * WIDTH;
        for stripe in 0..STRIPES {
            let share = f32::from(stripe) / f32::from(STRIPES);
            // Each reaches to the end, so that no seam shows between two.
            let rest = bar.with_min_x(x_at(share)).with_max_y(bar.bottom() - 4.0);
            ui.painter().rect_filled(rest, 0.0, from_color(mapped_color(share)));
        }
        let [low, high] = map.range;
        let [from, to] = self
            .range_to_paint
            .map(|value| x_at(((value - low) / (high - low).max(f64::MIN_POSITIVE)) as f32));
        ui.painter()
            .hline(from..=to, bar.bottom(), (2.0, ui.visuals().text_color()));
    }

    fn painting(&mut self, app: &App, map: &ColorMap, ui: &mut Ui, actions: &mut Vec<Action>) {
        let [from, to] = &mut self.range_to_paint;
        let wanted = FieldRange {
            name: map.field.clone(),
            range: Some([from.min(*to), from.max(*to)]),
        };
        actions.extend(button(
            app,
            ui,
            "Paint",
            Action::Edit(Command::Range(wanted)),
            "Give this range the current label",
        ));
        ui.label("from");
        value_field(from, map, ui);
        ui.label("to");
        value_field(to, map, ui);
    }
}

fn title(app: &App, map: &ColorMap, ui: &mut Ui, actions: &mut Vec<Action>) {
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        actions.extend(if_clicked(
            Icon::CLOSE.button(ui, 20.0, false),
            Action::Edit(Command::ColorBy(None)),
            "Stop showing it",
        ));
        let response = ui.checkbox(&mut app.is_on(Switch::FaintPaint), "Faint paint");
        actions.extend(if_clicked(
            response,
            Action::Toggle(Switch::FaintPaint),
            "Let the field show through the paint",
        ));
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add(egui::Label::new(RichText::new(shortened(&map.field)).strong()).truncate())
        });
    });
}

/// The values of the first colour and the last.
fn ends(map: &ColorMap, ui: &mut Ui, actions: &mut Vec<Action>) {
    let [mut low, mut high] = map.range;
    value_field(&mut low, map, ui);
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        value_field(&mut high, map, ui)
    });
    if [low, high] != map.range && low < high {
        actions.push(Action::Edit(Command::ColorBy(Some(FieldRange {
            name: map.field.clone(),
            range: Some([low, high]),
        }))));
    }
}

fn value_field(value: &mut f64, map: &ColorMap, ui: &mut Ui) {
    let speed = (map.range[1] - map.range[0]) / f64::from(WIDTH);
    ui.add(
        DragValue::new(value)
            .speed(speed)
            .custom_formatter(|value, _| readable(value))
            .update_while_editing(false),
    );
}
