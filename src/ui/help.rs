//! The cheat sheet, made from the table that handles the input.

use egui::{Align2, Context, Grid, RichText, ScrollArea, Ui, Window, vec2};

use super::widgets::heading;
use crate::app::bindings::{MOUSE, SECTIONS, Section, key_text};
use crate::app::{Action, Switch};

pub fn show(context: &Context, actions: &mut Vec<Action>) {
    let mut is_open = true;
    let window = Window::new("Keys and mouse").open(&mut is_open).anchor(Align2::CENTER_CENTER, [0.0; 2]);
    window.collapsible(false).resizable(false).show(context, |ui| {
        let room = context.content_rect().size() - vec2(40.0, 80.0);
        let area = ScrollArea::both().max_width(room.x).max_height(room.y);
        area.min_scrolled_width(room.x).min_scrolled_height(room.y).show(ui, |ui| ui.horizontal_top(columns));
    });
    if !is_open {
        actions.push(Action::Toggle(Switch::Help));
    }
}

fn columns(ui: &mut Ui) {
    let [camera, paint, show, file] = &*SECTIONS;
    ui.vertical(|ui| {
        table(ui, "Mouse", MOUSE.iter().map(|binding| (binding.input.to_owned(), binding.meaning)));
        keys(ui, paint);
        keys(ui, file);
    });
    ui.add_space(18.0);
    ui.vertical(|ui| {
        keys(ui, camera);
        keys(ui, show);
    });
}

fn keys(ui: &mut Ui, section: &Section) {
    let rows = section.rows.iter().map(|row| {
        let names: Vec<String> = row.keys.iter().map(|(key, _)| key_text(key)).collect();
        (names.join("  "), row.meaning)
    });
    table(ui, section.title, rows);
}

fn table(ui: &mut Ui, title: &str, rows: impl Iterator<Item = (String, &'static str)>) {
    heading(ui, title);
    Grid::new(title).min_col_width(175.0).spacing([8.0, 2.0]).show(ui, |ui| {
        for (input, meaning) in rows {
            ui.label(RichText::new(input).monospace().strong());
            ui.label(meaning);
            ui.end_row();
        }
    });
}
