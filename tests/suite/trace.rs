use facepaint::editor::{Editor, Subject};
use facepaint::formats;
use facepaint::glam::DVec3;
use facepaint::mesh::TriangleId;
use facepaint::space::{Convention, PixelPos, Plane, Sides, ViewOptions};
use facepaint::trace::{Explanation, Fate, vanishing_points};

use crate::support::*;

fn facing_cube(change: impl FnOnce(&mut ViewOptions)) -> Editor {
    let options = options(|view| {
        (view.eye, view.fov_y_degrees, view.near, view.far) = (Some(DVec3::Z * 5.0), Some(90.0), Some(1.0), Some(9.0));
        change(view);
    });
    Editor::new(formats::cube(), &options).unwrap()
}

fn at_pixel(editor: &Editor) -> Explanation {
    editor.explain(Subject::Pixel(PixelPos::new(110.5, 105.5)), None, Convention::WebGpu).unwrap()
}

#[test]
fn a_corner_passes_through_every_space() {
    for (convention, clip_z, window_y) in [(Convention::WebGpu, 3.375, 75.0), (Convention::OpenGl, 2.75, 125.0)] {
        let point = facing_cube(|_| {}).explain(Subject::Point(DVec3::ONE), None, convention).unwrap().point.unwrap();
        assert_eq!(point.camera, DVec3::new(1.0, 1.0, -4.0));
        assert!(point.clip.abs_diff_eq([1.0, 1.0, clip_z, 4.0].into(), 1e-12) && point.is_inside());
        assert!(point.window.unwrap().abs_diff_eq(DVec3::new(125.0, window_y, 0.84375), 1e-9));
    }
}

#[test]
fn a_point_without_a_place_on_screen_is_explained() {
    for (point, words) in [
        (DVec3::Z * 7.0, "behind the eye"),
        (DVec3::new(1.0, 0.0, 5.0), "w = 0"),
        (DVec3::Z * 5.0, "w = 0"),
        (DVec3::X * 50.0, "off screen"),
    ] {
        let explanation = facing_cube(|_| {}).explain(Subject::Point(point), None, Convention::WebGpu).unwrap();
        let text = explanation.to_string();
        assert!(text.contains(words) && !text.contains("NaN") && !text.contains("inf"), "{text}");
        assert_eq!(explanation.to_json().contains("\"ndc\":null"), words != "off screen");
    }
}

#[test]
fn the_history_names_each_fate() {
    let fates = |editor: &Editor| at_pixel(editor).history.iter().map(|event| event.fate).collect::<Vec<_>>();
    assert_eq!(fates(&facing_cube(|_| {})), [Fate::Shown, Fate::Behind(TriangleId(0))]);
    assert_eq!(fates(&facing_cube(|view| view.sides = Sides::Front)), [Fate::Shown, Fate::FacingAway]);
    assert_eq!(fates(&facing_cube(|view| view.sides = Sides::Back)), [Fate::FacingCamera, Fate::Shown]);
    assert_eq!(
        fates(&facing_cube(|view| (view.near, view.far) = (Some(4.5), Some(5.5)))),
        [Fate::Cut(Plane::Near), Fate::Cut(Plane::Far)]
    );
    assert_eq!(fates(&facing_cube(|view| view.section = "z".parse().ok())), [Fate::Cut(Plane::Section), Fate::Shown]);
    let mut editor = facing_cube(|_| {});
    run(&mut editor, "triangles 0; hide 1");
    assert_eq!(fates(&editor), [Fate::Hidden, Fate::Shown]);
}

#[test]
fn the_rasterizers_weights_agree_with_the_ray() {
    let editor = facing_cube(|view| view.transform = "rotate-y 30".parse().unwrap());
    let explanation = at_pixel(&editor);
    let (coverage, crossing) = (explanation.coverage.unwrap(), explanation.history[0].crossing);
    assert!(coverage.weights.abs_diff_eq(crossing.barycentric, 1e-9));
    assert!(!coverage.screen_weights.abs_diff_eq(crossing.barycentric, 1e-3));
    let mean: DVec3 = coverage.samples.iter().map(|sample| sample.edge_values).sum();
    assert!((mean / mean.element_sum()).abs_diff_eq(coverage.screen_weights, 1e-3));
    assert!(coverage.samples.iter().all(|sample| sample.covered));
}

#[test]
fn clipping_a_corner_off_leaves_four() {
    let editor = facing_cube(|view| (view.transform, view.near) = ("rotate-y 45".parse().unwrap(), Some(4.0)));
    let clipped =
        editor.explain(Subject::Point(DVec3::ZERO), Some(TriangleId(0)), Convention::WebGpu).unwrap().clipped.unwrap();
    assert_eq!((clipped.planes, clipped.clip.len()), (vec![Plane::Near], 4));
    assert_eq!(clipped.clip.iter().filter(|corner| corner.z.abs() < 1e-12).count(), 2);
}

#[test]
fn vanishing_points_count_the_kind_of_perspective() {
    let points = |steps: &str, ortho| {
        let editor = facing_cube(|view| (view.transform, view.ortho_height) = (steps.parse().unwrap(), ortho));
        vanishing_points(&editor.view().frame())
    };
    assert_eq!(points("", None), [None, None, Some(CENTER)]);
    assert!((points("rotate-y 45", None)[0].unwrap().x - 200.0).abs() < 1e-9);
    assert_eq!(points("rotate-y 45; rotate-x 20", None).iter().flatten().count(), 3);
    assert_eq!(points("rotate-y 45", Some(3.0)), [None; 3]);
}
