//! GLB with a primitive for each run of triangles that look alike, so that triangles keep their order.

use std::collections::HashMap;
use std::io::{self, Cursor, Write};
use std::sync::Arc;

use glam::{DVec3, Vec3, Vec4};
use serde_json::{Value, json};

use super::{BINARY_CHUNK, JSON_CHUNK};
use crate::formats::painted::Painted;
use crate::mesh::{Alpha, Image, Label, Primitive, Texture, TriangleId, Wrap, linear_from_rgba};
use crate::space::Bounds;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Look {
    Label(Label),
    /// One of the model's own materials.
    Own(Option<u32>),
    /// Vertex colours on white.
    Baked,
}

/// What a vertex carries besides its position, as bits so that it can be compared.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Traits {
    normal: [u32; 3],
    uv: [u32; 2],
    color: [u16; 4],
}

const FILLER: Traits = Traits { normal: [0, 0, 1f32.to_bits()], uv: [0; 2], color: [u16::MAX; 4] };

/// The model's vertices in order, and then copies of those that need more than one set of traits.
struct VertexTable {
    rows: Vec<(u32, Option<Traits>)>,
    copies: HashMap<(u32, Traits), u32>,
}

impl VertexTable {
    fn row(&mut self, vertex: u32, traits: Traits) -> u32 {
        if *self.rows[vertex as usize].1.get_or_insert(traits) == traits {
            return vertex;
        }
        *self.copies.entry((vertex, traits)).or_insert_with(|| {
            self.rows.push((vertex, Some(traits)));
            self.rows.len() as u32 - 1
        })
    }
}

struct Run {
    look: Look,
    mode: u32,
    indices: Vec<u32>,
}

struct Writer<'a> {
    model: &'a Painted<'a>,
    binary: Vec<u8>,
    /// The document's top-level arrays, of which glTF forbids empty ones.
    arrays: serde_json::Map<String, Value>,
    images: HashMap<*const Image, usize>,
}

pub fn write(out: &mut dyn Write, model: &Painted) -> io::Result<()> {
    let mut writer = Writer { model, binary: Vec::new(), arrays: serde_json::Map::new(), images: HashMap::new() };
    writer.arrays.insert("asset".into(), json!({"version": "2.0", "generator": "Facepaint"}));
    writer.arrays.insert("scene".into(), json!(0));
    let mut table = VertexTable {
        rows: (0..model.mesh.vertex_count() as u32).map(|v| (v, None)).collect(),
        copies: HashMap::new(),
    };
    let runs = writer.runs(&mut table);
    writer.scene(&table, &runs)?;
    writer.binary.resize(writer.binary.len().next_multiple_of(4), 0);
    writer.push("buffers", json!({"byteLength": writer.binary.len()}));

    let mut json = Value::Object(writer.arrays).to_string().into_bytes();
    json.resize(json.len().next_multiple_of(4), b' ');
    let total =
        u32::try_from(28 + json.len() + writer.binary.len()).map_err(|_| io::Error::other("GLB holds 4 GB at most"))?;
    out.write_all([*b"glTF", 2u32.to_le_bytes(), total.to_le_bytes()].as_flattened())?;
    for (kind, content) in [(JSON_CHUNK, &json), (BINARY_CHUNK, &writer.binary)] {
        out.write_all([(content.len() as u32).to_le_bytes(), *kind].as_flattened())?;
        out.write_all(content)?;
    }
    Ok(())
}

fn unorm16(linear: Vec4) -> [u16; 4] {
    linear.to_array().map(|value| (value * 65_535.0 + 0.5) as u16)
}

