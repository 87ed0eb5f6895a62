//! A PLY's own bytes, with new values in its label property.

use std::ops::Range;

use super::header::{Element, Encoding, Header, texture_in};
use super::read::{INDEX_LISTS, class_name, is_faces, is_vertices, strip_triangles};
use super::rows::Triple;
use super::values::{Binary, Text, Values};
use crate::error::Parsed;
use crate::formats::syntax::palette_notes;
use crate::formats::syntax::scalar::Scalar;
use crate::formats::syntax::splice::{Splicer, line_end, range_in};
use crate::formats::syntax::text::{self, Lines, Words, whole};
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
    type_name: Option<&'static str>,
    colors: Option<Triple>,
}

struct Copier<'a> {
    header: &'a Header,
    column: LabelColumn<'a>,
    /// One for each element.
    targets: Vec<Option<Target>>,
    splicer: Splicer<'a>,
}

pub fn keep(job: &mut KeepJob) -> Parsed<Vec<u8>> {
    let bytes = job.original;
    let header = Header::parse(bytes)?;
    let comments = header.decoded_comments(&mut job.companions.resources);
    let is_taken = |name: &str| header.elements.iter().flat_map(|e| &e.properties).any(|known| known.name == name);
    let column = LabelColumn::new(job.model, "label", is_taken);
    let targets = targets(&header, &column, palette_notes::from_lines(&comments).palette.is_some());
    if let Some(widened) = targets.iter().flatten().filter(|target| target.property.is_some()).find_map(|t| t.type_name)
    {
        job.notes
            .push(format!("the type of '{}' is now {widened}, because its own cannot hold these labels", column.name));
    }
    let mut copier = Copier { header: &header, column, targets, splicer: Splicer::new(bytes) };
    copier.header(job, &comments)?;
    if copier.column.is_changed {
        let body = &bytes[header.byte_count..];
        if header.encoding == Encoding::Text {
            let mut body = body.to_vec();
            text::mend_microsoft_nans(&mut body);
            copier.body(&body, Text::new(Lines::new(&body)))?;
        } else {
            let big_endian = header.encoding == Encoding::BigEndian;
            copier.body(body, Binary { rest: body, file_bytes: bytes.len(), big_endian })?;
        }
    }
    job.notes.extend(copier.column.note());
    Ok(copier.splicer.finish())
}

fn targets(header: &Header, column: &LabelColumn, is_ours: bool) -> Vec<Option<Target>> {
    let vertices = header.elements.iter().position(is_vertices);
    let target = |(place, element): (usize, &Element)| {
        let holds_labels = match column.domain {
            Domain::Vertex => Some(place) == vertices,
            _ => is_faces(element) && element.count > 0 && !element.properties.is_empty(),
        };
        if !holds_labels || !column.is_changed {
            return None;
        }
        let property = element.scalar(&[&column.name]);
        let own_type = property.map(|property| element.properties[property].scalar);
        let (scalar, type_name) = match own_type.filter(|scalar| column.values.iter().all(|&v| scalar.holds(v))) {
            Some(scalar) => (scalar, None),
            None if fit_32_bits(&column.values) => (Scalar::I32, Some("int")),
            None => (Scalar::F64, Some("double")),
        };
        let are_bytes = |colors: &Triple| colors.0.iter().all(|&place| element.properties[place].scalar == Scalar::U8);
        let colors = Triple::color(element).filter(|colors| is_ours && is_faces(element) && are_bytes(colors));
        Some(Target { property, scalar, type_name, colors })
    };
    header.elements.iter().enumerate().map(target).collect()
}

