//! Markdown: paragraphs, emphasis, code, lists and pictures, with formulas between dollar signs.

use std::path::Path;

use egui::{ColorImage, Frame, Label, RichText, TextureHandle, Ui, vec2};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::tex;
use super::typeset::{Pen, Typeset, paragraph};
use crate::error::printable;
use crate::io::source::read_small_file;

const MOST_PICTURE_KILOBYTES: usize = 20_000;
const LONGEST_PICTURE_SIDE: u32 = 2048;

/// Pictures are looked for in `folder`.
pub fn show(ui: &mut Ui, text: &str, pen: Pen, folder: &Path) {
    let mut writer = Writer {
        pen,
        words: Vec::new(),
        is_word_open: false,
        lists: Vec::new(),
    };
    let mut events = Parser::new_ext(text, Options::ENABLE_MATH);
    while let Some(event) = events.next() {
        match event {
            Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => writer.add_text(ui, &text, writer.pen),
            Event::Code(code) => writer.add_text(
                ui,
                &code,
                Pen {
                    is_monospace: true,
                    ..writer.pen.scaled(0.88)
                },
            ),
            Event::InlineMath(formula) => writer.join(tex::typeset(ui.painter(), &formula, writer.math_pen(ui))),
            Event::SoftBreak => writer.add_text(ui, " ", writer.pen),
            Event::DisplayMath(formula) => {
                writer.end_paragraph(ui);
                let formula = tex::typeset_within(
                    ui.painter(),
                    &formula,
                    writer.math_pen(ui).scaled(1.1),
                    ui.available_width(),
                );
                let area = ui.allocate_space(vec2(ui.available_width(), formula.size().y + 4.0)).1;
                formula.paint_centered(ui.painter(), area);
            }
            Event::Start(Tag::Emphasis) => writer.pen.is_italic = true,
            Event::End(TagEnd::Emphasis) => writer.pen.is_italic = pen.is_italic,
            Event::Start(Tag::Strong | Tag::Heading { .. }) => writer.pen.is_bold = true,
            Event::End(TagEnd::Strong) => writer.pen.is_bold = pen.is_bold,
            Event::End(TagEnd::Heading(_)) => {
                writer.pen.is_bold = pen.is_bold;
                writer.end_paragraph(ui);
            }
            Event::Start(Tag::List(first_number)) => {
                writer.end_paragraph(ui);
                writer.lists.push(List {
                    next_number: first_number,
                    marker: None,
                });
            }
            Event::Start(Tag::Item) => writer.begin_item(),
            Event::End(TagEnd::List(_)) => _ = writer.lists.pop(),
            Event::Start(Tag::CodeBlock(_)) => {
                writer.end_paragraph(ui);
                code_block(ui, &text_until(&mut events, TagEnd::CodeBlock), pen.size);
            }
            Event::Start(Tag::Image { dest_url, .. }) => {
                writer.end_paragraph(ui);
                picture(ui, &folder.join(&*dest_url), &text_until(&mut events, TagEnd::Image));
            }
            Event::Rule => _ = ui.separator(),
            Event::HardBreak | Event::End(TagEnd::Paragraph | TagEnd::Item | TagEnd::HtmlBlock) => {
                writer.end_paragraph(ui)
            }
            _ => {}
        }
    }
}

fn text_until(events: &mut Parser, end: TagEnd) -> String {
    let mut whole = String::new();
    for event in events.take_while(|event| *event != Event::End(end)) {
        if let Event::Text(text) = event {
            whole.push_str(&text);
        }
    }
    whole
}

struct List {
    /// `None` for bullets.
    next_number: Option<u64>,
    /// It goes before the item's first paragraph.
    marker: Option<String>,
}

/// The paragraph that is being gathered.
struct Writer {
    pen: Pen,
    /// With the spaces between them.
    words: Vec<Typeset>,
    /// A comma after a formula must not begin a line.
    is_word_open: bool,
    /// From the outermost.
    lists: Vec<List>,
}

impl Writer {
    fn math_pen(&self, ui: &Ui) -> Pen {
        Pen::new(self.pen.size, ui.visuals().strong_text_color())
    }

