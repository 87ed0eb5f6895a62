//! An OBJ's own lines, with a group and a material named before each painted face.

use std::collections::HashMap;
use std::convert::Infallible;
use std::ops::Range;

use super::keep_library::Materials;
use super::labels::label_in;
use super::library::Libraries;
use super::scanner::{Keyword, Name, scan};
use super::write::material_name;
use crate::error::Parsed;
use crate::formats::syntax::splice::{line_after, line_end, range_in, spliced};
use crate::formats::syntax::text::{self, Lines, Words, mend_microsoft_nans};
use crate::formats::writing::keep_job::KeepJob;
use crate::formats::writing::painted::{Painted, begins_like_a_number, solver_word};
use crate::labels::{Color, Label, LabelSource, TriangleId};

/// The names in force at a line. One that is empty has not been given.
#[derive(Clone, Default)]
struct State {
    object: Vec<u8>,
    group: Vec<u8>,
    material: Vec<u8>,
}

/// A statement that names something, or that the names apply to.
struct Mark {
    keyword: Keyword,
    /// Empty unless the keyword gives one.
    name: Vec<u8>,
    bytes: Range<usize>,
    /// It is left out of the copy, because it gave a label.
    is_removed: bool,
}

/// Bytes of the file, and what takes their place.
type Edit = (Range<usize>, Vec<u8>);

impl State {
    /// A group that is named like its object is no group.
    fn path(&self) -> Vec<&[u8]> {
        let mut names = vec![&self.object[..], &self.group];
        names.dedup();
        names.retain(|name| !name.is_empty());
        names
    }

    /// Without the group and the material that an earlier `keep` gave for a label.
    fn unlabelled(&self) -> Self {
        if label_in(&text::string(&self.material), &text::string(&self.group)).is_none() {
            return self.clone();
        }
        let other_groups: Vec<&[u8]> = Words(&self.group).skip(1).collect();
        Self {
            object: self.object.clone(),
            group: other_groups.join(&b' '),
            material: Vec::new(),
        }
    }

    fn follow(&mut self, mark: &Mark) {
        match mark.keyword {
            Keyword::Named(Name::Object) => {
                self.object.clone_from(&mark.name);
                self.group.clear();
            }
            Keyword::Named(Name::Group) => self.group.clone_from(&mark.name),
            Keyword::Named(Name::Material) => self.material.clone_from(&mark.name),
            _ => {}
        }
    }
}

fn marks_in(original: &[u8]) -> Vec<Mark> {
    // As the reader sees it. Every byte keeps its place.
    let mut text = original.to_vec();
    mend_microsoft_nans(&mut text);

    let mut marks = Vec::new();
    let Ok(_) = scan(&text, |statement| {
        let name = match statement.keyword {
            Keyword::Named(_) => statement.arguments.raw_name().to_vec(),
            Keyword::Face | Keyword::Line | Keyword::Points => Vec::new(),
            _ => return Ok::<(), Infallible>(()),
        };
        marks.push(Mark {
            keyword: statement.keyword,
            name,
            bytes: statement.bytes,
            is_removed: false,
        });
        Ok(())
    });
    marks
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
    let model = job.model;
    let text = job.original;
    let newline = line_end(text);
    let mut marks = marks_in(text);
    let is_unedited = model.mesh.labelling() == Some(model.labelling);
    let labels_are_names = matches!(
        model.labelling.origin.source,
        Some(LabelSource::Objects | LabelSource::Materials)
    );
    let removals = if is_unedited || labels_are_names {
        Vec::new()
    } else {
        remove_earlier_labels(text, &mut marks)
    };
    let libraries: Vec<&Mark> = marks
        .iter()
        .filter(|mark| mark.keyword == Keyword::Named(Name::Library))
        .collect();
    let library_names = libraries.iter().map(|mark| mark.name.as_slice()).collect();

    let mut namer = Namer {
        model,
        words: model.label_words(solver_word),
        materials: Materials::new(Libraries::read(library_names, &mut job.companions.resources)),
        own_states: own_states(model, &marks),
        label_materials: HashMap::new(),
    };
    let for_faces = if is_unedited {
        Vec::new()
    } else {
        namer.edits_for_faces(&marks, newline, job.notes)
    };
    let mut edits = match namer.materials.carry(&mut job.companions, model.mesh)? {
        Some(statements) => edits_for_libraries(text, &libraries, statements.join(newline), newline),
        None => Vec::new(),
    };
    edits.extend(removals);
    edits.extend(for_faces);
    Ok(spliced(text, edits))
}

