//! The `import` command.

use std::path::Path;
use std::sync::Arc;

use super::plan::Plan;
use super::state::Editor;
use crate::formats::label_files::{LabelFile, read_values};
use crate::io::source::read_file;
use crate::labels::{Domain, Field, Label, Labelling, Origin, Palette, PieceMap};
use crate::mesh::Mesh;
use crate::paint::{self, INSTANCE_LAYER};
use crate::{Error, Result};

/// A label file replaces the labels and adds to the palette. A paint file replaces both.
pub fn import(editor: &Editor, path: &Path, domain: Option<Domain>) -> Result<Plan> {
    let mesh = editor.mesh();
    let paint = editor.paint();
    let bytes = read_file(path)?;
    let (layers, warnings) = if paint::is_paint_file(&bytes) {
        let mut layers = paint::decode_all(&bytes, path, mesh)?.layers;
        if let [(name, _)] = layers.as_mut_slice() {
            *name = paint.current_layer().into();
        }
        (layers, Vec::new())
    } else {
        let mut file = read_values(&bytes, path, mesh, domain, paint.palette())?;
        let mut warnings = std::mem::take(&mut file.warnings);
        if mesh.objects.has_nodes() && mesh.objects.runs().count() > 1 {
            warnings.push(
                "the model has several nodes, and other programs may put them in another order; \
                 check the labels, or make them for an NPZ export"
                    .into(),
            );
        }
        (
            layers_in(file, editor).map_err(|cause| Error::file(path, cause))?,
            warnings,
        )
    };
    editor.require_room_for_layers(
        layers
            .iter()
            .filter(|(name, _)| paint.labelling_of(name).is_none())
            .count(),
    )?;
    let edit = paint.difference_of_layers(layers.iter().map(|(name, labelling)| (name.as_str(), labelling)));
    Ok(Plan::EditWithNotes(edit, warnings))
}

/// The current layer, and one for each other list of labels in a JSON object.
fn layers_in(file: LabelFile, editor: &Editor) -> Result<Vec<(String, Labelling)>, String> {
    let LabelFile {
        domain,
        values,
        mut names,
        confidence,
        json_lists,
        mut json_members,
        ..
    } = file;
    let mesh = editor.mesh();
    let paint = editor.paint();
    let mut layers: Vec<(String, Labelling)> = Vec::new();
    for (key, values) in json_lists {
        let name = if key == "instances" { INSTANCE_LAYER } else { &key };
        let name = editor.layer_called(name).unwrap_or(name);
        let old = paint
            .labelling_of(name)
            .cloned()
            .or_else(|| editor.new_layer(name).ok());
        let is_free = name != paint.current_layer() && layers.iter().all(|(other, _)| other != name);
        let labelling = match old {
            Some(old) if is_free => with_values(mesh, &old, domain, values.clone()).ok(),
            _ => None,
        };
        match labelling {
            Some(labelling) => layers.push((name.into(), labelling)),
            None => _ = json_members.insert(key, values.into()),
        }
    }

    let mut own = with_values(mesh, paint.labelling(), domain, values)?;
    names.remove(&own.palette.value(Label::NONE));
    own.palette.name_values(&names)?;
    own.origin.confidence = (!confidence.is_empty()).then(|| Arc::new(Field::of_confidence(domain, confidence)));
    own.origin.json_members = json_members;
    layers.push((paint.current_layer().into(), own));
    Ok(layers)
}

pub(super) fn with_values(mesh: &Mesh, old: &Labelling, domain: Domain, values: Vec<i64>) -> Result<Labelling, String> {
    let mut palette: Palette = old.palette().clone();
    let labels = palette.labels_for(&values)?;
    let origin = Origin {
        source: old.origin.source.clone(),
        vertex_values: (domain == Domain::Vertex && !mesh.is_cloud()).then(|| values.into()),
        ..Origin::default()
    };
    Ok(Labelling {
        labels: mesh.geometry.per_element(domain, &labels),
        split: PieceMap::new(),
        palette,
        origin,
    })
}
