use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use facepaint::editor::{Command, Editor};
use facepaint::formats::{self, ImportedLabels};
use facepaint::glam::DVec3;
use facepaint::mesh::{Label, Mesh, TriangleId};

use crate::support::*;

const AWKWARD_NAME: &str = "=1+\"two\"\n<b>&'ü日本 end_header;#";

fn painted_ball() -> Editor {
    let mut editor = from_above(
        Shape::lumpy_ball(4)
            .moved(|point| point * 0.1 + DVec3::new(512_000.0, 4_100_000.015, 0.0))
            .mesh(),
    );
    editor
        .apply(Command::DefineLabel(
            Label(3),
            AWKWARD_NAME.repeat(5),
            "#01fe7f".parse().unwrap(),
        ))
        .unwrap();
    run(&mut editor, "triangles 5-40,100; label 1; triangles 41,43,191; hide 8");
    editor
}

fn export(editor: &mut Editor, folder: &Path, name: &str, flags: &str) -> PathBuf {
    run(editor, &format!("export '{}' {flags}", folder.join(name).display()));
    folder.join(name)
}

fn shown_colors(editor: &Editor) -> Vec<String> {
    let color = |triangle| match editor.paint().label(triangle) {
        Label::NONE => editor.mesh().color_at(triangle, DVec3::new(0.5, 0.3, 0.2)),
        label => editor.paint().palette().info(label).color,
    };
    editor
        .mesh()
        .triangle_ids()
        .map(|triangle| color(triangle).to_string())
        .collect()
}

fn model_xml(path: &Path) -> String {
    let mut xml = String::new();
    zip::ZipArchive::new(fs::File::open(path).unwrap())
        .unwrap()
        .by_name("3D/3dmodel.model")
        .unwrap()
        .read_to_string(&mut xml)
        .unwrap();
    xml
}

#[test]
fn order_precision_and_colours_survive_every_mesh_format() {
    let folder = tempfile::tempdir().unwrap();
    let mut editor = painted_ball();
    for (name, tolerance) in [("a.ply", 0.0), ("a b.obj", 0.0), ("a.3MF", 0.0), ("a.glb", 1e-7)] {
        let again = from_above(formats::load(export(&mut editor, folder.path(), name, "")).unwrap());
        assert_eq!(shown_colors(&again), shown_colors(&editor), "{name}");
        assert_eq!(again.mesh().warnings(), [""; 0], "{name}");
        for triangle in editor.mesh().triangle_ids() {
            assert_eq!(
                again.mesh().vertices(triangle),
                editor.mesh().vertices(triangle),
                "{name}"
            );
            assert!(
                again.mesh().corners(triangle)[0].distance(editor.mesh().corners(triangle)[0]) <= tolerance,
                "{name}"
            );
        }
    }
}

#[test]
fn our_ply_reopens_with_labels_and_palette_whole() {
    let folder = tempfile::tempdir().unwrap();
    let mut editor = painted_ball();
    let mut again = from_above(formats::load(export(&mut editor, folder.path(), "a.ply", "")).unwrap());
    assert_eq!(again.paint().labelling(), editor.paint().labelling());
    run(&mut again, "clear");
    assert!(shown_colors(&again).iter().all(|color| color == "#c4c7cc"));
}

#[test]
fn glb_keeps_textures_and_finely_mixed_paint() {
    let folder = tempfile::tempdir().unwrap();
    let mut speckled = from_above(Shape::square(40, 1.0, 0.0).mesh());
    run(
        &mut speckled,
        &format!(
            "triangles {}",
            (0..1600).map(|id| (2 * id).to_string()).collect::<Vec<_>>().join(",")
        ),
    );
    let mut textured = from_above(formats::load(fixture("awkward/windows_texture.obj")).unwrap());
    run(&mut textured, "triangles 1");
    for editor in [&mut speckled, &mut textured] {
        let again = from_above(formats::load(export(editor, folder.path(), "a.glb", "")).unwrap());
        assert_eq!(shown_colors(&again), shown_colors(editor));
    }
    assert_eq!(shown_colors(&textured)[0], "#20a040");
}

