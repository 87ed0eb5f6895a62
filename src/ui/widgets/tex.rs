//! Formulas in TeX's notation: fractions, roots, scripts, Greek letters, brackets and matrices.

use std::iter::Peekable;

use egui::{Painter, Shape, pos2, vec2};
use pulldown_latex::event::{
    Content, DelimiterType, DimensionUnit, EnvironmentFlow, Event, Font, Grouping, ScriptPosition, ScriptType,
    StateChange, Visual,
};
use pulldown_latex::{Parser, Storage};

use super::typeset::{Pen, Typeset};

const MOST_BYTES: usize = 2000;
/// The parser calls itself for a command that is the argument of another.
const MOST_COMMANDS: usize = 100;
/// A macro could expand to any number of commands.
const DEFINITIONS: [&str; 3] = ["def", "command", "let"];
const DEEPEST_NESTING: usize = 24;
/// The height of a minus sign and of a fraction's bar above the baseline. Like all lengths here, it is in font sizes.
const AXIS: f32 = 0.3;

/// What is not a formula is shown as it was written.
pub fn typeset(painter: &Painter, tex: &str, pen: Pen) -> Typeset {
    try_typeset(painter, tex, pen).unwrap_or_else(|| Typeset::text(painter, &format!("${tex}$"), pen))
}

/// Smaller than the pen, if it would not fit otherwise.
pub fn typeset_within(painter: &Painter, tex: &str, pen: Pen, width: f32) -> Typeset {
    match typeset(painter, tex, pen) {
        wide if wide.width > width => typeset(painter, tex, pen.scaled((width / wide.width).max(0.5))),
        fitting => fitting,
    }
}

pub fn try_typeset(painter: &Painter, tex: &str, pen: Pen) -> Option<Typeset> {
    let commands = || {
        tex.split('\\').skip(1).map(|rest| {
            rest.split(|letter: char| !letter.is_ascii_alphabetic())
                .next()
                .unwrap_or_default()
        })
    };
    let has_macro = commands().any(|name| name != "bullet" && DEFINITIONS.iter().any(|ending| name.ends_with(ending)));
    if tex.len() > MOST_BYTES || commands().count() > MOST_COMMANDS || has_macro {
        return None;
    }
    let storage = Storage::new();
    let events: Vec<Event> = Parser::new(tex, &storage).collect::<Result<_, _>>().ok()?;
    Setter {
        painter,
        events: events.into_iter().peekable(),
        depth: 0,
    }
    .row(Pen { is_italic: true, ..pen })
}

struct Setter<'a> {
    painter: &'a Painter,
    events: Peekable<std::vec::IntoIter<Event<'a>>>,
    depth: usize,
}

