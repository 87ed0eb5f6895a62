//! The tools that find parts, on generated figures whose parts are known.

use facepaint::editor::{Editor, parse_script};
use facepaint::glam::{DQuat, DVec3};
use facepaint::mesh::{Mesh, TriangleId};
use fastrand::Rng;

use crate::own_labels::values;
use crate::support::*;

/// Balls in a row along X, each as its centre and radius. They overlap, so there is a crease between two.
const BALLS: [(f64, f64); 3] = [(0.0, 1.0), (1.45, 0.65), (2.3, 0.4)];
const CREASES: [f64; 2] = [0.924, 2.029];

/// Rings of evenly spaced points on a profile. The triangles are not symmetric, because all diagonals lean one way.
pub fn snowman(rings: u32, segments: u32) -> (Vec<DVec3>, Vec<[u32; 3]>) {
    let ends = [-1.0, CREASES[0], CREASES[1], 2.7];
    let mut profile = Vec::new();
    for (ball, &(center, radius)) in BALLS.iter().enumerate() {
        let [from, to] = [ends[ball], ends[ball + 1]].map(|x| ((center - x) / radius).clamp(-1.0, 1.0).acos());
        let steps = (f64::from(rings) * radius * (to - from) / 5.0).ceil() as u32;
        let angles = (u32::from(ball > 0)..=steps).map(|step| from + (to - from) * f64::from(step) / f64::from(steps));
        profile.extend(angles.map(|angle| (center - radius * angle.cos(), radius * angle.sin())));
    }
    let ring = |&(x, radius): &(f64, f64)| {
        let turn = move |step| (std::f64::consts::TAU * f64::from(step) / f64::from(segments)).sin_cos();
        (0..segments)
            .map(turn)
            .map(move |(sine, cosine)| DVec3::new(x, radius * cosine, radius * sine))
    };
    let mut triangles = Vec::new();
    for (row, step) in (0..profile.len() as u32 - 1).flat_map(|row| (0..segments).map(move |step| (row, step))) {
        let [a, b] = [step, (step + 1) % segments].map(|step| row * segments + step);
        triangles.extend([[a, b, b + segments], [a, b + segments, a + segments]]);
    }
    (profile.iter().flat_map(ring).collect(), triangles)
}

fn editor_of((points, triangles): (Vec<DVec3>, Vec<[u32; 3]>)) -> Editor {
    from_above(Mesh::new(points, triangles).unwrap())
}

pub fn center(mesh: &Mesh, triangle: TriangleId) -> DVec3 {
    mesh.corners(triangle).into_iter().sum::<DVec3>() / 3.0
}

/// From 1.
pub fn balls(mesh: &Mesh) -> Vec<i64> {
    let ball = |triangle| {
        1 + CREASES
            .iter()
            .filter(|&&crease| center(mesh, triangle).x > crease)
            .count() as i64
    };
    mesh.triangle_ids().map(ball).collect()
}

pub fn nearest(editor: &Editor, point: [f64; 3]) -> u32 {
    let mesh = editor.mesh();
    let distance = |triangle: &TriangleId| center(mesh, *triangle).distance(point.into());
    let real = mesh
        .triangle_ids()
        .filter(|&triangle| mesh.triangle_area(triangle) > 1e-9);
    real.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap().0
}

/// A triangle well inside each ball.
pub fn dabs(editor: &Editor) -> [u32; 3] {
    [[-0.7, 0.0, 0.7], [1.5, 0.0, 0.65], [2.6, 0.0, 0.25]].map(|point| nearest(editor, point))
}

#[track_caller]
pub fn assert_agrees(editor: &Editor, expected: impl IntoIterator<Item = i64>, least: f64) {
    let mesh = editor.mesh();
    let pairs = mesh.triangle_ids().zip(values(editor).into_iter().zip(expected));
    let share = pairs
        .filter(|(_, (got, want))| got == want)
        .map(|(t, _)| mesh.triangle_area(t))
        .sum::<f64>()
        / mesh.area();
    assert!(share >= least, "{share} of the area is right");
}

