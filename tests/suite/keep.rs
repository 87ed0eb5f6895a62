//! `keep`: a copy of the model's own file in which only the labels differ.

use std::fs;
use std::io::{Cursor, Read};
use std::path::Path;

use facepaint::editor::Editor;
use facepaint::formats;
use facepaint::mesh::Color;
use fastrand::Rng;

use crate::formats::slicer::{archive, projects};
use crate::formats::vtp::mixed_cells;
use crate::own_labels::{NO_VERTEX_PROPERTY, names, strip_ply, values};
use crate::plain_export::{export, object_names, open};
use crate::support::*;

const QUADS: &str = "# by hand\r\nmtllib a.mtl\r\no strip\r\nv 0 0 0\r\nv 0 1 0\r\nv 1 0 0\r\nv 1 1 0\r\nv 2 0 0\r\nv 2 1 0\r\n\
    v 3 0 0\r\nv 3 1 0\r\nvt 0 0\r\nusemtl moss\r\ng left\r\nf 1/1 3/1 4/1 2/1\r\nf 3/1 5/1 \\\r\n 6/1 4/1\r\ng right\r\n\
    f 5/1 7/1 8/1 6/1\r\nl 1 2\r\n";

fn solids() -> String {
    let facet = |x| {
        format!(
            "  facet normal 0 0 1\n outer loop\nvertex {x} 0 0\nvertex {x}.5 0 0\nvertex {x} 1 0\nendloop\nendfacet\n"
        )
    };
    format!(
        "solid inlet\n{}{}endsolid inlet\nsolid wall\n{}{}endsolid\n",
        facet(0),
        facet(1),
        facet(2),
        facet(3)
    )
}

fn binary_ply(format: &str, to_bytes: fn(u32) -> [u8; 4]) -> Vec<u8> {
    let mut bytes = format!(
        "ply\nformat {format} 1.0\nelement vertex 6\nproperty int x\nproperty int y\nproperty int z\n\
        element face 4\nproperty uchar Label\nproperty list uchar int vertex_indices\nelement note 1\nproperty int n\nend_header\n"
    )
    .into_bytes();
    bytes.extend((0..6).flat_map(|vertex| [vertex / 2, vertex % 2, 0]).flat_map(to_bytes));
    for face in 0..4 {
        bytes.extend([face as u8, 3]);
        bytes.extend([face, face + 1, face + 2].into_iter().flat_map(to_bytes));
    }
    bytes.extend(to_bytes(77));
    bytes
}

fn textured(folder: &Path) -> Editor {
    fs::create_dir_all(folder.join("maps")).unwrap();
    fs::copy(fixture("awkward/maps/moss.png"), folder.join("maps/moss.png")).unwrap();
    fs::write(folder.join("a.mtl"), "newmtl moss\nmap_Kd maps/moss.png\n").unwrap();
    open(folder, "a.obj", QUADS)
}

fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let [prusa, bambu] = projects();
    let face_labels = ("property uchar label\n", ["1", "2", "2"]);
    vec![
        (
            "a.ply",
            strip_ply("comment label 2 roof\n", face_labels, NO_VERTEX_PROPERTY).into(),
        ),
        (
            "a.ply",
            strip_ply("", ("property float quality\n", ["0.5"; 3]), NO_VERTEX_PROPERTY).into(),
        ),
        ("a.ply", binary_ply("binary_little_endian", u32::to_le_bytes)),
        ("a.ply", binary_ply("binary_big_endian", u32::to_be_bytes)),
        ("a.vtp", mixed_cells().into()),
        ("a.3mf", prusa),
        ("a.3mf", bambu),
        ("a.stl", solids().into()),
        ("a.obj", QUADS.into()),
    ]
}

/// At each triangle's centre.
fn own_colors(editor: &Editor) -> Vec<String> {
    let color = |triangle| {
        editor
            .mesh()
            .color_at(triangle, facepaint::glam::DVec3::splat(1.0 / 3.0))
            .to_string()
    };
    editor.mesh().triangle_ids().map(color).collect()
}

fn members(bytes: &[u8]) -> Vec<String> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let read = |index| {
        let mut text = String::new();
        archive.by_index(index).unwrap().read_to_string(&mut text).unwrap();
        text
    };
    (0..zip::ZipArchive::new(Cursor::new(bytes)).unwrap().len())
        .map(read)
        .collect()
}

