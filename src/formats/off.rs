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
    // The keyword may be missing, and the counts may follow it on its line.
    if let Some((prefix, _)) = words.clone().next().and_then(split_keyword) {
        if prefix.ends_with(b"n") && words.0[prefix.len()..].starts_with(b"OFF") {
            return Err(format!(
                "line {}: nOFF, with its own number of dimensions, is not read",
                lines.number
            ));
        }
        let has = |letter: u8| prefix.to_ascii_uppercase().contains(&letter);
        reader.has_normals = has(b'N');
        reader.has_colors = has(b'C');
        reader.has_uvs = has(b'S');
        reader.is_homogeneous = has(b'4');
        words.0 = &words.0[prefix.len() + "OFF".len()..];
    }

    let is_binary = words
        .clone()
        .next()
        .is_some_and(|word| word.eq_ignore_ascii_case(b"binary"));
    if is_binary {
        let mut body = BinaryBody {
            file: bytes,
            offset: bytes.len() - lines.rest.len(),
            progress,
        };
        reader
            .read_binary(&mut body)
            .map_err(|cause| format!("byte {}: {cause}", body.offset))?;
    } else {
        let mut rest = lines.rest.to_vec();
        text::mend_microsoft_nans(&mut rest);
        let mut body = TextBody {
            lines: Lines {
                rest: &rest,
                number: lines.number,
            },
            length: rest.len(),
            row: Vec::new(),
            progress,
        };
        reader
            .read_text(words, &mut body)
            .map_err(|cause| at_line(body.lines.number)(cause))?;
    }

    let Reader {
        positions,
        normals,
        vertex_colors,
        mut face_colors,
        faces,
        warnings,
        ..
    } = reader;
    let mut draft = Draft {
        positions: Coordinates::Double(positions),
        ..Draft::default()
    };
    draft.file.warnings = warnings;
    if !face_colors.is_empty() {
        face_colors.resize(faces.count(), colors::ABSENT);
    }
    let per_triangle = faces
        .split_into(&mut draft)
        .per_face(colors::on_either_scale(&face_colors));
    draft.colors = colors::choose(colors::on_either_scale(&vertex_colors), per_triangle);
    draft.normals = Attribute::per_vertex(normals);
    Ok(draft)
}

struct TextBody<'a> {
    lines: Lines<'a>,
    length: usize,
    /// The numbers of the vertex or face that is being read.
    row: Vec<f64>,
    progress: &'a Progress,
}

impl TextBody<'_> {
    fn add_numbers(&mut self, mut words: Words) -> Parsed<()> {
        while !words.is_done() {
            self.row.push(words.number()?);
        }
        Ok(())
    }

    /// Adds whole lines until the row has that many numbers. `what` names the row, for the error.
    fn fill_row(&mut self, least: usize, what: impl Fn() -> String) -> Parsed<()> {
        while self.row.len() < least {
            let words = self
                .lines
                .next_words()
                .ok_or_else(|| format!("the file ends before {}", what()))?;
            self.add_numbers(words)?;
        }
        self.progress.reach(self.length - self.lines.rest.len())
    }
}

/// Big-endian words of four bytes.
struct BinaryBody<'a> {
    file: &'a [u8],
    offset: usize,
    progress: &'a Progress,
}

impl BinaryBody<'_> {
    fn take(&mut self, count: usize, convert: fn([u8; 4]) -> f64) -> Parsed<Vec<f64>> {
        let words = self.file[self.offset..]
            .as_chunks()
            .0
            .get(..count)
            .ok_or("the file ends before its counts are met")?;
        self.offset += 4 * count;
        self.progress.reach(self.offset)?;
        Ok(words.iter().copied().map(convert).collect())
    }

    fn integers(&mut self, count: usize) -> Parsed<Vec<f64>> {
        self.take(count, |word| u32::from_be_bytes(word).into())
    }

    fn floats(&mut self, count: usize) -> Parsed<Vec<f64>> {
        self.take(count, |word| f32::from_be_bytes(word).into())
    }

    fn count(&mut self) -> Parsed<usize> {
        Ok(self.integers(1)?[0] as usize)
    }
}

impl Reader {
    fn read_text(&mut self, rest_of_first_line: Words, body: &mut TextBody) -> Parsed<()> {
        body.add_numbers(rest_of_first_line)?;
        body.fill_row(2, || "its counts".into())?;
        let vertex_count = whole(body.row[0], "vertex count")?;
        let face_count = whole(body.row[1], "face count")?;

        for vertex in 0..vertex_count {
            body.row.clear();
            body.fill_row(1, || format!("vertex {vertex} of {vertex_count}"))?;
            self.vertex(&body.row)?;
        }
        for face in 0..face_count {
            let what = || format!("face {face} of {face_count}");
            body.row.clear();
            body.fill_row(1, what)?;
            let size = whole(body.row[0], "number of corners")? as usize;
            body.fill_row(size.saturating_add(1), what)?;
            let (corners, color) = body.row[1..].split_at(size);
            self.face(corners, color)?;
        }

        if body.lines.next_words().is_some() {
            let line = body.lines.number;
            self.warnings.push(format!(
                "line {line}: what follows the {face_count} faces that the header counts is ignored"
            ));
        }
        Ok(())
    }

    fn read_binary(&mut self, body: &mut BinaryBody) -> Parsed<()> {
        // Of vertices, faces and edges.
        let counts = body.integers(3)?;
        let mut floats_per_vertex = 3;
        for (is_there, count) in [
            (self.is_homogeneous, 1),
            (self.has_normals, 3),
            (self.has_colors, 4),
            (self.has_uvs, 2),
        ] {
            if is_there {
                floats_per_vertex += count;
            }
        }

        for _ in 0..counts[0] as u32 {
            self.vertex(&body.floats(floats_per_vertex)?)?;
        }
        for _ in 0..counts[1] as u32 {
            let corner_count = body.count()?;
            let corners = body.integers(corner_count)?;
            let channel_count = body.count()?;
            self.face(&corners, &body.floats(channel_count)?)?;
        }
        Ok(())
    }

    fn vertex(&mut self, row: &[f64]) -> Parsed<()> {
        let (&position, mut rest) = row.split_first_chunk().ok_or("a vertex needs three coordinates")?;
        let weight = if self.is_homogeneous {
            rest.split_off_first().copied().unwrap_or(1.0)
        } else {
            1.0
        };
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
                return Err(format!(
                    "face uses vertex {vertex}, but the file has {}",
                    self.positions.len()
                ));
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
