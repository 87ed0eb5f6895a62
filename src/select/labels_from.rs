//! Labels from what a model's file holds already.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;

use super::colors::color_regions::color_regions;
use super::colors::plain::plain_regions;
use crate::labels::{
    Color, Label, LabelInfo, LabelSource, Labelling, Origin, Palette, Pieces, TriangleId, nearest_label,
    rgba_from_linear,
};
use crate::mesh::Mesh;
use crate::select::detail::{Canvas, color_pieces};
use crate::{Error, Result};

/// Of the `current` palette, only the value of unpainted stays, unless colours are taken for its `classes`.
pub fn labels_from(
    mesh: &Mesh,
    current: &Palette,
    classes: &[(Label, Color)],
    source: &LabelSource,
    detail: Option<f64>,
) -> Result<Labelling> {
    // A row for unpainted alone is nothing to choose from.
    let has_classes = classes.iter().any(|(label, _)| *label != Label::NONE);
    let source = match *source {
        LabelSource::Colors(count) | LabelSource::ClassColors(count) if has_classes => &LabelSource::ClassColors(count),
        LabelSource::ClassColors(count) => &LabelSource::Colors(count),
        _ => source,
    };
    let palette = current.emptied();
    let labelling = match source {
        LabelSource::Objects => from_objects(mesh, palette),
        LabelSource::Materials => from_materials(mesh, palette),
        LabelSource::Property(name) => from_property(mesh, palette, name),
        LabelSource::Colors(count) => from_colors(mesh, palette, *count, detail),
        LabelSource::ClassColors(count) => {
            from_colors(mesh, palette, *count, detail).map(|own| as_classes(own, current, classes))
        }
    };
    let labelling = labelling.map_err(|cause| Error::Failed(format!("labels cannot come from {source}: {cause}")))?;
    Ok(Labelling {
        origin: Origin {
            source: Some(source.clone()),
            ..Origin::default()
        },
        ..labelling
    })
}

/// Gives out labels in the order in which things are first met.
struct Numbering<K> {
    label_of: HashMap<K, Label>,
    labels: Vec<Label>,
    palette: Palette,
}

impl<K: std::hash::Hash + Eq> Numbering<K> {
    fn new(mesh: &Mesh, palette: Palette) -> Self {
        Self {
            label_of: HashMap::new(),
            labels: vec![Label::NONE; mesh.element_count()],
            palette,
        }
    }

    fn add(
        &mut self,
        triangles: Range<usize>,
        key: K,
        describe: impl FnOnce(Label) -> LabelInfo,
    ) -> Result<(), String> {
        let next = self.label_of.len() + 1;
        let label = match self.label_of.entry(key) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(place) => {
                let label = Label(u16::try_from(next).map_err(|_| "there are more of them than the 65535 labels")?);
                self.palette.set(label, Some(describe(label)));
                *place.insert(label)
            }
        };
        self.labels[triangles].fill(label);
        Ok(())
    }

    fn finish(self) -> Result<Labelling, String> {
        if self.label_of.is_empty() {
            return Err("the model has none".into());
        }
        Ok(Labelling::new(self.labels, self.palette))
    }
}

fn named(label: Label, name: &str, kind: &str) -> LabelInfo {
    let name = if name.is_empty() {
        format!("{kind} {label}")
    } else {
        name.to_owned()
    };
    LabelInfo {
        name,
        ..LabelInfo::default_for(label)
    }
}

fn from_objects(mesh: &Mesh, palette: Palette) -> Result<Labelling, String> {
    let mut numbering = Numbering::new(mesh, palette);
    for run in mesh.objects.runs().filter(|run| run.part.is_some() && !run.is_helper) {
        let unnamed_part = if run.name.is_empty() { run.part } else { None };
        numbering.add(run.triangles, (run.name, unnamed_part), |label| {
            named(label, run.name, "object")
        })?;
    }
    numbering.finish()
}

