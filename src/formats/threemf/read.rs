use std::collections::{BTreeMap, HashMap};

use glam::{DMat4, DVec3};

use super::labels::Labels;
use super::model::{Model, Object, Purpose, Reference};
use super::package;
use super::project::{Project, Settings};
use super::properties::Looks;
use crate::error::Parsed;
use crate::formats::progress::Progress;
use crate::formats::reading::hierarchy::{self, Load, Member, place_vertices, wound};
use crate::formats::reading::resources::Resources;
use crate::formats::syntax::archive::Archive;
use crate::formats::syntax::piece_code::Fault;
use crate::io::memory;
use crate::labels::{Label, linear_from_rgba};
use crate::mesh::{Coordinates, Draft, FileInfo, Material, Naming, Node, Part};

/// The names of metadata.
const CREDITS: [&str; 4] = ["Designer", "Copyright", "LicenseTerms", "License"];

pub fn read(bytes: &[u8], resources: &mut Resources, progress: &Progress) -> Parsed<Draft> {
    let mut archive = Archive::open(bytes, "3MF")?;
    let root_part = package::root_part(&mut archive)?;
    let models = package::read_models(&mut archive, &root_part, Purpose::Open, progress)?;
    let project = Project::read(&mut archive, resources);
    let root = &models[&root_part];
    let mut draft = Draft {
        file: FileInfo {
            unit: Some(root.unit.clone()),
            z_is_up: true,
            ..FileInfo::default()
        },
        naming: Naming::Volumes,
        positions: Coordinates::Double(Vec::new()),
        ..Draft::default()
    };
    let labels = Labels::new(root);
    note_other_members(&archive, &project, labels.is_ours, &mut draft);
    note_what_is_not_shown(&models, resources, &mut draft);

    let objects: Vec<(&str, &Model, &Object)> = models
        .iter()
        .flat_map(|(part, model)| model.objects.iter().map(move |object| (part.as_str(), model, object)))
        .collect();
    let index = objects
        .iter()
        .enumerate()
        .map(|(place, (part, _, object))| ((*part, object.id), place))
        .collect();
    let mut build = Build {
        objects,
        index,
        root_part: &root_part,
        project: &project,
        looks: Looks::new(archive, resources),
        labels,
        filament_materials: HashMap::new(),
        draft,
        progress,
    };
    let total = build.measure(&root.build)?;
    progress.begin(total.triangles);
    memory::reserve(&mut build.draft.triangles, total.triangles)?;
    for (place, item) in root.build.iter().enumerate() {
        let settings = Settings {
            is_switched_off: project.switched_off_items.contains(&place),
            ..Settings::default()
        };
        let top = Parent {
            model: root,
            node: None,
            volume: None,
            model_from_parent: DMat4::IDENTITY,
            settings,
        };
        build.place(item, &top, None)?;
    }
    let Build {
        looks,
        labels,
        mut draft,
        ..
    } = build;
    looks.finish(&mut draft);
    labels.finish(&project, &mut draft);
    Ok(draft)
}

fn note_other_members(archive: &Archive, project: &Project, is_ours: bool, draft: &mut Draft) {
    let is_other = |name: &str| {
        name.starts_with("metadata/") && !name.ends_with('/') && !(is_ours && name.starts_with("metadata/slic3r_"))
    };
    if project.annotation.has_other_paint() {
        draft.file.unread.push("painted supports, seams or fuzzy skin".into());
    }
    if project.family.is_some() && !is_ours {
        draft.file.unread.push("the slicer's settings and plates".into());
    } else if archive.names().any(is_other) {
        draft.file.unread.push("thumbnails and other metadata".into());
    }
}