#[test]
fn without_an_edit_the_copy_is_the_same_bytes() {
    for (name, bytes) in samples() {
        let folder = tempfile::tempdir().unwrap();
        let copy = folder.path().join(format!("copy-{name}"));
        let (notes, _) = export(&mut open(folder.path(), name, &bytes), &copy, "keep");
        assert!(fs::read(&copy).unwrap() == bytes && notes.is_empty(), "{name}: {notes}");
    }
}

#[test]
fn random_edits_read_back_on_the_same_geometry_or_are_noted() {
    for (seed, (name, bytes)) in (0..).zip(samples().iter().cycle().take(90)) {
        let mut rng = Rng::with_seed(seed);
        let folder = tempfile::tempdir().unwrap();
        let mut editor = open(folder.path(), name, bytes);
        // The projects' other triangles are helpers.
        let count = if name.ends_with("3mf") {
            4
        } else {
            editor.mesh().triangle_count()
        };
        for _ in 0..rng.usize(1..4) {
            let first = rng.usize(..count) / 2 * 2;
            let label = rng.choice([0, 1, 3, 300]).unwrap();
            run(
                &mut editor,
                &format!("label {label}; triangles {first}-{}", (first + 1).min(count - 1)),
            );
        }
        let (notes, copy) = export(&mut editor, &folder.path().join(format!("copy-{name}")), "keep");
        assert_eq!(
            copy.mesh().fingerprint(),
            editor.mesh().fingerprint(),
            "{name}, seed {seed}"
        );
        if name.ends_with("stl") || name.ends_with("obj") {
            for (triangle, new) in object_names(copy.mesh()).into_iter().enumerate() {
                let old = object_names(editor.mesh())[triangle];
                let label = names(&editor)[triangle].replace(' ', "_");
                assert!(
                    if values(&editor)[triangle] == 0 {
                        new == old
                    } else {
                        new.contains(&label)
                    },
                    "{name}, seed {seed}"
                );
            }
        } else if !notes.contains("will read back") {
            assert_eq!(
                (values(&copy), names(&copy)),
                (values(&editor), names(&editor)),
                "{name}, seed {seed}"
            );
        }
    }
}

#[test]
fn a_ply_changes_one_number_widens_its_type_if_it_must_and_tells_of_a_divided_polygon() {
    let folder = tempfile::tempdir().unwrap();
    let original = strip_ply(
        "comment label 2 roof\n",
        ("property uchar label\n", ["1", "2", "2"]),
        NO_VERTEX_PROPERTY,
    );
    let mut editor = open(folder.path(), "a.ply", &original);
    let copy = folder.path().join("b.ply");
    let without_palette = || -> String {
        fs::read_to_string(&copy)
            .unwrap()
            .split_inclusive('\n')
            .filter(|line| !line.contains("facepaint"))
            .collect()
    };
    run(&mut editor, "label 7; triangles 0-1; rename 2 lid");
    assert_eq!(export(&mut editor, &copy, "keep").0, "");
    assert_eq!(
        without_palette(),
        original.replace("4 0 2 3 1 1", "4 0 2 3 1 7").replace("roof", "lid")
    );
    run(&mut editor, "label 700; triangles 0-2");
    assert_mentions(
        export(&mut editor, &copy, "keep").0,
        &["now int", "one label for each face, so 1 triangles"],
    );
}

#[test]
fn our_own_files_show_their_new_labels_in_their_colours() {
    for extension in ["ply", "vtp", "3mf"] {
        let folder = tempfile::tempdir().unwrap();
        let [first, second] = ["b", "c"].map(|stem| folder.path().join(format!("{stem}.{extension}")));
        let mut editor = open(folder.path(), "a.stl", solids());
        run(&mut editor, "label 1; triangles 0-1");
        let (_, mut ours) = export(&mut editor, &first, "");
        run(&mut ours, "label 0; triangles 0; label 2; triangles 1-2");
        let (_, copy) = export(&mut ours, &second, "keep");
        assert_eq!(values(&copy), [0, 2, 2, 0]);
        assert!(
            own_colors(&copy).iter().all(|color| *color == Color::PLAIN.to_string()),
            "{extension}"
        );
    }
}