fn from_materials(mesh: &Mesh, palette: Palette) -> Result<Labelling, String> {
    let mut numbering = Numbering::new(mesh, palette);
    let mut colors_taken = std::collections::HashSet::new();
    for (triangles, index) in mesh.materials.runs_within(0..mesh.triangle_count()) {
        let material = mesh.materials.get(index);
        let describe = |label| {
            // A material's own colour serves only if it tells the label apart.
            let own = if material.texture.is_some() {
                None
            } else {
                material.color.map(rgba_from_linear).map(Color::from_rgba)
            };
            let info = named(label, &material.name, "material");
            LabelInfo {
                color: own.filter(|&color| colors_taken.insert(color)).unwrap_or(info.color),
                ..info
            }
        };
        if index.is_some() && !triangles.is_empty() {
            numbering.add(triangles, index, describe)?;
        }
    }
    numbering.finish()
}

fn from_property(mesh: &Mesh, mut palette: Palette, name: &str) -> Result<Labelling, String> {
    let Some(property) = mesh.properties.named(name) else {
        let names: Vec<&str> = mesh
            .properties
            .list
            .iter()
            .map(|property| property.name.as_str())
            .collect();
        let others = match names.len() {
            0 => "none".into(),
            1..=40 => names.join(", "),
            count => format!(
                "{} and {} more, and no more than 256 are read",
                names[..20].join(", "),
                count - 20
            ),
        };
        return Err(format!(
            "the model has no such property of whole numbers; it has {others}"
        ));
    };
    let stored = mesh
        .properties
        .layer_palettes
        .iter()
        .find(|(name, _)| *name == property.name)
        .map(|(_, palette)| palette);
    if let Some(stored) = stored {
        palette = stored.clone();
    }
    let labels = mesh
        .geometry
        .per_element(property.domain, &palette.labels_for(&property.values)?);
    if stored.is_some() {
        return Ok(Labelling::new(labels, palette));
    }
    match mesh.labelling().zip(mesh.properties.of_own_labels()) {
        Some((own, own_property)) if std::ptr::eq(own_property, property) => palette.take_looks_from(own.palette()),
        Some(_) => {}
        None => palette.name_values(&mesh.properties.class_names)?,
    }
    Ok(Labelling::new(labels, palette))
}

fn from_colors(mesh: &Mesh, palette: Palette, count: u16, detail: Option<f64>) -> Result<Labelling, String> {
    if !mesh.materials.has_own_colors() && mesh.materials.list.is_empty() {
        return Err("the model has none".into());
    }
    if count == 0 {
        return Err("at least one colour is needed".into());
    }
    let regions =
        plain_regions(mesh, count.into()).unwrap_or_else(|| color_regions(mesh, count.into(), detail.is_some()));
    let mut numbering = Numbering::new(mesh, palette);
    for (triangle, &cluster) in regions.cluster_of.iter().enumerate() {
        if let Some(cluster) = cluster {
            let color = regions.colors[usize::from(cluster)];
            numbering.add(triangle..triangle + 1, cluster, |label| LabelInfo {
                color,
                ..named(label, "", "colour")
            })?;
        }
    }
    let Some(size) = detail else { return numbering.finish() };

    let mut label_of_cluster = Vec::new();
    for (cluster, &color) in (0..=u8::MAX).zip(&regions.colors) {
        numbering.add(0..0, cluster, |label| LabelInfo {
            color,
            ..named(label, "", "colour")
        })?;
        label_of_cluster.push(numbering.label_of[&cluster]);
    }
    let Labelling { labels, palette, .. } = numbering.finish()?;
    let old = &|triangle: TriangleId| Pieces::Whole(labels[triangle.index()]);
    let canvas = Canvas {
        mesh,
        size,
        old,
        may_replace: &|label| label != Label::NONE,
    };
    let pieces = color_pieces(&canvas, &regions.centers, &label_of_cluster).map_err(|error| error.to_string())?;
    Ok(Labelling::with_pieces(labels, pieces, palette))
}

/// Each label of `own` becomes the class whose colour is nearest.
fn as_classes(own: Labelling, palette: &Palette, classes: &[(Label, Color)]) -> Labelling {
    let colors = own.palette.iter().filter(|(label, _)| *label != Label::NONE);
    let class_of: HashMap<Label, Label> = colors
        .filter_map(|(label, info)| Some((label, nearest_label(info.color, classes.iter().copied())?)))
        .collect();
    let class = |label: Label| class_of.get(&label).copied().unwrap_or(Label::NONE);
    let pieces = own
        .split
        .iter()
        .map(|(&triangle, pieces)| (triangle, pieces.relabelled(&class)))
        .collect();
    Labelling::with_pieces(own.labels.into_iter().map(class).collect(), pieces, palette.clone())
}
