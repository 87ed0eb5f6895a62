//! An STL's own facets, in their order, with a solid begun wherever the label changes.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use super::facet::{self, ColorDialect, Facet, HEADER_BYTES};
use super::mark::Mark;
use super::scanner::{Record, Scanner};
use super::unmark::unmarked;
use super::write::{solid_name, write_facet};
use crate::error::Parsed;
use crate::formats::syntax::splice::{Splicer, line_end};
use crate::formats::syntax::text::{Lines, mend_microsoft_nans};
use crate::formats::writing::keep_job::KeepJob;
use crate::formats::writing::painted::Painted;
use crate::labels::{Label, LabelSource, TriangleId};

/// A solid of the copy.
#[derive(Clone, Copy, PartialEq)]
struct Solid<'a> {
    name: &'a [u8],
    /// That of its label, if the solid is made for one.
    value: Option<i64>,
}

pub fn keep_text(job: &mut KeepJob) -> Vec<u8> {
    let model = job.model;
    if model.mesh.labelling() == Some(model.labelling) {
        return job.original.to_vec();
    }
    let solids_are_labels = model.labelling.origin.source == Some(LabelSource::Objects);
    let mut records = solids_and_facets(job.original);
    let names = names_of_labels(model, &records);
    let restored = unmarked(job.original, &records, solids_are_labels);
    if let Some(restored) = &restored {
        records = solids_and_facets(restored);
    }
    // For each facet, the solid that it moves to.
    let solid_of = |label: Option<Label>| {
        let value = if solids_are_labels {
            None
        } else {
            Some(model.palette.value(label?))
        };
        Some(Solid {
            name: names.get(&label?)?,
            value,
        })
    };
    let moves: Vec<Option<Solid>> = model.face_labels(job.notes).into_iter().map(solid_of).collect();
    let (text, has_repeats) = with_solids(restored.as_deref().unwrap_or(job.original), &records, &moves);
    if has_repeats {
        job.notes.push(NOTE_ON_REPEATS.into());
    }
    text
}

const NOTE_ON_REPEATS: &str =
    "the facets keep their order, so several solids have one name; for a solver, export without 'keep'";

/// Also returns whether a solid that it begins has the name of an earlier one.
fn with_solids(text: &[u8], records: &[Record], moves: &[Option<Solid>]) -> (Vec<u8>, bool) {
    let newline = line_end(text).as_bytes();
    let mut splicer = Splicer::new(text);
    let mut moves = moves.iter().copied().peekable();
    // The solid that the file has here, and the one that is open in the copy.
    let mut own = Solid { name: b"", value: None };
    let mut open: Option<Solid> = None;
    let mut begun = HashSet::new();
    let mut has_repeats = false;
    for (place, record) in records.iter().enumerate() {
        match record {
            Record::Solid { name, bytes } => {
                own.name = name;
                open = Some(own);
                // If its first facet moves, the solid is renamed instead of being left empty.
                let has_facets = matches!(records.get(place + 1), Some(Record::Facet { .. }));
                if has_facets
                    && let Some(&Some(first)) = moves.peek()
                    && first.name != own.name
                {
                    splicer.replace(bytes.clone(), [b"solid ", first.name].concat());
                    has_repeats |= begun.contains(first.name);
                    open = Some(first);
                }
                begun.extend(open.map(|solid| solid.name));
            }
            Record::EndOfSolid { bytes, .. } => {
                if let Some(solid) = open.take()
                    && solid != own
                {
                    splicer.replace(bytes.clone(), closing(solid, own.name));
                }
            }
            Record::Facet { start, .. } => {
                let wanted = moves
                    .next()
                    .flatten()
                    .filter(|solid| solid.name != own.name)
                    .unwrap_or(own);
                if wanted != open.unwrap_or(own) {
                    if let Some(solid) = open {
                        splicer.insert(*start, [&closing(solid, own.name), newline].concat());
                    }
                    splicer.insert(*start, [b"solid ", wanted.name, newline].concat());
                    has_repeats |= !begun.insert(wanted.name);
                    open = Some(wanted);
                }
            }
            Record::Vertex(_) => {}
        }
    }
    (splicer.finish(), has_repeats)
}

/// `home` is the name of the solid that its facets come from.
fn closing(solid: Solid, home: &[u8]) -> Vec<u8> {
    let mark = solid.value.map(|value| {
        Mark {
            value,
            home: home.to_vec(),
        }
        .to_text()
    });
    [b"endsolid ", solid.name, mark.unwrap_or_default().as_bytes()].concat()
}

