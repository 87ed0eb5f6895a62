use facepaint::editor::{Command, Editor, Subject};
use facepaint::glam::{DMat4, DVec3};
use facepaint::mesh::{Color, TriangleId};
use facepaint::space::{Convention, PixelPos, Plane, Sides, ViewOptions, ViewSetting};
use facepaint::trace::{Explanation, Fate, vanishing_points};
use facepaint::{formats, raster};
use serde_json::Value;

use crate::support::*;

fn facing_cube(change: impl FnOnce(&mut ViewOptions)) -> Editor {
    let options = options(|view| {
        view.eye = Some(DVec3::Z * 5.0);
        view.fov_y_degrees = Some(90.0);
        view.near = Some(1.0);
        view.far = Some(9.0);
        change(view);
    });
    Editor::new(formats::cube(), &options).unwrap()
}

fn at_pixel(editor: &Editor) -> Explanation {
    editor
        .explain(Subject::Pixel(PixelPos::new(110.5, 105.5)), None, Convention::WebGpu)
        .unwrap()
}

#[test]
fn a_corner_passes_through_every_space() {
    for (convention, clip_z, window_y) in [(Convention::WebGpu, 3.375, 75.0), (Convention::OpenGl, 2.75, 125.0)] {
        let point = facing_cube(|_| {})
            .explain(Subject::Point(DVec3::ONE), None, convention)
            .unwrap()
            .point
            .unwrap();
        assert_eq!(point.camera, DVec3::new(1.0, 1.0, -4.0));
        assert!(point.clip.abs_diff_eq([1.0, 1.0, clip_z, 4.0].into(), 1e-12) && point.is_inside());
        assert!(
            point
                .window
                .unwrap()
                .abs_diff_eq(DVec3::new(125.0, window_y, 0.84375), 1e-9)
        );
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
        let explanation = facing_cube(|_| {})
            .explain(Subject::Point(point), None, Convention::WebGpu)
            .unwrap();
        let text = explanation.to_string();
        assert!(
            text.contains(words) && !text.contains("NaN") && !text.contains("inf"),
            "{text}"
        );
        assert_eq!(explanation.to_json().contains("\"ndc\":null"), words != "off screen");
    }
}

#[test]
fn the_history_names_each_fate() {
    let fates = |editor: &Editor| {
        at_pixel(editor)
            .history
            .iter()
            .map(|event| event.fate)
            .collect::<Vec<_>>()
    };
    assert_eq!(fates(&facing_cube(|_| {})), [Fate::Shown, Fate::Behind(TriangleId(0))]);
    assert_eq!(
        fates(&facing_cube(|view| view.sides = Sides::Front)),
        [Fate::Shown, Fate::FacingAway]
    );
    assert_eq!(
        fates(&facing_cube(|view| view.sides = Sides::Back)),
        [Fate::FacingCamera, Fate::Shown]
    );
    assert_eq!(
        fates(&facing_cube(|view| (view.near, view.far) = (Some(4.5), Some(5.5)))),
        [Fate::Cut(Plane::Near), Fate::Cut(Plane::Far)]
    );
    assert_eq!(
        fates(&facing_cube(|view| view.section = "z".parse().ok())),
        [Fate::Cut(Plane::Section), Fate::Shown]
    );
    let mut editor = facing_cube(|_| {});
    run(&mut editor, "triangles 0; hide 1");
    assert_eq!(fates(&editor), [Fate::Hidden, Fate::Shown]);
}

#[test]
fn the_rasterizers_weights_agree_with_the_ray() {
    let editor = facing_cube(|view| view.transform = "rotate-y 30".parse().unwrap());
    let explanation = at_pixel(&editor);
    let coverage = explanation.coverage.unwrap();
    let crossing = explanation.history[0].crossing;
    assert!(coverage.weights.abs_diff_eq(crossing.barycentric, 1e-9));
    assert!(!coverage.screen_weights.abs_diff_eq(crossing.barycentric, 1e-3));
    let mean: DVec3 = coverage.samples.iter().map(|sample| sample.edge_values).sum();
    assert!((mean / mean.element_sum()).abs_diff_eq(coverage.screen_weights, 1e-3));
    assert!(coverage.samples.iter().all(|sample| sample.covered));
}