#[test]
fn the_wand_takes_a_whole_part_on_clean_and_on_awkward_meshes() {
    let mut rng = Rng::with_seed(1);
    let turn = DQuat::from_rotation_x(0.7) * DQuat::from_rotation_z(2.0);
    // A scan, the long slivers of CAD, and a scan with more triangles than cells.
    for (rings, segments, noise) in [(60, 48, 0.002), (16, 200, 0.0), (260, 200, 0.002)] {
        let (points, triangles) = snowman(rings, segments);
        let clean = editor_of((points.clone(), triangles.clone()));
        let truth = balls(clean.mesh());
        let dabs = dabs(&clean);
        // A soup in other units, with triangles wound either way.
        let noisy: Vec<DVec3> = points
            .iter()
            .map(|&point| 300.0 * (turn * point + noise * in_cube(&mut rng)))
            .collect();
        let corners = triangles
            .iter()
            .flat_map(|&[a, b, c]| if rng.bool() { [a, b, c] } else { [a, c, b] });
        let soup = (
            corners.map(|vertex| noisy[vertex as usize]).collect(),
            (0..triangles.len() as u32)
                .map(|t| [3 * t, 3 * t + 1, 3 * t + 2])
                .collect(),
        );
        for mut editor in [clean, editor_of(soup)] {
            for (ball, dab) in (1..).zip(dabs) {
                run(&mut editor, &format!("clear; wand @{dab}"));
                assert_agrees(&editor, truth.iter().map(|&own| i64::from(own == ball)), 0.985);
            }
        }
    }
}

#[test]
fn sizes_are_nested_later_places_correct_and_other_paint_stops_it() {
    let mut editor = editor_of(snowman(60, 48));
    let truth = balls(editor.mesh());
    let [body, chest, head] = dabs(&editor);
    for (words, taken) in [
        (format!("@{head} size 1"), &[2, 3][..]),
        (format!("@{head} size 9"), &[1, 2, 3]),
        (format!("@{head} @{chest}"), &[2, 3]),
        (format!("@{head} not @{body} size 9"), &[2, 3]),
    ] {
        run(&mut editor, &format!("clear; wand {words}"));
        assert_agrees(&editor, truth.iter().map(|ball| i64::from(taken.contains(ball))), 0.99);
    }
    run(&mut editor, &format!("clear; wand @{head} size -1"));
    let smaller = painted(&editor);
    assert!(
        smaller.iter().all(|&t| truth[t as usize] == 3) && smaller.len() < truth.iter().filter(|&&b| b == 3).count()
    );
    run(
        &mut editor,
        &format!("clear; label 2; wand @{chest}; label 3; wand @{head} size 9"),
    );
    assert_agrees(
        &editor,
        truth.iter().map(|&ball| if ball == 1 { 0 } else { ball }),
        0.99,
    );
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let on = |threads| {
        let mut editor = editor_of(snowman(200, 180));
        let script = format!(
            "wand @{} size -1; label 2; triangles 900; spread; smooth",
            dabs(&editor)[1]
        );
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| run(&mut editor, &script));
        values(&editor)
    };
    assert!(on(1) == on(5));
}

#[test]
fn spread_labels_everything_and_can_be_corrected() {
    let (mut points, mut triangles) = snowman(60, 48);
    let first = points.len() as u32;
    points.extend([[3.0, 0.0, 0.0], [3.1, 0.0, 0.0], [3.0, 0.1, 0.0]].map(DVec3::from));
    triangles.push([first, first + 1, first + 2]);
    let mut editor = editor_of((points, triangles));
    let truth = balls(editor.mesh());
    let [body, chest, head] = dabs(&editor);
    assert_mentions(try_run(&mut editor, "spread").unwrap_err(), &["no paint"]);
    run(&mut editor, &format!("click @{body}; label 3; click @{head}; spread"));
    assert!(!values(&editor).contains(&0) && values(&editor).last() == Some(&3));
    run(&mut editor, &format!("label 2; click @{chest}"));
    let before = values(&editor);
    run(&mut editor, "spread");
    assert_eq!(values(&editor), before);
    run(&mut editor, "spread again; undo; spread again");
    assert_agrees(&editor, truth, 0.99);
}

#[test]
fn segment_finds_the_parts_or_as_many_as_are_asked_for() {
    let mut editor = editor_of(snowman(60, 48));
    run(&mut editor, "segment");
    assert_agrees(&editor, balls(editor.mesh()), 0.99);
    for count in [1, 2, 7] {
        run(&mut editor, &format!("clear; segment {count}"));
        assert_eq!(editor.paint().labelling().used().len(), count);
    }
}

