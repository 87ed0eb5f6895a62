//! What a plain export keeps of a model that already holds work, and what it says of the rest.

use std::fs;
use std::path::Path;

use facepaint::editor::Editor;
use facepaint::formats;
use facepaint::glam::DVec3;
use facepaint::mesh::{Mesh, TriangleId};
use serde_json::{Value, json};

use crate::formats::slicer::{assert_is_the_project, projects};
use crate::own_labels::{NO_VERTEX_PROPERTY, names, strip_ply, values};
use crate::support::*;

pub fn open(folder: &Path, name: &str, content: impl AsRef<[u8]>) -> Editor {
    fs::write(folder.join(name), content).unwrap();
    looking_down_on(formats::load(folder.join(name)).unwrap(), 2.0, 2.0)
}

/// Returns the notes, and the file as it reads back.
#[track_caller]
pub fn export(editor: &mut Editor, path: &Path, words: &str) -> (String, Editor) {
    let outcome = editor
        .apply(format!("export '{}' {words}", path.display()).parse().unwrap())
        .unwrap();
    (
        outcome.notes.join("\n"),
        looking_down_on(formats::load(path).unwrap(), 2.0, 2.0),
    )
}

pub fn object_names(mesh: &Mesh) -> Vec<&str> {
    mesh.triangle_ids()
        .map(|triangle| mesh.object_of(triangle).unwrap_or_default())
        .collect()
}

/// Every triangle has vertices of its own.
fn boxes_as_obj(corners: &[(&str, DVec3)]) -> String {
    let cube = formats::cube();
    let mut obj = String::new();
    for (name, shift) in corners {
        obj += &format!("g {name}\n");
        for triangle in cube.triangle_ids() {
            obj.extend(
                cube.corners(triangle)
                    .map(|at| at + shift)
                    .map(|at| format!("v {} {} {}\n", at.x, at.y, at.z)),
            );
            obj += "f -3 -2 -1\n";
        }
    }
    obj
}

fn is_closed_by_its_indices(mesh: &Mesh) -> bool {
    let edges = mesh
        .triangle_ids()
        .map(|t| mesh.vertices(t))
        .flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]);
    let edges: std::collections::HashSet<_> = edges.collect();
    edges.len() == 3 * mesh.triangle_count() && edges.iter().all(|&(from, to)| edges.contains(&(to, from)))
}

#[test]
fn what_we_write_reopens_with_its_labels_palette_and_values() {
    let folder = tempfile::tempdir().unwrap();
    let signed = strip_ply(
        "comment label 0 low wall\n",
        ("property int label\n", ["-1", "0", "100000"]),
        NO_VERTEX_PROPERTY,
    );
    let mut many = from_above(Shape::square(40, 1.0, 0.0).mesh());
    for label in 1..=20 {
        let ids: Vec<String> = (0..100).map(|step| (step * 31 + label).to_string()).collect();
        run(&mut many, &format!("label {label}; triangles {}", ids.join(",")));
    }
    for mut editor in [open(folder.path(), "signed.ply", signed), many] {
        run(&mut editor, "label 3 'a <lid> é' #01fe7f; triangles 1; hide 3");
        for extension in ["ply", "glb", "3mf", "vtp"] {
            let (_, mut again) = export(&mut editor, &folder.path().join("out").with_extension(extension), "");
            assert_eq!(again.paint().labelling(), editor.paint().labelling(), "{extension}");
            run(&mut again, "clear");
            assert_eq!(
                again.mesh().color_at(TriangleId(1), DVec3::X).to_string(),
                "#c4c7cc",
                "{extension}"
            );
        }
    }
}

#[test]
fn a_lossy_export_says_what_it_leaves_out_and_points_to_keep() {
    let folder = tempfile::tempdir().unwrap();
    let ply = strip_ply(
        "comment by a scanner\n",
        ("property int room\n", ["1", "2", "3"]),
        ("property float quality\n", ["0.5"; 8]),
    );
    let (notes, mut again) = export(&mut open(folder.path(), "a.ply", ply), &folder.path().join("b.ply"), "");
    assert_mentions(&notes, &["polygons", "'room'", "'quality'", "comments", "'keep'"]);
    assert_eq!(notes.lines().count(), 1);
    assert_eq!(export(&mut again, &folder.path().join("c.ply"), "").0, "");
}