/// Takes out the statements by which faces have a label now. Those that are still wanted are written anew.
fn remove_earlier_labels(text: &[u8], marks: &mut [Mark]) -> Vec<Edit> {
    let mut state = State::default();
    // The places of the statements that are in force.
    let mut group = None;
    let mut material = None;
    let mut is_new = false;
    for place in 0..marks.len() {
        state.follow(&marks[place]);
        match marks[place].keyword {
            Keyword::Named(Name::Group) => group = Some(place),
            Keyword::Named(Name::Material) => material = Some(place),
            Keyword::Face if is_new && state.unlabelled().material != state.material => {
                group
                    .into_iter()
                    .chain(material)
                    .for_each(|place| marks[place].is_removed = true);
            }
            _ => {}
        }
        is_new = marks[place].keyword != Keyword::Face;
    }
    let with_line_end = |mark: &Mark| (mark.bytes.start..line_after(text, mark.bytes.end), Vec::new());
    marks.iter().filter(|mark| mark.is_removed).map(with_line_end).collect()
}

/// The new statements take the place of the first old one, or go to the top if there is none.
fn edits_for_libraries(text: &[u8], old: &[&Mark], new: String, newline: &str) -> Vec<Edit> {
    if old.is_empty() {
        let top = Lines::new(text).next().map_or(0, |line| range_in(text, line).start);
        return vec![(top..top, (new + newline).into_bytes())];
    }
    let mut edits: Vec<Edit> = old.iter().map(|mark| (mark.bytes.clone(), Vec::new())).collect();
    edits[0].1 = new.into_bytes();
    edits
}

/// By the name that `labels-from` gives each.
fn own_states(model: &Painted, marks: &[Mark]) -> HashMap<String, State> {
    let mesh = model.mesh;
    let name_at = |triangle: TriangleId| match model.labelling.origin.source {
        Some(LabelSource::Objects) => mesh.object_of(triangle),
        Some(LabelSource::Materials) => Some(mesh.materials.of(triangle).name.as_str()),
        _ => None,
    };
    let mut states = HashMap::new();
    let mut state = State::default();
    let mut faces = 0..mesh.face_count() as u32;
    for mark in marks {
        state.follow(mark);
        if mark.keyword == Keyword::Face
            && let Some(first) = faces.next().and_then(|face| mesh.triangles_of(face).next())
            && let Some(name) = name_at(TriangleId(first)).filter(|name| !states.contains_key(*name))
        {
            states.insert(name.to_owned(), state.clone());
        }
    }
    states
}

/// An object's name, unless a solver would stop at it.
fn as_group(object: &[u8]) -> Vec<u8> {
    if begins_like_a_number(object) {
        [b"_", object].concat()
    } else {
        object.to_vec()
    }
}

