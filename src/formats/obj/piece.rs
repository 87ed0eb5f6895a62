//! A stretch of OBJ text, parsed without knowing what came before it.

use std::ops::Range;

use glam::{DVec3, Vec2, Vec3};

use crate::error::Parsed;
use crate::formats::reading::colors;
use crate::formats::syntax::text::{Lines, Words, ends_word, quoted};
use crate::mesh::Polygons;

/// A corner without a texture coordinate or a normal.
pub const NONE: u32 = u32::MAX;

/// A statement whose place among the faces matters. Names wait until their code page is known.
pub enum Event {
    Library(Vec<u8>),
    Material(Vec<u8>),
    Object(Vec<u8>),
    Group(Vec<u8>),
    Line(Range<usize>),
    Points(Range<usize>),
}

impl Event {
    pub fn name(&self) -> Option<&[u8]> {
        match self {
            Self::Library(name) | Self::Material(name) | Self::Object(name) | Self::Group(name) => Some(name),
            Self::Line(_) | Self::Points(_) => None,
        }
    }
}

#[derive(Clone, Copy)]
enum List {
    Vertex,
    Uv,
    Normal,
    Primitive,
}

#[derive(Default)]
pub struct Piece {
    pub positions: Vec<DVec3>,
    pub colors: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,
    pub faces: Polygons,
    /// These two follow `faces.corners`, as far as the last corner that has one.
    pub uv_corners: Vec<u32>,
    pub normal_corners: Vec<u32>,
    pub primitive_corners: Vec<u32>,
    /// Each with the number of faces before it.
    pub events: Vec<(usize, Event)>,
    /// Line and index, checked at the end because a face may come before its vertices.
    pub highest_vertex: (usize, i64),
    pub first_unknown: Option<(usize, String)>,
    /// Negative indices, which wait for the counts of earlier pieces: list, place, and index from the piece's start.
    relative: Vec<(List, usize, i64)>,
    /// Line, index as written, and index from the piece's start.
    furthest_back: (usize, i64, i64),
    line: usize,
    failure: Option<String>,
}

impl Piece {
    pub fn parse(&mut self, text: &[u8]) {
        let (mut lines, mut joined) = (Lines::new(text), Vec::new());
        while let Some(mut line) = lines.next() {
            self.line = lines.number;
            if is_continued(line) {
                joined.clear();
                joined.extend_from_slice(line);
                while let Some(start) = joined.trim_ascii_end().strip_suffix(b"\\") {
                    joined.truncate(start.len());
                    joined.push(b' ');
                    joined.extend_from_slice(lines.next().unwrap_or_default());
                }
                line = &joined;
            }
            if let Err(cause) = self.statement(Words(line)) {
                self.failure = Some(cause);
                return;
            }
        }
        self.line = lines.number;
    }

    #[inline]
    fn statement(&mut self, mut words: Words) -> Parsed<()> {
        match words.next() {
            None => {}
            Some(b"v" | b"V") => {
                self.positions.push(words.point()?);
                let mut extra = [0.0; 4];
                // A lone fourth number is a weight for curves; a seventh is alpha.
                if words.numbers(&mut extra)? >= 3 {
                    colors::set(&mut self.colors, self.positions.len() - 1, [extra[0], extra[1], extra[2]]);
                }
            }
            Some(b"f" | b"F" | b"fo") => {
                let first = self.faces.corners.len();
                while !words.is_done() {
                    self.corner(&mut words)?;
                }
                self.faces.end_face(self.faces.corners.len() - first);
            }
            Some([b'v' | b'V', b't' | b'T']) => {
                let mut uv = [0.0; 2];
                words.numbers(&mut uv)?;
                self.uvs.push(Vec2::new(uv[0] as f32, uv[1] as f32));
            }
            // A normal that cannot be read only costs its smooth shading.
            Some([b'v' | b'V', b'n' | b'N']) => self.normals.push(words.point().unwrap_or_default().as_vec3()),
            Some(keyword) => self.rare_statement(keyword, words)?,
        }
        Ok(())
    }

    fn rare_statement(&mut self, keyword: &[u8], words: Words) -> Parsed<()> {
        let event = match keyword.to_ascii_lowercase().as_slice() {
            b"mtllib" => Event::Library(words.raw_name().to_vec()),
            b"usemtl" => Event::Material(words.raw_name().to_vec()),
            b"o" => Event::Object(words.raw_name().to_vec()),
            b"g" => Event::Group(words.raw_name().to_vec()),
            b"l" => Event::Line(self.primitive(words)?),
            b"p" => Event::Points(self.primitive(words)?),
            b"s" | b"vp" | b"mg" | b"usemap" | b"maplib" | b"lod" | b"bevel" | b"c_interp" | b"d_interp" => {
                return Ok(());
            }
            // Skipping a vertex or face that lacks its blank would shift every later id.
            [b'v' | b'f', b'0'..=b'9' | b'-' | b'+' | b'.' | b',' | b';' | 0x80.., ..] => {
                return Err(format!("{} should have a space after its first letter", quoted(keyword)));
            }
            _ => {
                self.first_unknown.get_or_insert_with(|| (self.line, quoted(keyword)));
                return Ok(());
            }
        };
        self.events.push((self.faces.count(), event));
        Ok(())
    }

    fn primitive(&mut self, words: Words) -> Parsed<Range<usize>> {
        let first = self.primitive_corners.len();
        for word in words {
            let index = integer(&mut &word[..]).ok_or_else(|| format!("{} is not a vertex number", quoted(word)))?;
            let vertex = self.vertex(List::Primitive, self.primitive_corners.len(), index)?;
            self.primitive_corners.push(vertex);
        }
        Ok(first..self.primitive_corners.len())
    }

