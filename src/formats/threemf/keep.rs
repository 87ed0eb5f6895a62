//! A 3MF's own archive, with new paint codes on the triangles whose labels have changed.

use std::collections::{BTreeMap, HashMap};
use std::io::Cursor;
use std::ops::Range;

use super::labels::{Labels, OUR_NAMESPACE, PALETTE_METADATA, palette_element};
use super::model::{Model, Object, Purpose, Reference};
use super::paint_code::{BAMBU_ATTRIBUTE, LABEL_ATTRIBUTE, PIECES_ATTRIBUTE, PRUSA_ATTRIBUTE, PRUSA_NAMESPACE};
use super::project::Project;
use super::spelling::Spelling;
use super::{Plan, package};
use crate::error::Parsed;
use crate::formats::progress::Progress;
use crate::formats::syntax::archive::Archive;
use crate::formats::syntax::piece_code::{COMMON_SLOTS, Family};
use crate::formats::syntax::splice::spliced;
use crate::formats::syntax::xml::{self};
use crate::formats::writing::keep_job::KeepJob;
use crate::formats::writing::painted::Painted;
use crate::labels::{Label, Pieces, TriangleId};

/// New labels, by the id of an object and the place of a triangle in it.
type Changes = HashMap<u32, BTreeMap<usize, Pieces>>;

pub fn keep(job: &mut KeepJob, for_slicer: bool) -> Parsed<Vec<u8>> {
    let model = job.model;
    let own = job.model.mesh.labelling();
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
    let uses = |family| {
        models
            .values()
            .flat_map(|model| &model.objects)
            .any(|object| object.paint.uses(family))
    };
    if Labels::new(&models[&root]).is_ours {
        // Its colours and slots follow its labels, and it holds nothing that an export does not.
        let mut bytes = Cursor::new(Vec::new());
        let plan = Plan::new(model, for_slicer || uses(Family::Bambu), job.notes)?;
        return plan
            .write(&mut bytes)
            .map(|()| bytes.into_inner())
            .map_err(|error| error.to_string());
    }
    let project = Project::read(&mut archive, &mut job.companions.resources);
    let is_read = |&family: &Family| uses(family) || project.family == Some(family) || for_slicer;
    let mut families: Vec<Family> = [Family::Prusa, Family::Bambu].into_iter().filter(is_read).collect();
    if families.is_empty() {
        families.push(Family::Prusa);
    }
    let spelling = Spelling::by_number(
        model.labelling,
        families,
        COMMON_SLOTS.max(project.filament_colors.len() as u16),
    );
    let mut changes = changes(model, &models, &root, job.notes);
    job.notes.extend(notes_on_filaments(model, &project, &spelling));
    if has_new_palette {
        changes.entry(&root).or_default();
    }
    let mut parts = BTreeMap::new();
    for (part, changes) in changes {
        let palette = (has_new_palette && part == root).then(|| palette_element(model.palette));
        parts.insert(part.to_owned(), rewritten(&models[part], &changes, &spelling, palette));
    }
    archive.with_parts(&parts).map_err(|error| error.to_string())
}

/// Each mesh with its part, as often as it is placed, in the order of the triangles.
fn instances<'a>(models: &'a BTreeMap<String, Model>, root: &str) -> Vec<(&'a str, &'a Object)> {
    let objects = models.iter().flat_map(|(part, model)| {
        model
            .objects
            .iter()
            .map(move |object| ((part.as_str(), object.id), object))
    });
    let objects: HashMap<(&str, u32), &Object> = objects.collect();
    let mut instances = Vec::new();
    let mut pending: Vec<&Reference> = models[root].build.iter().rev().collect();
    while let Some(reference) = pending.pop() {
        let object = objects[&(reference.part.as_str(), reference.object)];
        instances.push((reference.part.as_str(), object));
        pending.extend(object.components.iter().rev());
    }
    instances
}

