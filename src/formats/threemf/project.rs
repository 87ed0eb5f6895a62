//! What a slicer's project says about filaments and parts, in the files under `Metadata/`.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use serde_json::Value;

use super::annotation::{self, Annotation};
use crate::error::Parsed;
use crate::formats::reading::hierarchy::short_name;
use crate::formats::reading::resources::Resources;
use crate::formats::syntax::archive::{Archive, part_name};
use crate::formats::syntax::piece_code::Family;
use crate::formats::syntax::xml::{self, Attributes, Item};
use crate::labels::Color;

const PRUSA_PARTS: &str = "metadata/slic3r_pe_model.config";
const PRUSA_SETTINGS: &str = "metadata/slic3r_pe.config";
const PRUSA_3_PROJECT: &str = "metadata/prusaslicer3_project.json";
const BAMBU_PARTS: &str = "metadata/model_settings.config";
const BAMBU_SETTINGS: &str = "metadata/project_settings.config";
const MOST_FILAMENTS: usize = 256;

/// Of an object, or of one of its parts.
#[derive(Clone, Default)]
pub struct Settings {
    pub name: Option<String>,
    pub filament: Option<u16>,
    pub is_helper: bool,
    pub is_switched_off: bool,
}

impl Settings {
    /// With what it leaves open taken from the object that it is in.
    pub fn within(&self, outer: &Self) -> Self {
        Self {
            name: self.name.clone().or_else(|| outer.name.clone()),
            filament: self.filament.or(outer.filament),
            is_helper: self.is_helper || outer.is_helper,
            is_switched_off: self.is_switched_off || outer.is_switched_off,
        }
    }

    fn set(&mut self, key: &str, value: &str) {
        match key {
            "name" if !value.is_empty() => self.name = Some(short_name(value)),
            "extruder" => self.filament = value.trim().parse().ok().filter(|&slot| slot > 0),
            "volume_type" => self.is_helper = value != "ModelPart",
            "modifier" => self.is_helper |= value == "1",
            _ => {}
        }
    }
}

/// How a part is told from the rest of its object.
enum PartKey {
    /// PrusaSlicer's volume.
    Triangles(Range<usize>),
    /// The object that a component refers to.
    Component(u32),
}

#[derive(Default)]
pub struct ObjectSettings {
    pub own: Settings,
    parts: Vec<(PartKey, Settings)>,
}

impl ObjectSettings {
    /// One mesh may be several parts of an object, so the component's place counts first.
    pub fn component(&self, place: usize, object: u32) -> Option<&Settings> {
        let is_it = |(key, _): &&(PartKey, Settings)| matches!(key, PartKey::Component(id) if *id == object);
        self.parts
            .get(place)
            .filter(is_it)
            .or_else(|| self.parts.iter().find(is_it))
            .map(|(_, settings)| settings)
    }

    /// In order, without overlaps, and within the mesh.
    pub fn volumes(&self, triangle_count: usize) -> Vec<(Range<usize>, &Settings)> {
        let mut volumes: Vec<(Range<usize>, &Settings)> = Vec::new();
        for (key, settings) in &self.parts {
            let PartKey::Triangles(triangles) = key else { continue };
            let free_from = volumes.last().map_or(0, |(last, _)| last.end);
            if free_from <= triangles.start && !triangles.is_empty() && triangles.end <= triangle_count {
                volumes.push((triangles.clone(), settings));
            }
        }
        volumes
    }
}

#[derive(Default)]
pub struct Project {
    /// `None` for a plain 3MF.
    pub family: Option<Family>,
    /// By the id of an object in the root part.
    pub objects: HashMap<u32, ObjectSettings>,
    /// From slot 1.
    pub filament_colors: Vec<Option<Color>>,
    pub annotation: Annotation,
    /// In a project of PrusaSlicer 3, the objects that are volumes of others.
    prusa_3_volumes: HashSet<u32>,
    /// Likewise, by their places in the build.
    pub switched_off_items: HashSet<usize>,
}

impl Project {
    /// A damaged file of settings costs a warning, and not the model.
    pub fn read(archive: &mut Archive, resources: &mut Resources) -> Self {
        let mut project = Self::default();
        type Parser = fn(&mut Project, &str) -> Parsed<()>;
        let parsers: [(&str, Family, Parser); 5] = [
            (PRUSA_3_PROJECT, Family::Prusa, Self::read_prusa_3),
            (PRUSA_PARTS, Family::Prusa, Self::read_parts),
            (PRUSA_SETTINGS, Family::Prusa, Self::read_prusa_colors),
            (BAMBU_PARTS, Family::Bambu, Self::read_parts),
            (BAMBU_SETTINGS, Family::Bambu, Self::read_bambu_colors),
        ];
        for (part, family, parse) in parsers {
            if archive.has(part) {
                project.family = Some(family);
                if let Err(cause) = archive.text(part).and_then(|text| parse(&mut project, &text)) {
                    resources.warn(format!("the slicer's settings in {part} are not used: {cause}"));
                }
            }
        }
        let annotation = part_name(annotation::PART);
        if archive.has(&annotation) {
            match archive.text(&annotation).and_then(|json| Annotation::parse(&json)) {
                Ok(read) => project.annotation = read,
                Err(cause) => resources.warn(format!("the paint in {} is not shown: {cause}", annotation::PART)),
            }
        }
        project.filament_colors.truncate(MOST_FILAMENTS);
        project
    }

