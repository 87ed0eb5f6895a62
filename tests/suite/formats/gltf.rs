use base64::Engine;
use facepaint::formats;
use facepaint::glam::DVec3;
use facepaint::mesh::{Mesh, TriangleId};
use facepaint::space::PixelPos;
use serde_json::{Value, json};

use crate::support::*;

const SQUARE: [f32; 12] = [-1., -1., 0., 1., -1., 0., 1., 1., 0., -1., 1., 0.];

fn data_uri(bytes: &[u8]) -> String {
    format!(
        "data:application/octet-stream;base64,{}",
        base64::engine::general_purpose::STANDARD.encode(bytes)
    )
}

/// Red and green above a faint blue and white.
pub fn four_colors_png() -> Vec<u8> {
    let pixels = [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 64], [255; 4]].concat();
    let mut png = std::io::Cursor::new(Vec::new());
    image::RgbaImage::from_raw(2, 2, pixels)
        .unwrap()
        .write_to(&mut png, image::ImageFormat::Png)
        .unwrap();
    png.into_inner()
}

/// A document that starts as one square, drawn as a fan.
pub struct Gltf(pub Value);

impl Gltf {
    pub fn new() -> Self {
        let primitive = json!({"attributes": {"POSITION": 0}, "mode": 6});
        let mut gltf = Self(
            json!({"asset": {"version": "2.0"}, "nodes": [{"mesh": 0}], "meshes": [{"primitives": [primitive]}], "buffers": [], "bufferViews": [], "accessors": []}),
        );
        gltf.floats("VEC3", 3, &SQUARE);
        gltf
    }

    fn push(&mut self, list: &str, item: Value) -> usize {
        self.0[list].as_array_mut().unwrap().push(item);
        self.0[list].as_array().unwrap().len() - 1
    }

    fn view(&mut self, bytes: &[u8]) -> usize {
        let buffer = self.push("buffers", json!({"uri": data_uri(bytes)}));
        self.push("bufferViews", json!({"buffer": buffer, "byteLength": bytes.len()}))
    }

    fn floats(&mut self, shape: &str, lanes: usize, values: &[f32]) -> usize {
        let view = self.view(bytemuck::cast_slice(values));
        self.push(
            "accessors",
            json!({"bufferView": view, "componentType": 5126, "type": shape, "count": values.len() / lanes}),
        )
    }

    fn primitive(&mut self) -> &mut Value {
        &mut self.0["meshes"][0]["primitives"][0]
    }

    fn mesh(&self) -> Mesh {
        parse("a.gltf", self.0.to_string())
    }

    fn refusal(&self) -> String {
        refusal("a.gltf", self.0.to_string())
    }
}

pub fn textured_square(mut material: Value) -> Mesh {
    let mut gltf = Gltf::new();
    gltf.primitive()["attributes"]["TEXCOORD_0"] = gltf.floats("VEC2", 2, &[0., 1., 1., 1., 1., 0., 0., 0.]).into();
    gltf.primitive()["material"] = json!(0);
    material["pbrMetallicRoughness"]["baseColorTexture"]["index"] = json!(0);
    gltf.0["materials"] = json!([material]);
    gltf.0["images"] = json!([{"uri": data_uri(&four_colors_png())}]);
    gltf.0["textures"] = json!([{"source": 0, "sampler": 0}]);
    gltf.0["samplers"] = json!([{"magFilter": 9728}]);
    gltf.mesh()
}

#[test]
fn textures_are_transformed_tinted_and_masked() {
    let color = |material: Value, x, y| {
        from_above(textured_square(material))
            .pick(PixelPos::new(x, y))
            .map(|hit| hit.color.to_string())
    };
    let transformed = |transform: Value| json!({"pbrMetallicRoughness": {"baseColorTexture": {"extensions": {"KHR_texture_transform": transform}}}});
    assert_eq!(color(json!({}), 50.0, 50.0).unwrap(), "#ff0000");
    assert_eq!(
        color(transformed(json!({"offset": [0.5, 0]})), 50.0, 50.0).unwrap(),
        "#00ff00"
    );
    // A quarter turn takes 0.25, 0.25 to 0.25, -0.25.
    assert_eq!(
        color(
            transformed(json!({"rotation": std::f64::consts::FRAC_PI_2})),
            50.0,
            50.0
        )
        .unwrap(),
        "#0000ff"
    );
    assert_eq!(
        color(
            json!({"pbrMetallicRoughness": {"baseColorFactor": [0.21586, 1, 0, 1]}}),
            150.0,
            150.0
        )
        .unwrap(),
        "#80ff00"
    );
    assert_eq!(color(json!({"alphaMode": "MASK"}), 50.0, 150.0), None);
}