#[test]
fn stl_has_one_solid_per_label_even_if_names_clash() {
    let folder = tempfile::tempdir().unwrap();
    let mut editor = from_above(formats::cube());
    run(
        &mut editor,
        "label 1 'in let' #000000; triangles 0,7; label 2 in_let #ffffff; triangles 3",
    );
    let mesh = formats::load(export(&mut editor, folder.path(), "a.stl", "")).unwrap();
    let names: Vec<_> = [0, 9, 10, 11].map(|id| mesh.object_of(TriangleId(id)).unwrap()).into();
    assert_eq!(
        (names, mesh.volume()),
        (vec!["unpainted", "in_let", "in_let", "in_let_2"], 8.0)
    );
}

#[test]
fn slicers_get_their_slots_and_at_most_sixteen() {
    let folder = tempfile::tempdir().unwrap();
    let mut editor = from_above(Shape::square(4, 1.0, 0.0).mesh());
    (1..=16).for_each(|label| run(&mut editor, &format!("label {label}; triangles {label}")));
    let standard = model_xml(&export(&mut editor, folder.path(), "a.3mf", ""));
    let slicer = model_xml(&export(&mut editor, folder.path(), "b.3mf", "slicer"));
    let codes = |xml: &str, name: &str| {
        xml.split(name)
            .skip(1)
            .map(|rest| rest.split('"').nth(1).unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(
        codes(&standard, "slic3rpe:mmu_segmentation"),
        "4 8 0C 1C 2C 3C 4C 5C 6C 7C 8C 9C AC BC CC DC"
    );
    assert_eq!(
        (codes(&standard, "paint_color"), codes(&slicer, "paint_color")),
        (String::new(), codes(&standard, "mmu_segmentation"))
    );
    let error = try_run(
        &mut editor,
        &format!(
            "label 17; triangles 17; export '{}/c.3mf' slicer",
            folder.path().display()
        ),
    )
    .unwrap_err();
    assert_mentions(error, &["17 labels", "16"]);
    assert!(!folder.path().join("c.3mf").exists());
}

#[test]
fn an_stl_becomes_a_3mf_that_is_closed_by_its_indices() {
    let folder = tempfile::tempdir().unwrap();
    let stl = export(&mut from_above(formats::cube()), folder.path(), "a.stl", "");
    let mesh = formats::load(export(
        &mut from_above(formats::load(stl).unwrap()),
        folder.path(),
        "a.3mf",
        "",
    ))
    .unwrap();
    assert_eq!((mesh.vertex_count(), mesh.triangle_count()), (8, 12));
}

#[test]
fn label_files_round_trip_and_names_stay_text() {
    let folder = tempfile::tempdir().unwrap();
    let mut editor = painted_ball();
    for name in ["a.npy", "a.csv"] {
        let imported = formats::read_labels(&export(&mut editor, folder.path(), name, ""), 192).unwrap();
        assert_eq!(imported.labels, editor.paint().labelling().labels());
        assert_eq!(
            imported.names.get(&Label(3)).cloned(),
            (name == "a.csv").then(|| AWKWARD_NAME.repeat(5))
        );
        assert_mentions(
            formats::read_labels(&folder.path().join(name), 12).unwrap_err(),
            &["192 labels", "12 triangles"],
        );
    }
    assert_mentions(
        fs::read_to_string(folder.path().join("a.csv")).unwrap(),
        &["triangle,face,label,name\n0,0,0,\n", "5,5,3,\"'=1+\"\"two"],
    );
}

fn import(content: impl AsRef<[u8]>) -> facepaint::Result<Vec<u16>> {
    ImportedLabels::from_bytes(content.as_ref(), "labels".as_ref(), 3)
        .map(|found| found.labels.iter().map(|label| label.0).collect())
}

#[test]
fn tables_read_the_same_as_spreadsheets_save_them() {
    let tables = [
        "7\n0\n2",
        "7.0\r\n0.0\r\n\r\n2.000000000000000000e+00\r\n",
        "\u{feff}Name;Label;Triangle\r\n\"a;b\";2;2\r\nx;7,0;0\r\n;0;1\r\n;;\r\n",
        "sep=;\nMy labels\n\"triangle\";\"label\"\n0; 7\n1;0\n2;2\n",
        "face\tlabel\r0\t7\r0\t0\r1\t2\r",
    ];
    tables
        .iter()
        .for_each(|table| assert_eq!(import(table), Ok(vec![7, 0, 2]), "{table:?}"));
    assert_eq!(
        import(
            "label\n7\n0\n2\n"
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect::<Vec<_>>()
        ),
        Ok(vec![7, 0, 2])
    );
    for (table, words) in [
        ("1\n-1\n1", ["line 2", "-1"]),
        ("# ok\n#N/A\n1\n1", ["line 2", "#N/A"]),
        ("1\n1\n1.000", ["line 3", "ambiguous"]),
        ("triangle,label\n0,1\n0,1\n2,1", ["line 3", "twice"]),
        ("0,1\n1,1\n2,1", ["line 1", "header"]),
    ] {
        assert_mentions(import(table).unwrap_err(), &words);
    }
}

#[test]
fn a_guessed_encoding_is_reported_and_spares_the_rest() {
    let bytes = [b"label,name\n1,Gr\xfcn\n2,", "日本\n".as_bytes()].concat();
    let imported = ImportedLabels::from_bytes(&bytes, "labels".as_ref(), 2).unwrap();
    assert_eq!(imported.names.into_values().collect::<Vec<_>>(), ["Grün", "日本"]);
    assert_mentions(imported.warnings.concat(), &["Windows-1252"]);
}

#[test]
fn npy_of_any_number_type_imports() {
    let npy = |kind: &str, shape: &str, data: &[u8]| {
        let header = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': {shape}, }}\n");
        [
            b"\x93NUMPY\x01\x00",
            &[header.len() as u8, 0][..],
            header.as_bytes(),
            data,
        ]
        .concat()
    };
    assert_eq!(import(npy("|u1", "(3, 1)", &[7, 0, 2])), Ok(vec![7, 0, 2]));
    assert_eq!(
        import(npy(">i8", "(3,)", [7i64, 0, 2].map(i64::to_be_bytes).as_flattened())),
        Ok(vec![7, 0, 2])
    );
    assert_eq!(
        import(npy(
            "<f4",
            "(3,)",
            [7f32, 0.0, 2.0].map(f32::to_le_bytes).as_flattened()
        )),
        Ok(vec![7, 0, 2])
    );
    assert_mentions(import(npy("|i1", "(3,)", &[0, 255, 0])).unwrap_err(), &["item 1", "-1"]);
    assert_mentions(import(npy("|u1", "(3, 2)", &[0; 6])).unwrap_err(), &["(3, 2)"]);
}

#[test]
fn an_export_never_replaces_the_model_or_its_materials_unasked() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        (
            "model.obj",
            "mtllib other.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl a\nf 1 2 3\n",
        ),
        ("other.mtl", "newmtl a\nKd 1 0 0\n"),
    ];
    files
        .iter()
        .for_each(|(name, content)| fs::write(folder.path().join(name), content).unwrap());
    let mut editor = from_above(formats::load(folder.path().join("model.obj")).unwrap());
    for name in ["./model.obj", "other.obj"] {
        assert_mentions(
            try_run(&mut editor, &format!("export '{}/{name}'", folder.path().display())).unwrap_err(),
            &["would replace"],
        );
    }
    files
        .iter()
        .for_each(|(name, content)| assert_eq!(&fs::read_to_string(folder.path().join(name)).unwrap(), content));
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
    assert_mentions(
        fs::read_to_string(export(&mut editor, folder.path(), "model.obj", "overwrite")).unwrap(),
        &["usemtl unpainted_ff0000"],
    );
}

#[test]
fn lines_points_and_nan_triangles_export() {
    let folder = tempfile::tempdir().unwrap();
    let mut editor = from_above(parse(
        "a.obj",
        "v 0 0 0\nv 1 0 0\nv 0 1 0\nv nan 0 0\nf 1 2 4\nf 1 2 3\nl 1 2 3\np 1\n",
    ));
    for (name, counts) in [
        ("a.obj", [2, 2, 1]),
        ("a.glb", [2, 2, 1]),
        ("a.ply", [2, 2, 0]),
        ("a.stl", [1, 0, 0]),
        ("a.3mf", [1, 0, 0]),
    ] {
        let mesh: Mesh = formats::load(export(&mut editor, folder.path(), name, "")).unwrap();
        assert_eq!(
            (
                [mesh.triangle_count(), mesh.line_count(), mesh.point_count()],
                mesh.area()
            ),
            (counts, 0.5),
            "{name}"
        );
    }
}
