//! Stretches of the text are parsed in parallel and joined in order, so ids are the file's own.

use std::collections::HashMap;

use rayon::prelude::*;

use super::library::Libraries;
use super::scanner::Name;
use super::stretch::{Event, NONE, Stretch};
use super::{labels, materials};
use crate::error::Parsed;
use crate::formats::limits;
use crate::formats::progress::Progress;
use crate::formats::reading::colors;
use crate::formats::reading::resources::Resources;
use crate::formats::syntax::code_page::CodePage;
use crate::formats::syntax::text;
use crate::io::source::Source;
use crate::mesh::{Attribute, Coordinates, Draft, Indexing, Naming, Primitive};

const STRETCH_BYTES: usize = 256 << 10;

pub fn read(source: &Source, resources: &mut Resources, progress: &Progress) -> Parsed<Draft> {
    let mut whole = Stretch::default();
    let mut stretches = Vec::new();
    text::for_each_block(source, progress, |block, _| {
        let texts = cut_into_stretches(block);
        stretches.resize_with(texts.len(), Stretch::default);
        stretches
            .par_iter_mut()
            .zip(texts)
            .for_each(|(stretch, text)| stretch.parse(text));
        for stretch in &mut stretches {
            whole.append(stretch)?;
        }
        limits::check_size(whole.faces.corners.len() as u64 / 3, whole.positions.len() as u64)
    })?;
    whole.check_highest_vertex()?;

    let mut draft = Draft {
        naming: Naming::Paths,
        ..Draft::default()
    };
    if let Some((line, keyword)) = &whole.first_unknown {
        draft.file.warnings.push(format!(
            "line {line}: the statement {keyword} is not read, nor others like it"
        ));
    }
    add_names_and_materials(&whole, resources, &mut draft);
    add_geometry(whole, &mut draft);
    draft.labelling = labels::own_labelling(&draft);
    Ok(draft)
}

fn cut_into_stretches(mut block: &[u8]) -> Vec<&[u8]> {
    let mut texts = Vec::new();
    while !block.is_empty() {
        let end = block
            .get(..STRETCH_BYTES)
            .and_then(text::last_break)
            .unwrap_or(block.len());
        texts.push(&block[..end]);
        block = &block[end..];
    }
    texts
}

fn add_names_and_materials(whole: &Stretch, resources: &mut Resources, draft: &mut Draft) {
    let mut names = Vec::new();
    let mut library_names = Vec::new();
    for (_, event) in &whole.events {
        if let Event::Named(what, name) = event {
            names.push(name.as_slice());
            if *what == Name::Library {
                library_names.push(name.as_slice());
            }
        }
    }
    let libraries = Libraries::read(library_names, resources);
    let code_page = resources.code_page(names.into_iter().chain(libraries.lines()));

    let used = follow_events(whole, code_page, draft);
    draft.materials = materials::convert(&libraries, code_page, used, resources);
    if libraries.has_other_maps() {
        draft.file.unread.push("its materials' other maps".into());
    }
}

/// Adds the parts, the lines and the points. Returns the names of the materials in use, in the order of their numbers.
fn follow_events(whole: &Stretch, code_page: CodePage, draft: &mut Draft) -> Vec<String> {
    let mut used = Vec::new();
    let mut number_of = HashMap::new();
    let mut material = None;
    let mut object = String::new();
    for &(face, ref event) in &whole.events {
        match event {
            Event::Named(Name::Library, _) => {}
            Event::Named(Name::Material, name) => {
                let name = code_page.decode(name);
                material = (!name.is_empty()).then(|| {
                    *number_of.entry(name).or_insert_with_key(|name| {
                        used.push(name.to_string());
                        used.len() as u32 - 1
                    })
                });
                draft.material_runs.switch(face, material);
            }
            Event::Named(Name::Object, name) => {
                object = code_page.decode(name).into_owned();
                draft.begin_part(face, object.clone(), None);
            }
            Event::Named(Name::Group, name) => {
                draft.begin_part(face, part_name(&object, &code_page.decode(name)), None)
            }
            Event::Line(corners) => {
                let segments = whole.primitive_corners[corners.clone()].array_windows();
                draft
                    .lines
                    .extend(segments.map(|&vertices| Primitive { vertices, material }));
            }
            Event::Points(corners) => {
                let points = whole.primitive_corners[corners.clone()].iter();
                draft.points.extend(points.map(|&vertex| Primitive {
                    vertices: [vertex],
                    material,
                }));
            }
        }
    }
    used
}

fn part_name(object: &str, group: &str) -> String {
    if group.is_empty() || group == object {
        object.to_owned()
    } else if object.is_empty() {
        group.to_owned()
    } else {
        format!("{object}/{group}")
    }
}

fn add_geometry(whole: Stretch, draft: &mut Draft) {
    draft.positions = Coordinates::Double(whole.positions);
    draft.colors = Attribute::per_vertex(colors::on_either_scale(&whole.colors));
    let corner_count = whole.faces.corners.len();
    let split = whole.faces.split_into(draft);

    let mut indexing = |mut corners: Vec<u32>, available: usize, what: &str| {
        if corners.is_empty() {
            return None;
        }
        if corners
            .iter()
            .any(|&index| index != NONE && index as usize >= available)
        {
            draft
                .file
                .warnings
                .push(format!("some faces use {what} that the file does not have"));
        }
        corners.resize(corner_count, NONE);
        Some(Indexing::Corner(split.per_corner(corners)))
    };
    let uv_indexing = indexing(whole.uv_corners, whole.uvs.len(), "texture coordinates");
    let normal_indexing = indexing(whole.normal_corners, whole.normals.len(), "normals");
    draft.uvs = uv_indexing.and_then(|indexing| Attribute::new(whole.uvs, indexing));
    draft.normals = normal_indexing.and_then(|indexing| Attribute::new(whole.normals, indexing));
}