#[test]
fn an_obj_keeps_its_lines_and_finds_its_textures_from_a_new_folder() {
    let folder = tempfile::tempdir().unwrap();
    let elsewhere = tempfile::tempdir().unwrap();
    let mut editor = textured(folder.path());
    fs::create_dir(elsewhere.path().join("maps")).unwrap();
    fs::write(elsewhere.path().join("maps/moss.png"), "another image").unwrap();
    run(&mut editor, "label 1 lid #ff0000; triangles 0-1");
    let (notes, copy) = export(&mut editor, &elsewhere.path().join("b.obj"), "keep");
    assert_mentions(notes, &["one material"]);
    let expected = QUADS
        .replace("a.mtl", "b.mtl")
        .replace("f 1/1", "g lid left\r\nusemtl label_1_lid\r\nf 1/1")
        .replace("f 3/1", "g left\r\nusemtl moss\r\nf 3/1");
    assert_eq!(fs::read_to_string(elsewhere.path().join("b.obj")).unwrap(), expected);
    let colors: Vec<String> = own_colors(&copy).into_iter().step_by(2).collect();
    assert_eq!(colors, ["#ff0000", "#20a040", "#20a040"]);
    assert_eq!(
        fs::read(elsewhere.path().join("maps/moss.png")).unwrap(),
        b"another image"
    );
}

#[test]
fn labels_from_objects_go_back_to_the_objects() {
    let folder = tempfile::tempdir().unwrap();
    for (mut editor, name, expected) in [
        (
            open(folder.path(), "a.stl", solids()),
            "b.stl",
            ["wall", "wall", "wall", "wall"],
        ),
        (
            textured(folder.path()),
            "b.obj",
            ["strip/right", "strip/right", "strip/left", "strip/left"],
        ),
    ] {
        run(&mut editor, "labels-from objects; label 2; triangles 0-1");
        let (_, copy) = export(&mut editor, &folder.path().join(name), "keep");
        assert_eq!(object_names(copy.mesh())[..4], expected);
    }
}

#[test]
fn a_binary_stl_becomes_text_in_the_same_order() {
    let folder = tempfile::tempdir().unwrap();
    let mut bytes = [&[0; 80][..], &3u32.to_le_bytes()].concat();
    for x in [0.1f32, 1.0, 2.0] {
        bytes.extend(
            [f32::NAN, 0.0, 1.0, x, 0.0, 0.0, x + 1.0, 0.0, 0.0, x, 1.0, 0.0]
                .into_iter()
                .flat_map(f32::to_le_bytes),
        );
        bytes.extend([0, 0]);
    }
    let mut editor = open(folder.path(), "a.stl", bytes);
    run(&mut editor, "label 1 lid #ff0000; triangles 1");
    let (notes, copy) = export(&mut editor, &folder.path().join("b.stl.gz"), "keep");
    assert_mentions(notes, &["the copy is text"]);
    export(&mut editor, &folder.path().join("c.stl"), "keep");
    assert_eq!(
        lines_with("facet", &folder.path().join("c.stl")),
        ["facet normal 0 0 1"; 3]
    );
    assert_eq!(object_names(copy.mesh()), ["unpainted", "lid", "unpainted"]);
    assert_eq!(copy.mesh().fingerprint(), editor.mesh().fingerprint());
}