#[test]
fn smooth_removes_specks_and_draws_a_ragged_border_into_its_crease() {
    let mut editor = editor_of(snowman(90, 72));
    let mesh = editor.mesh();
    let mut rng = Rng::with_seed(2);
    let is_painted = |&t: &TriangleId| (center(mesh, t).x > CREASES[0] + 0.1 * rng.f64()) != (rng.f64() < 0.03);
    let ids: Vec<String> = mesh
        .triangle_ids()
        .filter(is_painted)
        .map(|triangle| triangle.to_string())
        .collect();
    run(&mut editor, &format!("triangles {}; smooth", ids.join(",")));
    assert_agrees(
        &editor,
        balls(editor.mesh()).into_iter().map(|ball| i64::from(ball > 1)),
        0.997,
    );

    let mut cube = from_above(facepaint::formats::cube());
    run(&mut cube, "triangles 0-2; smooth");
    assert_eq!(painted(&cube), [0, 1, 2]);
}

/// With one plane of symmetry, across Z.
fn bent(points: Vec<DVec3>) -> Vec<DVec3> {
    points
        .into_iter()
        .map(|point| DVec3::new(point.x, 1.3 * point.y + 0.3 * point.x * point.x, point.z))
        .collect()
}

#[test]
fn mirror_finds_the_plane_of_a_turned_model_and_says_when_there_is_none() {
    let (points, triangles) = snowman(60, 49);
    let straight = editor_of((bent(points.clone()), triangles.clone()));
    let heights: Vec<f64> = straight
        .mesh()
        .triangle_ids()
        .map(|triangle| center(straight.mesh(), triangle).z)
        .collect();
    let ids: Vec<String> = (0..heights.len())
        .filter(|&t| heights[t] > 0.5)
        .map(|t| t.to_string())
        .collect();
    let turn = DQuat::from_rotation_x(0.7) * DQuat::from_rotation_y(0.4);
    let mut turned = editor_of((
        bent(points.clone()).into_iter().map(|p| turn * p + 5.0).collect(),
        triangles.clone(),
    ));
    for (editor, plane) in [(&mut straight.clone(), "z"), (&mut turned, "auto")] {
        run(editor, &format!("triangles {}; mirror {plane}", ids.join(",")));
        assert_agrees(editor, heights.iter().map(|height| i64::from(height.abs() > 0.5)), 0.98);
    }
    run(&mut turned, &format!("clear; mirror on; click @{}", ids[0]));
    assert!(
        painted(&turned)
            .iter()
            .any(|&triangle| heights[triangle as usize] < -0.4)
    );

    assert_mentions(try_run(&mut turned, "mirror x").unwrap_err(), &["no plane of symmetry"]);
    let twisted = bent(points)
        .into_iter()
        .map(|p| DVec3::new(p.x, p.y, p.z + 0.8 * (2.0 * p.x).sin() + 0.3 * p.y * p.y));
    assert_mentions(
        try_run(&mut editor_of((twisted.collect(), triangles)), "mirror auto").unwrap_err(),
        &["no plane"],
    );
}

#[test]
fn transfer_does_not_jump_across_a_thin_wall_and_warns_of_another_place() {
    let wall = |cells, z: f64| {
        let top = Shape::sheet(cells, move |u, v| DVec3::new(u, v, z + 0.004));
        top.with(Shape::sheet(cells, move |u, v| DVec3::new(v, u, z)))
    };
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("old.obj");
    std::fs::write(&path, wall(4, 0.0).obj()).unwrap();
    let mut old = Editor::open(&path, &options(|_| ())).unwrap();
    run(&mut old, "label 5 top #112233; triangles 0-31; save");
    for (z, note_count) in [(0.003, 0), (2.0, 1)] {
        let mut new = from_above(wall(7, z).mesh());
        let outcome = new
            .apply(format!("transfer '{}'", path.display()).parse().unwrap())
            .unwrap();
        assert_eq!((painted(&new), outcome.notes.len()), ((0..98).collect(), note_count));
        assert_eq!(new.paint().palette(), old.paint().palette());
    }
}

#[test]
fn bad_places_are_refused_and_degenerate_models_do_no_harm() {
    for script in [
        "wand",
        "wand not @1",
        "wand @1 not",
        "wand @x",
        "wand @1 size 1.5",
        "wand size 1",
        "segment 0",
        "mirror w",
    ] {
        assert!(parse_script(script).is_err(), "{script}");
    }
    let points = [DVec3::ZERO, DVec3::X, 2.0 * DVec3::X, DVec3::NAN, DVec3::Y];
    for triangles in [
        vec![[0, 1, 2]],
        vec![[0, 0, 0], [0, 1, 3], [0, 1, 4], [0, 1, 4], [1, 0, 4]],
    ] {
        let mut editor = editor_of((points.to_vec(), triangles));
        assert_mentions(try_run(&mut editor, "wand @9").unwrap_err(), &["no triangle 9"]);
        run(&mut editor, "wand @0 size 1; spread; smooth; clear; segment");
        assert!(!values(&editor).contains(&0));
        let _ = try_run(&mut editor, "mirror auto");
    }
}