impl Namer<'_> {
    fn edits_for_faces(&mut self, marks: &[Mark], newline: &str, notes: &mut Vec<String>) -> Vec<Edit> {
        let mut labels = self.model.face_labels(notes).into_iter();
        let mut edits = Vec::new();
        // The names in force in the file, and in the copy.
        let mut own = State::default();
        let mut written = State::default();
        // The label of the face just before, whose names are still in force.
        let mut settled = None;
        let mut has_hidden_materials = false;
        // VTK and OpenFOAM ignore `o`, and OpenFOAM adds the faces before the first group to it. So once labels are groups,
        // every face needs a `g` since the last `o`.
        let labels_are_groups = self.model.has_paint() && self.makes_groups(marks);
        let mut lacks_group = labels_are_groups;
        for mark in marks {
            if let Keyword::Named(_) = mark.keyword {
                own.follow(mark);
                settled = None;
                if mark.is_removed {
                    continue;
                }
                written.follow(mark);
                match mark.keyword {
                    Keyword::Named(Name::Object) => lacks_group = labels_are_groups,
                    Keyword::Named(Name::Group) => lacks_group = false,
                    _ => {}
                }
                continue;
            }
            let label = if mark.keyword == Keyword::Face {
                labels.next().flatten()
            } else {
                None
            };
            if settled == Some(label) {
                continue;
            }
            let wanted = label.map_or_else(|| own.clone(), |label| self.state_for(label, &own));
            has_hidden_materials |= wanted.material != own.material && !own.unlabelled().material.is_empty();
            let lines = self.lines_between(&written, &wanted, lacks_group, newline);
            edits.push((mark.bytes.start..mark.bytes.start, lines));
            lacks_group = false;
            written = wanted;
            settled = Some(label);
        }
        if has_hidden_materials && self.model.labelling.origin.source != Some(LabelSource::Materials) {
            notes.push("a face has one material, so painted faces have their label's instead of their own".into());
        }
        edits
    }
    /// Whether any face gets a group that it does not have.
    fn makes_groups(&mut self, marks: &[Mark]) -> bool {
        let mut labels = self.model.face_labels(&mut Vec::new()).into_iter();
        let mut own = State::default();
        let mut last = None;
        marks.iter().any(|mark| {
            own.follow(mark);
            let label = if mark.keyword == Keyword::Face {
                labels.next().flatten()
            } else {
                None
            };
            let is_new = std::mem::replace(&mut last, label) != label;
            is_new && label.is_some_and(|label| self.state_for(label, &own).group != own.group)
        })
    }

    /// Labels that came from the objects or the materials go back to those alone. Others get both, and a face
    /// stays in its own group too.
    fn state_for(&mut self, label: Label, own: &State) -> State {
        let word = self.words[&label].as_bytes().to_vec();
        let known = self.own_states.get(&self.model.palette.info(label).name).cloned();
        let own = own.clone();
        match (&self.model.labelling.origin.source, known) {
            (Some(LabelSource::Objects), Some(known)) if known.path() == own.path() => own,
            (Some(LabelSource::Objects), Some(known)) => State {
                material: own.material,
                ..known
            },
            (Some(LabelSource::Objects), None)
                if label == Label::NONE && own.object.is_empty() && own.group.is_empty() =>
            {
                own
            }
            (Some(LabelSource::Objects), None) => State { group: word, ..own },
            (Some(LabelSource::Materials), Some(known)) => State {
                material: known.material,
                ..own
            },
            (Some(LabelSource::Materials), None) if label == Label::NONE => State {
                material: Vec::new(),
                ..own
            },
            (Some(LabelSource::Materials), None) => State {
                material: self.material_of(label),
                ..own
            },
            _ if label == Label::NONE => own.unlabelled(),
            _ => {
                let own = own.unlabelled();
                let others = Words(&own.group).filter(|name| *name != word && *name != b"default");
                let group = [&word[..]].into_iter().chain(others).collect::<Vec<_>>().join(&b' ');
                State {
                    object: own.object,
                    group,
                    material: self.material_of(label),
                }
            }
        }
    }

    fn material_of(&mut self, label: Label) -> Vec<u8> {
        let name = self.label_materials.entry(label).or_insert_with(|| {
            let color = if label == Label::NONE {
                Color::PLAIN
            } else {
                self.model.palette.info(label).color
            };
            self.materials
                .define(material_name(self.model, (label, color)), color)
                .into_bytes()
        });
        name.clone()
    }

    /// A name cannot be taken back, so a face that had none gets one that means the same.
    fn lines_between(&mut self, written: &State, wanted: &State, lacks_group: bool, newline: &str) -> Vec<u8> {
        let mut lines = Vec::new();
        let mut add =
            |keyword: &str, name: &[u8]| lines.extend([keyword.as_bytes(), name, newline.as_bytes()].concat());
        let is_new_object = written.object != wanted.object;
        if is_new_object {
            add("o ", &wanted.object);
        }
        // An `o` ends the group.
        let group_in_force = if is_new_object { &[][..] } else { &written.group };
        if wanted.group != group_in_force || lacks_group || is_new_object && !written.group.is_empty() {
            let object = as_group(&wanted.object);
            let names = [&wanted.group[..], &object, b"default"];
            add(
                "g ",
                names.into_iter().find(|name| !name.is_empty()).unwrap_or_default(),
            );
        }
        if written.material != wanted.material {
            let material = if wanted.material.is_empty() {
                self.material_of(Label::NONE)
            } else {
                wanted.material.clone()
            };
            add("usemtl ", &material);
        }
        lines
    }
}