#[test]
fn a_project_keeps_its_other_codes_and_members() {
    for (project, name) in projects().into_iter().zip(["slic3rpe:mmu_segmentation", "paint_color"]) {
        let folder = tempfile::tempdir().unwrap();
        let mut editor = open(folder.path(), "a.3mf", &project);
        run(&mut editor, "label 2; triangles 2");
        export(&mut editor, &folder.path().join("b.3mf"), "keep");
        let painted = |text: &String| text.replace(r#"custom_seam="4""#, &format!(r#"custom_seam="4" {name}="8""#));
        let without_namespace =
            |text: String| text.replace(r#" xmlns:slic3rpe="http://schemas.slic3r.org/3mf/2017/06""#, "");
        let copy = members(&fs::read(folder.path().join("b.3mf")).unwrap());
        assert!(
            copy.into_iter()
                .map(without_namespace)
                .eq(members(&project).iter().map(painted).map(without_namespace))
        );
    }
}

#[test]
fn different_paint_on_two_instances_is_noted() {
    let model = r#"<model><resources><object id="1"><mesh><vertices><vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/>
        <vertex x="0" y="1" z="0"/></vertices><triangles><triangle v1="0" v2="1" v3="2"/></triangles></mesh></object>
        </resources><build><item objectid="1"/><item objectid="1" transform="1 0 0 0 1 0 0 0 1 5 0 0"/></build></model>"#;
    let folder = tempfile::tempdir().unwrap();
    let mut editor = open(folder.path(), "a.3mf", archive(&[("3D/3dmodel.model", model)]));
    run(&mut editor, "label 2; triangles 1");
    let (notes, copy) = export(&mut editor, &folder.path().join("b.3mf"), "keep");
    assert_mentions(notes, &["instances", "1 triangles"]);
    assert_eq!(values(&copy), [2, 2]);
}

#[test]
fn keep_is_refused_for_another_format_a_changed_source_or_no_source() {
    let folder = tempfile::tempdir().unwrap();
    let mut editor = open(folder.path(), "a.stl", solids());
    let refusal = |editor: &mut Editor, name: &str, words: &str| {
        let error = try_run(
            editor,
            &format!("export '{}' {words}", folder.path().join(name).display()),
        )
        .unwrap_err();
        assert!(!folder.path().join(name).exists());
        error
    };
    assert_mentions(refusal(&mut editor, "b.ply", "keep"), &["should end in .stl"]);
    assert_mentions(refusal(&mut editor, "b.stl", "keep upright"), &["only labels"]);
    assert_mentions(
        refusal(&mut from_above(formats::cube()), "b.obj", "keep"),
        &["not opened from one"],
    );
    fs::write(folder.path().join("a.stl"), solids().replace("wall", "floor")).unwrap();
    assert_mentions(refusal(&mut editor, "b.stl", "keep"), &["has changed on disk"]);
}

#[test]
fn keep_counts_the_faces_that_the_reader_counts() {
    let vertices = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 0\nv 2 0 0\n";
    let facet = |x| format!("loop vertex {x} 0 0 vertex {x}.5 0 0 vertex {x} 1 0 end\n");
    for (name, content) in [
        ("a.obj", format!("{vertices}f\\\n1 2 3\nf 2 4 3\nf 2 5 4\n")),
        (
            "a.obj",
            format!("{vertices}\\\nf 1 2 3\nG C:\\parts\\\nf 2 \\\n4 \\\n3\nF 2 5 4\n"),
        ),
        (
            "a.stl",
            format!("solidone\n{}{}{}end solid\n", facet(0), facet(1), facet(2)),
        ),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let mut editor = open(folder.path(), name, &content);
        let copy = folder.path().join(format!("copy-{name}"));
        run(
            &mut editor,
            &format!("label 3 roof #ff0000; triangles 1; export {} keep", copy.display()),
        );

        let mesh = formats::load(copy).unwrap();
        let is_roof = |triangle| mesh.object_of(triangle).is_some_and(|name| name.contains("roof"));
        assert_eq!(
            mesh.triangle_ids().map(is_roof).collect::<Vec<_>>(),
            [false, true, false],
            "{content}"
        );
    }
}

#[test]
fn a_labels_group_ends_for_readers_that_ignore_objects() {
    let folder = tempfile::tempdir().unwrap();
    let text = "v 0 0 0\nv 1 0 0\nv 0 1 0\no base\nf 1 2 3\nf 1 2 3\no hat\nf 1 2 3\n";
    let mut editor = open(folder.path(), "a.obj", text);
    run(&mut editor, "label 1 inlet #ff0000; triangles 1");
    let (_, copy) = export(&mut editor, &folder.path().join("b.obj"), "keep");
    assert_eq!(object_names(copy.mesh()), ["base", "base/inlet", "hat"]);
    assert_eq!(
        lines_with("g ", &folder.path().join("b.obj")),
        ["g base", "g inlet", "g hat"]
    );
}

fn lines_with(start: &str, path: &Path) -> Vec<String> {
    fs::read_to_string(path)
        .unwrap()
        .lines()
        .filter(|line| line.starts_with(start))
        .map(str::to_owned)
        .collect()
}

#[test]
fn a_second_keep_takes_a_face_out_of_its_old_obj_group() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let mut editor = textured(folder.path());
    run(&mut editor, "label 1 'in let' #ff0000; triangles 0-3");
    let (_, mut first) = export(&mut editor, &path("b.obj"), "keep");
    assert_eq!(
        (values(&first), names(&first)[0].as_str()),
        (vec![1, 1, 1, 1, 0, 0], "in_let")
    );
    export(&mut first, &path("same.obj"), "keep");
    assert_eq!(fs::read(path("same.obj")).unwrap(), fs::read(path("b.obj")).unwrap());

    run(
        &mut first,
        "label 2 outlet #00ff00; triangles 0-1; label 0; triangles 2-3",
    );
    let (_, second) = export(&mut first, &path("c.obj"), "keep");
    assert_eq!(values(&second), [2, 2, 0, 0, 0, 0]);
    assert_eq!(
        lines_with("g ", &path("c.obj")),
        ["g left", "g outlet left", "g left", "g right"]
    );
    assert!(!fs::read_to_string(path("c.obj")).unwrap().contains("in_let"));
}

#[test]
fn a_second_keep_puts_an_erased_facet_back_into_its_own_solid() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let mut editor = open(folder.path(), "a.stl", solids());
    run(&mut editor, "label 3 lid #ff0000; triangles 1-2");
    let (notes, mut first) = export(&mut editor, &path("b.stl"), "keep");
    assert_mentions(notes, &["several solids have one name"]);
    assert_eq!(
        (values(&first), object_names(first.mesh())),
        (vec![0, 3, 3, 0], vec!["inlet", "lid", "lid", "wall"])
    );

    run(&mut first, "label 2 roof #00ff00; triangles 1; label 0; triangles 2");
    let (_, mut second) = export(&mut first, &path("c.stl"), "keep");
    assert_eq!(object_names(second.mesh()), ["inlet", "roof", "wall", "wall"]);
    run(&mut second, "clear");
    export(&mut second, &path("d.stl"), "keep");
    assert_eq!(fs::read_to_string(path("d.stl")).unwrap(), solids());
}