impl Setter<'_> {
    /// Up to the end of the group or of the table's cell, which it leaves unread.
    fn row(&mut self, mut pen: Pen) -> Option<Typeset> {
        let mut row = Typeset::default();
        let mut follows_operand = false;
        while let Some(next) = self
            .events
            .peek()
            .filter(|next| !matches!(next, Event::End | Event::EnvironmentFlow(_)))
        {
            // A minus sign with nothing before it belongs to what follows.
            let (before, after, is_operand) = match next {
                Event::Content(Content::Relation { .. }) => (0.28, 0.28, false),
                Event::Content(Content::BinaryOp { .. }) if follows_operand => (0.16, 0.16, false),
                Event::Content(
                    Content::BinaryOp { .. }
                    | Content::Delimiter {
                        ty: DelimiterType::Open,
                        ..
                    },
                ) => (0.0, 0.0, false),
                Event::Content(Content::Punctuation(_)) => (0.0, 0.25, false),
                Event::Content(Content::Function(_)) => (if follows_operand { 0.2 } else { 0.0 }, 0.12, false),
                Event::StateChange(StateChange::Font(font)) => {
                    pen.is_italic = matches!(font, None | Some(Font::Italic | Font::BoldItalic));
                    pen.is_bold = matches!(font, Some(Font::Bold | Font::BoldItalic | Font::BoldSymbol));
                    (0.0, 0.0, follows_operand)
                }
                _ => (0.0, 0.0, true),
            };
            row.width += before * pen.size;
            row.append(self.element(pen)?);
            row.width += after * pen.size;
            follows_operand = is_operand;
        }
        Some(row)
    }

    fn element(&mut self, pen: Pen) -> Option<Typeset> {
        self.depth += 1;
        if self.depth > DEEPEST_NESTING {
            return None;
        }
        let element = match self.events.next()? {
            Event::Content(content) => self.content(content, pen),
            Event::Begin(grouping) => self.group(&grouping, pen)?,
            Event::Visual(Visual::Fraction(_)) => {
                fraction(self.element(pen.scaled(0.92))?, self.element(pen.scaled(0.92))?, pen)
            }
            Event::Visual(Visual::SquareRoot) => square_root(self.element(pen)?, pen),
            Event::Script { ty, position } => self.with_scripts(ty, position, pen)?,
            Event::Space { width: Some(width), .. } if width.unit == DimensionUnit::Em => {
                Typeset::space(width.value.clamp(-1.0, 8.0) * pen.size)
            }
            Event::Space { .. } => Typeset::space(0.2 * pen.size),
            Event::StateChange(_) => Typeset::default(),
            Event::Visual(Visual::Root | Visual::Negation) | Event::End | Event::EnvironmentFlow(_) => return None,
        };
        self.depth -= 1;
        Some(element)
    }

    fn content(&self, content: Content, pen: Pen) -> Typeset {
        let upright = Pen {
            is_italic: false,
            ..pen
        };
        match content {
            Content::Text(text) | Content::Number(text) | Content::Function(text) => {
                Typeset::text(self.painter, text, upright)
            }
            Content::Ordinary { content, .. } if content.is_alphabetic() => {
                let mut letter = self.sign(content, pen);
                // A slanted letter leans into the next.
                letter.width += if pen.is_italic { 0.07 * pen.size } else { 0.0 };
                letter
            }
            Content::Relation { content, .. } => {
                let mut buffer = [0; 8];
                let text = String::from_utf8_lossy(content.encode_utf8_to_buf(&mut buffer)).into_owned();
                self.sign(text.chars().next().unwrap_or('='), upright)
            }
            Content::Ordinary { content, .. }
            | Content::LargeOp { content, .. }
            | Content::BinaryOp { content, .. }
            | Content::Delimiter { content, .. }
            | Content::Punctuation(content) => self.sign(content, upright),
        }
    }

    /// From the built-in fonts, so that a formula looks the same on every machine.
    fn sign(&self, sign: char, pen: Pen) -> Typeset {
        let sign = match sign {
            '⋅' => '·',
            'ϕ' => 'φ',
            '∘' => '°',
            '∣' => '|',
            '′' => '\'',
            other => other,
        };
        let is_monospace = ('←'..='⋿').contains(&sign) && !"−≈≠≤≥∞".contains(sign);
        Typeset::text(self.painter, &sign.to_string(), Pen { is_monospace, ..pen })
    }

    fn group(&mut self, grouping: &Grouping, pen: Pen) -> Option<Typeset> {
        let mut rows = vec![vec![self.row(pen)?]];
        loop {
            match self.events.next()? {
                Event::End => break,
                Event::EnvironmentFlow(EnvironmentFlow::Alignment) => rows.last_mut()?.push(self.row(pen)?),
                _ => rows.push(vec![self.row(pen)?]),
            }
        }
        Some(match *grouping {
            Grouping::Normal => rows.pop()?.pop()?,
            Grouping::LeftRight(left, right) => bracketed(left, rows.pop()?.pop()?, right, pen),
            Grouping::Aligned | Grouping::Align { .. } => {
                table(rows, pen, 0.0, |column| if column % 2 == 0 { 1.0 } else { 0.0 })
            }
            _ => table(rows, pen, 0.9, |_| 0.5),
        })
    }

    fn with_scripts(&mut self, ty: ScriptType, position: ScriptPosition, pen: Pen) -> Option<Typeset> {
        let mut whole = self.element(pen)?;
        let small = pen.scaled(0.72);
        let below = if ty == ScriptType::Superscript {
            None
        } else {
            Some(self.element(small)?)
        };
        // TeX writes degrees as a raised ring, and primes as raised too. The font's own signs are raised already.
        let is_raised = matches!(
            self.events.peek(),
            Some(Event::Content(Content::BinaryOp { content: '∘', .. }))
        );
        let above = if ty == ScriptType::Subscript {
            None
        } else {
            Some(self.element(if is_raised { pen } else { small })?)
        };

        let (width, ascent, descent) = (whole.width, whole.ascent, whole.descent);
        let is_stacked = position == ScriptPosition::AboveBelow;
        if let Some(below) = below {
            let offset = if is_stacked {
                vec2((width - below.width) / 2.0, descent + below.ascent)
            } else {
                vec2(width, descent)
            };
            whole.place(below, offset);
        }
        if let Some(above) = above {
            let offset = match (is_raised, is_stacked) {
                (true, _) => vec2(width, 0.0),
                (false, true) => vec2((width - above.width) / 2.0, 0.15 * pen.size - ascent),
                (false, false) => vec2(width, 0.38 * pen.size - ascent),
            };
            whole.place(above, offset);
        }
        Some(whole)
    }
}

fn stroke(pen: Pen) -> egui::Stroke {
    egui::Stroke::new((0.06 * pen.size).max(1.0), pen.color)
}

fn fraction(above: Typeset, below: Typeset, pen: Pen) -> Typeset {
    let bar = -AXIS * pen.size;
    let gap = 0.1 * pen.size;
    let mut whole = Typeset::space(above.width.max(below.width) + 4.0 * gap);
    whole.shapes.push(Shape::line_segment(
        [pos2(gap, bar), pos2(whole.width - gap, bar)],
        stroke(pen),
    ));
    let above_offset = vec2((whole.width - above.width) / 2.0, bar - gap - above.descent);
    let below_offset = vec2((whole.width - below.width) / 2.0, bar + gap + below.ascent);
    whole.place(above, above_offset);
    whole.place(below, below_offset);
    whole
}

