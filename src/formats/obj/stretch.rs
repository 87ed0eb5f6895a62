//! A stretch of OBJ text, parsed without knowing what came before it.

use std::mem::take;
use std::ops::Range;

use glam::{DVec3, Vec2, Vec3};

use super::scanner::{Keyword, Name, Statement, scan};
use crate::error::Parsed;
use crate::formats::reading::colors;
use crate::formats::syntax::text::{Words, ends_word, quoted};
use crate::mesh::Polygons;

/// A corner without a texture coordinate or a normal.
pub const NONE: u32 = u32::MAX;
/// An index that counts back too far. It is beyond every list, so it gets the same warning as one that is too high.
const BEFORE_THE_FIRST: u32 = NONE - 1;

/// A statement whose place among the faces matters.
pub enum Event {
    /// The name waits as bytes until its code page is known.
    Named(Name, Vec<u8>),
    /// These two hold a range of `primitive_corners`.
    Line(Range<usize>),
    Points(Range<usize>),
}

/// The lists that hold indices.
#[derive(Clone, Copy)]
enum List {
    Vertex,
    Uv,
    Normal,
    Primitive,
}

/// A negative index, which counts back from the latest item and so waits for the counts of earlier stretches.
struct Relative {
    list: List,
    place: usize,
    /// Negative if it reaches into an earlier stretch.
    from_start_of_stretch: i64,
}

/// A vertex index that may be out of range, as the file has it.
#[derive(Clone, Copy, Default)]
struct Suspect {
    line: usize,
    index: i64,
    /// How many vertices of the stretch come before that line.
    vertices_before: i64,
}

impl Suspect {
    fn start_offset(self) -> i64 {
        self.vertices_before + self.index
    }
}

#[derive(Default)]
pub struct Stretch {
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
    /// Its line and its keyword.
    pub first_unknown: Option<(usize, String)>,
    relatives: Vec<Relative>,
    highest: Suspect,
    furthest_back: Suspect,
    /// The line that is being parsed, and in the end the number of lines.
    line: usize,
    failure: Option<String>,
}

impl Stretch {
    /// A failure waits for [`Stretch::append`], which knows the line's number in the whole file.
    pub fn parse(&mut self, text: &[u8]) {
        match scan(text, |statement| self.statement(statement)) {
            Ok(line_count) => self.line = line_count,
            Err(cause) => self.failure = Some(cause),
        }
    }

    #[inline(always)]
    fn statement(&mut self, statement: Statement) -> Parsed<()> {
        self.line = statement.line;
        let mut words = statement.arguments;
        match statement.keyword {
            Keyword::Vertex => {
                self.positions.push(words.point()?);
                let mut extra = [0.0; 4];
                // A lone fourth number is a weight for curves; a seventh is alpha.
                if words.numbers(&mut extra)? >= 3 {
                    colors::set(
                        &mut self.colors,
                        self.positions.len() - 1,
                        [extra[0], extra[1], extra[2]],
                    );
                }
            }
            Keyword::Face => {
                let first = self.faces.corners.len();
                while !words.is_done() {
                    self.corner(&mut words)?;
                }
                self.faces.end_face(self.faces.corners.len() - first);
            }
            Keyword::TextureCoordinate => {
                let mut uv = [0.0; 2];
                words.numbers(&mut uv)?;
                self.uvs.push(Vec2::new(uv[0] as f32, uv[1] as f32));
            }
            // A normal that cannot be read only costs its smooth shading.
            Keyword::Normal => self.normals.push(words.point().unwrap_or_default().as_vec3()),
            Keyword::Named(what) => self.add_event(Event::Named(what, words.raw_name().to_vec())),
            Keyword::Line => {
                let corners = self.primitive(words)?;
                self.add_event(Event::Line(corners));
            }
            Keyword::Points => {
                let corners = self.primitive(words)?;
                self.add_event(Event::Points(corners));
            }
            Keyword::Ignored => {}
            Keyword::Unknown => self.unknown(statement.spelling)?,
        }
        Ok(())
    }

