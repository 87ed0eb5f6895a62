//! From a LAS or LAZ file to a draft.

use super::classes::name_standard_classes;
use super::header::Header;
use super::layout::Layout;
use super::points;
use crate::error::Parsed;
use crate::formats::progress::Progress;
use crate::formats::reading::own_labels::{self, OwnColors};
use crate::formats::reading::points::PointReader;
use crate::formats::syntax::palette_notes::PaletteNotes;
use crate::io::source::Source;
use crate::mesh::Draft;

pub fn read(source: &Source, progress: &Progress) -> Parsed<Draft> {
    let header = Header::read(source)?;
    let layout = Layout::of(&header)?;
    points::check_count(&header, source)?;
    if header.point_count == 0 {
        return Err("it has no points".into());
    }
    let mut reader = PointReader::new(&layout.columns, header.point_bytes, header.point_count)?;
    points::scan(&header, source, progress, |records| reader.append(records))?;

    let mut draft = Draft::default();
    draft.file.z_is_up = true;
    draft
        .file
        .unread
        .push("its header, its records and its points' flags".into());
    let per_vertex = reader.finish_into(&mut draft);
    // Extra bytes that are called `label` are a layer beside the classes.
    let notes = PaletteNotes {
        property: Some("classification".into()),
        ..PaletteNotes::default()
    };
    own_labels::attach(
        &mut draft,
        notes,
        OwnColors {
            per_vertex,
            per_triangle: Vec::new(),
        },
    );
    if let Some(labelling) = &mut draft.labelling {
        name_standard_classes(&mut labelling.palette);
    }
    Ok(draft)
}