#[test]
fn clipping_a_corner_off_leaves_four() {
    let editor = facing_cube(|view| (view.transform, view.near) = ("rotate-y 45".parse().unwrap(), Some(4.0)));
    let clipped = editor
        .explain(Subject::Point(DVec3::ZERO), Some(TriangleId(0)), Convention::WebGpu)
        .unwrap()
        .clipped
        .unwrap();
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

fn json_at(editor: &Editor, at: PixelPos, triangle: Option<u32>) -> Value {
    let explanation = editor
        .explain(Subject::Pixel(at), triangle.map(TriangleId), Convention::WebGpu)
        .unwrap();
    serde_json::from_str(&explanation.to_json()).unwrap()
}

fn matrix(rows: &Value) -> DMat4 {
    DMat4::from_cols_array_2d(&serde_json::from_value(rows.clone()).unwrap()).transpose()
}

fn product(list: &Value) -> DMat4 {
    list.as_array()
        .unwrap()
        .iter()
        .fold(DMat4::IDENTITY, |so_far, next| matrix(&next["matrix"]) * so_far)
}

#[test]
fn steps_and_factors_multiply_back_to_the_model_matrix() {
    for line in [
        "1,2,3 -2,0.5,4",
        "0,0,0 0,1,0",
        "1,1,1 1,-4,1",
        "2,0,0 -1,0,0",
        "0,0,1 0,0,9",
    ] {
        let transform = format!("scale 1,-2,3; rotate-line {line} 50; reflect 1,2,3; rotate-axis 0,1,1 -200");
        let mut editor = facing_cube(|view| view.transform = transform.parse().unwrap());
        editor.apply(Command::SetView(ViewSetting::Spin(30.0))).unwrap();
        let trace = json_at(&editor, CENTER, None);
        let steps = trace["steps"].as_array().unwrap();
        let shapes: Vec<_> = steps
            .iter()
            .map(|step| {
                (
                    step["name"].as_str().unwrap(),
                    step["factors"].as_array().unwrap().len(),
                )
            })
            .collect();
        assert_eq!(
            shapes,
            [
                ("scale", 1),
                ("rotate-line", 7),
                ("reflect", 1),
                ("rotate-axis", 5),
                ("spin", 7)
            ]
        );
        assert!(product(&trace["steps"]).abs_diff_eq(matrix(&trace["matrices"]["model"]), 1e-12));
        assert!(
            steps
                .iter()
                .all(|step| product(&step["factors"]).abs_diff_eq(matrix(&step["matrix"]), 1e-12)),
            "{line}"
        );
    }
}

#[test]
fn the_signed_area_and_the_dot_product_agree_on_the_front() {
    let facing = &json_at(&facing_cube(|_| {}), CENTER, Some(0))["facing"];
    let figures = ["signed_area", "dot"].map(|key| (facing[key].as_f64().unwrap() * 1e6).round() / 1e6);
    assert_eq!(figures, [1250.0, -4.0]);
    for (seed, triangle) in (0..12).flat_map(|seed| (0..12).map(move |triangle| (seed, triangle))) {
        let facing = &json_at(
            &Editor::new(formats::cube(), &random_view(seed)).unwrap(),
            CENTER,
            Some(triangle),
        )["facing"];
        let verdicts = [
            facing["signed_area"].as_f64().unwrap() > 0.0,
            facing["dot"].as_f64().unwrap() < 0.0,
        ];
        assert_eq!(
            verdicts,
            [facing["front"] == true; 2],
            "seed {seed}, triangle {triangle}"
        );
    }
}

#[test]
fn the_resolve_is_the_rendered_pixel_along_silhouettes() {
    let mut mixed_pixels = 0;
    for seed in 0..8 {
        let mesh = if seed % 2 == 0 {
            formats::cube()
        } else {
            Shape::lumpy_ball(if seed == 1 { 40 } else { 5 }).mesh()
        };
        let mut editor = Editor::new(mesh, &random_view(seed)).unwrap();
        run(&mut editor, "triangles 0-5");
        let ids = raster::triangle_ids(&editor.scene());
        let picture = raster::render(&editor.scene());
        for index in (1..ids.len())
            .filter(|&index| (ids[index] < 0) != (ids[index - 1] < 0))
            .step_by(3)
        {
            let resolve = &json_at(
                &editor,
                PixelPos::center_of(index as u32 % 200, index as u32 / 200),
                None,
            )["resolve"];
            let [red, green, blue, _] = picture.pixels()[index];
            assert_eq!(
                resolve["color"],
                Color([red, green, blue]).to_string(),
                "seed {seed}, pixel {index}"
            );
            let samples = resolve["samples"].as_array().unwrap();
            let sum: u32 = samples
                .iter()
                .map(|sample| u32::from(sample["color"].as_str().unwrap().parse::<Color>().unwrap().0[0]))
                .sum();
            assert!(sum.abs_diff(4 * u32::from(red)) <= 4);
            mixed_pixels +=
                usize::from((1..4).contains(&samples.iter().filter(|sample| sample["triangle"].is_null()).count()));
        }
    }
    assert!(mixed_pixels > 100, "{mixed_pixels}");
}
