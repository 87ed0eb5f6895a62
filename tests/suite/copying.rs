//! `mirror` and `transfer` on machined parts and assemblies.

use facepaint::glam::DVec3;

use crate::own_labels::values;
use crate::support::*;

fn block(low: [f64; 3], high: [f64; 3]) -> Shape {
    Shape::block(DVec3::from(low), DVec3::from(high))
}

#[test]
fn mirror_takes_all_of_a_leg_that_reaches_into_the_body() {
    let legs = block([1.0, -1.0, 0.0], [3.0, 1.0, 3.0]).with(block([-3.000001, -1.0, 0.0], [-1.0, 1.000001, 3.0]));
    let mut editor = from_above(block([-6.0, -4.0, 2.0], [6.0, 4.0, 10.0]).with(legs).mesh());
    run(&mut editor, "triangles 12-23; mirror x");
    assert_eq!(values(&editor), [[0; 12], [1; 12], [1; 12]].concat());
}

/// Labels `from` by the script, and gives `onto` those labels by `transfer` with these words. Also returns the notes.
fn transferred(from: Shape, script: &str, onto: &mut facepaint::editor::Editor, words: &str) -> (Vec<i64>, String) {
    let folder = tempfile::tempdir().unwrap();
    notes_in(
        folder.path(),
        &mut from_above(from.mesh()),
        &format!("{script}; export ./from.ply"),
    );
    let notes = notes_in(folder.path(), onto, &format!("transfer ./from.ply {words}"));
    (values(onto), notes)
}

#[test]
fn transfer_tells_apart_the_faces_where_two_solids_touch() {
    let both = block([0.0; 3], [1.0; 3]).with(block([1.0, 0.0, 0.0], [2.0, 1.0, 1.0]));
    let corners: Vec<DVec3> = both
        .triangles
        .as_flattened()
        .iter()
        .map(|&vertex| both.positions[vertex as usize])
        .collect();
    let loose = Shape {
        positions: corners,
        triangles: (0..24).map(|first| [0, 1, 2].map(|k| 3 * first + k)).collect(),
    };
    let (labels, _) = transferred(both, "triangles 0-11; label 2; rest", &mut from_above(loose.mesh()), "");
    assert_eq!(labels, [[1; 12], [2; 12]].concat());
}

#[test]
fn keep_writes_transferred_labels_to_the_array_that_was_chosen() {
    let folder = tempfile::tempdir().unwrap();
    let vtp = crate::formats::vtp::two_cells(r#"<DataArray type="Int32" Name="Face">1 1</DataArray>"#);
    let mut editor = crate::plain_export::open(folder.path(), "a.vtp", vtp);
    run(&mut editor, "labels-from property Face");
    transferred(Shape::square(1, 1.0, 0.0), "label 7; rest", &mut editor, "");
    notes_in(folder.path(), &mut editor, "export ./b.vtp keep");
    let copy = std::fs::read_to_string(folder.path().join("b.vtp")).unwrap();
    assert!(copy.contains("\n7 7\n") && !copy.contains("Label"), "{copy}");
}

#[test]
fn mirror_goes_by_the_objects_that_are_shown() {
    let plate = block([0.0; 3], [1.0; 3])
        .with(block([5.0, 3.0, 0.0], [9.0, 5.0, 7.0]))
        .obj();
    let mut editor = from_above(parse(
        "a.obj",
        plate
            .replace("f 1 3 4", "o small\nf 1 3 4")
            .replace("f 9 11 12", "o large\nf 9 11 12"),
    ));
    run(&mut editor, "isolate-object small; triangles 8-9; mirror x");
    assert_eq!(painted(&editor), [8, 9, 10, 11]);
}

const EACH_SIDE: &str = "triangles 0-1; label 2; triangles 2-3; label 3; triangles 4-5; label 4; triangles 6-7; label 5; triangles 8-9; label 6; rest";
const SIDES: [i64; 12] = [1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6];

fn brick() -> Shape {
    block([0.0; 3], [10.0, 20.0, 30.0])
}

#[test]
fn transfer_undoes_the_least_change_of_unit_up_axis_and_place() {
    type Change = fn(DVec3) -> DVec3;
    let changes: [(Change, &str); 4] = [
        (|at| at, ""),
        (
            |at| at + DVec3::new(100.0, 80.0, 0.0),
            "first moved by -100,-80,0, to lie",
        ),
        (
            |at| DVec3::new(at.x, at.z, -at.y) / 1000.0,
            "first scaled by 1000, then turned by 90 degrees about X, to lie",
        ),
        (|at| at / 25.4 + 3.0, "scaled by 25.4, then moved"),
    ];
    for (change, words) in changes {
        let (labels, notes) = transferred(brick().moved(change), EACH_SIDE, &mut from_above(brick().mesh()), "");
        assert!(
            labels == SIDES && notes.contains(words) && notes.is_empty() == words.is_empty(),
            "{labels:?} {notes}"
        );
    }
}

#[test]
fn transfer_within_changes_only_what_is_near_the_other_models_paint() {
    let lid = || {
        Shape {
            triangles: brick().triangles[2..4].to_vec(),
            ..brick()
        }
        .moved(|at| at + 5.0 * DVec3::Z)
    };
    for (words, top) in [("within 1", 2), ("within 5.5", 7), ("within 0 offset 0,0,-5", 7)] {
        let mut editor = from_above(brick().mesh());
        run(&mut editor, EACH_SIDE);
        let (labels, notes) = transferred(lid(), "label 7 lid #010203; rest", &mut editor, words);
        assert_eq!(
            (labels, notes),
            (
                SIDES.map(|side| if side == 2 { top } else { side }).to_vec(),
                String::new()
            ),
            "{words}"
        );
    }
    let mut editor = from_above(Shape::square(1, 1.0, 0.0).mesh());
    run(&mut editor, "label 2; rest; detail 0.01");
    transferred(Shape::square(1, 0.5, 0.0), "rest", &mut editor, "within 0");
    assert!((editor.paint().tally(facepaint::mesh::Label(1)).area - 1.0).abs() < 0.02);
}

#[test]
fn a_labelled_cloud_gives_each_triangle_the_label_of_most_of_its_points() {
    let mesh = brick().mesh();
    let mut rows = String::new();
    for (triangle, side) in mesh.triangle_ids().zip(SIDES) {
        let [a, b, c] = mesh.corners(triangle);
        // The point at the centre is an outlier.
        for (weight, label) in [(1.0, 9), (3.0, side), (5.0, side)] {
            let point = (weight * a + b + c) / (weight + 2.0);
            rows += &format!("{} {} {} {label}\n", point.x, point.y, point.z);
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let header = "ply\nformat ascii 1.0\nelement vertex 36\nproperty float x\nproperty float y\nproperty float z\nproperty int label\nend_header\n";
    std::fs::write(folder.path().join("cloud.ply"), header.to_owned() + &rows).unwrap();
    let mut editor = from_above(mesh);
    assert_eq!(notes_in(folder.path(), &mut editor, "transfer ./cloud.ply"), "");
    assert_eq!(values(&editor), SIDES);
}
