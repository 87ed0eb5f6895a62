//! A VTP's own bytes, with its label array written anew as text. Offsets into appended data stay as they are.

use std::fmt::Write;
use std::ops::Range;

use super::arrays::Decoder;
use super::document::{Array, Document, Piece};
use super::read::{Cells, is_colors};
use crate::error::Parsed;
use crate::formats::syntax::palette_notes;
use crate::formats::syntax::scalar::Scalar;
use crate::formats::syntax::splice::Splicer;
use crate::formats::syntax::xml::escaped;
use crate::formats::writing::keep_job::KeepJob;
use crate::formats::writing::label_column::LabelColumn;
use crate::formats::writing::painted::fit_32_bits;
use crate::labels::Domain;
use crate::mesh::{triangles_of_strip, whole_value};

struct Copier<'a> {
    document: &'a Document<'a>,
    decoder: Decoder<'a>,
    column: LabelColumn<'a>,
    unlabelled: i64,
    /// We wrote its palette, so its cells' colours may only show its labels.
    is_ours: bool,
    edits: Vec<(Range<usize>, String)>,
    is_widened: bool,
}

pub fn keep(job: &mut KeepJob) -> Parsed<Vec<u8>> {
    let document = Document::parse(job.original)?;
    let arrays = || document.pieces.iter().flat_map(|piece| &piece.arrays);
    let column =
        LabelColumn::new(job.model, "Label", |name| arrays().any(|array| array.name.eq_ignore_ascii_case(name)));
    let mut splicer = Splicer::new(job.original);
    if !column.is_changed {
        job.notes.extend(column.note());
        return Ok(splicer.finish());
    }
    let our_comments = document.comments.iter().filter(|(text, _)| text.starts_with(palette_notes::PREFIX));
    let edits: Vec<_> = our_comments.map(|(_, bytes)| (bytes.clone(), String::new())).collect();
    let mut copier = Copier {
        document: &document,
        decoder: Decoder::new(&document),
        column,
        unlabelled: job.model.unlabelled(),
        is_ours: !edits.is_empty(),
        edits,
        is_widened: false,
    };
    let mut first = 0;
    for piece in document.pieces.iter().filter(|piece| piece.point_count > 0) {
        first += if copier.column.domain == Domain::Vertex {
            copier.points(piece, first)
        } else {
            copier.cells(piece, first)?
        };
    }
    let Copier { column, mut edits, is_widened, .. } = copier;
    if let Some((_, tag)) = document.pieces.first().and_then(|piece| piece.tags.first()) {
        let comments = column.palette_lines().iter().map(|line| format!("<!-- {line} -->\n")).collect();
        edits.push((tag.start..tag.start, comments));
    }
    if is_widened {
        job.notes.push(format!("the type of '{}' is now wider, because its own cannot hold these labels", column.name));
    }
    job.notes.extend(column.note());
    edits.sort_by_key(|(bytes, _)| (bytes.start, bytes.end));
    let mut copied_to = 0;
    for (bytes, text) in edits {
        // A comment may stand inside an array that is replaced.
        if bytes.start >= copied_to {
            copied_to = bytes.end;
            splicer.replace(bytes, text);
        }
    }
    Ok(splicer.finish())
}

impl Copier<'_> {
    /// Returns how many vertices the piece has.
    fn points(&mut self, piece: &Piece, first_vertex: usize) -> usize {
        let values = self.column.values[first_vertex..][..piece.point_count].to_vec();
        self.put_labels(piece, "PointData", &values);
        piece.point_count
    }

    /// Returns how many faces the piece has. Its points and lines keep their values.
    fn cells(&mut self, piece: &Piece, first_face: usize) -> Parsed<usize> {
        let old = match self.label_array(piece, "CellData") {
            Some(array) => self.decoder.numbers(array, piece.cell_count(), whole_value)?,
            None => None,
        };
        let mut values = old.unwrap_or_else(|| vec![self.unlabelled; piece.cell_count()]);
        let [points, lines, polygons, _] = piece.cell_counts;
        let strips = Cells::read(&self.decoder, piece, 3)?;
        let face_counts =
            std::iter::repeat_n(1, polygons).chain(strips.iter().map(|strip| triangles_of_strip(strip).count()));
        let mut face = first_face;
        for (value, count) in values[points + lines..].iter_mut().zip(face_counts) {
            *value = self.column.settle(face..face + count).unwrap_or(*value);
            face += count;
        }
        self.put_labels(piece, "CellData", &values);
        if let Some(array) = piece.arrays_in("CellData").find(|array| self.is_ours && is_colors(array)) {
            let count = array.components * piece.cell_count();
            let mut bytes = self.decoder.numbers(array, count, whole_value)?.unwrap_or_default();
            let colors = bytes.chunks_exact_mut(array.components).skip(points + lines).take(polygons);
            for (face, channels) in (first_face..).zip(colors) {
                if let Some(color) = self.column.color_of(face) {
                    channels[..3].copy_from_slice(&color.0.map(i64::from));
                }
            }
            self.edits.push((array.bytes.clone(), text_array("UInt8", &array.name, array.components, &bytes)));
        }
        Ok(face - first_face)
    }

    fn label_array<'p>(&self, piece: &'p Piece, section: &'p str) -> Option<&'p Array> {
        piece.arrays_in(section).find(|array| array.name == self.column.name && array.components == 1)
    }

    fn put_labels(&mut self, piece: &Piece, section: &str, values: &[i64]) {
        let own = self.label_array(piece, section);
        let all = || self.column.values.iter().chain(values);
        let holds_all =
            |name: &&str| Scalar::parse(name.as_bytes()).is_ok_and(|scalar| all().all(|&v| scalar.holds(v)));
        let own_type = own.map(|array| array.type_name.as_str()).filter(holds_all);
        let wide_type = if fit_32_bits(&self.column.values) && fit_32_bits(values) { "Int32" } else { "Int64" };
        self.is_widened |= own.is_some() && own_type.is_none();
        let array = text_array(own_type.unwrap_or(wide_type), &self.column.name, 1, values);
        let tag = piece.tags.iter().find(|(name, _)| name == section).map(|(_, bytes)| bytes.end);
        let edit = match (own, piece.arrays_in(section).last(), tag) {
            (Some(own), ..) => (own.bytes.clone(), array),
            (None, Some(last), _) => (last.bytes.end..last.bytes.end, format!("\n{array}")),
            (None, None, Some(end)) if self.document.bytes[..end].ends_with(b"/>") => {
                (end - 2..end, format!(">\n{array}\n</{section}>"))
            }
            (None, None, Some(end)) => (end..end, format!("\n{array}")),
            (None, None, None) => {
                let end = piece.tags[0].1.end;
                (end..end, format!("\n<{section}>\n{array}\n</{section}>"))
            }
        };
        self.edits.push(edit);
    }
}

fn text_array(kind: &str, name: &str, components: usize, numbers: &[i64]) -> String {
    let name = escaped(name);
    let mut text =
        format!(r#"<DataArray type="{kind}" Name="{name}" NumberOfComponents="{components}" format="ascii">"#);
    for (place, number) in numbers.iter().enumerate() {
        let _ = write!(text, "{}{number}", if place % 24 == 0 { '\n' } else { ' ' });
    }
    text + "\n</DataArray>"
}
