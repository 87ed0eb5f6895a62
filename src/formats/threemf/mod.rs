//! 3MF, flattened into one mesh: build items in order, and each object's components depth first.

mod model;
mod package;
mod properties;
mod write;

use std::collections::{BTreeMap, HashMap};

use glam::{DMat4, DVec3};

pub use write::Plan;

use super::archive::Archive;
use super::hierarchy::{self, Load, Vertex, place_vertices, wound};
use super::resources::Resources;
use super::{Parsed, Progress, limits};
use crate::mesh::{Coordinates, Draft, Node};
use model::{Model, Object, Reference};
use properties::Looks;

pub fn read(bytes: &[u8], resources: &mut Resources, progress: &Progress) -> Parsed<Draft> {
    let mut package = Archive::open(bytes, "3MF")?;
    let root = package::root_part(&mut package)?;
    let (mut models, mut pending) = (BTreeMap::new(), vec![root.clone()]);
    while let Some(part) = pending.pop() {
        if let std::collections::btree_map::Entry::Vacant(place) = models.entry(part) {
            let part = place.key();
            let model =
                Model::parse(&package.text(part)?, part, progress).map_err(|cause| format!("{part}, {cause}"))?;
            let references = model.objects.iter().flat_map(|object| &object.components).chain(&model.build);
            pending.extend(references.map(|reference| &reference.part).filter(|other| *other != part).cloned());
            for what in &model.unread {
                resources.warn(format!("its {what} are not shown"));
            }
            for namespace in &model.unknown_extensions {
                resources.warn(format!(
                    "it requires the 3MF extension {namespace}, which is not read; the shape may be wrong"
                ));
            }
            place.insert(model);
        }
    }

    let objects: Vec<(&str, &Model, &Object)> = models
        .iter()
        .flat_map(|(part, model)| model.objects.iter().map(move |object| (part.as_str(), model, object)))
        .collect();
    let index = objects.iter().enumerate().map(|(place, (part, _, object))| ((*part, object.id), place)).collect();
    let root = &models[&root];
    let draft = Draft {
        format: "3mf",
        unit: Some(root.unit.clone()),
        z_is_up: true,
        positions: Coordinates::Double(Vec::new()),
        ..Draft::default()
    };
    let mut build = Build { objects, index, looks: Looks::new(package, resources), draft, progress };
    let total = build.measure(&root.build)?;
    progress.begin(total.triangles);
    limits::reserve(&mut build.draft.triangles, total.triangles)?;
    root.build.iter().try_for_each(|item| build.place(item, root, None, DMat4::IDENTITY))?;
    build.looks.finish(&mut build.draft);
    Ok(build.draft)
}

struct Build<'a> {
    objects: Vec<(&'a str, &'a Model, &'a Object)>,
    /// Ids are unique only within their part.
    index: HashMap<(&'a str, u32), usize>,
    looks: Looks<'a>,
    draft: Draft,
    progress: &'a Progress,
}

impl Build<'_> {
    fn find(&self, reference: &Reference) -> Parsed<usize> {
        let place = self.index.get(&(reference.part.as_str(), reference.object));
        place
            .copied()
            .ok_or_else(|| format!("object {} is used, but {} does not have it", reference.object, reference.part))
    }

    fn measure(&self, items: &[Reference]) -> Parsed<Load> {
        let describe = |(_, _, object): &(&str, &Model, &Object)| {
            let own = Load {
                triangles: object.triangles.len() as u64,
                vertices: object.vertices.len() as u64,
                ..Load::default()
            };
            let children = object.components.iter().map(|component| self.find(component)).collect::<Parsed<_>>()?;
            Ok(Vertex { name: format!("the component object {}", object.id), own, children })
        };
        let loads = hierarchy::measure(&self.objects.iter().map(describe).collect::<Parsed<Vec<_>>>()?)?;
        items
            .iter()
            .try_fold(Load::default(), |total, item| self.find(item).map(|place| total.plus(loads[place])))?
            .check()
    }

    fn place(
        &mut self,
        reference: &Reference,
        holder: &Model,
        parent: Option<u32>,
        model_from_parent: DMat4,
    ) -> Parsed<()> {
        let (part, model, object) = self.objects[self.find(reference)?];
        let parent_from_node =
            reference.parent_from_object * DMat4::from_scale(DVec3::splat(model.millimeters / holder.millimeters));
        let inherited = parent
            .map(|parent| self.draft.nodes[parent as usize].name.clone())
            .filter(|name| !name.starts_with("object "));
        let name = object.name.clone().or(inherited).unwrap_or_else(|| format!("object {}", object.id));
        let (node, model_from_object) = (Some(self.draft.nodes.len() as u32), model_from_parent * parent_from_node);
        self.draft.nodes.push(Node { name: name.clone(), parent, parent_from_node });
        if !object.triangles.is_empty() {
            let mirrored = model_from_object.determinant() < 0.0;
            self.draft.begin_part(self.draft.triangles.len(), name, node);
            self.looks.add(part, model, object, mirrored, &mut self.draft)?;
            let first = place_vertices(&mut self.draft, object.vertices.iter().copied(), model_from_object)?;
            self.draft
                .triangles
                .extend(object.triangles.iter().map(|corners| wound(corners.map(|corner| first + corner), mirrored)));
            self.progress.reach(self.draft.triangles.len())?;
        }
        object.components.iter().try_for_each(|component| self.place(component, model, node, model_from_object))
    }
}
