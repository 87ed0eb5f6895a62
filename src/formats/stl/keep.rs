//! An STL's own facets, in their order, with a solid begun wherever the label changes.

use std::collections::HashMap;
use std::io::Write;
use std::ops::Range;
use std::rc::Rc;

use super::binary::{FACET_BYTES, HEADER_BYTES, color_attribute};
use super::text::{starts_with, take_name};
use super::write::{solid_name, write_facet};
use crate::error::Parsed;
use crate::formats::syntax::splice::{Splicer, line_end, range_in};
use crate::formats::syntax::text::{Lines, mend_microsoft_nans};
use crate::formats::writing::keep_job::KeepJob;
use crate::labels::{Label, LabelSource, TriangleId};

enum Mark<'a> {
    /// The statement's bytes, and the name in it.
    Solid(Range<usize>, &'a [u8]),
    End(Range<usize>),
    /// Where it begins.
    Facet(usize),
}

fn marks(text: &[u8]) -> Vec<Mark<'_>> {
    let mut marks = Vec::new();
    let mut facet_start = None;
    let mut has_corners = false;
    let mut lines = Lines::new(text);
    while let Some(mut words) = lines.next_words() {
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
            let start = range_in(text, word).start;
            if (is("facet") || starts_with(word, "end")) && std::mem::take(&mut has_corners) {
                marks.extend(facet_start.take().map(Mark::Facet));
            }
            let is_spaced_end =
                is("end") && words.clone().next().is_some_and(|next| next.eq_ignore_ascii_case(b"solid"));
            if is_spaced_end || starts_with(word, "endsolid") {
                take_name(&mut words);
                marks.push(Mark::End(start..range_in(text, words.0).start));
                facet_start = None;
            } else if starts_with(word, "solid") {
                let name = take_name(&mut words);
                marks.push(Mark::Solid(start..range_in(text, words.0).start, name));
                facet_start = None;
            } else if is("facet") {
                facet_start = Some(start);
            } else if is("outer") || is("outerloop") || is("vertex") {
                facet_start.get_or_insert(start);
                has_corners |= is("vertex");
            }
        }
    }
    marks
}

pub fn keep_text(job: &mut KeepJob) -> Vec<u8> {
    let mut text = job.original.to_vec();
    mend_microsoft_nans(&mut text);
    let marks = marks(&text);
    let new_names = new_names(job, &marks);
    let newline = line_end(&text).as_bytes();
    let mut splicer = Splicer::new(job.original);
    let mut names = new_names.iter().map(Option::as_deref).peekable();
    let mut own: &[u8] = b"";
    let mut open: Option<&[u8]> = None;
    for (place, mark) in marks.iter().enumerate() {
        match mark {
            Mark::Solid(bytes, name) => {
                let has_facets = matches!(marks.get(place + 1), Some(Mark::Facet(_)));
                let first = names.peek().copied().flatten().filter(|_| has_facets).unwrap_or(name);
                if first != *name {
                    splicer.replace(bytes.clone(), [b"solid ", first].concat());
                }
                (own, open) = (name, Some(first));
            }
            Mark::End(bytes) => {
                if let Some(name) = open.take().filter(|name| *name != own) {
                    splicer.replace(bytes.clone(), [b"endsolid ", name].concat());
                }
            }
            Mark::Facet(start) => {
                let wanted = names.next().flatten().unwrap_or(own);
                if wanted != open.unwrap_or(own) {
                    if let Some(name) = open {
                        splicer.insert(*start, [b"endsolid ", name, newline].concat());
                    }
                    splicer.insert(*start, [b"solid ", wanted, newline].concat());
                    open = Some(wanted);
                }
            }
        }
    }
    splicer.finish()
}

/// For each facet, the name of the solid that it moves to. A label that is named like a solid joins it.
fn new_names(job: &mut KeepJob, marks: &[Mark]) -> Vec<Option<Rc<[u8]>>> {
    let (model, mesh) = (job.model, job.model.mesh);
    let mut spelling: HashMap<&str, &[u8]> = HashMap::new();
    let mut faces = 0..mesh.face_count() as u32;
    let mut solid = None;
    for mark in marks {
        match mark {
            Mark::Solid(_, name) => solid = Some(*name),
            Mark::Facet(_) => {
                let first = faces.next().and_then(|face| mesh.triangles_of(face).next());
                spelling.extend(solid.take().and_then(|name| Some((mesh.object_of(TriangleId(first?))?, name))));
            }
            Mark::End(_) => {}
        }
    }
    let words: HashMap<Label, Rc<[u8]>> = (model.label_words(solid_name).into_iter())
        .map(|(label, word)| {
            let own_spelling = spelling.get(model.palette.info(label).name.as_str()).copied();
            (label, own_spelling.unwrap_or(word.as_bytes()).into())
        })
        .collect();
    let solids_are_labels = model.labelling.origin.source == Some(LabelSource::Objects);
    let name = |label: Option<Label>| {
        label.filter(|&label| label != Label::NONE || solids_are_labels).map(|label| words[&label].clone())
    };
    model.face_labels(job.notes).into_iter().map(name).collect()
}

/// It has no names. Its labels become colours if it has those, and otherwise it becomes text.
pub fn keep_binary(job: &mut KeepJob) -> Parsed<Vec<u8>> {
    let (model, mesh) = (job.model, job.model.mesh);
    let mut bytes = job.original.to_vec();
    if !model.has_paint() {
        return Ok(bytes);
    }
    let (header, body) = bytes.split_at_mut(HEADER_BYTES as usize);
    let facets = body.as_chunks_mut::<{ FACET_BYTES as usize }>().0.iter_mut().zip(mesh.triangle_ids());
    if mesh.materials.has_own_colors() {
        for (facet, triangle) in facets.filter(|(_, triangle)| model.label(*triangle) != Label::NONE) {
            facet[48..].copy_from_slice(&color_attribute(&header[..80], model.color(triangle)));
        }
        job.notes.push("a binary STL holds no names, so painted facets have their label's colour".into());
        return Ok(bytes);
    }
    let words = model.label_words(solid_name);
    let write = || -> std::io::Result<Vec<u8>> {
        let mut text = Vec::new();
        let mut open = None;
        for (facet, triangle) in facets {
            let name = &words[&model.label(triangle)];
            match open.replace(name) {
                Some(last) if last == name => {}
                Some(last) => writeln!(text, "endsolid {last}\nsolid {name}")?,
                None => writeln!(text, "solid {name}")?,
            }
            let normal = [0, 1, 2].map(|axis| f32::from_le_bytes(facet.as_chunks().0[axis]));
            write_facet(&mut text, normal, mesh.corners(triangle))?;
        }
        writeln!(text, "endsolid {}", open.map_or("", String::as_str))?;
        Ok(text)
    };
    let text = write().map_err(|error| error.to_string())?;
    job.notes.push("a binary STL holds no names, so the copy is text, without the header and attribute bytes".into());
    Ok(text)
}
