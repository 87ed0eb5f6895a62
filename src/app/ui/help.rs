//! The cheat sheet, made from the table that handles the input.

use egui::{Align2, Context, Grid, RichText, Ui, Window};

use super::widgets::heading;
use crate::app::bindings::{MOUSE, SECTIONS, key_text};
use crate::app::viewer::Viewer;

pub fn show(viewer: &mut Viewer, context: &Context) {
    let keys = |section: usize| {
        let spelled = |keys: &[(&str, _)]| keys.iter().map(|(key, _)| key_text(key)).collect::<Vec<_>>().join("  ");
        (
            SECTIONS[section].0,
            SECTIONS[section].1.iter().map(|row| (spelled(&row.keys), row.meaning)).collect::<Vec<_>>(),
        )
    };
    let mouse = ("Mouse", MOUSE.iter().map(|(.., [input, meaning])| ((*input).to_owned(), *meaning)).collect());
    let window = Window::new("Keys and mouse").open(&mut viewer.panels.help).anchor(Align2::CENTER_CENTER, [0.0; 2]);
    window.collapsible(false).resizable(false).show(context, |ui| {
        let room = context.content_rect().size() - egui::vec2(40.0, 80.0);
        egui::ScrollArea::both()
            .max_width(room.x)
            .max_height(room.y)
            .min_scrolled_width(room.x)
            .min_scrolled_height(room.y)
            .show(ui, |ui| {
                ui.horizontal_top(|ui| {
                    column(ui, vec![mouse, keys(1), keys(3)]);
                    ui.add_space(18.0);
                    column(ui, vec![keys(0), keys(2)]);
                });
            });
    });
}

type Section = (&'static str, Vec<(String, &'static str)>);

fn column(ui: &mut Ui, sections: Vec<Section>) {
    ui.vertical(|ui| {
        for (title, rows) in sections {
            heading(ui, title);
            Grid::new(title).min_col_width(175.0).spacing([8.0, 2.0]).show(ui, |ui| {
                for (input, meaning) in rows {
                    ui.label(RichText::new(input).monospace().strong());
                    ui.label(meaning);
                    ui.end_row();
                }
            });
        }
    });
}
