//! Ten times the input costs about ten times as much. `scripts/bench` measures that; these tests catch a square.

use std::time::Instant;

use facepaint::editor::Editor;

use crate::plain_export::open;
use crate::support::*;

/// `prepare` gives an editor and a script for a size. Other tests run meanwhile, so the best of a few tries counts,
/// and the limit lies halfway to the hundred times of a square.
#[track_caller]
fn assert_cost_is_linear(size: u32, prepare: impl Fn(u32) -> (Editor, String)) {
    let seconds = |size| {
        let (mut editor, script) = prepare(size);
        let started = Instant::now();
        run(&mut editor, &script);
        started.elapsed().as_secs_f64()
    };
    let mut ratios = Vec::new();
    for _ in 0..3 {
        let small = seconds(size).max(0.005);
        ratios.push(seconds(10 * size) / small);
        if ratios.last() < Some(&35.0) {
            return;
        }
    }
    panic!("ten times the input cost {ratios:?} times as much");
}

/// Each is one triangle, named `o0`, `o1` and so on.
fn objects(count: u32) -> String {
    (0..count)
        .map(|n| format!("o o{n}\nv {n} 0 0\nv {n} 1 0\nv {n} 0 1\nf -3 -2 -1\n"))
        .collect()
}

#[test]
fn keeping_an_obj_with_many_label_materials() {
    let folder = tempfile::tempdir().unwrap();
    assert_cost_is_linear(1000, |count| {
        let mut editor = open(folder.path(), "a.obj", objects(count));
        std::fs::write(
            folder.path().join("labels.txt"),
            (1..=count).map(|n| format!("{n}\n")).collect::<String>(),
        )
        .unwrap();
        notes_in(folder.path(), &mut editor, "import ./labels.txt; export ./b.obj keep");
        let mut copy = from_above(facepaint::formats::load(folder.path().join("b.obj")).unwrap());
        notes_in(folder.path(), &mut copy, "import ./labels.txt; label 1; triangles 1");
        (copy, format!("export {}/c.obj keep", folder.path().display()))
    });
}

#[test]
fn choosing_many_labels_by_value() {
    assert_cost_is_linear(1000, |count| {
        let script = (0..count).map(|n| format!("label ={}; triangles {n}\n", 100_000 + n));
        (from_above(parse("a.obj", objects(count))), script.collect())
    });
}

#[test]
fn painting_many_objects_by_name() {
    assert_cost_is_linear(2000, |count| {
        let script = (0..count).map(|n| format!("object o{n}\n"));
        (from_above(parse("a.obj", objects(count))), script.collect())
    });
}