#[test]
fn stl_keeps_its_own_solids_in_ascii_and_obj_has_a_group_for_each_label() {
    let folder = tempfile::tempdir().unwrap();
    let facet = "facet\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendfacet\n".repeat(2);
    let mut editor = open(
        folder.path(),
        "a.stl",
        format!("solid wall\n{facet}endsolid\nsolid Tür\n{facet}endsolid\n"),
    );
    run(
        &mut editor,
        "label 1 'Einlaß 1' #ff0000; triangles 0; label 2 wall #00ff00; triangles 2",
    );
    let (_, stl) = export(&mut editor, &folder.path().join("b.stl"), "");
    assert_eq!(object_names(stl.mesh()), ["wall", "wall", "Tur", "Einlass_1"]);
    let (_, obj) = export(&mut editor, &folder.path().join("b.obj"), "");
    assert_eq!(object_names(obj.mesh()), ["Einlaß_1", "wall", "wall", "Tür"]);
}

#[test]
fn a_3mf_keeps_objects_apart_and_closes_each_even_where_they_touch() {
    let folder = tempfile::tempdir().unwrap();
    for shift in [
        DVec3::X * 5.0,
        DVec3::X * 2.0,
        DVec3::new(2.0, 2.0, 0.0),
        DVec3::splat(2.0),
    ] {
        let mut editor = open(
            folder.path(),
            "a.obj",
            boxes_as_obj(&[("tray", DVec3::ZERO), ("cover", shift)]),
        );
        let (_, again) = export(&mut editor, &folder.path().join("b.3mf"), "");
        assert_eq!(
            (again.mesh().vertex_count(), object_names(again.mesh())),
            (16, object_names(editor.mesh()))
        );
        assert!(is_closed_by_its_indices(again.mesh()), "{shift}");
    }
    let patches = boxes_as_obj(&[("wall", DVec3::ZERO)]).replacen("f -3 -2 -1\n", "f -3 -2 -1\ng inlet\n", 1);
    let (notes, again) = export(
        &mut open(folder.path(), "a.obj", patches),
        &folder.path().join("b.3mf"),
        "",
    );
    assert!(is_closed_by_its_indices(again.mesh()));
    assert_mentions(notes, &["share edges"]);
}

#[test]
fn a_projects_helpers_are_left_out_and_its_filaments_stay() {
    let folder = tempfile::tempdir().unwrap();
    for project in projects() {
        let mut editor = open(folder.path(), "a.3mf", project);
        let (notes, again) = export(&mut editor, &folder.path().join("b.3mf"), "slicer");
        assert_mentions(notes, &["helper volumes", "settings", "seams", "'keep'"]);
        assert_is_the_project(&again);
        for name in ["b.3mf", "b.stl", "b.obj", "b.glb"] {
            assert_eq!(
                export(&mut editor, &folder.path().join(name), "")
                    .1
                    .mesh()
                    .triangle_count(),
                4,
                "{name}"
            );
        }
    }
}

#[test]
fn unit_and_up_axis_are_converted_between_gltf_and_3mf_and_otherwise_on_request() {
    let folder = tempfile::tempdir().unwrap();
    let size = |editor: &Editor| {
        (editor.mesh().bounds().max - editor.mesh().bounds().min)
            .as_vec3()
            .to_array()
    };
    let mut post = open(
        folder.path(),
        "a.obj",
        Shape::lumpy_ball(1)
            .moved(|at| at.signum() * DVec3::new(1.0, 5.0, 2.0))
            .obj(),
    );
    let mut as_it_is = export(&mut post, &folder.path().join("a.glb"), "");
    assert_mentions(&as_it_is.0, &["10 m across"]);
    let (_, mut print) = export(&mut as_it_is.1, &folder.path().join("b.3mf"), "");
    assert_eq!(
        (size(&print), print.mesh().unit()),
        ([2000.0, 4000.0, 10_000.0], Some("millimeter"))
    );
    assert_eq!(
        size(&export(&mut print, &folder.path().join("c.glb"), "").1),
        [2.0, 10.0, 4.0]
    );
    assert_eq!(
        size(&export(&mut post, &folder.path().join("d.stl"), "").1),
        [2.0, 10.0, 4.0]
    );
    let (_, upright) = export(&mut post, &folder.path().join("d.stl"), "height 50");
    assert_eq!(
        (size(&upright), upright.mesh().volume().round()),
        ([10.0, 20.0, 50.0], 10_000.0)
    );
}

