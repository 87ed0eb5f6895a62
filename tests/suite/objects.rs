//! Hiding, framing and painting a file's objects and nodes.

use facepaint::editor::Editor;
use facepaint::glam::DVec3;
use facepaint::raster;
use serde_json::json;

use crate::formats::gltf::Gltf;
use crate::support::*;

/// Three triangles, one above the other. The upper two are groups of one object.
fn stack() -> Editor {
    let triangle = |z: u32| format!("v -1 -1 {z}\nv 1 -1 {z}\nv 0 1 {z}\nf -3 -2 -1\n");
    let text = format!(
        "o floor\n{}o roof\ng low\n{}g high\n{}",
        triangle(0),
        triangle(1),
        triangle(2)
    );
    from_above(parse("stack.obj", text))
}

/// By the ray caster, which the CPU renderer must agree with.
fn seen(editor: &Editor) -> Option<u32> {
    let picked = editor.pick(CENTER).map(|hit| hit.triangle.0);
    assert_eq!(
        raster::triangle_ids(&editor.scene())[100 * 200 + 100],
        picked.map_or(-1, |id| id as i32)
    );
    picked
}

#[test]
fn a_hidden_object_is_out_of_sight_and_reach_and_the_paint_is_untouched() {
    let mut editor = stack();
    for (script, triangle) in [
        ("hide-object roof/high", Some(1)),
        ("hide-object roof", Some(0)),
        ("hide-object floor", None),
        ("show-object low", Some(1)),
        ("isolate-object floor", Some(0)),
        ("show all", Some(2)),
    ] {
        run(&mut editor, script);
        assert_eq!(seen(&editor), triangle, "{script}");
        assert!(!editor.has_unsaved_paint() && !editor.paint().can_undo(), "{script}");
    }
    run(&mut editor, "hide-object roof; rest; show-object roof");
    assert_eq!(painted(&editor), [0]);
    assert_mentions(
        try_run(&mut editor, "hide-object ro").unwrap_err(),
        &["no object named 'ro'"],
    );
}

#[test]
fn a_node_stands_for_all_that_is_below_it() {
    let mut file = Gltf::new();
    file.0["nodes"] = json!([
        {"name": "car", "children": [1, 2]},
        {"name": "wheel", "mesh": 0},
        {"name": "door", "mesh": 0, "translation": [10, 0, 0]},
        {"name": "road", "mesh": 0, "translation": [0, 50, 0]},
    ]);
    file.0["scenes"] = json!([{"nodes": [0, 3]}]);
    let mut editor = from_above(parse("car.gltf", file.0.to_string()));
    run(&mut editor, "object car; goto object door");
    assert_eq!(painted(&editor), [0, 1, 2, 3]);
    assert!(editor.view().camera().target().distance(DVec3::X * 10.0) < 1.5);
}