fn square_root(inside: Typeset, pen: Pen) -> Typeset {
    let hook = 0.55 * pen.size;
    let top = -inside.ascent - 0.12 * pen.size;
    let sign = vec![
        pos2(0.0, -AXIS * pen.size),
        pos2(0.4 * hook, inside.descent),
        pos2(0.85 * hook, top),
        pos2(hook + inside.width, top),
    ];
    let mut whole = Typeset {
        shapes: vec![Shape::line(sign, stroke(pen))],
        ascent: -top,
        ..Typeset::default()
    };
    whole.place(inside, vec2(hook, 0.0));
    whole
}

/// Round, square or straight brackets as high as what they hold. Any other kind is drawn round.
pub fn bracketed(left: Option<char>, inside: Typeset, right: Option<char>, pen: Pen) -> Typeset {
    let width = 0.45 * pen.size;
    let [top, bottom] = [-inside.ascent, inside.descent];
    let bracket = |kind: Option<char>, is_left: bool| {
        let Some(kind) = kind else { return Typeset::default() };
        let [outer, inner] = if is_left {
            [0.25 * width, 0.8 * width]
        } else {
            [0.75 * width, 0.2 * width]
        };
        let points = match kind {
            '[' | ']' => vec![
                pos2(inner, top),
                pos2(outer, top),
                pos2(outer, bottom),
                pos2(inner, bottom),
            ],
            '|' | '‖' | '∣' => vec![pos2(width / 2.0, top), pos2(width / 2.0, bottom)],
            _ => {
                let along = (-8..=8).map(|step| step as f32 / 8.0);
                along
                    .map(|t| {
                        pos2(
                            outer + (inner - outer) * t.abs().powi(3),
                            top + (bottom - top) * (t + 1.0) / 2.0,
                        )
                    })
                    .collect()
            }
        };
        Typeset {
            shapes: vec![Shape::line(points, stroke(pen))],
            ..Typeset::space(width)
        }
    };
    let mut whole = bracket(left, true);
    whole.append(inside);
    whole.append(bracket(right, false));
    whole
}

/// `alignment` gives each column 0 for left, 0.5 for centred or 1 for right.
fn table(rows: Vec<Vec<Typeset>>, pen: Pen, column_gap: f32, alignment: impl Fn(usize) -> f32) -> Typeset {
    let column_count = rows.iter().map(Vec::len).max().unwrap_or(0);
    let width_of = |column| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell: &Typeset| cell.width)
            .fold(0.0, f32::max)
    };
    let widths: Vec<f32> = (0..column_count).map(width_of).collect();
    let mut stack = Typeset::default();
    for cells in rows {
        let mut line = Typeset::default();
        let mut left = 0.0;
        for (column, cell) in cells.into_iter().enumerate() {
            let x = left + (widths[column] - cell.width) * alignment(column);
            line.place(cell, vec2(x, 0.0));
            left += widths[column] + column_gap * pen.size;
        }
        let gap = if stack.descent > 0.0 { 0.25 * pen.size } else { 0.0 };
        let baseline = stack.descent + gap + line.ascent;
        stack.place(line, vec2(0.0, baseline));
    }
    // The stack hangs from its origin, and the table is centred on the axis.
    let half = stack.descent / 2.0;
    let mut whole = Typeset::default();
    whole.place(stack, vec2(0.0, -half - AXIS * pen.size));
    whole
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    pub fn with_painter(mut test: impl FnMut(&Painter)) {
        let mut output = egui::Context::default().run_ui(Default::default(), |ui| test(ui.painter()));
        output.textures_delta.clear();
    }

    #[test]
    fn fractions_stack_scripts_shrink_and_faults_are_refused() {
        with_painter(|painter| {
            let set = |tex: &str| try_typeset(painter, tex, Pen::new(20.0, egui::Color32::WHITE));
            let size = |tex: &str| set(tex).unwrap().size();
            assert!(size(r"\frac{2n}{r-l}").y > 1.8 * size("2n").y);
            assert!(size(r"\frac{2n}{r-l}").x < size("2n/(r-l)").x);
            assert!(size("x_1").x < size("x1").x && set("x_1").unwrap().descent > set("x").unwrap().descent);
            assert!(size(r"\begin{pmatrix} 1 \\ 2 \\ 3 \end{pmatrix}").y > 3.0 * size("1").y);
            assert!(size("a - b").x > size("a{-b}").x);
            for faulty in [
                r"\frac{1}",
                r"\nonsense",
                "{",
                r"\def\a{\sqrt\a}\a",
                &r"\sqrt".repeat(MOST_COMMANDS),
                &r"\sqrt".repeat(300),
                &"{".repeat(1900),
            ] {
                assert!(set(faulty).is_none(), "{faulty}");
            }
        });
    }
}
