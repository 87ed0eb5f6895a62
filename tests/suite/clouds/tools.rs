use facepaint::space::{PixelPos, Size};
use fastrand::Rng;

use super::*;

/// The ids of the points for which something holds.
fn ids_where(points: &[DVec3], holds: impl Fn(DVec3) -> bool) -> Vec<u32> {
    (0..)
        .zip(points)
        .filter(|(_, point)| holds(**point))
        .map(|(id, _)| id)
        .collect()
}

fn painted_points(editor: &Editor) -> Vec<u32> {
    (0..)
        .zip(values(editor))
        .filter(|&(_, value)| value != 0)
        .map(|(id, _)| id)
        .collect()
}

/// A table, and two upper halves of balls on it. Also returns what each point belongs to, from 1.
fn table_scene() -> (Vec<DVec3>, Vec<i64>) {
    let mut rng = Rng::with_seed(4);
    let balls = [DVec3::new(-0.45, 0.1, 0.2), DVec3::new(0.4, -0.2, 0.2)];
    let mut points = sheet(100, 1.0, 0.0);
    points.retain(|point| {
        balls
            .iter()
            .all(|ball| ball.truncate().distance(point.truncate()) > 0.2)
    });
    let mut truth = vec![1; points.len()];
    for (object, center) in (2..).zip(balls) {
        for step in 0..1100 {
            let height = 1.0 - f64::from(step) / 650.0;
            let around = facepaint::glam::DVec2::from_angle(2.399_963 * f64::from(step));
            points.push(center + 0.2 * (around * (1.0 - height * height).sqrt()).extend(height));
            truth.push(object);
        }
    }
    points.iter_mut().for_each(|point| *point += 0.001 * in_cube(&mut rng));
    (points, truth)
}

#[track_caller]
fn assert_mostly(editor: &Editor, truth: impl IntoIterator<Item = i64>) {
    let values = values(editor);
    let wrong = values.iter().zip(truth).filter(|(got, want)| *got != want).count();
    assert!(wrong * 100 < values.len(), "{wrong} of {} are wrong", values.len());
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
fn lasso_and_brush_spare_what_is_behind_at_any_resolution() {
    let points = [sheet(100, 1.0, 0.0), sheet(100, 1.0, 0.5)].concat();
    let in_square = |point: DVec3| point.truncate().abs().max_element() < 0.5;
    let in_disc = |point: DVec3| point.truncate().length() < 0.25;
    for side in [40, 200, 3000] {
        let view = options(|view| {
            view.size = Size::new(side, side).ok();
            view.eye = Some(DVec3::Z * 9.0);
            view.target = Some(DVec3::ZERO);
            view.up = Some(DVec3::Y);
            view.ortho_height = Some(2.0);
        });
        let mut editor = Editor::new(cloud_of(&points), &view).unwrap();
        let [low, middle, high] = [1, 2, 3].map(|quarters| quarters * side / 4);
        let lasso = format!("lasso {low},{low} {high},{low} {high},{high} {low},{high}");
        run(&mut editor, &lasso);
        assert_eq!(
            painted_points(&editor),
            ids_where(&points, |point| in_square(point) && point.z > 0.0)
        );
        run(&mut editor, &format!("clear; brush {} {middle},{middle}", side / 8));
        assert_eq!(
            painted_points(&editor),
            ids_where(&points, |point| in_disc(point) && point.z > 0.0)
        );
        run(&mut editor, &format!("clear; through on; {lasso}"));
        assert_eq!(painted_points(&editor), ids_where(&points, in_square));
    }
}

#[test]
fn a_slope_does_not_hide_itself() {
    let slope: Vec<DVec3> = sheet(100, 0.9, 0.0)
        .iter()
        .map(|point| point.with_z(3.0 * point.x))
        .collect();
    let mut editor = from_above(cloud_of(&slope));
    run(&mut editor, "lasso 0,0 200,0 200,200 0,200");
    assert_eq!(painted_points(&editor).len(), slope.len());
}

#[test]
fn band_section_lock_and_islands_work_on_points() {
    let points = sheet(40, 1.0, 0.0);
    let mut editor = from_above(cloud_of(&points));
    run(&mut editor, "band x 0,2");
    assert_eq!(painted_points(&editor), ids_where(&points, |point| point.x > 0.0));
    run(
        &mut editor,
        "lock 1; label 2; section y,0; lasso -9,-9 209,-9 209,209 -9,209",
    );
    let want = |point: &DVec3| if point.x > 0.0 { 1 } else { 2 * i64::from(point.y < 0.0) };
    let want: Vec<i64> = points.iter().map(want).collect();
    assert_eq!(values(&editor), want);
    run(&mut editor, "section off; unlock 1; points 430; islands 0.05");
    assert_eq!(values(&editor), want);
}

#[test]
fn the_wand_lifts_an_object_off_the_table_and_a_further_click_corrects_it() {
    let (points, truth) = table_scene();
    let first_of = |object| truth.iter().position(|&own| own == object).unwrap() + 50;
    let mut editor = from_above(cloud_of(&points));
    run(&mut editor, &format!("wand @{}", first_of(2)));
    assert_mostly(&editor, truth.iter().map(|&object| i64::from(object == 2)));
    run(&mut editor, &format!("clear; wand @{} @{}", first_of(2), first_of(3)));
    assert_mostly(&editor, truth.iter().map(|&object| i64::from(object > 1)));
}

#[test]
fn learn_classifies_a_cloud_from_some_dabs() {
    let (points, truth) = table_scene();
    let mut editor = Editor::new(cloud_of(&points), &options(|view| view.up = Some(DVec3::Z))).unwrap();
    assert_mentions(try_run(&mut editor, "learn").unwrap_err(), &["nothing to learn from"]);
    let on_first_ball = truth.iter().position(|&object| object == 2).unwrap();
    let dabs = [0, 500, 1000].map(|step| format!("{}-{}", on_first_ball + step, on_first_ball + step + 30));
    run(
        &mut editor,
        &format!("points 300-330,5000-5060; label 2; points {}; learn", dabs.join(",")),
    );
    assert_mostly(&editor, truth.iter().map(|&object| object.min(2)));
}

#[test]
fn labels_are_transferred_from_a_thinner_cloud() {
    let folder = tempfile::tempdir().unwrap();
    notes_in(
        folder.path(),
        &mut from_above(cloud_of(&sheet(20, 1.0, 0.0))),
        "band x 0,2; export ./thin.ply",
    );
    let points = sheet(50, 1.0, 0.0);
    let mut editor = from_above(cloud_of(&points));
    notes_in(folder.path(), &mut editor, "transfer ./thin.ply");
    assert_eq!(painted_points(&editor), ids_where(&points, |point| point.x > 0.0));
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

#[test]
fn no_tool_panics_on_a_degenerate_cloud() {
    let line: Vec<DVec3> = (0..50).map(|step| DVec3::X * f64::from(step) / 50.0).collect();
    for points in [
        vec![DVec3::ZERO],
        vec![DVec3::ZERO; 500],
        vec![DVec3::ZERO, DVec3::NAN, DVec3::splat(1e29)],
        line,
    ] {
        let mut editor = from_above(cloud_of(&points));
        for script in [
            "wand @0",
            "part @0",
            "grow",
            "shrink",
            "islands 0.5",
            "brush 9 100,100",
            "instances",
            "learn",
            "goto unpainted",
            "frame",
        ] {
            run(&mut editor, "clear; label 1; points 0");
            let _may_be_refused = try_run(&mut editor, script);
            assert_eq!(values(&editor).len(), points.len());
            facepaint::raster::render(&editor.scene());
        }
    }
}
