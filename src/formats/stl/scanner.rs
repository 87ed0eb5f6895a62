//! Text STL as a list of records. The reader and `keep` both go by this, so they count the same facets.

use std::ops::Range;

use glam::DVec3;

use super::mark::Mark;
use crate::error::Parsed;
use crate::formats::syntax::splice::range_in;
use crate::formats::syntax::text::{self, Words, quoted};

/// Places are bytes of the text that is scanned.
pub enum Record {
    Solid {
        name: Vec<u8>,
        bytes: Range<usize>,
    },
    EndOfSolid {
        mark: Option<Mark>,
        bytes: Range<usize>,
    },
    Vertex(DVec3),
    /// It comes after its vertices.
    Facet {
        start: usize,
        corner_count: usize,
    },
}

/// It remembers the facet that is open between lines.
#[derive(Default)]
pub struct Scanner {
    facet_start: Option<usize>,
    corner_count: usize,
}

impl Scanner {
    /// Word by word, because some writers put a whole facet, or a whole file, on one line. `words` lie in `text`.
    #[inline]
    pub fn line(&mut self, text: &[u8], mut words: Words, visit: &mut impl FnMut(Record)) -> Parsed<()> {
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
            let start = range_in(text, word).start;
            if is("vertex") {
                self.facet_start.get_or_insert(start);
                visit(Record::Vertex(words.point()?));
                self.corner_count += 1;
            } else if is("outer") || is("loop") || is("outerloop") {
                self.facet_start.get_or_insert(start);
            } else if is("facet") {
                self.end_facet(start, visit)?;
                self.facet_start = Some(start);
            } else if is("normal") || is("color") {
                // Stored normals are often zero or NaN, so the winding alone says which side is the front.
                skip_numbers(&mut words);
            } else if starts_with(word, "endsolid") || is("end") && is_next(&words, "solid") {
                self.end_facet(start, visit)?;
                self.facet_start = None;
                let mark = Mark::in_name(take_name(&mut words));
                visit(Record::EndOfSolid {
                    mark,
                    bytes: start..range_in(text, words.0).start,
                });
            } else if is("endloop") || is("endfacet") || is("end") {
                self.end_facet(start, visit)?;
            } else if starts_with(word, "solid") {
                self.facet_start = None;
                // The name may follow without a blank.
                let name = [&word["solid".len()..], take_name(&mut words)].concat();
                visit(Record::Solid {
                    name,
                    bytes: start..range_in(text, words.0).start,
                });
            } else {
                return Err(format!("{} is not an STL keyword", quoted(word)));
            }
        }
        Ok(())
    }

    /// Does nothing if no facet has begun to list its corners.
    fn end_facet(&mut self, here: usize, visit: &mut impl FnMut(Record)) -> Parsed<()> {
        match self.corner_count {
            0 => {}
            count @ (1 | 2) => return Err(format!("the facet has {count} vertices, and needs three")),
            corner_count => {
                visit(Record::Facet {
                    start: self.facet_start.take().unwrap_or(here),
                    corner_count,
                });
                self.corner_count = 0;
            }
        }
        Ok(())
    }
}

fn starts_with(word: &[u8], keyword: &str) -> bool {
    word.get(..keyword.len())
        .is_some_and(|start| start.eq_ignore_ascii_case(keyword.as_bytes()))
}

fn is_next(words: &Words, keyword: &str) -> bool {
    words
        .clone()
        .next()
        .is_some_and(|next| next.eq_ignore_ascii_case(keyword.as_bytes()))
}

fn skip_numbers(words: &mut Words) {
    while words.clone().next().is_some_and(|next| text::number(next).is_ok()) {
        words.next();
    }
}

/// The rest of the line, or of it before a first facet.
fn take_name<'a>(words: &mut Words<'a>) -> &'a [u8] {
    const FACET: &[u8] = b" facet normal ";
    let length = words
        .0
        .windows(FACET.len())
        .position(|window| window.eq_ignore_ascii_case(FACET));
    let (name, rest) = words.0.split_at(length.unwrap_or(words.0.len()));
    words.0 = rest;
    Words(name).raw_name()
}