#[test]
fn hierarchies_multiply_and_keep_their_names() {
    let mut gltf = Gltf::new();
    gltf.0["nodes"] = json!([{"name": "arm", "children": [1, 2], "scale": [2, 2, 2]}, {"name": "left", "mesh": 0, "translation": [4_100_000.015, 0, 0]}, {"name": "right", "mesh": 0, "scale": [1, 1, -1]}]);
    let mesh = gltf.mesh();
    assert_eq!(
        (mesh.triangle_count(), mesh.bounds().max.x, mesh.unit()),
        (4, 8_200_002.03, Some("meter"))
    );
    assert_eq!(
        mesh.nodes_above(TriangleId(3))
            .iter()
            .map(|node| &node.name)
            .collect::<Vec<_>>(),
        ["arm", "right"]
    );
    assert_eq!(
        (mesh.object_of(TriangleId(0)), mesh.normal(TriangleId(3))),
        (Some("left"), Some(DVec3::NEG_Z))
    );
}

#[test]
fn strips_keep_one_winding_and_other_modes_count() {
    let mut gltf = Gltf::new();
    for (mode, counts) in [
        (0, [0, 0, 4]),
        (1, [0, 2, 0]),
        (2, [0, 4, 0]),
        (3, [0, 3, 0]),
        (4, [1, 0, 0]),
    ] {
        gltf.primitive()["mode"] = json!(mode);
        assert_eq!(
            [
                gltf.mesh().triangle_count(),
                gltf.mesh().line_count(),
                gltf.mesh().point_count()
            ],
            counts
        );
    }
    let indices = gltf.view(&[0, 1, 3, 2]);
    gltf.primitive()["indices"] = gltf
        .push(
            "accessors",
            json!({"bufferView": indices, "componentType": 5121, "type": "SCALAR", "count": 4}),
        )
        .into();
    gltf.primitive()["mode"] = json!(5);
    assert_eq!([0, 1].map(|id| gltf.mesh().normal(TriangleId(id))), [Some(DVec3::Z); 2]);
}

#[test]
fn sparse_values_morph_weights_and_instances_apply() {
    let mut gltf = Gltf::new();
    let places = gltf.view(&[2]);
    let values = gltf.view(bytemuck::cast_slice(&[0f32, 0.0, 8.0]));
    let sparse =
        json!({"count": 1, "indices": {"bufferView": places, "componentType": 5121}, "values": {"bufferView": values}});
    gltf.primitive()["targets"] = json!([{"POSITION": gltf.push("accessors", json!({"componentType": 5126, "type": "VEC3", "count": 4, "sparse": sparse}))}]);
    gltf.0["meshes"][0]["weights"] = json!([0.5]);
    gltf.0["nodes"][0]["extensions"] = json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": gltf.floats("VEC3", 3, &[0., 0., 0., 5., 0., 0.])}}});
    assert_eq!(
        (gltf.mesh().triangle_count(), gltf.mesh().position(6)),
        (4, DVec3::new(6.0, 1.0, 4.0))
    );
}

#[test]
fn a_skin_is_placed_by_its_joints_and_not_by_its_node() {
    let mut gltf = Gltf::new();
    gltf.primitive()["attributes"]["JOINTS_0"] = gltf.floats("VEC4", 4, &[0.; 16]).into();
    gltf.primitive()["attributes"]["WEIGHTS_0"] = gltf.floats("VEC4", 4, &[1., 0., 0., 0.].repeat(4)).into();
    let bind = gltf.floats(
        "MAT4",
        16,
        &facepaint::glam::Mat4::from_translation([0.0, -1.0, 0.0].into()).to_cols_array(),
    );
    gltf.0["skins"] = json!([{"joints": [2], "inverseBindMatrices": bind}]);
    gltf.0["nodes"] = json!([{"mesh": 0, "skin": 0, "translation": [100, 0, 0]}, {"children": [2], "translation": [0, 0, 7]}, {"translation": [0, 3, 0]}]);
    assert_eq!(gltf.mesh().bounds().center(), DVec3::new(0.0, 2.0, 7.0));
}