impl Copier<'_> {
    fn header(&mut self, job: &mut KeepJob, comments: &[String]) -> Parsed<()> {
        let (text, mut comments) = (&job.original[..self.header.byte_count], comments.iter());
        let newline = line_end(text);
        let mut lines = Lines::new(text);
        let (mut elements_seen, mut properties_seen) = (0, 0);
        while let Some(line) = lines.next() {
            let (range, mut words) = (range_in(text, line), Words(line));
            match words.next().unwrap_or_default().to_ascii_lowercase().as_slice() {
                b"comment" => {
                    let comment = comments.next().map_or("", String::as_str);
                    if self.column.is_changed && comment.starts_with(palette_notes::PREFIX) {
                        self.splicer.replace(range.start..text.len() - lines.rest.len(), "");
                    } else if let Some(new) = self.new_comment(job, comment)? {
                        self.splicer.replace(range, format!("comment {new}"));
                    }
                }
                b"element" => {
                    // Some readers take comments only before the first element.
                    if elements_seen == 0 && self.column.is_changed {
                        for line in self.column.palette_lines() {
                            self.splicer.insert(range.start, format!("comment {line}{newline}"));
                        }
                    }
                    elements_seen += 1;
                    properties_seen = 0;
                }
                b"property" => {
                    properties_seen += 1;
                    let Some(Target { property, type_name: Some(type_name), .. }) = self.targets[elements_seen - 1]
                    else {
                        continue;
                    };
                    if property == Some(properties_seen - 1) {
                        self.splicer.replace(range_in(text, words.next().unwrap_or(line)), type_name);
                    } else if property.is_none()
                        && properties_seen == self.header.elements[elements_seen - 1].properties.len()
                    {
                        self.splicer.insert(range.end, format!("{newline}property {type_name} {}", self.column.name));
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// For a texture that has moved, or a class that was renamed.
    fn new_comment(&self, job: &mut KeepJob, comment: &str) -> Parsed<Option<String>> {
        if let Some(texture) = texture_in(comment) {
            return Ok(job.companions.carry(texture)?.map(|reference| format!("TextureFile {reference}")));
        }
        let (mesh, palette) = (job.model.mesh, job.model.palette);
        let renamed = || {
            let (value, name) = class_name(comment)?;
            let (label, info) = palette.iter().find(|(label, _)| palette.value(*label) == value)?;
            let own = mesh.labelling()?.palette().info(label).name;
            let is_renamed = own == name && info.name != name && job.model.labelling.origin.source.is_none();
            is_renamed.then(|| format!("label {value} {}", info.name.replace(char::is_control, " ")))
        };
        Ok(renamed())
    }

    fn body(&mut self, body: &[u8], mut values: impl Values) -> Parsed<()> {
        let mut next_face = 0;
        let mut corners = Vec::new();
        let mut cells: Vec<(f64, Range<usize>)> = Vec::new();
        let needed = self.targets.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        for (element, target) in self.header.elements[..needed].iter().zip(self.targets.clone()) {
            let strips = element.list(INDEX_LISTS).filter(|_| element.name == "tristrips");
            let row_count = if element.properties.is_empty() { 0 } else { element.count };
            for _ in 0..row_count {
                cells.clear();
                corners.clear();
                for (place, property) in element.properties.iter().enumerate() {
                    let mut last = values.next(property.list.unwrap_or(property.scalar))?;
                    for _ in 0..property.list.map_or(Ok(0), |_| whole(last, "list length"))? {
                        last = values.next(property.scalar)?;
                        corners.extend((strips == Some(place)).then_some(last));
                    }
                    let end = range_in(body, values.unread()).start;
                    cells.push((last, self.bytes_of_number(body, end, property.scalar)));
                }
                values.end_row()?;
                if let Some(target) = target {
                    let face_count = if strips.is_some() { strip_triangles(&corners).count() } else { 1 };
                    self.row(target, next_face..next_face + face_count, &cells);
                    next_face += face_count;
                }
            }
        }
        Ok(())
    }

    /// In the whole file, from where it ends in the body.
    fn bytes_of_number(&self, body: &[u8], end: usize, scalar: Scalar) -> Range<usize> {
        let start = match self.header.encoding {
            Encoding::Text => body[..end].iter().rposition(|&byte| byte <= b' ').map_or(0, |blank| blank + 1),
            _ => end.saturating_sub(scalar.bytes()),
        };
        self.header.byte_count + start..self.header.byte_count + end
    }

    /// `cells` has the last number of each property.
    fn row(&mut self, target: Target, faces: Range<usize>, cells: &[(f64, Range<usize>)]) {
        let colors = target.colors.filter(|_| faces.len() == 1);
        let color = colors.and_then(|triple| Some((triple, self.column.color_of(faces.start)?)));
        let value = self.column.settle(faces);
        for (place, (old, bytes)) in cells.iter().enumerate() {
            let channel = color.and_then(|(triple, color)| Some(color.0[triple.0.iter().position(|&at| at == place)?]));
            if let Some(channel) = channel.filter(|&channel| f64::from(channel) != *old) {
                self.put(bytes.clone(), Scalar::U8, channel.into());
            } else if target.property == Some(place) {
                let value = value.unwrap_or(*old as i64);
                if value as f64 != *old || target.type_name.is_some() {
                    self.put(bytes.clone(), target.scalar, value);
                }
            }
        }
        if let (None, Some((_, last))) = (target.property, cells.last()) {
            if self.header.encoding == Encoding::Text {
                self.splicer.insert(last.end, " ");
            }
            self.put(last.end..last.end, target.scalar, value.unwrap_or(0));
        }
    }

    fn put(&mut self, bytes: Range<usize>, scalar: Scalar, value: i64) {
        match self.header.encoding {
            Encoding::Text => self.splicer.replace(bytes, value.to_string()),
            encoding => self.splicer.replace(bytes, scalar.encode(value, encoding == Encoding::BigEndian)),
        }
    }
}
