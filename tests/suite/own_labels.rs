//! The labels that a model's file holds, and the values that stand for them.

use std::fs;

use facepaint::editor::Editor;
use facepaint::glam::DVec3;
use facepaint::mesh::{Label, LabelSource};
use facepaint::{formats, paint};

use crate::support::*;

/// Three quads in a row. `face` and `vertex` are a property's declaration and its values.
pub fn strip_ply(comments: &str, face: (&str, [&str; 3]), vertex: (&str, [&str; 8])) -> String {
    let vertices: String = (0..8)
        .map(|v| format!("{} {} 0 {}\n", v / 2, v % 2, vertex.1[v]))
        .collect();
    let faces: String = (0..3)
        .map(|f| format!("4 {} {} {} {} {}\n", 2 * f, 2 * f + 2, 2 * f + 3, 2 * f + 1, face.1[f]))
        .collect();
    format!(
        "ply\nformat ascii 1.0\n{comments}element vertex 8\nproperty float x\nproperty float y\nproperty float z\n{}\
        element face 3\nproperty list uchar int vertex_indices\n{}end_header\n{vertices}{faces}",
        vertex.0, face.0
    )
}

pub const NO_VERTEX_PROPERTY: (&str, [&str; 8]) = ("", [""; 8]);

pub fn values(editor: &Editor) -> Vec<i64> {
    let labelling = editor.paint().labelling();
    labelling
        .labels()
        .iter()
        .map(|&label| labelling.palette().value(label))
        .collect()
}

pub fn names(editor: &Editor) -> Vec<String> {
    let labelling = editor.paint().labelling();
    labelling
        .labels()
        .iter()
        .map(|&label| labelling.palette().info(label).name)
        .collect()
}

fn signed_strip() -> Editor {
    let ply = strip_ply(
        "comment label 0 low wall\n",
        ("property int LABEL\n", ["-1", "0", "100000"]),
        NO_VERTEX_PROPERTY,
    );
    from_above(parse("a.ply", ply))
}

#[test]
fn minus_one_is_unpainted_and_then_zero_and_large_values_are_classes() {
    let mut editor = signed_strip();
    assert_eq!(
        (values(&editor), painted(&editor)),
        (vec![-1, -1, 0, 0, 100_000, 100_000], vec![2, 3, 4, 5])
    );
    assert_eq!(names(&editor)[2..5], ["low wall", "low wall", "label 100000"]);
    run(
        &mut editor,
        "label =0; triangles 0; label 0; triangles 5; label 9; rest",
    );
    assert_eq!(values(&editor), [0, 9, 0, 0, 100_000, 9]);
}