    pub fn is_of_prusa_3(&self) -> bool {
        !self.prusa_3_volumes.is_empty()
    }

    /// Whether PrusaSlicer 3 files the paint of this object's mesh under the object's id.
    pub fn is_volume(&self, object: u32) -> bool {
        self.prusa_3_volumes.contains(&object) || self.annotation.has(object)
    }

    fn read_prusa_3(&mut self, text: &str) -> Parsed<()> {
        let project: Value = serde_json::from_str(text).map_err(|error| error.to_string())?;
        let items = |list: &'_ Value| list.as_array().cloned().unwrap_or_default();
        let id_of = |member: &Value| {
            member["id"]
                .as_u64()
                .map(|id| id as u32)
                .ok_or("an object or a volume has no id")
        };
        let settings_of = |member: &Value, key: &str| {
            let mut settings = Settings::default();
            settings.set("extruder", member[key]["extruder"].to_string().trim_matches('"'));
            settings.set("volume_type", member["type"].as_str().unwrap_or("ModelPart"));
            settings
        };
        for object in items(&project["objects"]) {
            let mut parts = Vec::new();
            for volume in items(&object["volumes"]) {
                self.prusa_3_volumes.insert(id_of(&volume)?);
                parts.push((
                    PartKey::Component(id_of(&volume)?),
                    settings_of(&volume, "volume_settings"),
                ));
            }
            self.objects.insert(
                id_of(&object)?,
                ObjectSettings {
                    own: settings_of(&object, "object_settings"),
                    parts,
                },
            );
            let switched_off = items(&object["instances"])
                .into_iter()
                .filter(|instance| instance["printable"] == false);
            self.switched_off_items
                .extend(switched_off.filter_map(|instance| Some(instance["ord"].as_u64()? as usize)));
        }
        let configuration = &project["config_containers"][0]["configuration"];
        let colors = |list: &Value| items(list).iter().map(|value| color(value.as_str()?)).collect();
        self.set_colors(
            colors(&configuration["project_settings"]["extruder_colour"]),
            colors(&configuration["filament_settings"]["filament_colour"]),
        );
        Ok(())
    }

    /// An extruder's colour wins over its filament's, unless it is empty.
    fn set_colors(&mut self, extruders: Vec<Option<Color>>, filaments: Vec<Option<Color>>) {
        let of_slot = |slot: usize| {
            [&extruders, &filaments]
                .into_iter()
                .find_map(|colors| *colors.get(slot)?)
        };
        self.filament_colors = (0..extruders.len().max(filaments.len())).map(of_slot).collect();
    }

    pub fn filament_color(&self, slot: u16) -> Option<Color> {
        *self.filament_colors.get(usize::from(slot).checked_sub(1)?)?
    }

    fn read_parts(&mut self, text: &str) -> Parsed<()> {
        let mut object: Option<(u32, ObjectSettings)> = None;
        let mut part: Option<(PartKey, Settings)> = None;
        xml::walk(text, |item, _| {
            match item {
                Item::Open(tag) => {
                    let attributes = Attributes::of(tag)?;
                    match tag.local_name().into_inner() {
                        "object" => object = Some((attributes.index("id")?, ObjectSettings::default())),
                        "volume" => {
                            let triangles =
                                attributes.index("firstid")? as usize..attributes.index("lastid")? as usize + 1;
                            part = Some((PartKey::Triangles(triangles), Settings::default()));
                        }
                        "part" => {
                            let is_helper = attributes
                                .raw("subtype")
                                .is_some_and(|subtype| subtype != "normal_part");
                            part = Some((
                                PartKey::Component(attributes.index("id")?),
                                Settings {
                                    is_helper,
                                    ..Settings::default()
                                },
                            ));
                        }
                        "metadata" => {
                            let innermost = part
                                .as_mut()
                                .map(|part| &mut part.1)
                                .or(object.as_mut().map(|object| &mut object.1.own));
                            if let (Some(settings), Some(key), Some(value)) =
                                (innermost, attributes.raw("key"), attributes.text("value"))
                            {
                                settings.set(key, &value);
                            }
                        }
                        _ => {}
                    }
                }
                Item::Close("volume" | "part") => {
                    if let (Some((_, object)), Some(part)) = (&mut object, part.take()) {
                        object.parts.push(part);
                    }
                }
                Item::Close("object") => self.objects.extend(object.take()),
                Item::Close(_) | Item::Text | Item::Comment => {}
            }
            Ok(())
        })
    }

    fn read_prusa_colors(&mut self, text: &str) -> Parsed<()> {
        let list = |key: &str| -> Vec<Option<Color>> {
            let value = text.lines().find_map(|line| {
                line.trim_start_matches([';', ' '])
                    .strip_prefix(key)?
                    .trim_start()
                    .strip_prefix('=')
            });
            value
                .into_iter()
                .flat_map(|value| value.split(';'))
                .map(color)
                .collect()
        };
        self.set_colors(list("extruder_colour"), list("filament_colour"));
        Ok(())
    }

    fn read_bambu_colors(&mut self, text: &str) -> Parsed<()> {
        let settings: serde_json::Value = serde_json::from_str(text).map_err(|error| error.to_string())?;
        let colors = settings["filament_colour"].as_array().into_iter().flatten();
        self.filament_colors = colors.map(|value| color(value.as_str()?)).collect();
        Ok(())
    }
}

/// Any alpha after it is dropped.
fn color(text: &str) -> Option<Color> {
    text.trim().trim_matches('"').get(..7)?.parse().ok()
}