#[test]
fn glb_keeps_node_names_other_maps_and_jpeg_bytes() {
    let folder = tempfile::tempdir().unwrap();
    image::RgbImage::from_pixel(4, 4, image::Rgb([200, 30, 30]))
        .save(folder.path().join("a.jpg"))
        .unwrap();
    image::RgbImage::from_pixel(2, 2, image::Rgb([128, 128, 255]))
        .save(folder.path().join("n.png"))
        .unwrap();
    let floats = [
        0f32, 0.0, 0.0, 9.0, 0.0, 0.0, 0.0, 9.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0,
    ];
    fs::write(folder.path().join("a.bin"), floats.map(f32::to_le_bytes).as_flattened()).unwrap();
    let accessor = |offset: u32, shape: &str| json!({"bufferView": 0, "byteOffset": offset, "componentType": 5126, "count": 3, "type": shape});
    let document = json!({
        "asset": {"version": "2.0"},
        "nodes": [{"name": "car", "children": [1, 2]}, {"name": "door", "mesh": 0}, {"name": "roof", "mesh": 0, "translation": [0, 0, -1]}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "material": 0}]}],
        "materials": [{"name": "lacquer", "pbrMetallicRoughness": {"baseColorTexture": {"index": 1}, "roughnessFactor": 0.25},
            "normalTexture": {"index": 0}, "occlusionTexture": {"index": 0, "texCoord": 1}}],
        "textures": [{"source": 1}, {"source": 0}],
        "images": [{"uri": "a.jpg"}, {"uri": "n.png"}],
        "accessors": [accessor(0, "VEC3"), accessor(36, "VEC2")],
        "bufferViews": [{"buffer": 0, "byteLength": 60}],
        "buffers": [{"uri": "a.bin", "byteLength": 60}],
    });
    let mut editor = open(folder.path(), "a.gltf", document.to_string());
    run(&mut editor, "triangles 1");
    let (notes, again) = export(&mut editor, &folder.path().join("b.glb"), "");
    assert_mentions(notes, &["other texture coordinates"]);
    assert_eq!(
        (object_names(again.mesh()), values(&again)),
        (vec!["door", "roof"], vec![0, 1])
    );
    assert_eq!(again.mesh().nodes_above(TriangleId(1))[0].name, "car");
    assert_eq!(again.pick(CENTER).unwrap().color, editor.pick(CENTER).unwrap().color);

    let glb = fs::read(folder.path().join("b.glb")).unwrap();
    for image in ["a.jpg", "n.png"] {
        let bytes = fs::read(folder.path().join(image)).unwrap();
        assert!(glb.windows(bytes.len()).any(|window| window == bytes), "{image}");
    }
    let written: Value = serde_json::Deserializer::from_slice(&glb[20..])
        .into_iter()
        .next()
        .unwrap()
        .unwrap();
    let material = &written["materials"][0];
    assert!(
        material["name"] == "lacquer"
            && material["normalTexture"].is_object()
            && material["occlusionTexture"].is_null()
    );
    assert_eq!(material["pbrMetallicRoughness"]["roughnessFactor"], 0.25);
}

#[test]
fn no_group_or_solid_begins_like_a_number() {
    let folder = tempfile::tempdir().unwrap();
    let mut editor = open(folder.path(), "a.obj", Shape::square(1, 1.0, 0.0).obj());
    run(
        &mut editor,
        "label 1 +x #ff0000; triangles 0; label 2 3rd #00ff00; triangles 1",
    );
    for (name, words) in [("b.obj", ""), ("c.obj", "keep"), ("b.stl", "")] {
        assert_eq!(
            object_names(export(&mut editor, &folder.path().join(name), words).1.mesh()),
            ["_+x", "_3rd"]
        );
    }
}

#[test]
fn a_coordinate_system_that_is_left_out_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let obj = format!("# 3D Slicer output. SPACE=LPS\n{}", Shape::square(1, 1.0, 0.0).obj());
    let stl = "solid SPACE=RAS\nfacet\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendfacet\nendsolid\n";
    for (name, content, mark) in [("a.obj", obj.as_str(), "SPACE=LPS"), ("a.stl", stl, "SPACE=RAS")] {
        assert_mentions(
            export(
                &mut open(folder.path(), name, content),
                &folder.path().join("b.ply"),
                "",
            )
            .0,
            &[mark],
        );
    }
}

