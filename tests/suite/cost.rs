//! Ten times the input costs about ten times as much. `scripts/bench` measures that; these tests catch a square.

use std::time::Instant;

use facepaint::editor::Editor;
use facepaint::glam::DVec3;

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

/// As a CAD program exports it: all of it slivers, and none along an axis.
fn leaning_cylinder(sides: u32) -> Shape {
    let lean = facepaint::glam::DQuat::from_axis_angle(DVec3::new(0.6, 0.8, 0.0), 0.9);
    Shape::turned(sides, &[(0.3, -0.7), (0.3, 0.7)]).moved(|point| lean * point)
}

#[test]
fn transferring_between_slivers() {
    let folder = tempfile::tempdir().unwrap();
    assert_cost_is_linear(500, |sides| {
        let mut painted = from_above(leaning_cylinder(sides).mesh());
        notes_in(
            folder.path(),
            &mut painted,
            &format!("triangles 0-{sides}; export ./painted.ply overwrite"),
        );
        let script = format!("transfer {}/painted.ply", folder.path().display());
        (from_above(leaning_cylinder(sides).mesh()), script)
    });
}

#[test]
fn rays_meet_the_same_slivers_with_and_without_the_tree() {
    let mesh = std::sync::Arc::new(leaning_cylinder(700).mesh());
    let [scanning, prepared] = [(); 2].map(|()| facepaint::pick::Picker::new(mesh.clone()));
    prepared.prepare();
    let mut rng = fastrand::Rng::with_seed(1);
    let corners = leaning_cylinder(700).positions;
    for round in 0..1000 {
        let origin = in_cube(&mut rng) * 3.0;
        let target = if round % 2 == 0 {
            in_cube(&mut rng) * 0.3
        } else {
            corners[corners.len() - round]
        };
        let ray = facepaint::space::Ray::new(origin, target - origin);
        assert_eq!(prepared.all(&ray), scanning.all(&ray));
        assert_eq!(prepared.nearest(&ray, |_| true), scanning.nearest(&ray, |_| true));
    }
}

#[test]
fn lasso_and_brush_on_slivers() {
    for script in ["lasso 0,0 200,0 200,200 0,200", "brush 40 90,100 110,100"] {
        assert_cost_is_linear(300, |sides| (from_above(leaning_cylinder(sides).mesh()), script.into()));
    }
}

#[test]
fn a_lasso_takes_the_slivers_that_face_it_and_what_shows_of_a_wall_through_them() {
    let cylinder = leaning_cylinder(400);
    let faces_up = |&id: &u32| {
        let [a, b, c] = cylinder.triangles[id as usize].map(|vertex| cylinder.positions[vertex as usize]);
        (b - a).cross(c - a).z > 0.0
    };
    let facing: Vec<u32> = (0..1600).filter(faces_up).collect();
    // The first wall lies inside the cylinder. The second pokes one corner through its side.
    for (top, is_seen) in [(0.25, false), (0.39, true)] {
        let wall = Shape {
            positions: vec![
                DVec3::new(-0.1, -0.1, 0.0),
                DVec3::new(0.1, -0.1, 0.0),
                DVec3::new(0.0, 0.0, top),
            ],
            triangles: vec![[0, 1, 2]],
        };
        let mut editor = from_above(cylinder.clone().with(wall).mesh());
        run(&mut editor, "lasso 0,0 200,0 200,200 0,200");
        let expected: Vec<u32> = facing.iter().copied().chain(is_seen.then_some(1600)).collect();
        assert_eq!(painted(&editor), expected);
    }
}

#[test]
fn mirroring_a_detail_stripe_on_slivers() {
    assert_cost_is_linear(100, |sides| {
        let mut editor = from_above(Shape::turned(sides, &[(0.3, -0.7), (0.3, 0.7)]).mesh());
        run(&mut editor, "detail 0.02; band z 0.2,0.3");
        (editor, "mirror z".into())
    });
}