    fn add_event(&mut self, event: Event) {
        self.events.push((self.faces.count(), event));
    }

    fn unknown(&mut self, keyword: &[u8]) -> Parsed<()> {
        // Skipping a vertex or face that lacks its blank would shift every later id.
        if let [
            b'v' | b'V' | b'f' | b'F',
            b'0'..=b'9' | b'-' | b'+' | b'.' | b',' | b';' | 0x80..,
            ..,
        ] = keyword
        {
            return Err(format!(
                "{} should have a space after its first letter",
                quoted(keyword)
            ));
        }
        self.first_unknown.get_or_insert_with(|| (self.line, quoted(keyword)));
        Ok(())
    }

    fn primitive(&mut self, words: Words) -> Parsed<Range<usize>> {
        let first = self.primitive_corners.len();
        for word in words {
            let index =
                take_integer(&mut &word[..]).ok_or_else(|| format!("{} is not a vertex number", quoted(word)))?;
            let vertex = self.vertex(List::Primitive, self.primitive_corners.len(), index)?;
            self.primitive_corners.push(vertex);
        }
        Ok(first..self.primitive_corners.len())
    }

    /// `v`, `v/t`, `v//n` or `v/t/n`, with any trailing slashes.
    #[inline(always)]
    fn corner(&mut self, words: &mut Words) -> Parsed<()> {
        let malformed =
            |words: &mut Words| format!("{} is not a face corner", quoted(words.next().unwrap_or_default()));
        let mut rest = words.0;
        let place = self.faces.corners.len();

        let index = take_integer(&mut rest).ok_or_else(|| malformed(words))?;
        let vertex = self.vertex(List::Vertex, place, index)?;
        self.faces.corners.push(vertex);

        for list in [List::Uv, List::Normal] {
            let [b'/', after_slash @ ..] = rest else { break };
            rest = after_slash;
            match take_integer(&mut rest) {
                None | Some(0) => {}
                Some(index) => self.attribute(list, place, index),
            }
        }
        if rest.first().is_some_and(|&byte| !ends_word(byte)) {
            return Err(malformed(words));
        }
        words.0 = rest;
        Ok(())
    }

    #[inline(always)]
    fn attribute(&mut self, list: List, place: usize, index: i64) {
        let (corners, count) = match list {
            List::Uv => (&mut self.uv_corners, self.uvs.len()),
            _ => (&mut self.normal_corners, self.normals.len()),
        };
        corners.resize(place, NONE);
        corners.push(u32::try_from(index - 1).unwrap_or(NONE));
        if index < 0 {
            self.relatives.push(Relative {
                list,
                place,
                from_start_of_stretch: count as i64 + index,
            });
        }
    }

    /// The result for a negative index is replaced later.
    #[inline(always)]
    fn vertex(&mut self, list: List, place: usize, index: i64) -> Parsed<u32> {
        let suspect = Suspect {
            line: self.line,
            index,
            vertices_before: self.positions.len() as i64,
        };
        if index > self.highest.index {
            self.highest = suspect;
        } else if index == 0 {
            return Err("face uses vertex 0, but OBJ counts vertices from 1".into());
        } else if index < 0 {
            self.relatives.push(Relative {
                list,
                place,
                from_start_of_stretch: suspect.start_offset(),
            });
            if suspect.start_offset() < self.furthest_back.start_offset() {
                self.furthest_back = suspect;
            }
        }
        Ok((index - 1) as u32)
    }

    /// For the whole file, because a face may come before its vertices.
    pub fn check_highest_vertex(&self) -> Parsed<()> {
        let Suspect { line, index, .. } = self.highest;
        let count = self.positions.len();
        if index > count as i64 {
            return Err(format!(
                "line {line}: face uses vertex {index}, but the file has {count}"
            ));
        }
        Ok(())
    }

