//! One model part's XML. For `keep`, it also notes where things are, so that nothing has to read it a second way.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

use glam::{DAffine3, DMat4, DVec3, Vec2};
use quick_xml::events::BytesStart;

use super::paint_code::{OUR_NAMESPACE, ObjectPaint};
use super::runs::{self, PlainTriangle};
use crate::error::Parsed;
use crate::formats::limits;
use crate::formats::progress::Progress;
use crate::formats::reading::hierarchy::short_name;
use crate::formats::syntax::archive::part_name;
use crate::formats::syntax::splice::range_in;
use crate::formats::syntax::units::millimeters_in;
use crate::formats::syntax::xml::{self, Attributes, Item};
use crate::labels::Color;
use crate::mesh::Wrap;

/// Parts of the namespaces that are read, or whose shapes get a warning of their own.
const KNOWN_EXTENSIONS: [&str; 5] = ["/core/", "/material/", "/production/", "/beamlattice/2", "/slice/"];

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Purpose {
    #[default]
    Open,
    /// The text is kept, and the place of every triangle in it.
    Copy,
}

/// Places in a part's text.
#[derive(Default)]
pub struct Layout {
    pub text: String,
    pub model_tag: Range<usize>,
    pub resources_start: usize,
    /// Each whole element, with its name.
    pub metadata: Vec<(String, Range<usize>)>,
    /// The id and the closing tag of the first.
    pub color_group: Option<(u32, Range<usize>)>,
}

/// A build item or a component.
pub struct Reference {
    pub part: String,
    pub object: u32,
    pub parent_from_object: DMat4,
    pub is_switched_off: bool,
}

/// A property group, and an index into it for each corner.
pub type Property = (u32, [u32; 3]);

#[derive(Default)]
pub struct Object {
    pub id: u32,
    pub name: Option<String>,
    pub default_property: Option<Property>,
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    /// Only for [`Purpose::Copy`]: the bytes of each triangle's opening tag.
    pub triangle_tags: Vec<Range<usize>>,
    /// As far as the last triangle that has one.
    pub properties: Vec<Option<Property>>,
    pub components: Vec<Reference>,
    pub paint: ObjectPaint,
}

pub enum Group {
    Colors(Vec<Color>),
    Image {
        part: String,
        wrap: [Wrap; 2],
        nearest: bool,
    },
    Coordinates {
        image: u32,
        uvs: Vec<Vec2>,
    },
    Layers {
        groups: Vec<u32>,
        multiply: Vec<bool>,
        rows: Vec<Vec<u32>>,
    },
    Mixtures {
        base: u32,
        ingredients: Vec<u32>,
        shares: Vec<Vec<f64>>,
    },
}

#[derive(Default)]
pub struct Model {
    pub unit: String,
    pub millimeters: f64,
    pub objects: Vec<Object>,
    pub groups: HashMap<u32, Group>,
    pub build: Vec<Reference>,
    pub unread: BTreeSet<&'static str>,
    /// The namespaces that the file requires, but that are not read.
    pub unknown_extensions: Vec<String>,
    pub metadata: BTreeMap<String, String>,
    /// Of base materials, by group.
    pub material_names: HashMap<u32, Vec<String>>,
    pub layout: Layout,
    purpose: Purpose,
    /// Of our namespace. A program that saves the file again may choose another.
    our_prefix: Option<String>,
    current_group: Option<u32>,
    piece_count: usize,
}

impl Model {
    pub fn parse(xml: String, part: &str, purpose: Purpose, progress: &Progress) -> Parsed<Self> {
        let mut model = Self {
            unit: "millimeter".into(),
            millimeters: 1.0,
            purpose,
            ..Self::default()
        };
        // Its name, and its opening tag.
        let mut open_metadata = None;
        progress.begin(xml.len() as u64);
        xml::walk_and_skip(&xml, |item, bytes| {
            let mut run_bytes = 0;
            match item {
                Item::Open(tag) if tag.local_name().into_inner() == "metadata" => {
                    open_metadata = Attributes::of(tag)?
                        .text("name")
                        .map(|name| (model.with_usual_prefix(name), bytes.clone()));
                }
                Item::Open(tag) => model.element(tag, bytes.clone(), part)?,
                Item::Close("metadata") => {
                    if let Some((name, opening)) = open_metadata.take() {
                        model.layout.metadata.push((name.clone(), opening.start..bytes.end));
                        model
                            .metadata
                            .insert(name, xml::unescaped(&xml[opening.end..bytes.start]));
                    }
                }
                Item::Close("colorgroup") if model.layout.color_group.is_none() => {
                    model.layout.color_group = model.current_group.map(|id| (id, bytes.clone()));
                }
                Item::Close(name @ ("vertex" | "triangle")) => {
                    run_bytes = model.read_run(name, xml.as_bytes(), bytes.end)
                }
                Item::Close(_) | Item::Text | Item::Comment => {}
            }
            progress.reach(bytes.end + run_bytes)?;
            Ok(run_bytes)
        })?;
        if purpose == Purpose::Copy {
            model.layout.text = xml;
        }
        Ok(model)
    }

