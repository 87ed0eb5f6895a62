//! Deciding what differs in the copy, and putting its archive together.

use std::collections::BTreeMap;

use super::changes::Changes;
use super::model_text::{self, Metadata};
use crate::error::Parsed;
use crate::formats::progress::Progress;
use crate::formats::syntax::archive::Archive;
use crate::formats::syntax::piece_code::{COMMON_SLOTS, Family};
use crate::formats::threemf::labels::Labels;
use crate::formats::threemf::model::Purpose;
use crate::formats::threemf::project::Project;
use crate::formats::threemf::rewinding::note_on_turning;
use crate::formats::threemf::spelling::Spelling;
use crate::formats::threemf::vanishing::Vanishing;
use crate::formats::threemf::{annotation, package};
use crate::formats::writing::keep_job::KeepJob;
use crate::formats::writing::painted::Painted;
use crate::labels::{Label, Pieces};

const CONTENT_TYPES: &str = "[content_types].xml";

pub fn keep(job: &mut KeepJob, for_slicer: bool) -> Parsed<Vec<u8>> {
    let model = job.model;
    let own = model.mesh.labelling();
    let has_new_labels = own.map_or(model.has_paint(), |own| {
        own.labels() != model.labels || own.split != model.labelling.split
    });
    let has_new_palette = own.map_or(has_new_labels, |own| own.palette() != model.palette);
    if !has_new_labels && !has_new_palette && !for_slicer {
        return Ok(job.original.to_vec());
    }
    let mut archive = Archive::open(job.original, "3MF")?;
    let root = package::root_part(&mut archive)?;
    let models = package::read_models(&mut archive, &root, Purpose::Copy, &Progress::default())?;
    let mut project = Project::read(&mut archive, &mut job.companions.resources);
    let uses = |family| {
        models
            .values()
            .flat_map(|model| &model.objects)
            .any(|object| object.paint.uses(family))
    };

    let is_ours = Labels::new(&models[&root]).is_ours;
    let spelling = if is_ours {
        Spelling::of_our_own(model.labelling, for_slicer || uses(Family::Bambu), job.notes)?
    } else {
        let is_read = |&family: &Family| uses(family) || project.family == Some(family) || for_slicer;
        let mut families: Vec<Family> = [Family::Prusa, Family::Bambu].into_iter().filter(is_read).collect();
        if families.is_empty() {
            families.push(Family::Prusa);
        }
        let usual_count = if project.is_of_prusa_3() {
            annotation::MOST_SLOTS
        } else {
            COMMON_SLOTS
        };
        let spelling = Spelling::by_number(
            model.labelling,
            families,
            usual_count.max(project.filament_colors.len() as u16),
        );
        job.notes.extend(notes_on_filaments(model, &project, &spelling));
        spelling
    };

    job.notes
        .extend(Vanishing::find(model, &spelling.slots).map(|vanishing| vanishing.note(model)));
    if for_slicer && models.values().any(|text| text.layout.color_group.is_some()) {
        job.notes.push("the file has a colour group, for which Bambu Studio may discard the paint; an export without 'keep' has none".into());
    }
    let mut changes = Changes::of_edits(model, &models, &root, &project, job.notes);
    // In our files slots and colours follow the labels, and `slicer` adds a family. Either concerns all paint.
    if is_ours || for_slicer {
        changes.add_all_paint();
    }
    job.notes.extend(note_on_turning(changes.turn_outwards(&project)));
    let has_mirrored_pieces = model
        .labelling
        .split
        .keys()
        .any(|&triangle| model.mesh.geometry.is_rewound(triangle));
    let metadata = Metadata {
        has_palette: has_new_palette || is_ours,
        has_names: is_ours,
        has_prusa_version: has_mirrored_pieces && spelling.families.contains(&Family::Prusa),
    };
    let mut parts = BTreeMap::new();
    for (part, text) in &models {
        if changes.touches(part) || *part == root && (metadata.has_palette || metadata.has_prusa_version) {
            let metadata = if *part == root { metadata } else { Metadata::default() };
            parts.insert(
                part.clone(),
                model_text::rewritten(text, changes.in_part(part), model, &spelling, metadata),
            );
        }
    }
    let is_nobodys_project = is_ours || for_slicer && project.family.is_none();
    if is_nobodys_project || project.is_of_prusa_3() || !project.annotation.is_empty() {
        changes.annotate(&mut project.annotation, &spelling);
        parts.insert(annotation::PART.to_owned(), project.annotation.to_json());
        if let Ok(types) = archive.text(CONTENT_TYPES) {
            parts.insert(CONTENT_TYPES.to_owned(), annotation::with_content_type(&types).into());
        }
    }
    archive.with_parts(&parts).map_err(|error| error.to_string())
}

fn notes_on_filaments(model: &Painted, project: &Project, spelling: &Spelling) -> Vec<String> {
    const MOST_NOTES: usize = 4;
    let filament_count = project.filament_colors.len();
    let note = |label: Label| {
        if !spelling.has_slots_for(&Pieces::Whole(label)) {
            return Some(format!(
                "label {label} is no filament slot, so a slicer will not show it"
            ));
        }
        if filament_count > 0 && usize::from(label.0) > filament_count {
            return Some(format!(
                "the project has {filament_count} filaments; add one for label {label} in the slicer"
            ));
        }
        let color = project
            .filament_color(label.0)
            .filter(|&color| color != model.palette.info(label).color)?;
        Some(format!(
            "filament {label} keeps its colour {color}, which is a setting of the slicer"
        ))
    };
    model
        .labelling
        .used()
        .into_iter()
        .filter_map(note)
        .take(MOST_NOTES)
        .collect()
}