#[test]
fn only_paint_with_values_is_saved_as_version_2() {
    let mut editor = signed_strip();
    let saved = paint::encode(editor.mesh(), editor.paint().labelling());
    assert_eq!(saved, fs::read_to_string(fixture("strip.v2.paint.json")).unwrap());
    assert_eq!(
        &paint::decode(saved.as_bytes(), "p".as_ref(), editor.mesh()).unwrap(),
        editor.paint().labelling()
    );
    let later = saved.replace(r#"["values"]"#, r#"["values","other"]"#);
    assert_mentions(
        paint::decode(later.as_bytes(), "p".as_ref(), editor.mesh()).unwrap_err(),
        &["newer"],
    );

    run(&mut editor, "remove 65534; unlabelled 0");
    assert_mentions(
        paint::encode(editor.mesh(), editor.paint().labelling()),
        &[r#""version":1,"triangles""#],
    );
    run(&mut editor, "undo; undo");
    assert_eq!(editor.paint().labelling(), signed_strip().paint().labelling());
}

#[test]
fn vertex_labels_and_other_properties_become_labels() {
    let vertex = (
        "property ushort label\nproperty float quality\n",
        ["2 0.5", "2 0", "2 0", "2 0", "7 0", "2 0", "7 0", "7 0"],
    );
    let mut editor = from_above(parse(
        "a.ply",
        strip_ply("", ("property float object_id\n", ["5", "0", "6.0"]), vertex),
    ));
    assert_eq!(values(&editor), [2, 2, 2, 2, 7, 7]);
    let property = |name: &str| LabelSource::Property(name.into());
    assert_eq!(
        editor.mesh().label_sources(),
        [property("label"), property("object_id")]
    );
    run(&mut editor, "labels-from property Object_ID");
    assert_eq!(values(&editor), [5, 5, 0, 0, 6, 6]);
    assert_mentions(
        try_run(&mut editor, "labels-from property quality").unwrap_err(),
        &["label, object_id"],
    );
    run(&mut editor, "undo");
    assert!(!editor.has_unsaved_paint());
}

#[test]
fn face_colours_are_the_labels_own_only_if_they_tell_them_apart() {
    let declared = "property int label\nproperty uchar red\nproperty uchar green\nproperty uchar blue\n";
    for (rows, color) in [
        (["1 9 9 9", "2 0 0 200", "1 9 9 9"], "#090909"),
        (["1 9 9 9", "2 9 9 9", "1 9 9 9"], "#d55e00"),
        (["1 9 9 9", "2 0 0 200", "1 80 80 80"], "#d55e00"),
    ] {
        let editor = from_above(parse("a.ply", strip_ply("", (declared, rows), NO_VERTEX_PROPERTY)));
        assert_eq!(editor.paint().palette().info(Label(1)).color.to_string(), color);
    }
}

#[test]
fn objects_and_materials_become_labels_in_the_order_of_their_first_triangles() {
    let obj =
        "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\ng lid\nusemtl b\nf 1 2 3\ng box\nusemtl a\nf 1 2 3\ng lid\nf 1 2 3\n";
    let mut editor = from_above(parse("a.obj", obj));
    run(&mut editor, "labels-from objects");
    assert_eq!(
        (values(&editor), names(&editor)[1..].join(" ")),
        (vec![0, 1, 2, 1], "lid box lid".into())
    );
    run(&mut editor, "labels-from materials");
    assert_eq!(
        (values(&editor), names(&editor)[1..].join(" ")),
        (vec![0, 1, 2, 2], "b a a".into())
    );

    let mut cube = from_above(formats::cube());
    let side = cube.pick(CENTER).unwrap().color;
    run(&mut cube, "labels-from materials");
    assert_eq!((cube.pick(CENTER).unwrap().color, painted(&cube).len()), (side, 12));
    assert_mentions(
        try_run(
            &mut from_above(Shape::square(1, 1.0, 0.0).mesh()),
            "labels-from objects",
        )
        .unwrap_err(),
        &["none"],
    );
}

#[test]
fn noisy_colours_reduce_to_even_regions_that_keep_a_small_eye() {
    let sheet = Shape::square(80, 1.0, 0.0);
    let mut rng = fastrand::Rng::with_seed(3);
    let kind = |at: DVec3| {
        if at.distance(DVec3::new(0.5, 0.5, 0.0)) < 0.08 {
            2
        } else {
            usize::from(at.x > 0.0)
        }
    };
    let mut off = format!("OFF\n{} {} 0\n", sheet.positions.len(), sheet.triangles.len());
    off.extend(sheet.positions.iter().map(|at| format!("{} {} 0\n", at.x, at.y)));
    let mut kinds = Vec::new();
    for &[a, b, c] in &sheet.triangles {
        kinds.push(kind(
            [a, b, c]
                .map(|vertex| sheet.positions[vertex as usize])
                .iter()
                .sum::<DVec3>()
                / 3.0,
        ));
        let is_speck = rng.u8(..) < 5;
        let base = [[200, 60, 40], [230, 220, 200], [25, 25, 25]][if is_speck {
            rng.usize(..3)
        } else {
            kinds[kinds.len() - 1]
        }];
        let [red, green, blue] = base.map(|channel| channel + rng.i32(-20..=20));
        off += &format!("3 {a} {b} {c} {red} {green} {blue}\n");
    }
    let mut editor = from_above(parse("a.off", off));
    run(&mut editor, "labels-from colors 3");
    let wrong = values(&editor)
        .iter()
        .zip(&kinds)
        .filter(|(value, kind)| **value != **kind as i64 + 1)
        .count();
    assert!(wrong < 12, "{wrong} of {} triangles are wrong", kinds.len());
    assert!(editor.paint().tally(Label(3)).triangles > 50);
    assert!(
        editor
            .paint()
            .palette()
            .info(Label(3))
            .color
            .0
            .iter()
            .all(|&channel| channel < 40)
    );
}

/// A sheet of 800 triangles, each with the colour that `color` gives its id.
pub fn colored_ply(color: impl Fn(usize) -> [u8; 3]) -> String {
    let sheet = Shape::square(20, 1.0, 0.0);
    let vertices: String = sheet.positions.iter().map(|p| format!("{} {} 0\n", p.x, p.y)).collect();
    let face = |(id, [a, b, c]): (usize, &[u32; 3])| {
        format!("3 {a} {b} {c} {}\n", color(id).map(|byte| byte.to_string()).join(" "))
    };
    format!(
        "ply\nformat ascii 1.0\nelement vertex 441\nproperty float x\nproperty float y\nproperty float z\nelement face 800\n\
         property list uchar int vertex_indices\nproperty uchar red\nproperty uchar green\nproperty uchar blue\nend_header\n{vertices}{}",
        sheet.triangles.iter().enumerate().map(face).collect::<String>()
    )
}

#[test]
fn a_few_plain_colours_become_labels_exactly() {
    let mut editor = from_above(parse(
        "a.ply",
        colored_ply(|id| if id == 421 { [126, 125, 125] } else { [125; 3] }),
    ));
    run(&mut editor, "labels-from colors 2; remove 1");
    assert_eq!(painted(&editor), [421]);
}
