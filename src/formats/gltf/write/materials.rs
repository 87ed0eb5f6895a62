//! The materials of a GLB: one for each label, and the model's own. Those of a glTF are copied with all their maps.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap};
use std::io::Cursor;
use std::sync::Arc;

use glam::Vec4;
use image::ImageFormat;
use serde_json::{Value, json};

use super::builder::Builder;
use crate::error::Parsed;
use crate::formats::Format;
use crate::formats::gltf::source_materials::SourceMaterials;
use crate::formats::writing::painted::Painted;
use crate::labels::{Label, linear_from_rgba};
use crate::mesh::{Alpha, Image, Mesh, Texture, Wrap};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Look {
    Label(Label),
    /// One of the model's own materials.
    Own(Option<u32>),
    /// Vertex colours on white.
    Baked,
}

impl Look {
    pub fn has_vertex_colors(self, mesh: &Mesh) -> bool {
        self == Self::Baked || matches!(self, Self::Own(_)) && mesh.materials.has_own_colors()
    }
}

pub struct Materials<'a> {
    model: &'a Painted<'a>,
    copier: Option<Copier>,
    written: HashMap<Look, usize>,
    images: HashMap<*const Image, usize>,
    left_out: BTreeSet<String>,
}

impl<'a> Materials<'a> {
    pub fn new(model: &'a Painted) -> Self {
        let mesh = model.mesh;
        let mut materials = Self {
            model,
            copier: None,
            written: HashMap::new(),
            images: HashMap::new(),
            left_out: BTreeSet::new(),
        };
        if matches!(Format::of_mesh(mesh), Some(Format::Gltf | Format::Glb)) && !mesh.file.sources.is_empty() {
            match SourceMaterials::read(mesh) {
                Ok(source) => materials.copier = Some(Copier::new(source)),
                Err(cause) => drop(
                    materials
                        .left_out
                        .insert(format!("its materials' other maps ({cause})")),
                ),
            }
        }
        materials
    }

    /// The model's materials up to this number are copied.
    pub fn copied_count(&self) -> usize {
        self.copier.as_ref().map_or(0, |copier| copier.source.uv_sets.len())
    }

    pub fn index_of(&mut self, look: Look, builder: &mut Builder) -> Parsed<usize> {
        if let Some(&known) = self.written.get(&look) {
            return Ok(known);
        }
        let material = match look {
            Look::Baked => plain("vertex colours", Vec4::ONE),
            Look::Label(label) => {
                let info = self.model.palette.info(label);
                let mut material = plain(&info.name, linear_from_rgba(info.color.opaque()));
                material["extras"] = json!({"label": label.0});
                material
            }
            Look::Own(index) => {
                let copy = self
                    .copier
                    .as_mut()
                    .zip(index)
                    .and_then(|(copier, index)| copier.material(index as usize, builder));
                copy.map_or_else(|| self.as_drawn(index, builder), Ok)?
            }
        };
        let index = builder.push("materials", material);
        self.written.insert(look, index);
        Ok(index)
    }

    fn as_drawn(&mut self, index: Option<u32>, builder: &mut Builder) -> Parsed<Value> {
        let mesh = self.model.mesh;
        let own = self.model.mesh.materials.get(index);
        let color = if mesh.materials.has_own_colors() {
            Vec4::ONE
        } else {
            mesh.materials.tint(own, None)
        };
        let mut material = plain(if own.name.is_empty() { "unpainted" } else { &own.name }, color);
        if let Some(texture) = &own.texture {
            material["pbrMetallicRoughness"]["baseColorTexture"] = json!({"index": self.texture(texture, builder)?});
        }
        match own.alpha {
            Alpha::Opaque => {}
            Alpha::Blend => material["alphaMode"] = json!("BLEND"),
            Alpha::Mask(cutoff) => {
                material["alphaMode"] = json!("MASK");
                material["alphaCutoff"] = json!(cutoff.max(0.0));
            }
        }
        Ok(material)
    }

    fn texture(&mut self, texture: &Texture, builder: &mut Builder) -> Parsed<usize> {
        let key = Arc::as_ptr(&texture.image);
        if let Entry::Vacant(place) = self.images.entry(key) {
            let image = match &texture.image.jpeg {
                Some(jpeg) => add_image(jpeg, "image/jpeg", builder),
                None => {
                    let mut png = Cursor::new(Vec::new());
                    texture
                        .image
                        .pixels
                        .write_to(&mut png, ImageFormat::Png)
                        .map_err(|error| error.to_string())?;
                    add_image(png.get_ref(), "image/png", builder)
                }
            };
            place.insert(image);
        }
        let [wrap_s, wrap_t] = texture.wrap.map(|wrap| match wrap {
            Wrap::Repeat => 10497,
            Wrap::Mirror => 33648,
            Wrap::Clamp => 33071,
        });
        let filter = if texture.nearest { 9728 } else { 9729 };
        let sampler = builder.push(
            "samplers",
            json!({"wrapS": wrap_s, "wrapT": wrap_t, "magFilter": filter, "minFilter": 9987}),
        );
        Ok(builder.push("textures", json!({"source": self.images[&key], "sampler": sampler})))
    }

