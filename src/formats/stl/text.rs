//! Reading a text STL.

use glam::DVec3;
use std::ops::Range;

use super::scanner::{Record, Scanner};
use crate::error::Parsed;
use crate::formats::limits;
use crate::formats::progress::Progress;
use crate::formats::reading::named_runs::{NamedRun, labelling_of_runs};
use crate::formats::syntax::code_page::CodePage;
use crate::formats::syntax::text::{self, Lines, at_line};
use crate::io::source::Source;
use crate::mesh::{Coordinates, Draft, Polygons};

#[derive(Default)]
struct Content {
    positions: Vec<DVec3>,
    faces: Polygons,
    is_in_solid: bool,
    /// Each with the number of facets before it.
    solid_names: Vec<(usize, Vec<u8>)>,
    /// The solids that are labels: each one's facets, its place among the names, and its value.
    labelled: Vec<(Range<usize>, usize, i64)>,
    line_count: usize,
}

pub fn read_text(source: &Source, progress: &Progress) -> Parsed<Draft> {
    let mut scanner = Scanner::default();
    let mut content = Content::default();
    text::for_each_block(source, progress, |block, is_last_block| {
        let mut lines = Lines {
            rest: block,
            number: content.line_count,
        };
        while let Some(words) = lines.next_words() {
            let outcome = scanner.line(block, words, &mut |record| content.add(record));
            // A last line that breaks off is the tail of a cut-off file, which gets a warning instead.
            let is_last_line = is_last_block && lines.rest.is_empty();
            let may_be_cut_off = is_last_line && content.faces.count() > 0 && content.is_in_solid;
            if !may_be_cut_off {
                outcome.map_err(at_line(lines.number))?;
            }
        }
        content.line_count = lines.number;
        limits::check_size(0, content.positions.len() as u64)
    })?;
    Ok(content.into_draft())
}

impl Content {
    #[inline]
    fn add(&mut self, record: Record) {
        match record {
            Record::Vertex(position) => self.positions.push(position),
            Record::Facet { corner_count, .. } => {
                let first = self.faces.corners.len() as u32;
                self.faces.corners.extend(first..first + corner_count as u32);
                self.faces.end_face(corner_count);
            }
            Record::Solid { name, .. } => {
                self.is_in_solid = true;
                self.solid_names.push((self.faces.count(), name));
            }
            Record::EndOfSolid { mark, .. } => {
                self.is_in_solid = false;
                if let (Some(mark), Some(&(first, _))) = (mark, self.solid_names.last()) {
                    self.labelled
                        .push((first..self.faces.count(), self.solid_names.len() - 1, mark.value));
                }
            }
        }
    }

    fn into_draft(mut self) -> Draft {
        let mut draft = Draft::default();
        draft.file.z_is_up = true;
        let code_page = CodePage::guess(self.solid_names.iter().map(|(_, name)| name.as_slice())).unwrap_or_default();
        for (first, name) in &self.solid_names {
            draft.begin_part(*first, code_page.decode(name).into_owned(), None);
        }

        if self.is_in_solid || self.positions.len() > self.faces.corners.len() {
            draft.file.is_cut_short = true;
            draft.file.warnings.push(format!(
                "line {}: the file ends after {} facets without 'endsolid'; its tail may be cut off",
                self.line_count,
                self.faces.count()
            ));
        }
        self.positions.truncate(self.faces.corners.len());
        draft.positions = Coordinates::Double(self.positions);
        self.faces.split_into(&mut draft);
        let triangle_at = |face: usize| draft.face_starts.get(face).map_or(face, |&first| first as usize);
        let runs = self.labelled.iter().map(|(faces, solid, value)| NamedRun {
            triangles: triangle_at(faces.start)..triangle_at(faces.end),
            value: *value,
            word: &draft.parts[*solid].name,
            color: None,
        });
        draft.labelling = labelling_of_runs(draft.triangles.len(), runs.collect());
        draft
    }
}