    fn with_usual_prefix(&self, name: String) -> String {
        match name.split_once(':') {
            Some((prefix, rest)) if Some(prefix) == self.our_prefix.as_deref() => format!("facepaint:{rest}"),
            _ => name,
        }
    }

    /// More elements like the one that has just ended at `start`. Returns how many bytes they take.
    fn read_run(&mut self, name: &str, xml: &[u8], start: usize) -> usize {
        // A slice has vertices too, which are not the object's.
        if self.current_group.is_some() {
            return 0;
        }
        let Some(object) = self.objects.last_mut() else {
            return 0;
        };
        if name == "vertex" {
            return runs::read_run(
                &xml[start..],
                |cursor| cursor.vertex(),
                |vertices| object.vertices.extend(vertices),
            );
        }
        let vertex_count = object.vertices.len();
        let add_all = |triangles: Vec<PlainTriangle>| {
            for PlainTriangle {
                text,
                corners,
                property,
            } in triangles
            {
                object.push_triangle(corners, property.map(|[group, index]| (group, [index; 3])));
                if self.purpose == Purpose::Copy {
                    object.triangle_tags.push(range_in(xml, text));
                }
            }
        };
        runs::read_run(&xml[start..], |cursor| cursor.triangle(vertex_count), add_all)
    }

    fn object(&mut self) -> Parsed<&mut Object> {
        self.objects
            .last_mut()
            .ok_or_else(|| "mesh data stands outside an object".into())
    }

    fn element(&mut self, tag: &BytesStart, bytes: Range<usize>, part: &str) -> Parsed<()> {
        let attributes = Attributes::of(tag)?;
        match tag.local_name().into_inner() {
            // Slices have two-dimensional vertices of their own.
            "vertex" if self.current_group.is_none() => {
                let position = DVec3::new(
                    attributes.number("x")?,
                    attributes.number("y")?,
                    attributes.number("z")?,
                );
                self.object()?.vertices.push(position);
            }
            "triangle" => {
                self.piece_count += self.object()?.add_triangle(&attributes)?;
                limits::check_pieces(self.piece_count)?;
                if self.purpose == Purpose::Copy {
                    self.object()?.triangle_tags.push(bytes);
                }
            }
            "resources" => self.layout.resources_start = bytes.start,
            "model" => {
                self.layout.model_tag = bytes;
                self.our_prefix = OUR_NAMESPACE
                    .split('"')
                    .nth(1)
                    .and_then(|address| attributes.name_of(address))
                    .map(str::to_owned);
                let unit = attributes
                    .text("unit")
                    .unwrap_or_else(|| self.unit.clone())
                    .to_lowercase();
                self.millimeters = millimeters_in(&unit).ok_or_else(|| format!("'{unit}' is not a 3MF unit"))?;
                self.unit = unit;
                // A namespace's prefix is the local name of the attribute that declares it.
                for prefix in attributes
                    .raw("requiredextensions")
                    .unwrap_or_default()
                    .split_whitespace()
                {
                    let namespace = attributes.raw(prefix).unwrap_or(prefix);
                    if !KNOWN_EXTENSIONS.iter().any(|known| namespace.contains(known)) {
                        self.unknown_extensions.push(short_name(namespace));
                    }
                }
            }
            "object" => {
                let default_property = attributes
                    .index("pid")
                    .ok()
                    .map(|group| (group, [attributes.index("pindex").unwrap_or(0); 3]));
                let name = attributes
                    .text("name")
                    .filter(|name| !name.is_empty())
                    .map(|name| short_name(&name));
                self.objects.push(Object {
                    id: attributes.index("id")?,
                    name,
                    default_property,
                    ..Object::default()
                });
                self.current_group = None;
            }
            "component" => self.object()?.components.push(reference(&attributes, part)?),
            "item" => self.build.push(reference(&attributes, part)?),
            "beamlattice" => drop(self.unread.insert("beam lattices")),
            "booleanshape" => drop(self.unread.insert("boolean shapes")),
            "levelset" => drop(self.unread.insert("level sets")),
            "slicestack" => self.current_group = Some(attributes.index("id")?),
            other => self.property_element(other, &attributes)?,
        }
        Ok(())
    }

