//! A VTP's own bytes, with its label array written anew as text. Offsets into appended data stay as they are.

use std::fmt::Write;
use std::ops::Range;

use super::arrays::Decoder;
use super::cells::scan_faces;
use super::document::{Array, Document, VtkPiece};
use crate::error::Parsed;
use crate::formats::syntax::scalar::Scalar;
use crate::formats::syntax::splice::spliced;
use crate::formats::syntax::xml::escaped;
use crate::formats::writing::class_colors::ClassColors;
use crate::formats::writing::keep_job::KeepJob;
use crate::formats::writing::label_column::LabelColumn;
use crate::formats::writing::painted::fit_32_bits;
use crate::labels::Domain;
use crate::mesh::whole_value;

struct Copier<'a> {
    document: &'a Document<'a>,
    decoder: Decoder<'a>,
    column: LabelColumn<'a>,
    unlabelled: i64,
    /// We wrote its palette, so its cells' colours may only show its labels.
    is_ours: bool,
    class_colors: Option<ClassColors>,
    edits: Vec<(Range<usize>, String)>,
    is_widened: bool,
}

pub fn keep(job: &mut KeepJob) -> Parsed<Vec<u8>> {
    let document = Document::parse(job.original)?;
    let arrays = || document.pieces.iter().flat_map(|piece| &piece.arrays);
    let column = LabelColumn::new(job.model, "Label", |name| {
        arrays().any(|array| array.name.eq_ignore_ascii_case(name))
    });
    if !column.is_changed {
        job.notes.extend(column.note());
        return Ok(job.original.to_vec());
    }
    let our_comments = document.comments.iter().filter(|(text, _)| column.replaces(text));
    let edits: Vec<_> = our_comments.map(|(_, bytes)| (bytes.clone(), String::new())).collect();
    let mut copier = Copier {
        document: &document,
        decoder: Decoder::new(&document),
        column,
        unlabelled: job.model.unlabelled(),
        is_ours: !edits.is_empty() && job.model.layer_name().is_none(),
        class_colors: ClassColors::of(job.model).filter(|colors| colors.domain == Domain::Face),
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
    let Copier {
        column,
        mut edits,
        is_widened,
        ..
    } = copier;
    if let Some((_, tag)) = document.pieces.first().and_then(|piece| piece.tags.first()) {
        let comments = column
            .palette_lines()
            .iter()
            .map(|line| format!("<!-- {line} -->\n"))
            .collect();
        edits.push((tag.start..tag.start, comments));
    }
    if is_widened {
        job.notes.push(format!(
            "the type of '{}' is now wider, because its own cannot hold these labels",
            column.name
        ));
    }
    job.notes.extend(column.note());
    Ok(spliced(job.original, edits))
}

impl Copier<'_> {
    /// Returns how many vertices the piece has.
    fn points(&mut self, piece: &VtkPiece, first_vertex: usize) -> usize {
        let values = self.column.values[first_vertex..][..piece.point_count].to_vec();
        self.put_labels(piece, "PointData", &values);
        piece.point_count
    }

    /// Returns how many faces the piece has. Its points and lines keep their values.
    fn cells(&mut self, piece: &VtkPiece, first_face: usize) -> Parsed<usize> {
        let old = match self.label_array(piece, "CellData") {
            Some(array) => self.decoder.numbers(array, piece.cell_count(), |number| {
                whole_value(number).or(self.column.nan_value)
            })?,
            None => None,
        };
        let mut values = old.unwrap_or_else(|| vec![self.unlabelled; piece.cell_count()]);
        let cell_of_face = scan_faces(&self.decoder, piece, |_| {})?;
        let mut face = first_face;
        for of_one_cell in cell_of_face.chunk_by(|a, b| a == b) {
            if let Some(value) = self.column.settle(face..face + of_one_cell.len()) {
                values[of_one_cell[0]] = value;
            }
            face += of_one_cell.len();
        }
        self.put_labels(piece, "CellData", &values);

        if (self.is_ours || self.class_colors.is_some())
            && let Some(array) = piece.arrays_in("CellData").find(|array| array.is_colors())
        {
            let count = array.components * piece.cell_count();
            let mut channels = self.decoder.numbers(array, count, whole_value)?.unwrap_or_default();
            for (face, cell) in (first_face..).zip(&cell_of_face) {
                let color = match &self.class_colors {
                    Some(classes) => classes.colors[face],
                    None => self.column.color_of(face),
                };
                if let Some(color) = color
                    && let Some(rgb) = channels.get_mut(cell * array.components..cell * array.components + 3)
                {
                    rgb.copy_from_slice(&color.0.map(i64::from));
                }
            }
            self.edits.push((
                array.bytes.clone(),
                text_array("UInt8", &array.name, Some(array), &channels, None),
            ));
        }
        Ok(cell_of_face.len())
    }

    fn label_array<'p>(&self, piece: &'p VtkPiece, section: &'p str) -> Option<&'p Array> {
        piece
            .arrays_in(section)
            .find(|array| array.name == self.column.name && array.components == 1)
    }

    fn put_labels(&mut self, piece: &VtkPiece, section: &str, values: &[i64]) {
        let own = self.label_array(piece, section);
        let all = || self.column.values.iter().chain(values);
        let holds_all =
            |name: &&str| Scalar::parse(name.as_bytes()).is_ok_and(|scalar| all().all(|&v| scalar.holds(v)));
        let own_type = own.map(|array| array.type_name.as_str()).filter(holds_all);
        let wide_type = if fit_32_bits(&self.column.values) && fit_32_bits(values) {
            "Int32"
        } else {
            "Int64"
        };
        self.is_widened |= own.is_some() && own_type.is_none();
        let nan_value = if own_type.is_some_and(|name| name.starts_with("Float")) {
            self.column.nan_value
        } else {
            None
        };
        let array = text_array(own_type.unwrap_or(wide_type), &self.column.name, own, values, nan_value);
        let tag = piece
            .tags
            .iter()
            .find(|(name, _)| name == section)
            .map(|(_, bytes)| bytes.end);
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

/// `old` is the array that it takes the place of.
fn text_array(kind: &str, name: &str, old: Option<&Array>, numbers: &[i64], nan_value: Option<i64>) -> String {
    let components = old.map_or(1, |old| old.components);
    let steps = old
        .and_then(|old| old.time_steps.as_deref())
        .map(|steps| format!(r#" TimeStep="{}""#, escaped(steps)))
        .unwrap_or_default();
    let name = escaped(name);
    let mut text =
        format!(r#"<DataArray type="{kind}" Name="{name}" NumberOfComponents="{components}"{steps} format="ascii">"#);
    for (place, number) in numbers.iter().enumerate() {
        text.push(if place % 24 == 0 { '\n' } else { ' ' });
        let _ = if Some(*number) == nan_value {
            write!(text, "nan")
        } else {
            write!(text, "{number}")
        };
    }
    text + "\n</DataArray>"
}