#[test]
fn draco_and_meshopt_decode() {
    assert!((formats::load(fixture("draco_tetrahedron.gltf")).unwrap().volume() - 4.0 / 3.0).abs() < 1e-3);
    let mut gltf = Gltf::new();
    let packed = [
        (
            meshopt::encode_vertex_buffer(SQUARE.as_chunks::<3>().0).unwrap(),
            "ATTRIBUTES",
            12,
            4,
        ),
        (
            meshopt::encode_index_buffer(&[0, 1, 2, 0, 2, 3], 4).unwrap(),
            "TRIANGLES",
            2,
            6,
        ),
    ];
    let [positions, indices] = packed.map(|(bytes, mode, stride, count)| {
        let view = gltf.view(&bytes);
        let extension =
            json!({"buffer": view, "byteLength": bytes.len(), "mode": mode, "byteStride": stride, "count": count});
        gltf.0["bufferViews"][view]["extensions"] = json!({"EXT_meshopt_compression": extension});
        view
    });
    gltf.0["accessors"][0]["bufferView"] = positions.into();
    gltf.primitive()["indices"] = gltf
        .push(
            "accessors",
            json!({"bufferView": indices, "componentType": 5123, "type": "SCALAR", "count": 6}),
        )
        .into();
    gltf.primitive()["mode"] = json!(4);
    assert_eq!(gltf.mesh().area(), 4.0);
    gltf.0["bufferViews"][positions]["extensions"]["EXT_meshopt_compression"]["byteStride"] = json!(7);
    assert_mentions(gltf.refusal(), &["meshopt"]);
}

#[test]
fn uris_are_percent_decoded() {
    let folder = tempfile::tempdir().unwrap();
    let mut gltf = Gltf::new();
    std::fs::write(folder.path().join("ü b.bin"), bytemuck::cast_slice(&SQUARE)).unwrap();
    gltf.0["buffers"][0]["uri"] = json!("%C3%BC%20b.bin");
    std::fs::write(folder.path().join("a.gltf"), gltf.0.to_string()).unwrap();
    assert_eq!(formats::load(folder.path().join("a.gltf")).unwrap().area(), 4.0);
}

#[test]
fn what_cannot_be_read_truly_is_refused() {
    let changed = |pointer: &str, value: Value| {
        let mut gltf = Gltf::new();
        gltf.0["extensionsRequired"] = json!([]);
        *gltf.0.pointer_mut(pointer).unwrap() = value;
        gltf.refusal()
    };
    assert_mentions(changed("/asset/version", json!("1.0")), &["glTF 1.0"]);
    assert_mentions(
        changed("/extensionsRequired", json!(["X_new_geometry"])),
        &["X_new_geometry"],
    );
    assert_mentions(changed("/accessors/0/count", json!(5)), &["accessor 0", "5 items"]);
    assert_mentions(
        changed("/buffers/0/uri", json!("http://example.invalid/a.bin")),
        &["network"],
    );
    assert_mentions(changed("/nodes/0/mesh", json!(3)), &["mesh 3"]);
}

#[test]
fn integers_may_be_floats_and_an_invisible_node_keeps_only_its_ids() {
    let mut document: serde_json::Value =
        serde_json::from_slice(&std::fs::read(fixture("awkward/linear_grey.gltf")).unwrap()).unwrap();
    document["nodes"] = serde_json::json!([
        {"children": [1.0], "extensions": {"KHR_node_visibility": {"visible": false}}},
        {"mesh": 0.0, "translation": [0, 0, 1]},
        {"mesh": 0.0},
    ]);
    document["scenes"] = serde_json::json!([{"nodes": [0.0, 2.0]}]);
    document["extensionsRequired"] = serde_json::json!(["KHR_node_visibility"]);
    let editor = looking_down_on(parse("a.gltf", document.to_string()), 0.2, 0.1);
    let half = editor.mesh().triangle_count() as u32 / 2;
    assert!(editor.pick(CENTER).unwrap().triangle.0 >= half);
    assert!(
        facepaint::raster::triangle_ids(&editor.scene())
            .iter()
            .all(|&id| id < 0 || id as u32 >= half)
    );
}