fn solids_and_facets(original: &[u8]) -> Vec<Record> {
    // As the reader sees it. Every byte keeps its place.
    let mut text = original.to_vec();
    mend_microsoft_nans(&mut text);

    let mut records = Vec::new();
    let mut scanner = Scanner::default();
    let mut lines = Lines::new(&text);
    while let Some(words) = lines.next_words() {
        // The file has been read, so only the last line of one that is cut off can fail.
        let _ = scanner.line(&text, words, &mut |record| {
            if !matches!(record, Record::Vertex(_)) {
                records.push(record);
            }
        });
    }
    records
}

/// A label that is named like a solid joins it, in the file's own spelling. Unpainted facets have no entry, and so
/// stay where they are, unless the solids are the labels.
fn names_of_labels(model: &Painted, records: &[Record]) -> HashMap<Label, Vec<u8>> {
    let mesh = model.mesh;
    let mut spelling: HashMap<&str, &[u8]> = HashMap::new();
    let mut faces = 0..mesh.face_count() as u32;
    let mut new_solid = None;
    for record in records {
        match record {
            Record::Solid { name, .. } => new_solid = Some(name),
            Record::Facet { .. } => {
                let first_triangle = faces.next().and_then(|face| mesh.triangles_of(face).next());
                let object = first_triangle.and_then(|triangle| mesh.object_of(TriangleId(triangle)));
                if let (Some(name), Some(object)) = (new_solid.take(), object) {
                    spelling.insert(object, name);
                }
            }
            Record::EndOfSolid { .. } | Record::Vertex(_) => {}
        }
    }

    let solids_are_labels = model.labelling.origin.source == Some(LabelSource::Objects);
    let mut names = HashMap::new();
    for (label, word) in model.label_words(solid_name) {
        if label != Label::NONE || solids_are_labels {
            let own_spelling = spelling.get(model.palette.info(label).name.as_str()).copied();
            names.insert(label, own_spelling.unwrap_or(word.as_bytes()).to_vec());
        }
    }
    names
}

/// It has no names. Its labels become colours if it has those, and otherwise it becomes text.
pub fn keep_binary(job: &mut KeepJob) -> Parsed<Vec<u8>> {
    let model = job.model;
    let mut bytes = job.original.to_vec();
    if !model.has_paint() {
        return Ok(bytes);
    }
    let (header, body) = bytes.split_at_mut(HEADER_BYTES as usize);
    let facets: &mut [Facet] = body.as_chunks_mut().0;
    if !model.mesh.materials.has_own_colors() {
        job.notes
            .push("a binary STL holds no names, so the copy is text, without the header and attribute bytes".into());
        job.notes.extend(
            model
                .mesh
                .file
                .coordinate_system
                .map(|mark| format!("the header had the coordinate system, {mark}")),
        );
        if model.labels.chunk_by(|a, b| a == b).count() > model.labelling.used().len() {
            job.notes.push(NOTE_ON_REPEATS.into());
        }
        return as_text(model, facets).map_err(|error| error.to_string());
    }

    let dialect = ColorDialect::of(header);
    for (facet, triangle) in facets.iter_mut().zip(model.mesh.triangle_ids()) {
        if model.label(triangle) != Label::NONE {
            facet::set_attribute(facet, dialect.encode(model.color(triangle)));
        }
    }
    job.notes
        .push("a binary STL holds no names, so painted facets have their label's colour".into());
    Ok(bytes)
}

fn as_text(model: &Painted, facets: &[Facet]) -> io::Result<Vec<u8>> {
    let words = model.label_words(solid_name);
    let mut text = Vec::new();
    let mut triangles = model.mesh.triangle_ids();
    for run in model.labels.chunk_by(|a, b| a == b) {
        let name = &words[&run[0]];
        writeln!(text, "solid {name}")?;
        for triangle in triangles.by_ref().take(run.len()) {
            let mut normal = facet::normal(&facets[triangle.index()]);
            // OpenFOAM stops at a NaN.
            if !normal.is_finite() {
                normal = model.mesh.normal(triangle).unwrap_or_default().as_vec3();
            }
            write_facet(&mut text, normal.to_array(), model.mesh.corners(triangle))?;
        }
        let value = (run[0] != Label::NONE).then(|| model.palette.value(run[0]));
        let home = words.get(&Label::NONE).map_or("unpainted", String::as_str);
        text.extend(closing(
            Solid {
                name: name.as_bytes(),
                value,
            },
            home.as_bytes(),
        ));
        text.push(b'\n');
    }
    Ok(text)
}
