//! Geomview's OFF, text and binary, with its `ST`, `C`, `N` and `4` prefixes.

use glam::{DVec3, Vec3};

use super::progress::Progress;
use super::reading::colors;
use super::syntax::text::{self, Lines, Words, at_line, whole};
use crate::error::Parsed;
use crate::mesh::{Attribute, Coordinates, Draft, Polygons};

/// Splits `COFF8` into its prefix and a count that follows without a space.
fn split_keyword(word: &[u8]) -> Option<(&[u8], &[u8])> {
    let at = word.windows(3).position(|three| three.eq_ignore_ascii_case(b"off"))?;
    let prefix = &word[..at];
    let rest = &word[at + 3..];
    (prefix.iter().all(|byte| b"STCN4stcn".contains(byte)) && rest.iter().all(u8::is_ascii_digit))
        .then_some((prefix, rest))
}

pub fn is_keyword(word: &[u8]) -> bool {
    split_keyword(word).is_some()
}

#[derive(Default)]
struct Reader {
    has_normals: bool,
    has_colors: bool,
    has_uvs: bool,
    is_homogeneous: bool,
    positions: Vec<DVec3>,
    normals: Vec<Vec3>,
    vertex_colors: Vec<Vec3>,
    face_colors: Vec<Vec3>,
    faces: Polygons,
    warnings: Vec<String>,
}

pub fn read(bytes: &[u8], progress: &Progress) -> Parsed<Draft> {
    let mut lines = Lines::new(bytes);
    let mut words = lines.next_words().ok_or("there is no geometry in it")?;
    let mut reader = Reader::default();
    if let Some((prefix, _)) = words.clone().next().and_then(split_keyword) {
        let has = |letters: &[u8]| prefix.iter().any(|letter| letters.contains(letter));
        reader.has_normals = has(b"Nn");
        reader.has_colors = has(b"Cc");
        reader.has_uvs = has(b"Ss");
        reader.is_homogeneous = has(b"4");
        if words.0[prefix.len()..].starts_with(b"OFF") && prefix.ends_with(b"n") {
            return Err(format!("line {}: nOFF, with its own number of dimensions, is not read", lines.number));
        }
        words.0 = &words.0[prefix.len() + 3..];
    }
    if words.clone().next().is_some_and(|word| word.eq_ignore_ascii_case(b"binary")) {
        reader.read_binary(bytes, bytes.len() - lines.rest.len(), progress)?;
    } else {
        let mut rest = lines.rest.to_vec();
        text::mend_microsoft_nans(&mut rest);
        let mut lines = Lines { rest: &rest, number: lines.number };
        reader.read_text(words, &mut lines, progress).map_err(|cause| at_line(lines.number)(cause))?;
    }

    let Reader { positions, normals, vertex_colors, mut face_colors, faces, warnings, .. } = reader;
    let mut draft = Draft { positions: Coordinates::Double(positions), ..Draft::default() };
    draft.file.warnings = warnings;
    if !face_colors.is_empty() {
        face_colors.resize(faces.count(), colors::ABSENT);
    }
    let per_triangle = faces.split_into(&mut draft).per_face(colors::on_either_scale(&face_colors));
    draft.colors = colors::choose(colors::on_either_scale(&vertex_colors), per_triangle);
    draft.normals = Attribute::per_vertex(normals);
    Ok(draft)
}

impl Reader {
    fn read_text(&mut self, mut header: Words, lines: &mut Lines, progress: &Progress) -> Parsed<()> {
        let length = lines.rest.len();
        let mut row = Vec::new();
        while !header.is_done() {
            row.push(header.number()?);
        }
        let mut extend = |row: &mut Vec<f64>, least: usize, what: &dyn Fn() -> String| -> Parsed<()> {
            while row.len() < least {
                let mut words = lines.next_words().ok_or_else(|| format!("the file ends before {}", what()))?;
                while !words.is_done() {
                    row.push(words.number()?);
                }
            }
            progress.reach(length - lines.rest.len())
        };
        extend(&mut row, 2, &|| "its counts".into())?;
        let vertices = whole(row[0], "vertex count")?;
        let faces = whole(row[1], "face count")?;
        for vertex in 0..vertices {
            row.clear();
            extend(&mut row, 1, &|| format!("vertex {vertex} of {vertices}"))?;
            self.vertex(&row)?;
        }
        for face in 0..faces {
            row.clear();
            let what = || format!("face {face} of {faces}");
            extend(&mut row, 1, &what)?;
            let size = whole(row[0], "number of corners")? as usize;
            extend(&mut row, size.saturating_add(1), &what)?;
            self.face(&row[1..=size], &row[size + 1..])?;
        }
        if lines.next_words().is_some() {
            self.warnings.push(format!(
                "line {}: what follows the {faces} faces that the header counts is ignored",
                lines.number
            ));
        }
        Ok(())
    }

    fn read_binary(&mut self, bytes: &[u8], start: usize, progress: &Progress) -> Parsed<()> {
        let offset = std::cell::Cell::new(start);
        let take = |count: usize, convert: fn([u8; 4]) -> f64| -> Parsed<Vec<f64>> {
            let words =
                bytes[offset.get()..].as_chunks().0.get(..count).ok_or("the file ends before its counts are met")?;
            offset.set(offset.get() + 4 * count);
            progress.reach(offset.get()).map(|()| words.iter().copied().map(convert).collect())
        };
        let integers = |count| take(count, |word| u32::from_be_bytes(word).into());
        let floats = |count| take(count, |word| f32::from_be_bytes(word).into());
        let mut read = || -> Parsed<()> {
            let counts = integers(3)?;
            let extras = [(self.is_homogeneous, 1), (self.has_normals, 3), (self.has_colors, 4), (self.has_uvs, 2)];
            let width = 3 + extras.iter().filter(|extra| extra.0).map(|extra| extra.1).sum::<usize>();
            (0..counts[0] as u32).try_for_each(|_| self.vertex(&floats(width)?))?;
            (0..counts[1] as u32).try_for_each(|_| {
                let corners = integers(integers(1)?[0] as usize)?;
                self.face(&corners, &floats(integers(1)?[0] as usize)?)
            })
        };
        read().map_err(|cause| format!("byte {}: {cause}", offset.get()))
    }

    fn vertex(&mut self, row: &[f64]) -> Parsed<()> {
        let (&position, mut rest) = row.split_first_chunk().ok_or("a vertex needs three coordinates")?;
        let weight = if self.is_homogeneous { rest.split_off_first().copied().unwrap_or(1.0) } else { 1.0 };
        if self.has_normals {
            let (&normal, after) = rest.split_first_chunk().ok_or("the vertex lacks its normal")?;
            self.normals.push(DVec3::from(normal).as_vec3());
            rest = after;
        }
        let color = &rest[..rest.len().saturating_sub(if self.has_uvs { 2 } else { 0 })];
        if let Some(&color) = color.first_chunk() {
            colors::set(&mut self.vertex_colors, self.positions.len(), color);
        }
        self.positions.push(DVec3::from(position) / weight);
        Ok(())
    }

    fn face(&mut self, corners: &[f64], color: &[f64]) -> Parsed<()> {
        for &corner in corners {
            let vertex = whole(corner, "vertex number")?;
            if vertex as usize >= self.positions.len() {
                return Err(format!("face uses vertex {vertex}, but the file has {}", self.positions.len()));
            }
            self.faces.corners.push(vertex);
        }
        if let Some(&color) = color.first_chunk() {
            colors::set(&mut self.face_colors, self.faces.count(), color);
        }
        self.faces.end_face(corners.len());
        Ok(())
    }
}
