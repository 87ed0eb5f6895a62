//! A PLY's own bytes, with new values in its label property.

use std::ops::Range;

use super::header::{Element, Encoding, Header, Role, class_in, texture_in};
use super::rows::{Cell, ElementVisitor, Rows, Triple, scan, strip_triangles};
use super::values::Values;
use super::{keep_colors, names};
use crate::error::Parsed;
use crate::formats::progress::Progress;
use crate::formats::syntax::palette_notes;
use crate::formats::syntax::scalar::Scalar;
use crate::formats::syntax::splice::{Splicer, line_end};
use crate::formats::writing::class_colors::ClassColors;
use crate::formats::writing::keep_job::KeepJob;
use crate::formats::writing::label_column::LabelColumn;
use crate::formats::writing::painted::fit_32_bits;
use crate::labels::Domain;

/// Where the labels go in one element's rows.
#[derive(Clone, Copy)]
struct Target {
    /// `None` for a property to add at the end.
    property: Option<usize>,
    scalar: Scalar,
    /// Set if the type is not the file's own.
    new_type: Option<&'static str>,
    /// In a file of ours, the colours that show the labels.
    colors: Option<Triple>,
}

impl Target {
    fn in_element(element: &Element, column: &LabelColumn, is_ours: bool) -> Option<Self> {
        let holds_labels = if column.domain == Domain::Vertex {
            element.role == Role::Vertices
        } else {
            element.is_faces()
        };
        if !holds_labels || !column.is_changed {
            return None;
        }
        let property = element.scalar(&[&column.name]);
        let own_type = property.map(|property| element.properties[property].scalar);
        let (scalar, new_type) = match own_type {
            Some(own) if column.values.iter().all(|&value| own.holds(value)) => (own, None),
            _ if fit_32_bits(&column.values) => (Scalar::I32, Some("int")),
            _ => (Scalar::F64, Some("double")),
        };
        let are_bytes = |colors: &Triple| {
            colors
                .0
                .iter()
                .all(|&place| element.properties[place].scalar == Scalar::U8)
        };
        let colors = if is_ours && element.is_faces() {
            Triple::color(element).filter(are_bytes)
        } else {
            None
        };
        Some(Self {
            property,
            scalar,
            new_type,
            colors,
        })
    }
}

pub fn keep(job: &mut KeepJob) -> Parsed<Vec<u8>> {
    let recolored = ClassColors::of(job.model)
        .map(|colors| keep_colors::recolored(job.original, &colors))
        .transpose()?
        .flatten();
    let file = recolored.as_deref().unwrap_or(job.original);
    let header = Header::parse(file)?;
    let comments = header.decoded_comments(&mut job.companions.resources);
    let is_ours = palette_notes::from_lines(&comments).palette.is_some();
    let is_taken = |name: &str| {
        header
            .elements
            .iter()
            .flat_map(|element| &element.properties)
            .any(|known| known.name == name)
    };
    let mut column = LabelColumn::new(job.model, "label", is_taken);
    // Where the colours are the labels, the file needs no property for them.
    column.is_changed &= recolored.is_none() || job.model.mesh.properties.of_own_labels().is_some();
    let targets: Vec<_> = header
        .elements
        .iter()
        .map(|element| Target::in_element(element, &column, is_ours))
        .collect();

    let existing = targets.iter().flatten().filter(|target| target.property.is_some());
    if let Some(widened) = existing.filter_map(|target| target.new_type).next() {
        let name = &column.name;
        job.notes.push(format!(
            "the type of '{name}' is now {widened}, because its own cannot hold these labels"
        ));
    }

    let mut edits = comment_edits(job, &header, &comments, &column)?;
    edits.extend(declaration_edits(&header, &targets, &column, line_end(file)));
    edits.sort_by_key(|(bytes, _)| (bytes.start, bytes.end));
    let mut splicer = Splicer::new(file);
    for (bytes, text) in edits {
        splicer.replace(bytes, text);
    }

    let element_count = targets.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    let mut copier = RowCopier {
        file,
        encoding: header.encoding,
        column,
        targets: targets.into_iter(),
        next_face: 0,
        splicer,
    };
    scan(file, &header, element_count, &mut copier, &Progress::default())?;
    job.notes.extend(copier.column.note());
    Ok(copier.splicer.finish())
}

/// Bytes of the header, and what takes their place.
type Edit = (Range<usize>, String);

fn comment_edits(job: &mut KeepJob, header: &Header, texts: &[String], column: &LabelColumn) -> Parsed<Vec<Edit>> {
    let mut edits = Vec::new();
    for (comment, text) in header.comments.iter().zip(texts) {
        if column.is_changed && column.replaces(text) {
            edits.push((comment.bytes.start..comment.next_line_start, String::new()));
        } else if job.model.layer_name().is_some() {
            // The first layer's pass has seen to the other comments.
        } else if let Some(texture) = texture_in(text) {
            if let Some(moved) = job.companions.carry(texture)? {
                edits.push((comment.bytes.clone(), format!("comment TextureFile {moved}")));
            }
        } else if let Some(renamed) = renamed_class(job, text) {
            edits.push((comment.bytes.clone(), format!("comment {renamed}")));
        }
    }
    Ok(edits)
}