    /// `v`, `v/t`, `v//n` or `v/t/n`, with any trailing slashes.
    #[inline(always)]
    fn corner(&mut self, words: &mut Words) -> Parsed<()> {
        let (mut rest, place) = (words.0, self.faces.corners.len());
        let malformed =
            |words: &mut Words| format!("{} is not a face corner", quoted(words.next().unwrap_or_default()));
        let index = integer(&mut rest).ok_or_else(|| malformed(words))?;
        let vertex = self.vertex(List::Vertex, place, index)?;
        self.faces.corners.push(vertex);
        for list in [List::Uv, List::Normal] {
            let [b'/', after @ ..] = rest else { break };
            rest = after;
            let Some(index) = integer(&mut rest).filter(|&index| index != 0) else { continue };
            let (corners, count) = match list {
                List::Uv => (&mut self.uv_corners, self.uvs.len()),
                _ => (&mut self.normal_corners, self.normals.len()),
            };
            corners.resize(place, NONE);
            corners.push(u32::try_from(index - 1).unwrap_or(NONE));
            if index < 0 {
                self.relative.push((list, place, count as i64 + index));
            }
        }
        if rest.first().is_some_and(|&byte| !ends_word(byte)) {
            return Err(malformed(words));
        }
        words.0 = rest;
        Ok(())
    }

    #[inline(always)]
    fn vertex(&mut self, list: List, place: usize, index: i64) -> Parsed<u32> {
        if index > self.highest_vertex.1 {
            self.highest_vertex = (self.line, index);
        } else if index == 0 {
            return Err("face uses vertex 0, but OBJ counts vertices from 1".into());
        } else if index < 0 {
            let from_start = self.positions.len() as i64 + index;
            self.relative.push((list, place, from_start));
            if from_start < self.furthest_back.2 {
                self.furthest_back = (self.line, index, from_start);
            }
        }
        Ok((index - 1) as u32)
    }

    /// Moves the next piece onto the end of this one, and leaves it empty with its buffers ready for reuse.
    pub fn append(&mut self, next: &mut Self) -> Parsed<()> {
        let (line, index, from_start) = std::mem::take(&mut next.furthest_back);
        let earlier = self.positions.len() as i64;
        if earlier + from_start < 0 {
            let count = earlier + from_start - index;
            return Err(format!(
                "line {}: face uses vertex {index}, but only {count} come before it",
                self.line + line
            ));
        }
        if let Some(cause) = next.failure.take() {
            return Err(format!("line {}: {cause}", self.line + next.line));
        }
        for (list, place, from_start) in next.relative.drain(..) {
            let (corners, earlier) = match list {
                List::Vertex => (&mut next.faces.corners, self.positions.len()),
                List::Primitive => (&mut next.primitive_corners, self.positions.len()),
                List::Uv => (&mut next.uv_corners, self.uvs.len()),
                List::Normal => (&mut next.normal_corners, self.normals.len()),
            };
            corners[place] = u32::try_from(earlier as i64 + from_start).unwrap_or(NONE - 1);
        }
        let (line, highest) = std::mem::take(&mut next.highest_vertex);
        if highest > self.highest_vertex.1 {
            self.highest_vertex = (self.line + line, highest);
        }
        let unknown = next.first_unknown.take().map(|(line, keyword)| (self.line + line, keyword));
        self.first_unknown = self.first_unknown.take().or(unknown);
        let shifted =
            |range: Range<usize>| range.start + self.primitive_corners.len()..range.end + self.primitive_corners.len();
        self.events.extend(next.events.drain(..).map(|(face, event)| {
            let event = match event {
                Event::Line(corners) => Event::Line(shifted(corners)),
                Event::Points(corners) => Event::Points(shifted(corners)),
                other => other,
            };
            (self.faces.count() + face, event)
        }));
        append_sparse(&mut self.colors, self.positions.len(), colors::ABSENT, &mut next.colors);
        append_sparse(&mut self.uv_corners, self.faces.corners.len(), NONE, &mut next.uv_corners);
        append_sparse(&mut self.normal_corners, self.faces.corners.len(), NONE, &mut next.normal_corners);
        self.positions.append(&mut next.positions);
        self.uvs.append(&mut next.uvs);
        self.normals.append(&mut next.normals);
        self.primitive_corners.append(&mut next.primitive_corners);
        self.faces.append(&mut next.faces);
        self.line += std::mem::take(&mut next.line);
        Ok(())
    }
}

fn append_sparse<T: Copy>(list: &mut Vec<T>, full_length: usize, filler: T, more: &mut Vec<T>) {
    if !more.is_empty() {
        list.resize(full_length, filler);
        list.append(more);
    }
}

/// A Windows path in a comment or a name may end in a backslash too, and must not swallow the next line.
#[inline]
pub fn is_continued(line: &[u8]) -> bool {
    line.trim_ascii_end().ends_with(b"\\")
        && !line.contains(&b'#')
        && !matches!(Words(line).next(), Some(b"o" | b"g" | b"usemtl" | b"mtllib"))
}

/// Takes a signed whole number off the front.
#[inline(always)]
fn integer(text: &mut &[u8]) -> Option<i64> {
    let (sign, mut rest) = match *text {
        [b'-', rest @ ..] => (-1, rest),
        [b'+', rest @ ..] | rest => (1, rest),
    };
    let (length, mut value) = (rest.len(), 0i64);
    while let [digit @ b'0'..=b'9', after @ ..] = rest {
        value = value.wrapping_mul(10).wrapping_add(i64::from(digit - b'0'));
        rest = after;
    }
    (1..=18).contains(&(length - rest.len())).then(|| {
        *text = rest;
        sign * value
    })
}
