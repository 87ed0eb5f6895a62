//! Boxes of type that stand on a baseline. Words and formulas are both put together from them.

use egui::text::{LayoutJob, TextFormat};
use egui::{Color32, FontFamily, FontId, Painter, Pos2, Rect, Shape, Vec2, pos2, vec2};

use crate::error::printable;

/// How letters look.
#[derive(Clone, Copy)]
pub struct Pen {
    pub size: f32,
    pub color: Color32,
    pub is_italic: bool,
    pub is_bold: bool,
    pub is_monospace: bool,
}

impl Pen {
    pub fn new(size: f32, color: Color32) -> Self {
        Self {
            size,
            color,
            is_italic: false,
            is_bold: false,
            is_monospace: false,
        }
    }

    pub fn scaled(self, factor: f32) -> Self {
        Self {
            size: self.size * factor,
            ..self
        }
    }
}

/// Its origin is the left end of its baseline.
#[derive(Clone, Default)]
pub struct Typeset {
    pub shapes: Vec<Shape>,
    pub width: f32,
    /// How far it reaches above the baseline, and below.
    pub ascent: f32,
    pub descent: f32,
}

impl Typeset {
    pub fn space(width: f32) -> Self {
        Self {
            width,
            ..Self::default()
        }
    }

    pub fn text(painter: &Painter, text: &str, pen: Pen) -> Self {
        let family = if pen.is_monospace {
            FontFamily::Monospace
        } else {
            FontFamily::Proportional
        };
        let format = TextFormat {
            font_id: FontId::new(pen.size, family),
            color: pen.color,
            italics: pen.is_italic,
            ..TextFormat::default()
        };
        let galley = painter.layout_job(LayoutJob::single_section(printable(text), format));
        let baseline = galley
            .rows
            .first()
            .and_then(|row| Some(row.pos.y + row.glyphs.first()?.pos.y))
            .unwrap_or(0.0);
        // The built-in font has no bold, so bold is printed twice.
        let strikes: &[f32] = if pen.is_bold { &[0.0, 1.0] } else { &[0.0] };
        let shapes = strikes.iter().map(|&x| {
            Shape::galley(
                pos2(x / painter.pixels_per_point(), -baseline),
                galley.clone(),
                pen.color,
            )
        });
        Self {
            shapes: shapes.collect(),
            width: galley.size().x,
            ascent: 0.78 * pen.size,
            descent: 0.22 * pen.size,
        }
    }

    pub fn size(&self) -> Vec2 {
        vec2(self.width, self.ascent + self.descent)
    }

    /// Adds another box with its origin at that offset. A negative y is up.
    pub fn place(&mut self, other: Self, offset: Vec2) {
        self.width = self.width.max(offset.x + other.width);
        self.ascent = self.ascent.max(other.ascent - offset.y);
        self.descent = self.descent.max(other.descent + offset.y);
        for mut shape in other.shapes {
            shape.translate(offset);
            self.shapes.push(shape);
        }
    }

    pub fn append(&mut self, other: Self) {
        self.place(other, vec2(self.width, 0.0));
    }

    pub fn paint(self, painter: &Painter, origin: Pos2) {
        for mut shape in self.shapes {
            shape.translate(origin.to_vec2());
            painter.add(shape);
        }
    }

    pub fn paint_centered(self, painter: &Painter, area: Rect) {
        let origin = area.center() - self.size() / 2.0 + vec2(0.0, self.ascent);
        self.paint(painter, origin);
    }
}

/// Breaks words into lines that fill the width, and takes the room for them.
pub fn paragraph(ui: &mut egui::Ui, words: Vec<Typeset>, size: f32) {
    let width = ui.available_width();
    let empty_line = || Typeset {
        ascent: 0.92 * size,
        descent: 0.3 * size,
        ..Typeset::default()
    };
    let mut lines = Vec::new();
    let mut line = empty_line();
    for word in words {
        if line.width > 0.0 && line.width + word.width > width {
            lines.push(std::mem::replace(&mut line, empty_line()));
        }
        let is_leading_space = line.width == 0.0 && word.shapes.is_empty();
        if !is_leading_space {
            line.append(word);
        }
    }
    lines.push(line);

    let leading = 0.12 * size;
    let height = lines.iter().map(|line| line.size().y + leading).sum();
    let mut top_left = ui.allocate_space(vec2(width, height)).1.min;
    for line in lines {
        let area = Rect::from_min_size(top_left, line.size());
        top_left.y += area.height() + leading;
        if ui.is_rect_visible(area) {
            let origin = area.min + vec2(0.0, line.ascent);
            line.paint(ui.painter(), origin);
        }
    }
}