/// The new text of a comment that names a class, if the user has given that another name.
fn renamed_class(job: &KeepJob, comment: &str) -> Option<String> {
    let palette = job.model.palette;
    let (value, name) = class_in(comment)?;
    let (label, info) = palette.iter().find(|(label, _)| palette.value(*label) == value)?;
    let own_name = job.model.mesh.labelling()?.palette().info(label).name;
    let is_renamed = own_name == name && info.name != name && job.model.labelling.origin.source.is_none();
    is_renamed.then(|| format!("label {value} {}", info.name.replace(char::is_control, " ")))
}

fn declaration_edits(header: &Header, targets: &[Option<Target>], column: &LabelColumn, newline: &str) -> Vec<Edit> {
    let mut edits = Vec::new();
    // Some readers take comments only before the first element.
    if column.is_changed
        && let Some(first) = header.elements.first()
    {
        let lines = column
            .palette_lines()
            .iter()
            .map(|line| format!("comment {line}{newline}"))
            .collect();
        edits.push((first.start..first.start, lines));
    }
    for (element, target) in header.elements.iter().zip(targets) {
        let Some(Target {
            property,
            new_type: Some(new_type),
            ..
        }) = *target
        else {
            continue;
        };
        if let Some(property) = property {
            edits.push((element.properties[property].type_bytes.clone(), new_type.to_owned()));
        } else if let Some(last) = element.properties.last() {
            edits.push((
                last.end..last.end,
                format!("{newline}property {new_type} {}", column.name),
            ));
        }
    }
    edits
}

struct RowCopier<'a> {
    file: &'a [u8],
    encoding: Encoding,
    column: LabelColumn<'a>,
    /// One for each element that is still to come.
    targets: std::vec::IntoIter<Option<Target>>,
    /// Or the next vertex, if the labels are on those.
    next_face: usize,
    splicer: Splicer<'a>,
}

impl ElementVisitor for RowCopier<'_> {
    fn visit(&mut self, rows: &mut Rows<impl Values>) -> Parsed<()> {
        let element = rows.element;
        let Some(target) = self.targets.next().flatten() else {
            return rows.for_each(|_| Ok(()));
        };
        let strips = if element.role == Role::Strips {
            element.list(names::CORNERS)
        } else {
            None
        };
        rows.for_each(|row| {
            let face_count = strips.map_or(1, |strips| strip_triangles(&row[strips].numbers).count());
            let faces = self.next_face..self.next_face + face_count;
            self.next_face = faces.end;
            self.copy_row(element, target, faces, row);
            Ok(())
        })
    }
}

impl RowCopier<'_> {
    fn copy_row(&mut self, element: &Element, target: Target, faces: Range<usize>, row: &[Cell]) {
        let color = if target.colors.is_some() && faces.len() == 1 {
            self.column.color_of(faces.start)
        } else {
            None
        };
        let value = self.column.settle(faces);

        for (place, cell) in row.iter().enumerate() {
            let channel = target
                .colors
                .and_then(|colors| colors.0.iter().position(|&at| at == place));
            if let (Some(color), Some(channel)) = (color, channel) {
                if f64::from(color.0[channel]) != cell.number() {
                    self.put(self.bytes_of(cell, Scalar::U8), Scalar::U8, color.0[channel].into());
                }
            } else if target.property == Some(place) {
                let old = if cell.number().is_nan() {
                    self.column.nan_value.unwrap_or(0)
                } else {
                    cell.number() as i64
                };
                let value = value.unwrap_or(old);
                let bytes = self.bytes_of(cell, element.properties[place].scalar);
                if value == old && target.new_type.is_none() {
                    continue;
                }
                if Some(value) == self.column.nan_value && target.scalar.is_float() {
                    self.put_nan(bytes, target.scalar);
                } else {
                    self.put(bytes, target.scalar, value);
                }
            }
        }

        if target.property.is_none()
            && let Some(last) = row.last()
        {
            if self.encoding == Encoding::Text {
                self.splicer.insert(last.end, " ");
            }
            self.put(last.end..last.end, target.scalar, value.unwrap_or(0));
        }
    }

    fn bytes_of(&self, cell: &Cell, scalar: Scalar) -> Range<usize> {
        keep_colors::bytes_of(cell, scalar, self.file, self.encoding)
    }

    fn put_nan(&mut self, bytes: Range<usize>, scalar: Scalar) {
        let mut nan = if scalar == Scalar::F32 {
            f32::NAN.to_le_bytes().to_vec()
        } else {
            f64::NAN.to_le_bytes().to_vec()
        };
        match self.encoding {
            Encoding::Text => nan = b"nan".into(),
            Encoding::BigEndian => nan.reverse(),
            Encoding::LittleEndian => {}
        }
        self.splicer.replace(bytes, nan);
    }

    fn put(&mut self, bytes: Range<usize>, scalar: Scalar, value: i64) {
        match self.encoding {
            Encoding::Text => self.splicer.replace(bytes, value.to_string()),
            Encoding::LittleEndian => self.splicer.replace(bytes, scalar.encode(value, false)),
            Encoding::BigEndian => self.splicer.replace(bytes, scalar.encode(value, true)),
        }
    }
}