#[test]
fn labels_beyond_256_other_properties_are_read_and_kept_in_their_own() {
    let declarations: String = (0..300).map(|number| format!("property int p{number}\n")).collect();
    let row = format!("{}5", "0 ".repeat(300));
    let ply = strip_ply(
        "",
        (&(declarations + "property int label\n"), [&row; 3]),
        NO_VERTEX_PROPERTY,
    );
    let arrays: String = (0..300)
        .map(|number| format!(r#"<DataArray type="Int32" Name="p{number}">0 0</DataArray>"#))
        .collect();
    let vtp = crate::formats::vtp::two_cells(&(arrays + r#"<DataArray type="Int32" Name="Label">5 5</DataArray>"#));
    for (extension, content) in [("ply", ply), ("vtp", vtp)] {
        let folder = tempfile::tempdir().unwrap();
        let mut editor = open(folder.path(), &format!("a.{extension}"), content);
        assert_eq!(values(&editor)[0], 5);
        run(&mut editor, "triangles 0-1");
        let path = folder.path().join(format!("b.{extension}"));
        assert_eq!(values(&export(&mut editor, &path, "keep").1)[0], 1);
        assert!(!fs::read_to_string(path).unwrap().contains("facepaint_label"));
    }
}

#[test]
fn nan_in_a_property_is_unpainted_and_stays_nan() {
    let folder = tempfile::tempdir().unwrap();
    let ply = |classes| strip_ply("", ("property float class\n", classes), NO_VERTEX_PROPERTY);
    let mut editor = open(folder.path(), "a.ply", ply(["2.0", "nan", "3"]));
    run(&mut editor, "labels-from property class");
    assert_eq!(painted(&editor), [0, 1, 4, 5]);
    notes_in(
        folder.path(),
        &mut editor,
        "label 0; triangles 4-5; export ./b.ply keep",
    );
    assert_eq!(
        lines_with("4 ", &folder.path().join("b.ply")),
        ["4 0 2 3 1 2.0", "4 2 4 5 3 nan", "4 4 6 7 5 nan"]
    );

    let mut with_class_0 = open(folder.path(), "c.ply", ply(["0", "nan", "3"]));
    run(&mut with_class_0, "labels-from property class");
    assert_eq!(values(&with_class_0), [0, 0, -1, -1, 3, 3]);
}
