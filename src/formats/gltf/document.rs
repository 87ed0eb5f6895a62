//! The part of glTF's JSON that is read.
//!
//! The gltf crate refuses whole files over faults in parts that a viewer never uses, and misreads quantized data.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use crate::error::Parsed;

/// Declares structs whose missing fields take their defaults.
macro_rules! objects {
    ($($name:ident { $($(#[$meta:meta])* $field:ident: $kind:ty,)* })*) => {$(
        #[derive(Default, Deserialize)]
        #[serde(default, rename_all = "camelCase")]
        pub struct $name { $($(#[$meta])* pub $field: $kind,)* }
    )*};
}

pub type Attributes = BTreeMap<String, usize>;

objects! {
    Versioned { asset: Option<Asset>, }
    Asset { version: Value, generator: Value,
        copyright: Value,
        extras: Value, }
    Document {
        asset: Option<Asset>,
        extensions_required: Vec<String>,
        extensions_used: Value,
        extras: Value,
        scene: Option<usize>,
        scenes: Vec<Scene>,
        nodes: Vec<Node>,
        meshes: Vec<Mesh>,
        skins: Vec<Skin>,
        accessors: Vec<Accessor>,
        buffer_views: Vec<BufferView>,
        buffers: Vec<Buffer>,
        materials: Vec<Material>,
        textures: Vec<Texture>,
        images: Vec<Image>,
        samplers: Vec<Sampler>,
        animations: Vec<IgnoredAny>,
        cameras: Vec<IgnoredAny>,
    }
    Scene {
        nodes: Vec<usize>,
        extras: Value, }
    Node {
        name: Option<String>,
        children: Vec<usize>,
        mesh: Option<usize>,
        skin: Option<usize>,
        matrix: Option<[f64; 16]>,
        translation: Option<[f64; 3]>,
        rotation: Option<[f64; 4]>,
        scale: Option<[f64; 3]>,
        weights: Option<Vec<f32>>,
        extensions: NodeExtensions,
        extras: Value,
    }
    NodeExtensions {
        #[serde(rename = "EXT_mesh_gpu_instancing")] instancing: Option<Instancing>,
        #[serde(rename = "KHR_node_visibility")] visibility: Visibility,
    }
    Visibility { visible: Option<bool>, }
    Instancing { attributes: Attributes, }
    Skin { joints: Vec<usize>, inverse_bind_matrices: Option<usize>, }
    Mesh { name: Option<String>, primitives: Vec<Primitive>,
        extras: Value, weights: Vec<f32>, }
    Primitive {
        attributes: Attributes,
        indices: Option<usize>,
        material: Option<u32>,
        mode: Option<u32>,
        targets: Vec<Attributes>,
        extensions: PrimitiveExtensions,
        extras: Value,
    }
    PrimitiveExtensions { #[serde(rename = "KHR_draco_mesh_compression")] draco: Option<Draco>, }
    Draco { buffer_view: usize, attributes: Attributes, }
    Accessor {
        buffer_view: Option<usize>,
        byte_offset: usize,
        component_type: u32,
        normalized: bool,
        count: usize,
        #[serde(rename = "type")] shape: String,
        sparse: Option<Sparse>,
    }
    Sparse { count: usize, indices: SparseArray, values: SparseArray, }
    SparseArray { buffer_view: usize, byte_offset: usize, component_type: u32, }
    BufferView {
        buffer: usize,
        byte_offset: usize,
        byte_length: usize,
        byte_stride: usize,
        extensions: ViewExtensions,
    }
    ViewExtensions {
        #[serde(rename = "EXT_meshopt_compression", alias = "KHR_meshopt_compression")] meshopt: Option<Meshopt>,
    }
    Meshopt {
        buffer: usize,
        byte_offset: usize,
        byte_length: usize,
        byte_stride: usize,
        count: usize,
        mode: String,
        filter: Option<String>,
    }
    Buffer { uri: Option<String>, }
    Material {
        name: Option<String>,
        pbr_metallic_roughness: Base,
        alpha_mode: Option<String>,
        alpha_cutoff: Option<f32>,
        emissive_factor: [f32; 3],
        emissive_texture: Option<TextureUse>,
        normal_texture: Option<TextureUse>,
        occlusion_texture: Option<TextureUse>,
        extensions: MaterialExtensions,
        extras: Value,
    }
    MaterialExtensions { #[serde(rename = "KHR_materials_pbrSpecularGlossiness")] glossy: Option<Base>, }
    Base {
        #[serde(alias = "diffuseFactor")] base_color_factor: Option<Vec<f32>>,
        #[serde(alias = "diffuseTexture")] base_color_texture: Option<TextureUse>,
        metallic_roughness_texture: Option<TextureUse>,
    }
    TextureUse { index: usize, tex_coord: usize, extensions: TextureUseExtensions, }
    TextureUseExtensions { #[serde(rename = "KHR_texture_transform")] transform: TextureTransform, }
    TextureTransform { offset: [f32; 2], rotation: f32, scale: Option<[f32; 2]>, tex_coord: Option<usize>, }
    Texture { source: Option<usize>, sampler: Option<usize>, extensions: TextureExtensions, }
    TextureExtensions { #[serde(rename = "EXT_texture_webp")] webp: Option<ImageChoice>, }
    ImageChoice { source: usize, }
    Image { name: Option<String>, uri: Option<String>, buffer_view: Option<usize>, }
    Sampler { mag_filter: u32, wrap_s: u32, wrap_t: u32, }
}

impl Document {
    pub fn parse(json: &str) -> Parsed<Self> {
        let check = |asset: &Option<Asset>| match asset.as_ref().map(|asset| asset.version.to_string().replace('"', ""))
        {
            Some(version) if version.starts_with(['0', '1', '3']) => {
                Err(format!("this is glTF {version}, and only 2.0 is read"))
            }
            _ => Ok(()),
        };
        match serde_json::from_str::<Self>(json) {
            Ok(document) => check(&document.asset).map(|()| document),
            Err(error) => {
                check(&serde_json::from_str::<Versioned>(json).unwrap_or_default().asset)?;
                Self::with_whole_floats(json).ok_or_else(|| format!("the glTF JSON is invalid: {error}"))
            }
        }
    }

    /// JSON has one kind of number, so an integer may be written `3.0`.
    fn with_whole_floats(json: &str) -> Option<Self> {
        let mut tree = serde_json::from_str(json).ok()?;
        make_whole_floats_integers(&mut tree);
        serde_json::from_value(tree).ok()
    }
}

pub fn make_whole_floats_integers(value: &mut Value) {
    match value {
        Value::Number(number) => {
            if let Some(float) = number.as_f64().filter(|&float| f64::from(float as u32) == float) {
                *number = (float as u32).into();
            }
        }
        Value::Array(items) => items.iter_mut().for_each(make_whole_floats_integers),
        Value::Object(fields) => fields.values_mut().for_each(make_whole_floats_integers),
        Value::Null | Value::Bool(_) | Value::String(_) => {}
    }
}

/// Follows one of the document's references.
pub fn item<'a, T>(list: &'a [T], index: usize, what: &str) -> Parsed<&'a T> {
    list.get(index)
        .ok_or_else(|| format!("{what} {index} is used, but the file has {}", list.len()))
}
