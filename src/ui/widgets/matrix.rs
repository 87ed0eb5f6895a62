//! A matrix in symbols and in numbers, whose entries explain themselves under the pointer.

use egui::{Context, Id, Painter, Rect, Sense, Ui, vec2};

use super::common::remark;
use super::tex;
use super::typeset::{Pen, Typeset, paragraph};
use crate::course::drawing::Stroke;
use crate::course::expression::{Digits, Expression, symbol_in_tex};
use crate::course::formulas::{MatrixFormula, Symbol};

const SIZE: f32 = 18.0;
/// Symbols and numbers stand side by side if they can at this size, and otherwise one below the other.
const LEAST_SIZE_BESIDE: f32 = 14.0;
/// One below the other, larger ones would push the rest of a step out of its panel.
const LARGEST_SIZE_ALONE: f32 = 16.0;

/// One choice holds for every panel.
pub fn digits(context: &Context) -> Digits {
    context
        .data(|data| data.get_temp(Id::unique("digits")))
        .unwrap_or_default()
}

pub fn digits_switch(ui: &mut Ui) {
    let is_on = digits(ui.ctx()) == Digits::Six;
    if ui
        .selectable_label(is_on, "More digits")
        .on_hover_text("Six digits instead of three")
        .clicked()
    {
        ui.data_mut(|data| data.insert_temp(Id::unique("digits"), if is_on { Digits::Three } else { Digits::Six }));
    }
}

/// What marks the quantities of the entry under the pointer. The panels set it, and the scene draws it.
pub fn pointed_at(context: &Context) -> Vec<Stroke> {
    context
        .data(|data| data.get_temp(Id::unique("pointed at")))
        .unwrap_or_default()
}

pub fn point_at(context: &Context, marks: Vec<Stroke>) {
    context.data_mut(|data| data.insert_temp(Id::unique("pointed at"), marks));
}

/// A matrix in brackets, with where each entry is in it.
struct Table {
    whole: Typeset,
    cells: Vec<((usize, usize), Rect)>,
}

impl Table {
    /// `prefix` and the entries are in TeX's notation.
    fn new(ui: &Ui, formula: &MatrixFormula, size: f32, prefix: &str, entry: impl Fn(usize, usize) -> String) -> Self {
        let pen = Pen::new(size, ui.visuals().strong_text_color());
        let set = |row: usize, column: usize| {
            let text = entry(row, column);
            // What differs from the identity is what the matrix does.
            let is_plain = text == if row == column { "1" } else { "0" };
            tex::typeset(
                ui.painter(),
                &text,
                if is_plain {
                    Pen::new(size, ui.visuals().weak_text_color())
                } else {
                    pen
                },
            )
        };
        let axes = formula.axes;
        let rows: Vec<Vec<Typeset>> = axes
            .iter()
            .map(|&row| axes.iter().map(|&column| set(row, column)).collect())
            .collect();
        let padding = vec2(0.7, 0.22) * size;
        let widths: Vec<f32> = (0..axes.len())
            .map(|column| rows.iter().map(|row| row[column].width).fold(0.0, f32::max) + padding.x)
            .collect();
        let heights: Vec<f32> = rows
            .iter()
            .map(|row| row.iter().map(|cell| cell.size().y).fold(0.0, f32::max) + padding.y)
            .collect();

        let mut inside = Typeset::space(widths.iter().sum());
        let mut cells = Vec::new();
        let mut top = -heights.iter().sum::<f32>() / 2.0 - 0.3 * size;
        for (row, entries) in rows.into_iter().enumerate() {
            let baseline = top + padding.y / 2.0 + entries.iter().map(|cell| cell.ascent).fold(0.0, f32::max);
            let mut left = 0.0;
            for (column, cell) in entries.into_iter().enumerate() {
                cells.push((
                    (axes[row], axes[column]),
                    Rect::from_min_size(egui::pos2(left, top), vec2(widths[column], heights[row])),
                ));
                let offset = vec2(left + (widths[column] - cell.width) / 2.0, baseline);
                inside.place(cell, offset);
                left += widths[column];
            }
            top += heights[row];
        }

        let inside_width = inside.width;
        let bracketed = tex::bracketed(Some('['), inside, Some(']'), pen);
        let mut whole = tex::typeset(ui.painter(), prefix, pen);
        let shift = vec2(whole.width + (bracketed.width - inside_width) / 2.0, 0.0);
        whole.append(bracketed);
        Self {
            whole,
            cells: cells
                .into_iter()
                .map(|(place, area)| (place, area.translate(shift)))
                .collect(),
        }
    }
}

