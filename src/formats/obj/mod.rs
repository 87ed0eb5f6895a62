//! Wavefront OBJ. Pieces of the text are parsed in parallel and joined in order, so ids are the file's own.

mod keep;
mod keep_library;
mod library;
mod materials;
mod piece;
mod write;

use std::collections::HashMap;

use rayon::prelude::*;

pub use keep::keep;
pub use write::{library_beside, write_geometry, write_library};

use super::limits;
use super::progress::Progress;
use super::reading::colors;
use super::reading::resources::Resources;
use super::syntax::text;
use crate::error::Parsed;
use crate::io::source::Source;
use crate::mesh::{Attribute, Coordinates, Draft, Indexing, Naming, Primitive};
use library::Libraries;
use piece::{Event, NONE, Piece};

const PIECE_BYTES: usize = 256 << 10;

pub fn read(source: &Source, resources: &mut Resources, progress: &Progress) -> Parsed<Draft> {
    let (mut whole, mut pieces) = (Piece::default(), Vec::new());
    text::for_each_block(source, progress, |mut block, _| {
        let mut texts = Vec::new();
        while !block.is_empty() {
            let end = block.get(..PIECE_BYTES).and_then(text::last_break).unwrap_or(block.len());
            texts.push(block.split_off(..end).unwrap_or_default());
        }
        pieces.resize_with(texts.len(), Piece::default);
        pieces.par_iter_mut().zip(texts).for_each(|(piece, text)| piece.parse(text));
        pieces.iter_mut().try_for_each(|piece| whole.append(piece))?;
        limits::check_size(whole.faces.corners.len() as u64 / 3, whole.positions.len() as u64)
    })?;
    let (line, vertex) = whole.highest_vertex;
    if vertex > whole.positions.len() as i64 {
        return Err(format!("line {line}: face uses vertex {vertex}, but the file has {}", whole.positions.len()));
    }
    Ok(assemble(whole, resources))
}

fn assemble(mut whole: Piece, resources: &mut Resources) -> Draft {
    let mut draft = Draft { naming: Naming::Paths, ..Draft::default() };
    let statements = whole.events.iter().filter(|(_, event)| matches!(event, Event::Library(_)));
    let libraries = Libraries::read(statements.filter_map(|(_, event)| event.name()), resources);
    let code_page =
        resources.code_page(whole.events.iter().filter_map(|(_, event)| event.name()).chain(libraries.lines()));
    let mut used = HashMap::new();
    let mut material = None;
    let mut object = String::new();
    for (face, event) in whole.events {
        let name = code_page.decode(event.name().unwrap_or_default()).into_owned();
        match event {
            Event::Library(_) => {}
            Event::Material(_) => {
                let next = used.len() as u32;
                material = (!name.is_empty()).then(|| *used.entry(name).or_insert(next));
                draft.material_runs.switch(face, material);
            }
            Event::Object(_) => {
                object.clone_from(&name);
                draft.begin_part(face, name, None);
            }
            Event::Group(_) if name.is_empty() || name == object => draft.begin_part(face, object.clone(), None),
            Event::Group(_) if object.is_empty() => draft.begin_part(face, name, None),
            Event::Group(_) => draft.begin_part(face, format!("{object}/{name}"), None),
            Event::Line(corners) => {
                let segments = whole.primitive_corners[corners].windows(2);
                draft.lines.extend(segments.map(|ends| Primitive { vertices: [ends[0], ends[1]], material }));
            }
            Event::Points(corners) => {
                draft
                    .points
                    .extend(whole.primitive_corners[corners].iter().map(|&at| Primitive { vertices: [at], material }));
            }
        }
    }
    if let Some((line, keyword)) = whole.first_unknown {
        draft.file.warnings.push(format!("line {line}: the statement {keyword} is not read, nor others like it"));
    }
    draft.materials = materials::convert(&libraries, code_page, used, resources);
    if libraries.has_other_maps() {
        draft.file.unread.push("its materials' other maps".into());
    }
    draft.positions = Coordinates::Double(whole.positions);
    draft.colors = Attribute::per_vertex(colors::on_either_scale(&whole.colors));

    let corner_count = whole.faces.corners.len();
    let split = whole.faces.split_into(&mut draft);
    let mut indexing = |corners: &mut Vec<u32>, available: usize, what: &str| {
        if corners.iter().any(|&index| index != NONE && index as usize >= available) {
            draft.file.warnings.push(format!("some faces use {what} that the file does not have"));
        }
        (!corners.is_empty()).then(|| {
            corners.resize(corner_count, NONE);
            Indexing::Corner(split.per_corner(std::mem::take(corners)))
        })
    };
    let uv_indexing = indexing(&mut whole.uv_corners, whole.uvs.len(), "texture coordinates");
    let normal_indexing = indexing(&mut whole.normal_corners, whole.normals.len(), "normals");
    draft.uvs = uv_indexing.and_then(|indexing| Attribute::new(whole.uvs, indexing));
    draft.normals = normal_indexing.and_then(|indexing| Attribute::new(whole.normals, indexing));
    draft
}