fn note_what_is_not_shown(models: &BTreeMap<String, Model>, resources: &mut Resources, draft: &mut Draft) {
    for model in models.values() {
        for what in &model.unread {
            resources.warn(format!("its {what} are not shown"));
            draft.file.unread.push((*what).into());
        }
        for namespace in &model.unknown_extensions {
            resources.warn(format!(
                "it requires the 3MF extension {namespace}, which is not read; the shape may be wrong"
            ));
        }
    }
    let objects = || models.values().flat_map(|model| &model.objects);
    for object in objects() {
        if let Some((triangle, fault)) = object.paint.first_fault {
            resources.warn(warning_on_code(object, triangle, fault));
        }
    }
    if objects().any(|object| object.paint.has_supports_or_seams) {
        draft.file.unread.push("painted supports and seams".into());
    }
    if objects().any(|object| object.paint.has_fuzzy_skin) {
        draft.file.unread.push("painted fuzzy skin".into());
    }
    let has_credit = |model: &Model| {
        CREDITS
            .iter()
            .any(|name| model.metadata.get(*name).is_some_and(|text| !text.trim().is_empty()))
    };
    if models.values().any(has_credit) {
        draft.file.unread.push("its designer and licence".into());
    }
}

fn warning_on_code(object: &Object, triangle: usize, fault: Fault) -> String {
    format!(
        "object {}, triangle {triangle}: its paint code {fault}, so it is shown unpainted",
        object.id
    )
}

struct Build<'a> {
    objects: Vec<(&'a str, &'a Model, &'a Object)>,
    /// Ids are unique only within their part.
    index: HashMap<(&'a str, u32), usize>,
    root_part: &'a str,
    project: &'a Project,
    looks: Looks<'a>,
    labels: Labels,
    filament_materials: HashMap<u16, u32>,
    draft: Draft,
    progress: &'a Progress,
}

/// What holds a reference: the build, or an object of components.
struct Parent<'a> {
    model: &'a Model,
    node: Option<u32>,
    /// The id that PrusaSlicer 3 files the paint of its mesh under.
    volume: Option<u32>,
    model_from_parent: DMat4,
    settings: Settings,
}