    /// Declares the extensions that were copied, and returns what could not be.
    pub fn finish(mut self, builder: &mut Builder) -> Vec<String> {
        if let Some(copier) = self.copier {
            for name in copier.extensions {
                if copier.source.json["extensionsRequired"]
                    .as_array()
                    .is_some_and(|all| all.contains(&name.as_str().into()))
                {
                    builder.push("extensionsRequired", name.clone().into());
                }
                builder.push("extensionsUsed", name.into());
            }
            if copier.has_lost_maps {
                self.left_out
                    .insert("maps that are missing or use other texture coordinates".into());
            }
        }
        self.left_out.into_iter().collect()
    }
}

fn plain(name: &str, color: Vec4) -> Value {
    let pbr = json!({"metallicFactor": 0, "roughnessFactor": 0.8, "baseColorFactor": color.to_array()});
    json!({"doubleSided": true, "pbrMetallicRoughness": pbr, "name": name})
}

fn add_image(bytes: &[u8], mime_type: &str, builder: &mut Builder) -> usize {
    let view = builder.view(bytes.iter().copied(), json!({}));
    builder.push("images", json!({"bufferView": view, "mimeType": mime_type}))
}

/// Copies materials from the model's own document, with the textures, samplers and images that they use.
struct Copier {
    source: SourceMaterials,
    /// From the source's index to the new one, or to `None` if it cannot be copied.
    textures: HashMap<usize, Option<usize>>,
    images: HashMap<usize, Option<usize>>,
    extensions: BTreeSet<String>,
    has_lost_maps: bool,
}

fn index_in(value: &Value) -> Option<usize> {
    value.as_u64().map(|index| index as usize)
}

impl Copier {
    fn new(source: SourceMaterials) -> Self {
        Self {
            source,
            textures: HashMap::new(),
            images: HashMap::new(),
            extensions: BTreeSet::new(),
            has_lost_maps: false,
        }
    }

    /// `None` for a label's material, which shows as unpainted where its paint has been erased.
    fn material(&mut self, index: usize, builder: &mut Builder) -> Option<Value> {
        let mut material = self.source.json["materials"]
            .get(index)
            .filter(|found| found["extras"]["label"].is_null())?
            .clone();
        self.copy_maps(&mut material, self.source.uv_sets[index], builder);
        Some(material)
    }

    /// Extensions name their maps as the core does, with a key that ends in `Texture`.
    fn copy_maps(&mut self, value: &mut Value, uv_set: Option<usize>, builder: &mut Builder) {
        let Value::Object(fields) = value else { return };
        fields.retain(|key, field| {
            if key.ends_with("Texture") && field.is_object() && self.copy_map(field, uv_set, builder).is_none() {
                self.has_lost_maps = true;
                return false;
            }
            if let ("extensions", Value::Object(named)) = (key.as_str(), &field) {
                self.extensions.extend(named.keys().cloned());
            }
            if key != "extras" {
                self.copy_maps(field, uv_set, builder);
            }
            true
        });
    }

    /// The mesh has one set of texture coordinates, which becomes set 0.
    fn copy_map(&mut self, map: &mut Value, uv_set: Option<usize>, builder: &mut Builder) -> Option<()> {
        let take_set = |holder: Option<&mut Value>| index_in(&holder?.as_object_mut()?.shift_remove("texCoord")?);
        let transformed_set = take_set(map.pointer_mut("/extensions/KHR_texture_transform"));
        if Some(transformed_set.or(take_set(Some(map))).unwrap_or(0)) != uv_set {
            return None;
        }
        let index = index_in(&map["index"])?;
        if !self.textures.contains_key(&index) {
            let copy = self.texture(index, builder);
            self.textures.insert(index, copy);
        }
        map["index"] = self.textures[&index]?.into();
        Some(())
    }

    fn texture(&mut self, index: usize, builder: &mut Builder) -> Option<usize> {
        let source = self.source.json["textures"].get(index)?.clone();
        let mut texture = json!({});
        if let Some(image) = self.image(&source["source"], builder) {
            texture["source"] = image.into();
        }
        for (name, extension) in source["extensions"].as_object().into_iter().flatten() {
            if let Some(image) = self.image(&extension["source"], builder) {
                texture["extensions"][name] = json!({"source": image});
                self.extensions.insert(name.clone());
            }
        }
        if texture == json!({}) {
            return None;
        }
        if let Some(sampler) =
            index_in(&source["sampler"]).and_then(|sampler| self.source.json["samplers"].get(sampler))
        {
            texture["sampler"] = builder.push("samplers", sampler.clone()).into();
        }
        Some(builder.push("textures", texture))
    }

    fn image(&mut self, index: &Value, builder: &mut Builder) -> Option<usize> {
        let index = index_in(index)?;
        *self.images.entry(index).or_insert_with(|| {
            let bytes = self.source.images.get(index)?.as_ref()?;
            let by_content = image::guess_format(bytes).ok().map(|format| format.to_mime_type());
            let mime_type = by_content.or(bytes.starts_with(b"\xabKTX").then_some("image/ktx2"))?;
            Some(add_image(bytes, mime_type, builder))
        })
    }
}