impl Writer<'_> {
    fn push(&mut self, array: &str, item: Value) -> usize {
        let Value::Array(items) = self.arrays.entry(array).or_insert(json!([])) else { return 0 };
        items.push(item);
        items.len() - 1
    }

    fn view(&mut self, bytes: impl IntoIterator<Item = u8>, mut view: Value) -> usize {
        let start = self.binary.len().next_multiple_of(4);
        self.binary.resize(start, 0);
        self.binary.extend(bytes);
        (view["buffer"], view["byteOffset"], view["byteLength"]) =
            (json!(0), json!(start), json!(self.binary.len() - start));
        self.push("bufferViews", view)
    }

    fn looks(&self) -> Vec<Look> {
        let mesh = self.model.mesh;
        let look = |triangle: TriangleId| match self.model.label(triangle) {
            Label::NONE => Look::Own(mesh.material_index_of(triangle)),
            label => Look::Label(label),
        };
        let mut looks: Vec<Look> = mesh.triangle_ids().map(look).collect();
        // Many readers copy all vertices for each primitive, so finely mixed paint goes into vertex colours instead.
        let runs = looks.chunk_by(|a, b| a == b).count();
        if runs > 1024 || runs > 16 && runs * mesh.vertex_count() > 20_000_000 {
            let needs_material =
                |own| mesh.material(own).texture.is_some() || mesh.material(own).alpha != Alpha::Opaque;
            looks
                .iter_mut()
                .filter(|look| !matches!(**look, Look::Own(own) if needs_material(own)))
                .for_each(|look| *look = Look::Baked);
        }
        looks
    }

    fn label_color(&self, label: Label) -> Vec4 {
        linear_from_rgba(self.model.palette.info(label).color.opaque())
    }

    fn has_vertex_colors(&self, look: Look) -> bool {
        look == Look::Baked || matches!(look, Look::Own(_)) && self.model.mesh.has_own_colors()
    }

    fn runs(&self, table: &mut VertexTable) -> Vec<Run> {
        let (mesh, mut runs) = (self.model.mesh, Vec::<Run>::new());
        for (triangle, look) in mesh.triangle_ids().zip(self.looks()) {
            if runs.last().is_none_or(|run| run.look != look) {
                runs.push(Run { look, mode: 4, indices: Vec::new() });
            }
            let (material, label) = (mesh.material_of(triangle), self.model.label(triangle));
            let normals = if mesh.has_file_normals() { mesh.corner_normals(triangle) } else { [Vec3::Z; 3] };
            let (uvs, own) = (mesh.image_coordinates(triangle, material), mesh.own_colors(triangle));
            // glTF has no NaN, so such a triangle keeps its place as an empty one.
            let vertices = if self.model.is_finite(triangle) { mesh.vertices(triangle) } else { [0; 3] };
            let indices = [0, 1, 2].map(|corner| {
                let is_baked_paint = look == Look::Baked && label != Label::NONE;
                let color = if is_baked_paint { self.label_color(label) } else { mesh.tint(material, own[corner]) };
                let traits = Traits {
                    normal: normals[corner].normalize_or(Vec3::Z).to_array().map(f32::to_bits),
                    uv: uvs[corner].to_array().map(f32::to_bits),
                    color: if look == Look::Baked || mesh.has_own_colors() { unorm16(color) } else { FILLER.color },
                };
                table.row(vertices[corner], traits)
            });
            runs.last_mut().into_iter().for_each(|run| run.indices.extend(indices));
        }
        runs.push(self.primitive_run(mesh.lines(), table));
        runs.push(self.primitive_run(mesh.points(), table));
        runs.retain(|run| !run.indices.is_empty());
        runs
    }

    fn primitive_run<const N: usize>(&self, primitives: &[Primitive<N>], table: &mut VertexTable) -> Run {
        let mesh = self.model.mesh;
        let finite = primitives
            .iter()
            .filter(|primitive| primitive.vertices.iter().all(|&vertex| mesh.position(vertex).is_finite()));
        let ends = finite.flat_map(|primitive| primitive.vertices.into_iter().zip(mesh.primitive_colors(primitive)));
        let indices =
            ends.map(|(vertex, color)| table.row(vertex, Traits { color: unorm16(linear_from_rgba(color)), ..FILLER }));
        Run { look: Look::Baked, mode: N as u32 - 1, indices: indices.collect() }
    }

    fn attribute<T: IntoIterator<Item = u8>>(
        &mut self,
        table: &VertexTable,
        (mut accessor, stride): (Value, usize),
        encode: impl Fn(u32, Traits) -> T,
    ) -> usize {
        let bytes = table.rows.iter().flat_map(|&(vertex, traits)| encode(vertex, traits.unwrap_or(FILLER)));
        accessor["bufferView"] = self.view(bytes, json!({"target": 34962, "byteStride": stride})).into();
        accessor["count"] = table.rows.len().into();
        self.push("accessors", accessor)
    }

    fn scene(&mut self, table: &VertexTable, runs: &[Run]) -> io::Result<()> {
        let (mesh, bounds) = (self.model.mesh, self.model.mesh.drawn_bounds);
        // GLB has single precision only. Far from the origin, the node's translation carries the rest.
        let is_far = bounds.center().length() > 8.0 * bounds.radius() && !self.model.fits_single_precision();
        let shift = if is_far { bounds.center() } else { DVec3::ZERO };
        let position = |vertex| {
            (Some(mesh.position(vertex)).filter(|p| p.is_finite()).unwrap_or(bounds.center()) - shift).as_vec3()
        };
        let extent = Bounds::around(table.rows.iter().map(|row| position(row.0).as_dvec3())).unwrap_or(bounds);
        let floats = |shape: &str| json!({"componentType": 5126, "type": shape});
        let mut points = floats("VEC3");
        (points["min"], points["max"]) = (json!(extent.min.to_array()), json!(extent.max.to_array()));
        let positions = self.attribute(table, (points, 12), |vertex, _| {
            position(vertex).to_array().into_iter().flat_map(f32::to_le_bytes)
        });
        let mut shared = json!({"POSITION": positions});
        if mesh.has_file_normals() {
            shared["NORMAL"] = self
                .attribute(table, (floats("VEC3"), 12), |_, t| t.normal.into_iter().flat_map(u32::to_le_bytes))
                .into();
        }
        if mesh.materials().iter().any(|material| material.texture.is_some()) {
            shared["TEXCOORD_0"] =
                self.attribute(table, (floats("VEC2"), 8), |_, t| t.uv.into_iter().flat_map(u32::to_le_bytes)).into();
        }
        let colors = runs.iter().any(|run| self.has_vertex_colors(run.look)).then(|| {
            let shorts = json!({"componentType": 5123, "type": "VEC4", "normalized": true});
            self.attribute(table, (shorts, 8), |_, traits| traits.color.into_iter().flat_map(u16::to_le_bytes))
        });

        let (mut materials, mut primitives) = (HashMap::new(), Vec::new());
        for run in runs {
            let view = self.view(run.indices.iter().flat_map(|index| index.to_le_bytes()), json!({"target": 34963}));
            let indices =
                json!({"bufferView": view, "componentType": 5125, "type": "SCALAR", "count": run.indices.len()});
            let mut attributes = shared.clone();
            if self.has_vertex_colors(run.look) {
                attributes["COLOR_0"] = colors.into();
            }
            let material = materials.get(&run.look).map_or_else(|| self.material(run.look), |&known| Ok(known))?;
            materials.insert(run.look, material);
            let indices = self.push("accessors", indices);
            primitives
                .push(json!({"attributes": attributes, "indices": indices, "material": material, "mode": run.mode}));
        }
        self.push("meshes", json!({"primitives": primitives}));
        self.push(
            "nodes",
            if is_far { json!({"mesh": 0, "translation": shift.to_array()}) } else { json!({"mesh": 0}) },
        );
        self.push("scenes", json!({"nodes": [0]}));
        Ok(())
    }

    fn material(&mut self, look: Look) -> io::Result<usize> {
        let mut material =
            json!({"doubleSided": true, "pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 0.8}});
        let (name, color) = match look {
            Look::Baked => ("vertex colours".into(), Vec4::ONE),
            Look::Label(label) => {
                material["extras"] = json!({"label": label.0});
                (self.model.palette.info(label).name, self.label_color(label))
            }
            Look::Own(index) => {
                let own = self.model.mesh.material(index);
                if let Some(texture) = &own.texture {
                    material["pbrMetallicRoughness"]["baseColorTexture"] = json!({"index": self.texture(texture)?});
                }
                match own.alpha {
                    Alpha::Opaque => {}
                    Alpha::Blend => material["alphaMode"] = json!("BLEND"),
                    Alpha::Mask(cutoff) => {
                        (material["alphaMode"], material["alphaCutoff"]) = (json!("MASK"), json!(cutoff.max(0.0)))
                    }
                }
                (
                    "unpainted".into(),
                    if self.has_vertex_colors(look) { Vec4::ONE } else { self.model.mesh.tint(own, None) },
                )
            }
        };
        (material["name"], material["pbrMetallicRoughness"]["baseColorFactor"]) =
            (json!(name), json!(color.to_array()));
        Ok(self.push("materials", material))
    }

    fn texture(&mut self, texture: &Texture) -> io::Result<usize> {
        let key = Arc::as_ptr(&texture.image);
        if !self.images.contains_key(&key) {
            let mut png = Cursor::new(Vec::new());
            texture.image.pixels.write_to(&mut png, image::ImageFormat::Png).map_err(io::Error::other)?;
            let view = self.view(png.into_inner(), json!({}));
            let image = self.push("images", json!({"bufferView": view, "mimeType": "image/png"}));
            self.images.insert(key, image);
        }
        let [wrap_s, wrap_t] = texture.wrap.map(|wrap| match wrap {
            Wrap::Repeat => 10497,
            Wrap::Mirror => 33648,
            Wrap::Clamp => 33071,
        });
        let filter = if texture.nearest { 9728 } else { 9729 };
        let sampler =
            self.push("samplers", json!({"wrapS": wrap_s, "wrapT": wrap_t, "magFilter": filter, "minFilter": 9987}));
        Ok(self.push("textures", json!({"source": self.images[&key], "sampler": sampler})))
    }
}