/// By part. Instances share their mesh and so their paint; the first change to a triangle wins.
fn changes<'a>(
    model: &Painted,
    models: &'a BTreeMap<String, Model>,
    root: &str,
    notes: &mut Vec<String>,
) -> BTreeMap<&'a str, Changes> {
    let old = |triangle: usize| {
        model.mesh.labelling().map_or(Pieces::Whole(Label::NONE), |own| {
            own.pieces(TriangleId(triangle as u32))
        })
    };
    let new = |triangle: usize| model.labelling.pieces(TriangleId(triangle as u32));
    let instances = instances(models, root);
    let triangles = || {
        let places = instances
            .iter()
            .flat_map(|&(part, object)| (0..object.triangles.len()).map(move |place| (part, object.id, place)));
        places
            .enumerate()
            .filter(|(triangle, _)| !model.is_helper(TriangleId(*triangle as u32)))
    };
    let is_painted_helper =
        |triangle: &usize| model.is_helper(TriangleId(*triangle as u32)) && new(*triangle) != old(*triangle);
    let painted_helpers = (0..model.labels.len()).filter(is_painted_helper).count();
    if painted_helpers > 0 {
        notes.push(format!(
            "helper volumes are not printed, so the paint on {painted_helpers} of their triangles is left out"
        ));
    }
    let mut changes: BTreeMap<&str, Changes> = BTreeMap::new();
    for (triangle, (part, object, place)) in triangles().filter(|(triangle, _)| new(*triangle) != old(*triangle)) {
        changes
            .entry(part)
            .or_default()
            .entry(object)
            .or_default()
            .entry(place)
            .or_insert(new(triangle));
    }
    let is_overruled = |&(triangle, (part, object, place)): &(usize, (&str, u32, usize))| {
        let written = changes.get(part).and_then(|changes| changes.get(&object)?.get(&place));
        written.is_some_and(|pieces| *pieces != new(triangle))
    };
    let overruled = triangles().filter(is_overruled).count();
    if overruled > 0 {
        notes.push(format!(
            "instances of one mesh share their paint, so {overruled} triangles will read back with another label"
        ));
    }
    changes
}

fn notes_on_filaments(model: &Painted, project: &Project, spelling: &Spelling) -> Vec<String> {
    let filament_count = project.filament_colors.len();
    let note = |label: Label| match project.filament_color(label.0) {
        _ if !spelling.has_slots_for(&Pieces::Whole(label)) => Some(format!(
            "label {label} is no filament slot, so a slicer will not show it"
        )),
        _ if filament_count > 0 && usize::from(label.0) > filament_count => Some(format!(
            "the project has {filament_count} filaments; add one for label {label} in the slicer"
        )),
        Some(color) if color != model.palette.info(label).color => Some(format!(
            "filament {label} keeps its colour {color}, which is a setting of the slicer"
        )),
        _ => None,
    };
    const MOST_NOTES: usize = 4;
    model
        .labelling
        .used()
        .into_iter()
        .filter_map(note)
        .take(MOST_NOTES)
        .collect()
}

fn rewritten(model: &Model, changes: &Changes, spelling: &Spelling, palette: Option<String>) -> Vec<u8> {
    let layout = &model.layout;
    let mut edits: Vec<(Range<usize>, String)> = Vec::new();

    let has_foreign_labels = changes
        .values()
        .flat_map(BTreeMap::values)
        .any(|pieces| !spelling.has_slots_for(pieces));
    let before_bracket = layout.model_tag.end.saturating_sub(1);
    for (namespace, is_needed) in [
        (PRUSA_NAMESPACE, spelling.families.contains(&Family::Prusa)),
        (OUR_NAMESPACE, palette.is_some() || has_foreign_labels),
    ] {
        let attribute_name = namespace.split('=').next().unwrap_or(namespace);
        if is_needed && !layout.text[layout.model_tag.clone()].contains(attribute_name) {
            edits.push((before_bracket..before_bracket, format!(" {namespace}")));
        }
    }

    if let Some(palette) = palette {
        let old = layout.metadata.iter().filter(|(name, _)| name == PALETTE_METADATA);
        edits.extend(old.map(|(_, bytes)| (bytes.clone(), String::new())));
        edits.push((layout.resources_start..layout.resources_start, palette + "\n"));
    }

    for object in &model.objects {
        for (&place, pieces) in changes.get(&object.id).into_iter().flatten() {
            // Two objects may have one id, and then only the later is used.
            let Some(bytes) = object.triangle_tags.get(place) else {
                continue;
            };
            edits.push((
                bytes.clone(),
                triangle_tag(&layout.text[bytes.clone()], pieces, spelling),
            ));
        }
    }
    spliced(layout.text.as_bytes(), edits)
}

fn triangle_tag(old: &str, pieces: &Pieces, spelling: &Spelling) -> String {
    let ending = if old.ends_with("/>") { "/>" } else { ">" };
    let tag = xml::tag_from(old);
    let mut text = format!("<{}", tag.name().into_inner());
    for attribute in tag.attributes().with_checks(false).flatten() {
        if ![PRUSA_ATTRIBUTE, BAMBU_ATTRIBUTE, LABEL_ATTRIBUTE, PIECES_ATTRIBUTE]
            .contains(&attribute.key.local_name().into_inner())
        {
            text += &format!(
                r#" {}="{}""#,
                attribute.key.into_inner(),
                attribute.value.replace('"', "&quot;")
            );
        }
    }
    text + &spelling.attributes(pieces, None) + ending
}