    fn property_element(&mut self, name: &str, attributes: &Attributes) -> Parsed<()> {
        let wrap = |name| match attributes.raw(name) {
            Some("mirror") => Wrap::Mirror,
            Some("clamp" | "none") => Wrap::Clamp,
            _ => Wrap::Repeat,
        };
        let group = match name {
            "basematerials" | "colorgroup" => Group::Colors(Vec::new()),
            "texture2d" => Group::Image {
                part: part_name(&attributes.text("path").unwrap_or_default()),
                wrap: ["tilestyleu", "tilestylev"].map(wrap),
                nearest: attributes.raw("filter") == Some("nearest"),
            },
            "texture2dgroup" => Group::Coordinates {
                image: attributes.index("texid")?,
                uvs: Vec::new(),
            },
            "multiproperties" => {
                let methods = attributes.raw("blendmethods").unwrap_or_default().split_whitespace();
                let multiply = methods.map(|method| method == "multiply").collect();
                Group::Layers {
                    groups: attributes.indices("pids")?,
                    multiply,
                    rows: Vec::new(),
                }
            }
            "compositematerials" => Group::Mixtures {
                base: attributes.index("matid")?,
                ingredients: attributes.indices("matindices")?,
                shares: Vec::new(),
            },
            _ => return self.group_entry(name, attributes),
        };
        self.current_group = Some(attributes.index("id")?);
        self.groups.extend(self.current_group.map(|id| (id, group)));
        Ok(())
    }

    fn group_entry(&mut self, name: &str, attributes: &Attributes) -> Parsed<()> {
        match (name, self.current_group.and_then(|id| self.groups.get_mut(&id))) {
            ("base" | "color", Some(Group::Colors(colors))) => {
                let hex = attributes
                    .raw("color")
                    .or(attributes.raw("displaycolor"))
                    .unwrap_or_default()
                    .trim();
                colors.push(hex.get(..7).and_then(|rgb| rgb.parse().ok()).unwrap_or(Color::PLAIN));
                if name == "base"
                    && let Some(group) = self.current_group
                {
                    self.material_names
                        .entry(group)
                        .or_default()
                        .push(short_name(&attributes.text("name").unwrap_or_default()));
                }
            }
            ("tex2coord", Some(Group::Coordinates { uvs, .. })) => {
                uvs.push(Vec2::new(
                    attributes.number("u")? as f32,
                    attributes.number("v")? as f32,
                ));
            }
            ("multi", Some(Group::Layers { rows, .. })) => rows.push(attributes.indices("pindices")?),
            ("composite", Some(Group::Mixtures { shares, .. })) => shares.push(attributes.list("values")?),
            _ => {}
        }
        Ok(())
    }
}

impl Object {
    pub fn has_colors(&self) -> bool {
        self.default_property.is_some() || !self.properties.is_empty()
    }

    /// Returns how many pieces its paint has, if it is split.
    fn add_triangle(&mut self, attributes: &Attributes) -> Parsed<usize> {
        let corners = [
            attributes.index("v1")?,
            attributes.index("v2")?,
            attributes.index("v3")?,
        ];
        if let Some(vertex) = corners.iter().find(|&&vertex| vertex as usize >= self.vertices.len()) {
            return Err(format!(
                "triangle uses vertex {vertex}, but object {} has {}",
                self.id,
                self.vertices.len()
            ));
        }
        let optional = |name| attributes.raw(name).and_then(|_| attributes.index(name).ok());
        let group = optional("pid").or(self.default_property.map(|p| p.0));
        let property = group
            .zip(optional("p1").map(|first| [first, optional("p2").unwrap_or(first), optional("p3").unwrap_or(first)]));
        // Most triangles have their corners and nothing else.
        let piece_count = if attributes.count() > 3 {
            self.paint.add(self.triangles.len(), attributes)
        } else {
            0
        };
        self.push_triangle(corners, property);
        Ok(piece_count)
    }

    #[inline]
    fn push_triangle(&mut self, corners: [u32; 3], property: Option<Property>) {
        if property.is_some() {
            self.properties.resize(self.triangles.len(), None);
            self.properties.push(property);
        }
        self.triangles.push(corners);
    }
}

fn reference(attributes: &Attributes, own_part: &str) -> Parsed<Reference> {
    let numbers = attributes.list("transform")?;
    // 3MF multiplies row vectors, so its rows are our columns.
    let parent_from_object = match numbers.len() {
        0 => DMat4::IDENTITY,
        12 => DAffine3::from_cols_slice(&numbers).into(),
        count => return Err(format!("a transform has {count} numbers, and needs 12")),
    };
    let part = attributes
        .text("path")
        .map_or_else(|| own_part.to_owned(), |path| part_name(&path));
    Ok(Reference {
        part,
        object: attributes.index("objectid")?,
        parent_from_object,
        is_switched_off: matches!(attributes.raw("printable"), Some("0" | "false")),
    })
}