    /// Moves the next stretch onto the end of this one, and leaves it empty with its buffers ready for reuse.
    pub fn append(&mut self, next: &mut Self) -> Parsed<()> {
        self.take_faults_of(next)?;
        self.resolve_relatives_of(next);

        let shift = self.primitive_corners.len();
        let shifted = |range: Range<usize>| range.start + shift..range.end + shift;
        for (face, event) in next.events.drain(..) {
            let event = match event {
                Event::Line(corners) => Event::Line(shifted(corners)),
                Event::Points(corners) => Event::Points(shifted(corners)),
                Event::Named(..) => event,
            };
            self.events.push((self.faces.count() + face, event));
        }

        append_sparse(&mut self.colors, self.positions.len(), colors::ABSENT, &mut next.colors);
        append_sparse(
            &mut self.uv_corners,
            self.faces.corners.len(),
            NONE,
            &mut next.uv_corners,
        );
        append_sparse(
            &mut self.normal_corners,
            self.faces.corners.len(),
            NONE,
            &mut next.normal_corners,
        );
        self.positions.append(&mut next.positions);
        self.uvs.append(&mut next.uvs);
        self.normals.append(&mut next.normals);
        self.primitive_corners.append(&mut next.primitive_corners);
        self.faces.append(&mut next.faces);
        self.line += take(&mut next.line);
        Ok(())
    }

    /// Its lines count on from this stretch's last.
    fn take_faults_of(&mut self, next: &mut Self) -> Parsed<()> {
        let back = take(&mut next.furthest_back);
        let available = self.positions.len() as i64 + back.vertices_before;
        if available + back.index < 0 {
            let line = self.line + back.line;
            return Err(format!(
                "line {line}: face uses vertex {}, but only {available} come before it",
                back.index
            ));
        }
        if let Some(cause) = next.failure.take() {
            return Err(format!("line {}: {cause}", self.line + next.line));
        }

        let highest = take(&mut next.highest);
        if highest.index > self.highest.index {
            self.highest = Suspect {
                line: self.line + highest.line,
                ..highest
            };
        }
        if let Some((line, keyword)) = next.first_unknown.take() {
            self.first_unknown.get_or_insert((self.line + line, keyword));
        }
        Ok(())
    }

    fn resolve_relatives_of(&self, next: &mut Self) {
        for Relative {
            list,
            place,
            from_start_of_stretch,
        } in next.relatives.drain(..)
        {
            let (corners, earlier_count) = match list {
                List::Vertex => (&mut next.faces.corners, self.positions.len()),
                List::Primitive => (&mut next.primitive_corners, self.positions.len()),
                List::Uv => (&mut next.uv_corners, self.uvs.len()),
                List::Normal => (&mut next.normal_corners, self.normals.len()),
            };
            corners[place] = u32::try_from(earlier_count as i64 + from_start_of_stretch).unwrap_or(BEFORE_THE_FIRST);
        }
    }
}

/// For a list that goes only as far as its last real item.
fn append_sparse<T: Copy>(list: &mut Vec<T>, full_length: usize, filler: T, more: &mut Vec<T>) {
    if !more.is_empty() {
        list.resize(full_length, filler);
        list.append(more);
    }
}

/// Takes a signed whole number off the front. Eighteen digits always fit.
#[inline(always)]
fn take_integer(text: &mut &[u8]) -> Option<i64> {
    let (sign, digits) = match *text {
        [b'-', rest @ ..] => (-1, rest),
        [b'+', rest @ ..] | rest => (1, rest),
    };
    let mut rest = digits;
    let mut value = 0i64;
    while let [digit @ b'0'..=b'9', after @ ..] = rest {
        value = value.wrapping_mul(10).wrapping_add(i64::from(digit - b'0'));
        rest = after;
    }
    if !(1..=18).contains(&(digits.len() - rest.len())) {
        return None;
    }
    *text = rest;
    Some(sign * value)
}