#[test]
fn join_gives_an_stl_shared_vertices_and_keeps_the_order() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let (_, mut loose) = export(&mut from_above(Shape::square(3, 1.0, 0.0).mesh()), &path("a.stl"), "");
    run(&mut loose, "label 2; triangles 3-7");
    for name in ["b.ply", "b.vtp", "b.obj"] {
        assert_mentions(export(&mut loose, &path(name), "").0, &["'join'"]);
        let (notes, joined) = export(&mut loose, &path(name), "join");
        assert!(
            !notes.contains("'join'") && joined.mesh().vertex_count() == 16 && values(&joined) == values(&loose),
            "{name}"
        );
        assert!(
            loose
                .mesh()
                .triangle_ids()
                .all(|id| joined.mesh().corners(id) == loose.mesh().corners(id))
        );
    }
    notes_in(folder.path(), &mut loose, "export ./b.txt per-vertex join");
    assert_eq!(fs::read_to_string(path("b.txt")).unwrap().lines().count(), 16);
}

#[test]
fn scale_multiplies_the_coordinates_of_every_mesh_format() {
    let folder = tempfile::tempdir().unwrap();
    let mut cube = from_above(formats::cube());
    for extension in ["stl", "obj", "ply", "vtp", "glb", "3mf"] {
        let (_, small) = export(&mut cube, &folder.path().join(format!("a.{extension}")), "scale 0.25");
        assert_eq!(small.mesh().bounds().max, DVec3::splat(0.25), "{extension}");
    }
    for words in ["scale 0", "scale -1", "scale 2 height 3"] {
        assert_mentions(
            try_run(&mut cube, &format!("export a.stl {words}")).unwrap_err(),
            &["scale"],
        );
    }
}

#[test]
fn only_and_each_write_the_labels_own_triangles() {
    let folder = tempfile::tempdir().unwrap();
    let load = |name: &str| formats::load(folder.path().join(name)).unwrap();
    let mut editor = from_above(Shape::square(2, 1.0, 0.0).mesh());
    run(
        &mut editor,
        "label 1 'in/let' #ff0000; triangles 0-1; label 2 IN_LET #00ff00; triangles 7",
    );
    notes_in(
        folder.path(),
        &mut editor,
        "export ./two.ply only 1,2; export ./part.obj.gz each",
    );
    assert_eq!(
        (load("two.ply").triangle_count(), load("two.ply").vertex_count()),
        (3, 6)
    );
    assert_eq!(
        ["part-in_let.obj.gz", "part-IN_LET_2.obj.gz"].map(|name| load(name).area()),
        [1.0, 0.5]
    );

    // The border of finer paint is cut into the mesh.
    notes_in(
        folder.path(),
        &mut editor,
        "detail 0.01; label 3; band x 0.25,0.5; export ./stripe.stl only 3",
    );
    assert!((load("stripe.stl").area() - 0.5).abs() < 0.01);
    assert_mentions(
        try_run(&mut editor, "export a.stl only 9").unwrap_err(),
        &["no triangle has label 9"],
    );
    assert_mentions(try_run(&mut editor, "export a.csv each").unwrap_err(), &["'each'"]);
}

#[test]
fn a_ply_can_have_its_labels_and_their_colours_on_its_vertices() {
    let folder = tempfile::tempdir().unwrap();
    let mut editor = from_above(Shape::square(1, 1.0, 0.0).with(Shape::square(1, 1.0, 1.0)).mesh());
    run(&mut editor, "label 4 lid #102030; triangles 2-3");
    let (_, again) = export(&mut editor, &folder.path().join("a.ply"), "per-vertex");
    assert_eq!((values(&again), names(&again)), (values(&editor), names(&editor)));
    let bytes = fs::read(folder.path().join("a.ply")).unwrap();
    assert_mentions(
        String::from_utf8_lossy(&bytes),
        &["property int label\nelement face", "\x10\x20\x30\x04\0\0\0"],
    );
}

#[test]
fn what_a_gltf_says_about_its_parts_and_its_author_is_named_when_it_is_lost() {
    let folder = tempfile::tempdir().unwrap();
    let gltf = r#"{"asset": {"version": "2.0", "copyright": "CC-BY"}, "nodes": [{"mesh": 0, "extras": {"id": 5}}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "_FEATURE_ID_0": 0}}]}],
        "accessors": [{"componentType": 5126, "count": 3, "type": "VEC3"}]}"#;
    let (notes, mut again) = export(
        &mut open(folder.path(), "a.gltf", gltf),
        &folder.path().join("b.glb"),
        "",
    );
    assert_mentions(notes, &["copyright", "feature ids", "extras"]);
    assert_eq!(export(&mut again, &folder.path().join("c.glb"), "").0, "");
}