#[test]
fn smooth_leaves_a_chamfer_its_label() {
    let mut editor = from_above(Shape::turned(48, &[(10.0, 0.0), (10.0, 10.0), (10.0, 19.7), (9.7, 20.0)]).mesh());
    run(&mut editor, "label 2; triangles 240-335; label 1; rest");
    let before = editor.paint().labelling().clone();
    run(&mut editor, "smooth");
    assert!(*editor.paint().labelling() == before);
}

#[test]
fn a_click_anywhere_in_a_part_takes_that_part() {
    let mut editor = editor_of(snowman(60, 48));
    let truth = balls(editor.mesh());
    let near_creases = [
        (1, [0.6, 0.0, 0.8]),
        (2, [1.15, 0.0, 0.58]),
        (2, [1.85, 0.5, 0.0]),
        (3, [2.2, 0.39, 0.0]),
    ];
    for (ball, place) in near_creases {
        let click = nearest(&editor, place);
        run(&mut editor, &format!("clear; wand @{click}"));
        assert_agrees(&editor, truth.iter().map(|&own| i64::from(own == ball)), 0.985);
    }
}

#[test]
fn a_click_on_a_part_inside_other_paint_takes_that_part_alone() {
    let mut editor = editor_of(snowman(60, 48));
    let [_, _, head] = dabs(&editor);
    run(
        &mut editor,
        &format!("label 2; wand @{head} size 1; label 3; wand @{head}"),
    );
    let truth = balls(editor.mesh());
    assert_agrees(
        &editor,
        truth.iter().map(|&ball| if ball == 1 { 0 } else { ball }),
        0.99,
    );
}

#[test]
fn the_sharp_rim_of_a_cap_is_a_border() {
    let profile: Vec<(f64, f64)> = (0..=20).map(|ring| (1.0, f64::from(ring) / 2.0)).collect();
    let mut editor = from_above(Shape::turned(40, &profile).mesh());
    run(&mut editor, "wand @3");
    assert_eq!(painted(&editor), Vec::from_iter(0..40));
    run(&mut editor, "label 2; triangles 800; label 3; triangles 1679; spread");
    assert_eq!(values(&editor), [vec![1; 40], vec![2; 1600], vec![3; 40]].concat());
}

#[test]
fn a_crown_with_grooves_is_one_part_that_ends_at_the_gum_and_at_its_neighbours() {
    // Four low crowns that touch, each 2 wide, with a cross of grooves on top.
    let tooth_at = |x: f64| (x / 2.0).floor().clamp(0.0, 3.0);
    let crown = |x: f64, y: f64| {
        let along = (x - 2.0 * tooth_at(x) - 1.0) / 1.04;
        let dome = (1.0 - along.abs().powi(3) - y.abs().powi(3)).max(0.0).powf(0.45);
        let grooves = (-5.0 * along.abs()).exp() + (-5.0 * y.abs()).exp();
        0.9 * dome * (1.0 - 0.25 * grooves.min(1.2) * (1.2 - along.hypot(y)).clamp(0.0, 1.0))
    };
    let arch = Shape::sheet(130, |u, v| {
        let [x, y] = [11.0 * u - 1.5, 5.0 * v - 2.5];
        DVec3::new(x, y, crown(x, y) - 0.3 * y * y)
    });
    let mut editor = from_above(arch.mesh());
    for (tooth, place) in [(1.0, [2.6, 0.4, 0.8]), (2.0, [5.5, -0.5, 0.7])] {
        let click = nearest(&editor, place);
        run(&mut editor, &format!("clear; wand @{click}"));
        let mesh = editor.mesh();
        let is_crown = |point: DVec3| tooth_at(point.x) == tooth && crown(point.x, point.y) > 0.0;
        let truth = mesh
            .triangle_ids()
            .map(|triangle| i64::from(is_crown(center(mesh, triangle))));
        assert_agrees(&editor, truth, 0.985);
    }
}
