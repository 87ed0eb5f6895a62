//! An OBJ's own lines, with a group and a material named before each painted face.

use std::collections::HashMap;
use std::ops::Range;

use super::keep_library::Materials;
use super::library::Libraries;
use super::piece::is_continued;
use super::write::material_name;
use crate::error::Parsed;
use crate::formats::syntax::splice::{Splicer, line_end, range_in};
use crate::formats::syntax::text::{Lines, Words};
use crate::formats::writing::keep_job::KeepJob;
use crate::formats::writing::painted::{Painted, single_word};
use crate::labels::{Color, Label, LabelSource, TriangleId};

/// The names in force at a line. One that is empty has not been given.
#[derive(Clone, Default)]
struct State {
    object: Vec<u8>,
    group: Vec<u8>,
    material: Vec<u8>,
}

enum Statement<'a> {
    Library(&'a [u8]),
    Object(&'a [u8]),
    Group(&'a [u8]),
    Material(&'a [u8]),
    Face,
    LineOrPoints,
}

impl State {
    /// A group that is named like its object is no group.
    fn is_named_like(&self, other: &Self) -> bool {
        let names = |state: &'_ Self| {
            let group = Some(&state.group).filter(|group| **group != state.object);
            [Some(&state.object), group]
                .into_iter()
                .flatten()
                .filter(|name| !name.is_empty())
                .cloned()
                .collect::<Vec<_>>()
        };
        names(self) == names(other)
    }

    fn follow(&mut self, statement: &Statement) {
        match *statement {
            Statement::Object(name) => (self.object, self.group) = (name.to_vec(), Vec::new()),
            Statement::Group(name) => self.group = name.to_vec(),
            Statement::Material(name) => self.material = name.to_vec(),
            Statement::Library(_) | Statement::Face | Statement::LineOrPoints => {}
        }
    }
}

/// Each with the bytes of its first line.
fn statements(text: &[u8]) -> Vec<(Statement<'_>, Range<usize>)> {
    let mut statements = Vec::new();
    let mut lines = Lines::new(text);
    while let Some(line) = lines.next() {
        if is_continued(line) {
            lines.find(|next| !next.trim_ascii_end().ends_with(b"\\"));
        }
        let mut words = Words(line);
        let statement = match words.next() {
            None | Some(b"v" | b"vt" | b"vn") => continue,
            Some(b"f" | b"F" | b"fo") => Statement::Face,
            Some(keyword) => match keyword.to_ascii_lowercase().as_slice() {
                b"mtllib" => Statement::Library(words.raw_name()),
                b"o" => Statement::Object(words.raw_name()),
                b"g" => Statement::Group(words.raw_name()),
                b"usemtl" => Statement::Material(words.raw_name()),
                b"l" | b"p" => Statement::LineOrPoints,
                _ => continue,
            },
        };
        statements.push((statement, range_in(text, line)));
    }
    statements
}

struct Namer<'a> {
    model: &'a Painted<'a>,
    words: HashMap<Label, String>,
    materials: Materials,
    /// The file's own names for the labels that came from its objects or its materials.
    own_states: HashMap<String, State>,
    label_materials: HashMap<Label, Vec<u8>>,
}

pub fn keep(job: &mut KeepJob) -> Parsed<Vec<u8>> {
    let (model, text) = (job.model, job.original);
    let statements = statements(text);
    let library_of = |(statement, _): &(Statement<'_>, _)| matches!(statement, Statement::Library(_));
    let names = statements
        .iter()
        .filter_map(|(statement, _)| if let Statement::Library(name) = statement { Some(*name) } else { None });
    let mut namer = Namer {
        model,
        words: model.label_words(single_word),
        materials: Materials::new(Libraries::read(names, &mut job.companions.resources)),
        own_states: own_states(model, &statements),
        label_materials: HashMap::new(),
    };
    let newline = line_end(text);
    let mut labels = model.face_labels(job.notes).into_iter();
    let mut edits: Vec<(Range<usize>, Vec<u8>)> = Vec::new();
    let (mut own, mut written) = (State::default(), State::default());
    // The label of the face just before, whose names are still in force.
    let mut settled = None;
    let mut has_hidden_materials = false;
    for (statement, bytes) in &statements {
        let label = match statement {
            Statement::Face => labels.next().flatten(),
            Statement::LineOrPoints => None,
            _ => {
                own.follow(statement);
                written.follow(statement);
                settled = None;
                continue;
            }
        };
        if settled.replace(label) != Some(label) {
            let wanted = label.map_or_else(|| own.clone(), |label| namer.state_for(label, &own));
            has_hidden_materials |= wanted.material != own.material && !own.material.is_empty();
            edits.push((bytes.start..bytes.start, namer.lines_between(&written, &wanted, newline)));
            written = wanted;
        }
    }
    if has_hidden_materials && model.labelling.origin.source != Some(LabelSource::Materials) {
        job.notes.push("a face has one material, so painted faces have their label's instead of their own".into());
    }
    if let Some(new_libraries) = namer.materials.carry(&mut job.companions)? {
        let new_libraries = new_libraries.join(newline);
        let mut places = statements.iter().filter(|line| library_of(line)).map(|(_, bytes)| bytes.clone());
        let first_line = Lines::new(text).next().map_or(0, |line| range_in(text, line).start);
        let first = places
            .next()
            .map_or((first_line..first_line, format!("{new_libraries}{newline}")), |bytes| (bytes, new_libraries));
        edits.insert(0, (first.0, first.1.into_bytes()));
        edits.extend(places.map(|bytes| (bytes, Vec::new())));
        edits.sort_by_key(|(bytes, _)| bytes.start);
    }
    let mut splicer = Splicer::new(text);
    for (bytes, lines) in edits {
        splicer.replace(bytes, lines);
    }
    Ok(splicer.finish())
}

/// By the name that `labels-from` gives each.
fn own_states(model: &Painted, statements: &[(Statement, Range<usize>)]) -> HashMap<String, State> {
    let mesh = model.mesh;
    let name_at = |triangle: TriangleId| match model.labelling.origin.source {
        Some(LabelSource::Objects) => mesh.object_of(triangle),
        Some(LabelSource::Materials) => Some(mesh.materials.of(triangle).name.as_str()),
        _ => None,
    };
    let mut states = HashMap::new();
    let mut state = State::default();
    let mut faces = 0..mesh.face_count() as u32;
    for (statement, _) in statements {
        state.follow(statement);
        if matches!(statement, Statement::Face)
            && let Some(first) = faces.next().and_then(|face| mesh.triangles_of(face).next())
            && let Some(name) = name_at(TriangleId(first)).filter(|name| !states.contains_key(*name))
        {
            states.insert(name.to_owned(), state.clone());
        }
    }
    states
}

impl Namer<'_> {
    /// Labels that came from the objects or the materials go back to those alone. Others get both, and a face
    /// stays in its own group too.
    fn state_for(&mut self, label: Label, own: &State) -> State {
        let word = self.words[&label].as_bytes().to_vec();
        let known = self.own_states.get(&self.model.palette.info(label).name).cloned();
        let own = own.clone();
        match (&self.model.labelling.origin.source, known) {
            (Some(LabelSource::Objects), Some(known)) if known.is_named_like(&own) => own,
            (Some(LabelSource::Objects), Some(known)) => State { material: own.material, ..known },
            (Some(LabelSource::Objects), None)
                if label == Label::NONE && own.object.is_empty() && own.group.is_empty() =>
            {
                own
            }
            (Some(LabelSource::Objects), None) => State { group: word, ..own },
            (Some(LabelSource::Materials), Some(known)) => State { material: known.material, ..own },
            (Some(LabelSource::Materials), None) if label == Label::NONE => State { material: Vec::new(), ..own },
            (Some(LabelSource::Materials), None) => State { material: self.material_of(label), ..own },
            _ if label == Label::NONE => own,
            _ => {
                let others = Words(&own.group).filter(|name| *name != word && *name != b"default");
                let group = [&word[..]].into_iter().chain(others).collect::<Vec<_>>().join(&b' ');
                State { object: own.object, group, material: self.material_of(label) }
            }
        }
    }

    fn material_of(&mut self, label: Label) -> Vec<u8> {
        let name = self.label_materials.entry(label).or_insert_with(|| {
            let color = if label == Label::NONE { Color::PLAIN } else { self.model.palette.info(label).color };
            self.materials.define(material_name(self.model, (label, color)), color).into_bytes()
        });
        name.clone()
    }

    /// A name cannot be taken back, so a face that had none gets one that means the same.
    fn lines_between(&mut self, written: &State, wanted: &State, newline: &str) -> Vec<u8> {
        let mut lines = Vec::new();
        let mut add =
            |keyword: &str, name: &[u8]| lines.extend([keyword.as_bytes(), name, newline.as_bytes()].concat());
        let is_new_object = written.object != wanted.object;
        if is_new_object {
            add("o ", &wanted.object);
        }
        if wanted.group != if is_new_object { &[][..] } else { &written.group } {
            let names = [&wanted.group[..], &wanted.object, b"default"];
            add("g ", names.into_iter().find(|name| !name.is_empty()).unwrap_or_default());
        }
        if written.material != wanted.material {
            let material =
                if wanted.material.is_empty() { self.material_of(Label::NONE) } else { wanted.material.clone() };
            add("usemtl ", &material);
        }
        lines
    }
}
