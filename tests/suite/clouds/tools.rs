use facepaint::space::PixelPos;

use super::*;

fn painted_points(editor: &Editor) -> Vec<u32> {
    (0..)
        .zip(values(editor))
        .filter(|&(_, value)| value != 0)
        .map(|(id, _)| id)
        .collect()
}

#[test]
fn a_click_takes_the_nearest_point_that_is_drawn_there() {
    let mut points = [sheet(21, 1.0, 0.0), sheet(21, 1.0, 0.5)].concat();
    points.insert(0, DVec3::NAN);
    let mut editor = from_above(cloud_of(&points));
    let hit = editor.pick_point(PixelPos::new(111.0, 99.0)).unwrap();
    assert!(hit.position.abs_diff_eq(DVec3::new(0.1, 0.0, 0.5), 1e-6));
    run(&mut editor, "click 111,99; hide 1; label 2; click 111,99");
    assert_eq!(painted_points(&editor), [hit.point - 441, hit.point]);
    run(&mut editor, "undo");
    assert_eq!(painted_points(&editor), [hit.point]);
}

#[test]
fn a_tool_for_the_other_kind_of_model_is_a_clear_error() {
    let mut editor = from_above(cloud_of(&sheet(9, 1.0, 0.0)));
    for script in [
        "fill 100,100 30",
        "triangles 0",
        "creases 30",
        "segment",
        "smooth",
        "faces",
        "detail 0.1",
    ] {
        let word = script.split(' ').next().unwrap();
        assert_mentions(try_run(&mut editor, script).unwrap_err(), &[word, "point cloud"]);
    }
    assert_mentions(try_run(&mut editor, "points 81").unwrap_err(), &["81"]);
    assert_mentions(
        try_run(&mut from_above(formats::cube()), "points 0").unwrap_err(),
        &["use 'triangles'"],
    );
}
