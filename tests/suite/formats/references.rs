//! Material libraries and textures beside a model.

use std::fs;

use facepaint::formats;
use facepaint::glam::DVec3;
use facepaint::mesh::{Mesh, TriangleId};

use super::gltf::four_colors_png;
use crate::support::*;

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0.25 0.75\nusemtl a\nf 1/1 2/1 3/1\n";

fn load_among(files: &[(&str, &str)]) -> Mesh {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("Maps")).unwrap();
    fs::write(folder.path().join("Maps/four colours.png"), four_colors_png()).unwrap();
    files
        .iter()
        .for_each(|(name, content)| fs::write(folder.path().join(name), content).unwrap());
    formats::load(folder.path().join(files[0].0)).unwrap()
}

fn color(mesh: &Mesh) -> String {
    mesh.color_at(TriangleId(0), DVec3::X).to_string()
}

fn with_library(statements: &str) -> Mesh {
    load_among(&[
        ("a.obj", &format!("mtllib a.mtl\n{TRIANGLE}")),
        ("a.mtl", &format!("newmtl a\n{statements}")),
    ])
}

#[test]
fn libraries_take_the_spellings_that_exporters_use() {
    for (statements, want) in [
        ("Kd 0.5", "#808080"),
        ("KD 1,0 0,4 0 # orange\nKs\nillum x", "#ff6600"),
        ("Kd 0 0 0\nmap_Kd maps\\FOUR COLOURS.PNG", "#ff0000"),
        (
            "map_Kd -bm 1 -o 0.5 0 0 -clamp on C:\\Users\\x\\Maps\\four colours.png",
            "#00ff00",
        ),
        ("map_Kd -s 3 1 \"Maps/four colours.png\"", "#00ff00"),
    ] {
        let mesh = with_library(statements);
        assert_eq!(
            (color(&mesh).as_str(), mesh.warnings()),
            (want, &[][..]),
            "{statements}"
        );
    }
    let two = load_among(&[
        ("a.obj", &format!("mtllib x.mtl y z.mtl\n{TRIANGLE}")),
        ("x.mtl", "newmtl b\n"),
        ("y z.mtl", "newmtl a\nKd 0 0 1"),
    ]);
    assert_eq!(color(&two), "#0000ff");
}

#[test]
fn a_lone_tr_1_is_opaque() {
    assert!(
        looking_down_on(with_library("Kd 1 0 0\nTr 1"), 0.2, 0.2)
            .pick(CENTER)
            .is_some()
    );
}

#[test]
fn ply_finds_its_texture_file() {
    let ply = "ply\nformat ascii 1.0\ncomment TextureFile Maps/four colours.png\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\nelement face 1\nproperty list uchar int vertex_indices\nproperty list uchar float texcoord\nend_header\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2 6 0.75 0.75 0 0 0 0\n";
    assert_eq!(color(&load_among(&[("a.ply", ply)])), "#00ff00");
}

#[test]
fn only_regular_local_files_are_read() {
    for (reference, cause) in [
        ("https://example.invalid/a.png", "network"),
        ("Maps", "folder"),
        ("a.mtl", "not a readable"),
        ("gone\x1b[2J.png", "gone\\u{1b}"),
    ] {
        assert_mentions(
            with_library(&format!("map_Kd {reference}")).warnings().concat(),
            &[cause],
        );
    }
    #[cfg(unix)]
    assert_mentions(
        with_library("map_Kd /dev/zero").warnings().concat(),
        &["not a regular file"],
    );
}

#[test]
fn names_in_legacy_code_pages_are_read_and_their_files_found() {
    use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251};
    for (code_page, name) in [
        (GBK, "石墙"),
        (SHIFT_JIS, "表の壁"),
        (WINDOWS_1251, "стена"),
        (EUC_KR, "돌담"),
        (BIG5, "石牆"),
    ] {
        // The code page shows either in the library's name, or only in the image's.
        for library in [name, "plain"] {
            let folder = tempfile::tempdir().unwrap();
            let write =
                |file: &str, text: String| fs::write(folder.path().join(file), code_page.encode(&text).0).unwrap();
            write(
                "a.obj",
                format!("mtllib {library}.mtl\ng {name}\nv -1 -1 0\nv 1 -1 0\nv 0 1 0\nusemtl {name}\nf 1 2 3\n"),
            );
            write(&format!("{library}.mtl"), format!("newmtl {name}\nmap_Kd {name}.png\n"));
            fs::copy(
                fixture("awkward/maps/moss.png"),
                folder.path().join(format!("{name}.png")),
            )
            .unwrap();
            let editor = from_above(formats::load(folder.path().join("a.obj")).unwrap());
            let hit = editor.pick(CENTER).unwrap();
            assert_eq!(
                (editor.mesh().object_of(hit.triangle), hit.color.to_string().as_str()),
                (Some(name), "#20a040")
            );
        }
    }
    for (code_page, names) in [
        (GBK, ["入口边界", "墙壁和地面"]),
        (SHIFT_JIS, ["入口の境界", "かべ"]),
        (WINDOWS_1251, ["вход", "стена"]),
    ] {
        let table = format!("label;name\n1;{}\n2;{}\n", names[0], names[1]);
        let imported = formats::ImportedLabels::from_bytes(&code_page.encode(&table).0, "a.csv".as_ref(), 2).unwrap();
        assert_eq!(imported.names.into_values().collect::<Vec<_>>(), names);
        let solid = format!(
            "solid {0}\nfacet\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendfacet\nendsolid\n",
            names[0]
        );
        let mesh = parse("a.stl", code_page.encode(&solid).0);
        assert_eq!(mesh.object_of(facepaint::mesh::TriangleId(0)), Some(names[0]));
    }
}

#[test]
fn an_images_alpha_is_opacity_only_with_map_d() {
    let folder = tempfile::tempdir().unwrap();
    image::RgbaImage::from_pixel(1, 1, image::Rgba([200, 30, 30, 0]))
        .save(folder.path().join("a.png"))
        .unwrap();
    fs::write(
        folder.path().join("a.obj"),
        "mtllib a.mtl\nv -1 -1 0\nv 1 -1 0\nv 0 1 0\nusemtl a\nf 1 2 3\n",
    )
    .unwrap();
    for (more, color) in [("", Some("#c81e1e")), ("d 0.5", Some("#c81e1e")), ("map_d a.png", None)] {
        fs::write(folder.path().join("a.mtl"), format!("newmtl a\nmap_Kd a.png\n{more}\n")).unwrap();
        let hit = from_above(formats::load(folder.path().join("a.obj")).unwrap()).pick(CENTER);
        assert_eq!(hit.map(|hit| hit.color.to_string()).as_deref(), color, "{more}");
    }
}
