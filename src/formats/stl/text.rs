use glam::DVec3;

use crate::error::Parsed;
use crate::formats::limits;
use crate::formats::progress::Progress;
use crate::formats::syntax::code_page::CodePage;
use crate::formats::syntax::text::{self, Lines, Words, at_line, quoted};
use crate::io::source::Source;
use crate::mesh::{Coordinates, Draft, Polygons};

#[derive(Default)]
struct Reader {
    draft: Draft,
    positions: Vec<DVec3>,
    faces: Polygons,
    in_solid: bool,
    /// Each with the number of facets before it.
    solid_names: Vec<(usize, Vec<u8>)>,
}

pub fn read_text(source: &Source, progress: &Progress) -> Parsed<Draft> {
    let mut reader = Reader { draft: super::draft(), ..Reader::default() };
    let mut line_count = 0;
    text::for_each_block(source, progress, |block, is_last| {
        let mut lines = Lines { rest: block, number: line_count };
        while let Some(words) = lines.next_words() {
            let outcome = reader.line(words);
            // A last line that breaks off is the tail of a cut-off file, which is reported below.
            if !(is_last && lines.rest.is_empty() && reader.faces.count() > 0 && reader.in_solid) {
                outcome.map_err(at_line(lines.number))?;
            }
        }
        line_count = lines.number;
        limits::check_size(0, reader.positions.len() as u64)
    })?;
    let Reader { mut draft, mut positions, faces, in_solid, solid_names } = reader;
    let code_page = CodePage::guess(solid_names.iter().map(|(_, name)| name.as_slice())).unwrap_or_default();
    for (first, name) in &solid_names {
        draft.begin_part(*first, code_page.decode(name).into_owned(), None);
    }
    if in_solid || positions.len() > faces.corners.len() {
        draft.file.is_cut_short = true;
        let count = faces.count();
        draft.file.warnings.push(format!(
            "line {line_count}: the file ends after {count} facets without 'endsolid'; its tail may be cut off"
        ));
    }
    positions.truncate(faces.corners.len());
    draft.positions = Coordinates::Double(positions);
    faces.split_into(&mut draft);
    Ok(draft)
}

impl Reader {
    /// Word by word, because some writers put a whole facet, or a whole file, on one line.
    fn line(&mut self, mut words: Words) -> Parsed<()> {
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
            if is("vertex") {
                self.positions.push(words.point()?);
            } else if is("endloop") || is("endfacet") || is("facet") || is("end") {
                self.end_facet()?;
                if is("end") && words.clone().next().is_some_and(|next| next.eq_ignore_ascii_case(b"solid")) {
                    self.in_solid = false;
                    take_name(&mut words);
                }
            } else if is("normal") || is("color") {
                // Stored normals are often zero or NaN, so the winding alone says which side is the front.
                while words.clone().next().is_some_and(|next| text::number(next).is_ok()) {
                    words.next();
                }
            } else if starts_with(word, "solid") {
                self.in_solid = true;
                self.solid_names.push((self.faces.count(), [&word[5..], take_name(&mut words)].concat()));
            } else if starts_with(word, "endsolid") {
                self.end_facet()?;
                self.in_solid = false;
                take_name(&mut words);
            } else if !is("outer") && !is("loop") && !is("outerloop") {
                return Err(format!("{} is not an STL keyword", quoted(word)));
            }
        }
        Ok(())
    }

    fn end_facet(&mut self) -> Parsed<()> {
        let corners = self.faces.corners.len() as u32..self.positions.len() as u32;
        match corners.len() {
            0 => {}
            size @ (1 | 2) => return Err(format!("the facet has {size} vertices, and needs three")),
            size => {
                self.faces.corners.extend(corners);
                self.faces.end_face(size);
            }
        }
        Ok(())
    }
}

pub fn starts_with(word: &[u8], keyword: &str) -> bool {
    word.get(..keyword.len()).is_some_and(|start| start.eq_ignore_ascii_case(keyword.as_bytes()))
}

/// The rest of the line, or of it before a first facet.
pub fn take_name<'a>(words: &mut Words<'a>) -> &'a [u8] {
    let is_facet = |window: &[u8]| window.eq_ignore_ascii_case(b" facet normal ");
    let (name, rest) = words.0.split_at(words.0.windows(14).position(is_facet).unwrap_or(words.0.len()));
    words.0 = rest;
    Words(name).raw_name()
}