impl Build<'_> {
    fn find(&self, reference: &Reference) -> Parsed<usize> {
        let place = self.index.get(&(reference.part.as_str(), reference.object));
        place.copied().ok_or_else(|| {
            format!(
                "object {} is used, but {} does not have it",
                reference.object, reference.part
            )
        })
    }

    fn measure(&self, items: &[Reference]) -> Parsed<Load> {
        let describe = |(_, _, object): &(&str, &Model, &Object)| {
            let own = Load {
                triangles: object.triangles.len() as u64,
                vertices: object.vertices.len() as u64,
                ..Load::default()
            };
            let children = object
                .components
                .iter()
                .map(|component| self.find(component))
                .collect::<Parsed<_>>()?;
            Ok(Member {
                name: format!("the component object {}", object.id),
                own,
                children,
            })
        };
        let loads = hierarchy::measure(&self.objects.iter().map(describe).collect::<Parsed<Vec<_>>>()?)?;
        items
            .iter()
            .try_fold(Load::default(), |total, item| {
                self.find(item).map(|place| total.plus(loads[place]))
            })?
            .check()
    }

    /// `as_part` is what the project says of it as a part of its parent.
    fn place(&mut self, reference: &Reference, parent: &Parent, as_part: Option<&Settings>) -> Parsed<()> {
        let (part, model, object) = self.objects[self.find(reference)?];
        let in_project = if part == self.root_part {
            self.project.objects.get(&object.id)
        } else {
            None
        };
        let mut settings = Settings {
            name: object.name.clone(),
            is_switched_off: reference.is_switched_off,
            ..Settings::default()
        }
        .within(&parent.settings);
        let as_own_part = match in_project {
            Some(own) if object.components.is_empty() => own.component(0, object.id),
            _ => None,
        };
        for inner in [in_project.map(|own| &own.own), as_own_part, as_part]
            .into_iter()
            .flatten()
        {
            settings = inner.within(&settings);
        }
        let name = settings.name.clone().unwrap_or_else(|| format!("object {}", object.id));
        let parent_from_node = reference.parent_from_object
            * DMat4::from_scale(DVec3::splat(model.millimeters / parent.model.millimeters));
        let node = Some(self.draft.nodes.len() as u32);
        self.draft.nodes.push(Node {
            name: name.clone(),
            parent: parent.node,
            parent_from_node,
        });
        let is_volume = part == self.root_part && self.project.is_volume(object.id);
        let placed = Parent {
            model,
            node,
            volume: if is_volume { Some(object.id) } else { parent.volume },
            model_from_parent: parent.model_from_parent * parent_from_node,
            settings,
        };

        if !object.triangles.is_empty() {
            let first = self.draft.triangles.len();
            let mirrored = placed.model_from_parent.determinant() < 0.0;
            self.looks.add(part, model, object, mirrored, &mut self.draft)?;
            // In our own files, the annotation only repeats the triangles' attributes.
            let volume = if self.labels.is_ours { None } else { placed.volume };
            let annotated = volume.and_then(|volume| self.project.annotation.paint_of(volume, object.triangles.len()));
            if let Some((triangle, fault)) = annotated.as_ref().and_then(|paint| paint.first_fault)
                && self.draft.file.warnings.is_empty()
            {
                self.draft.file.warnings.push(warning_on_code(object, triangle, fault));
            }
            self.labels.add(
                first,
                object.triangles.len(),
                annotated.as_ref().unwrap_or(&object.paint),
            )?;
            self.draft.rewound_runs.switch(first, mirrored.then_some(0));
            let whole = Settings {
                name: Some(name),
                ..placed.settings.clone()
            };
            self.begin_part(first, &whole, node, object);
            for (triangles, volume) in in_project
                .map(|own| own.volumes(object.triangles.len()))
                .unwrap_or_default()
            {
                self.begin_part(first + triangles.start, &volume.within(&whole), node, object);
                if triangles.end < object.triangles.len() {
                    self.begin_part(first + triangles.end, &whole, node, object);
                }
            }
            let offset = place_vertices(
                &mut self.draft,
                object.vertices.iter().copied(),
                placed.model_from_parent,
            )?;
            let triangles = object
                .triangles
                .iter()
                .map(|corners| wound(corners.map(|corner| offset + corner), mirrored));
            self.draft.triangles.extend(triangles);
            self.progress.reach(self.draft.triangles.len())?;
        }
        for (place, component) in object.components.iter().enumerate() {
            self.place(
                component,
                &placed,
                in_project.and_then(|own| own.component(place, component.object)),
            )?;
        }
        Ok(())
    }

    fn begin_part(&mut self, first: usize, settings: &Settings, node: Option<u32>, object: &Object) {
        // Our own files list their parts without being anybody's project.
        let is_project = self.project.family.is_some() && !self.labels.is_ours;
        let filament = settings.filament.or(is_project.then_some(1));
        let name = settings.name.clone().unwrap_or_default();
        self.draft.begin(
            first,
            Part {
                name,
                node,
                is_helper: settings.is_helper,
                is_switched_off: settings.is_switched_off,
                filament,
            },
        );
        if !object.has_colors()
            && let Some(slot) = filament
        {
            let material = self.filament_material(slot);
            self.draft.material_runs.switch(first, Some(material));
        }
    }

    /// Without a colour of its own, the first filament is plain, and any other is like its label.
    fn filament_material(&mut self, slot: u16) -> u32 {
        *self.filament_materials.entry(slot).or_insert_with(|| {
            let fallback = (slot > 1).then(|| self.labels.color_of(Label(slot)));
            let color = self
                .project
                .filament_color(slot)
                .or(fallback)
                .map(|color| linear_from_rgba(color.opaque()));
            self.draft.materials.push(Material {
                name: format!("filament {slot}"),
                color,
                ..Material::default()
            });
            self.draft.materials.len() as u32 - 1
        })
    }
}
