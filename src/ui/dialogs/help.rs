//! The cheat sheet, made from the table that handles the input.

use egui::{Align2, Context, Grid, RichText, ScrollArea, Ui, Window, vec2};

use crate::app::bindings::{MOUSE, Row, SECTIONS, key_text};
use crate::app::{Action, Switch};
use crate::ui::widgets::common::heading;

const COLUMN_WIDTH: f32 = 340.0;
const MOST_COLUMNS: usize = 3;

struct Table {
    title: &'static str,
    /// An input and what it does.
    rows: Vec<(String, &'static str)>,
}

pub fn show(context: &Context, actions: &mut Vec<Action>) {
    let mut is_open = true;
    let window = Window::new("Keys and mouse")
        .open(&mut is_open)
        .anchor(Align2::CENTER_CENTER, [0.0; 2]);
    window.collapsible(false).resizable(false).show(context, |ui| {
        let area = context.content_rect().size() - vec2(40.0, 70.0);
        let column_count = ((area.x / COLUMN_WIDTH) as usize).clamp(1, MOST_COLUMNS);
        let scrolled = ScrollArea::both().max_width(area.x).max_height(area.y);
        scrolled
            .min_scrolled_width(area.x)
            .min_scrolled_height(area.y)
            .show(ui, |ui| {
                ui.horizontal_top(|ui| {
                    for column in in_columns(tables(), column_count) {
                        ui.vertical(|ui| show_column(&column, ui));
                        ui.add_space(14.0);
                    }
                });
            });
    });
    if !is_open {
        actions.push(Action::Toggle(Switch::Help));
    }
}

/// Each table goes into the column that its middle falls in, so that the columns are about equally long.
fn in_columns(tables: Vec<Table>, count: usize) -> Vec<Vec<Table>> {
    let all_rows: usize = tables.iter().map(|table| table.rows.len()).sum();
    let mut columns: Vec<Vec<Table>> = (0..count).map(|_| Vec::new()).collect();
    let mut rows_before = 0;
    for table in tables {
        let middle = rows_before + table.rows.len() / 2;
        rows_before += table.rows.len();
        columns[middle * count / all_rows].push(table);
    }
    columns
}

fn tables() -> Vec<Table> {
    let mut tables = vec![Table {
        title: "Mouse",
        rows: MOUSE.map(|(input, meaning)| (input.into(), meaning)).into(),
    }];
    for section in &*SECTIONS {
        tables.push(Table {
            title: section.title,
            rows: section.rows.iter().map(|row| (keys_of(row), row.meaning)).collect(),
        });
    }
    // egui answers these itself, so they are not in the table of keys.
    let zoom_keys = [
        ("Ctrl+plus", "Enlarge the interface"),
        ("Ctrl+minus", "Shrink it"),
        ("Ctrl+0", "Its usual size"),
    ];
    if let Some(table) = tables.iter_mut().find(|table| table.title == "Show") {
        table
            .rows
            .extend(zoom_keys.map(|(key, meaning)| (key_text(key), meaning)));
    }
    tables
}
fn keys_of(row: &Row) -> String {
    let names: Vec<String> = row.keys.iter().map(|(key, _)| key_text(key)).collect();
    match names.as_slice() {
        [first, _, .., last] => format!("{first} to {last}"),
        alternatives => alternatives.join(" or "),
    }
}

fn show_column(tables: &[Table], ui: &mut Ui) {
    for Table { title, rows } in tables {
        heading(ui, title);
        Grid::new(title)
            .min_col_width(140.0)
            .min_row_height(16.0)
            .spacing([8.0, 1.0])
            .show(ui, |ui| {
                for (input, meaning) in rows {
                    ui.label(RichText::new(input).strong());
                    ui.label(*meaning);
                    ui.end_row();
                }
            });
    }
}