pub fn show(ui: &mut Ui, formula: &MatrixFormula) {
    let digits = digits(ui.ctx());
    let width = ui.available_width() - 4.0;
    let symbols = |size| {
        Table::new(ui, formula, size, &format!("{} =", formula.name), |row, column| {
            formula.short_entry(row, column)
        })
    };
    let numbers = |size| {
        Table::new(ui, formula, size, "=", |row, column| {
            digits.of(formula.numbers.row(row)[column])
        })
    };
    let [symbols_width, numbers_width] = [symbols(SIZE), numbers(SIZE)].map(|table| table.whole.width);
    // Sizes go in steps, so that the type does not breathe while the numbers change.
    let size_for = |needed: f32| (SIZE * width / needed).clamp(8.0, SIZE).floor();
    let size_alone = size_for(symbols_width.max(numbers_width)).min(LARGEST_SIZE_ALONE);
    let size_beside = size_for(symbols_width + numbers_width.max(12.5 * SIZE * formula.axes.len() as f32 / 4.0));
    let lines = if size_beside >= LEAST_SIZE_BESIDE {
        vec![vec![symbols(size_beside), numbers(size_beside)]]
    } else {
        vec![
            vec![symbols(size_alone)],
            vec![numbers(size_for(numbers_width).min(LARGEST_SIZE_ALONE))],
        ]
    };

    // Each table with its origin.
    let mut placed = Vec::new();
    let mut area = Rect::NOTHING;
    for line in lines {
        let ascent = line.iter().map(|table| table.whole.ascent).fold(0.0, f32::max);
        let descent = line.iter().map(|table| table.whole.descent).fold(0.0, f32::max);
        let room = ui.allocate_space(vec2(width, ascent + descent + 2.0)).1;
        area = area.union(room);
        let mut origin = room.min + vec2(0.0, ascent);
        for table in line {
            let advance = table.whole.width;
            placed.push((table, origin));
            origin.x += advance;
        }
    }
    let response = ui.interact(area, ui.next_auto_id(), Sense::hover());
    let cells = || {
        placed.iter().flat_map(|(table, origin)| {
            table
                .cells
                .iter()
                .map(|(place, cell)| (*place, cell.translate(origin.to_vec2())))
        })
    };
    let hovered = response
        .hover_pos()
        .and_then(|at| cells().find(|(_, cell)| cell.contains(at)))
        .map(|(place, _)| place);
    for (_, cell) in cells().filter(|(place, _)| Some(*place) == hovered) {
        ui.painter().rect_filled(cell, 3.0, ui.visuals().selection.bg_fill);
    }
    for (table, origin) in placed {
        table.whole.paint(ui.painter(), origin);
    }
    legend(ui, formula, digits);

    if let Some((row, column)) = hovered {
        point_at(
            ui.ctx(),
            formula
                .symbols_in(row, column)
                .flat_map(|symbol| symbol.marks.clone())
                .collect(),
        );
        egui::Tooltip::for_widget(&response)
            .gap(24.0)
            .show(|ui| explain_entry(ui, formula, row, column));
    }
}

fn value_of(painter: &Painter, symbol: &Symbol, digits: Digits, pen: Pen) -> Typeset {
    tex::typeset(
        painter,
        &format!("{} = {}", symbol_in_tex(&symbol.name), digits.of_value(&symbol.value)),
        pen,
    )
}

/// The values of the symbols that are not entries themselves.
fn legend(ui: &mut Ui, formula: &MatrixFormula, digits: Digits) {
    let pen = Pen::new(14.0, ui.visuals().text_color());
    let places = || (0..16).map(|place| &formula.entries[place / 4][place % 4]);
    let is_worked_with = |symbol: &&Symbol| {
        let is_entry = |entry: &Expression| matches!(entry, Expression::Part(..)) && entry.mentions(&symbol.name);
        places().any(|entry| entry.mentions(&symbol.name)) && !places().any(is_entry)
    };
    let values = formula
        .symbols
        .iter()
        .filter(is_worked_with)
        .map(|symbol| value_of(ui.painter(), symbol, digits, pen));
    let words: Vec<Typeset> = values.flat_map(|value| [value, Typeset::space(pen.size)]).collect();
    if !words.is_empty() {
        paragraph(ui, words, pen.size);
    }
}

fn explain_entry(ui: &mut Ui, formula: &MatrixFormula, row: usize, column: usize) {
    const WIDTH: f32 = 400.0;
    ui.set_width(WIDTH);
    let digits = digits(ui.ctx());
    let pen = Pen::new(17.0, ui.visuals().strong_text_color());
    let entry = &formula.entries[row][column];
    let mut forms = vec![
        entry.in_symbols(),
        entry.in_numbers(&formula.scope(), digits),
        digits.of(formula.numbers.row(row)[column]),
    ];
    forms.dedup();
    let equation = forms.iter().enumerate().map(|(place, form)| {
        tex::typeset_within(
            ui.painter(),
            &format!("{}{form}", if place > 0 { "= " } else { "" }),
            pen,
            WIDTH,
        )
    });
    paragraph(ui, equation.collect(), pen.size);
    for symbol in formula.symbols_in(row, column) {
        let pen = Pen::new(14.0, ui.visuals().text_color());
        let meaning = Typeset::text(ui.painter(), &format!("is {}.", symbol.meaning), pen);
        paragraph(
            ui,
            vec![
                value_of(ui.painter(), symbol, digits, pen),
                Typeset::space(5.0),
                meaning,
            ],
            pen.size,
        );
    }
    remark(ui, &formula.meaning_of(row, column));
}