    fn join(&mut self, part: Typeset) {
        match self.words.last_mut() {
            Some(word) if self.is_word_open => word.append(part),
            _ => self.words.push(part),
        }
        self.is_word_open = true;
    }

    fn add_text(&mut self, ui: &Ui, text: &str, pen: Pen) {
        for (place, word) in text.split([' ', '\t', '\n']).enumerate() {
            if place > 0 {
                self.words.push(Typeset::space(0.27 * pen.size));
                self.is_word_open = false;
            }
            let whole = Typeset::text(ui.painter(), word, pen);
            // Chinese and Japanese have no spaces, and a line may end after any letter.
            if whole.width > ui.available_width()
                || word.chars().any(|letter| ('\u{3000}'..='\u{9fff}').contains(&letter))
            {
                self.words.extend(
                    word.chars()
                        .map(|letter| Typeset::text(ui.painter(), &letter.to_string(), pen)),
                );
            } else if !word.is_empty() {
                self.join(whole);
            }
        }
    }

    fn begin_item(&mut self) {
        let Some(list) = self.lists.last_mut() else { return };
        list.marker = Some(list.next_number.map_or("•".into(), |number| format!("{number}.")));
        list.next_number = list.next_number.map(|number| number + 1);
    }

    fn end_paragraph(&mut self, ui: &mut Ui) {
        let words = std::mem::take(&mut self.words);
        self.is_word_open = false;
        if words.iter().all(|word| word.shapes.is_empty()) {
            return;
        }
        let size = self.pen.size;
        let mut area = ui.available_rect_before_wrap();
        area.min.x += 1.3 * size * self.lists.len().min(6) as f32;
        if let Some(marker) = self.lists.last_mut().and_then(|list| list.marker.take()) {
            let marker = Typeset::text(ui.painter(), &marker, Pen::new(size, ui.visuals().text_color()));
            let origin = area.min + vec2(-marker.width - 0.35 * size, 0.92 * size);
            marker.paint(ui.painter(), origin);
        }
        ui.scope_builder(egui::UiBuilder::new().max_rect(area), |ui| paragraph(ui, words, size));
    }
}

pub fn code_frame(ui: &Ui) -> Frame {
    Frame::NONE
        .fill(ui.visuals().extreme_bg_color)
        .corner_radius(4)
        .inner_margin(6.0)
}

fn code_block(ui: &mut Ui, code: &str, size: f32) {
    let lines: Vec<String> = code
        .lines()
        .map(|line| printable(&line.replace('\t', "    ")))
        .collect();
    code_frame(ui).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.add(
            Label::new(RichText::new(lines.join("\n")).monospace().size(0.85 * size))
                .wrap()
                .selectable(true),
        );
    });
}

/// It is decoded once, and again when its file has changed.
fn picture(ui: &mut Ui, path: &Path, description: &str) {
    let id = egui::Id::unique((path, path.metadata().and_then(|file| file.modified()).ok()));
    let known: Option<Result<TextureHandle, String>> = ui.data(|data| data.get_temp(id));
    let texture = known.unwrap_or_else(|| {
        let decoded = decode(path).map_err(|error| error.to_string());
        let texture = decoded.map(|image| ui.ctx().load_texture("lesson picture", image, Default::default()));
        ui.data_mut(|data| data.insert_temp(id, texture.clone()));
        texture
    });
    match texture {
        Ok(texture) => {
            _ = ui
                .add(egui::Image::new(&texture).max_width(ui.available_width()))
                .on_hover_text(printable(description))
        }
        Err(error) => {
            _ = ui.colored_label(
                ui.visuals().warn_fg_color,
                printable(&format!("{description} ({error})")),
            )
        }
    }
}

fn decode(path: &Path) -> crate::Result<ColorImage> {
    let bytes = read_small_file(path, MOST_PICTURE_KILOBYTES)?;
    let mut image = image::load_from_memory(&bytes).map_err(|error| crate::Error::file(path, error))?;
    if image.width().max(image.height()) > LONGEST_PICTURE_SIDE {
        image = image.thumbnail(LONGEST_PICTURE_SIDE, LONGEST_PICTURE_SIDE);
    }
    Ok(ColorImage::from_rgba_unmultiplied(
        [image.width() as usize, image.height() as usize],
        &image.into_rgba8(),
    ))
}
