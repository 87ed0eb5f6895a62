//! The view, projection and viewport matrices.

use glam::{DVec2, DVec3};

use super::matrix::{MatrixFormula, Symbol, entries};
use super::model::of_steps;
use crate::course::drawing::{Ink, Kind, Stroke};
use crate::course::expression::symbol_in_tex;
use crate::space::{Convention, Frame, Lens, View};
use crate::trace::Matrices;
use crate::trace::wording::MatrixKind;

pub fn of_stage(kind: MatrixKind, view: &View, convention: Convention) -> MatrixFormula {
    let frame = view.frame();
    let numbers = Matrices::of(&frame, convention).of_kind(kind);
    let (name, rows, symbols) = match kind {
        MatrixKind::Model => {
            let steps: Vec<_> = view.applied().steps().iter().copied().chain(view.spin()).collect();
            return of_steps(&steps, 1.3 * view.object_bounds.radius());
        }
        MatrixKind::View => {
            let rows = [
                "r.x; r.y; r.z; -dot(r, e)",
                "u.x; u.y; u.z; -dot(u, e)",
                "-d.x; -d.y; -d.z; dot(d, e)",
                "0; 0; 0; 1",
            ];
            ("V", rows, view_symbols(view))
        }
        MatrixKind::Projection => (
            "P",
            projection_rows(view.lens, convention),
            volume_symbols(view.lens, &frame),
        ),
        MatrixKind::Viewport => {
            let rows = match convention {
                Convention::WebGpu => [
                    "W/2; 0; 0; x0 + W/2",
                    "0; -H/2; 0; y0 + H/2",
                    "0; 0; 1; 0",
                    "0; 0; 0; 1",
                ],
                Convention::OpenGl => [
                    "W/2; 0; 0; x0 + W/2",
                    "0; H/2; 0; y0 + H/2",
                    "0; 0; 1/2; 1/2",
                    "0; 0; 0; 1",
                ],
            };
            ("Q", rows, viewport_symbols(&frame, convention))
        }
    };
    MatrixFormula::new(name, Some(kind), entries(rows), symbols, numbers)
}

/// Of a perspective matrix: the projection onto the near plane, and then the normalisation.
pub fn factors(view: &View, convention: Convention) -> Option<[MatrixFormula; 2]> {
    let frame = view.frame();
    let [normalize, project] = frame.volume.factors(convention)?;
    let as_box = Lens::Orthographic { height: 1.0 };
    let symbols = volume_symbols(as_box, &frame);
    let onto_near = entries(["n; 0; 0; 0", "0; n; 0; 0", "0; 0; n + f; n*f", "0; 0; -1; 0"]);
    Some([
        MatrixFormula::new("A", None, onto_near, symbols.clone(), project),
        MatrixFormula::new(
            "N",
            None,
            entries(projection_rows(as_box, convention)),
            symbols,
            normalize,
        ),
    ])
}

fn projection_rows(lens: Lens, convention: Convention) -> [&'static str; 4] {
    let [x, y, w] = match lens {
        Lens::Perspective { .. } => ["1/(aspect*tan(fov/2)); 0; 0; 0", "0; 1/tan(fov/2); 0; 0", "0; 0; -1; 0"],
        Lens::OffCenter { .. } => [
            "2*n/(r-l); 0; (r+l)/(r-l); 0",
            "0; 2*n/(t-b); (t+b)/(t-b); 0",
            "0; 0; -1; 0",
        ],
        Lens::Orthographic { .. } => [
            "2/(r-l); 0; 0; -(r+l)/(r-l)",
            "0; 2/(t-b); 0; -(t+b)/(t-b)",
            "0; 0; 0; 1",
        ],
    };
    let z = match (lens.is_perspective(), convention) {
        (true, Convention::WebGpu) => "0; 0; -f/(f-n); -(f*n)/(f-n)",
        (true, Convention::OpenGl) => "0; 0; -(f+n)/(f-n); -(2*f*n)/(f-n)",
        (false, Convention::WebGpu) => "0; 0; -1/(f-n); -n/(f-n)",
        (false, Convention::OpenGl) => "0; 0; -2/(f-n); -(f+n)/(f-n)",
    };
    [x, y, z, w]
}

fn view_symbols(view: &View) -> Vec<Symbol> {
    let camera = view.camera;
    let axes = camera.axes();
    // The camera cannot see its own eye, so each direction is drawn at the target too.
    let direction = |name: &str, along: DVec3, ink, meaning| {
        let arrow = |from: DVec3| Stroke::new(Kind::Arrow, [from, from + along * camera.distance() / 4.0], ink, name);
        Symbol::new(name, along, meaning, [camera.eye(), camera.target()].map(arrow))
    };
    vec![
        direction("r", axes.x_axis, Ink::Red, "the camera's right, a unit long"),
        direction("u", axes.y_axis, Ink::Green, "the camera's up, a unit long"),
        direction("d", -axes.z_axis, Ink::Blue, "the line of sight, a unit long"),
        Symbol::new(
            "e",
            camera.eye(),
            "the eye",
            [Stroke::new(Kind::Arrow, [DVec3::ZERO, camera.eye()], Ink::Yellow, "e")],
        ),
    ]
}

/// The point of the world that is that far from the eye, and has that x and y in NDC.
fn in_world(frame: &Frame, ndc: DVec2, distance: f64) -> DVec3 {
    frame
        .camera_from_world
        .inverse()
        .transform_point3(frame.volume.unproject(ndc, distance))
}

/// A line on the near plane, drawn a little inside the view so that the camera itself sees it.
fn on_near_plane(frame: &Frame, ends: [[f64; 2]; 2], label: &str) -> Stroke {
    let ends = ends.map(|end| in_world(frame, 0.985 * DVec2::from(end), 1.001 * frame.volume.near));
    Stroke::new(Kind::Line, ends, Ink::Yellow, label)
}

fn volume_symbols(lens: Lens, frame: &Frame) -> Vec<Symbol> {
    let volume = frame.volume;
    let plane = |name: &str, distance: f64, meaning: &str| {
        let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
            .map(|ndc| in_world(frame, 0.985 * DVec2::from(ndc), distance));
        Symbol::new(
            name,
            distance,
            meaning,
            [Stroke::new(Kind::Face, corners, Ink::Yellow, name)],
        )
    };
    let side = |name: &str, value: f64, meaning: &str, ends| {
        Symbol::new(name, value, meaning, [on_near_plane(frame, ends, name)])
    };
    let [left, right, bottom, top] = volume.window;
    let mut symbols = match lens {
        Lens::Perspective { fov_y_degrees } => {
            let eye = in_world(frame, DVec2::ZERO, 0.0);
            let [low, high] = [-1.0, 1.0].map(|y| in_world(frame, DVec2::Y * y, volume.far));
            let opening = [
                on_near_plane(frame, [[0.0, -1.0], [0.0, 1.0]], "\\mathrm{fov}"),
                Stroke::new(Kind::Line, [low, eye, high], Ink::Yellow, ""),
            ];
            let width = on_near_plane(frame, [[-1.0, -1.0], [1.0, -1.0]], "\\mathrm{aspect}");
            vec![
                Symbol::new(
                    "fov",
                    fov_y_degrees,
                    "the field of view in degrees, from bottom to top",
                    opening,
                ),
                Symbol::new(
                    "aspect",
                    frame.viewport.aspect(),
                    "the picture's width over its height",
                    [width],
                ),
            ]
        }
        Lens::OffCenter { .. } | Lens::Orthographic { .. } => vec![
            side(
                "l",
                left,
                "x of the left side, on the near plane",
                [[-1.0, -1.0], [-1.0, 1.0]],
            ),
            side(
                "r",
                right,
                "x of the right side, on the near plane",
                [[1.0, -1.0], [1.0, 1.0]],
            ),
            side(
                "b",
                bottom,
                "y of the bottom, on the near plane",
                [[-1.0, -1.0], [1.0, -1.0]],
            ),
            side("t", top, "y of the top, on the near plane", [[-1.0, 1.0], [1.0, 1.0]]),
        ],
    };
    symbols.push(plane("n", volume.near, "the distance to the near plane"));
    symbols.push(plane("f", volume.far, "the distance to the far plane"));
    symbols
}

fn viewport_symbols(frame: &Frame, convention: Convention) -> Vec<Symbol> {
    let viewport = frame.viewport;
    let (first_row, edge, ndc_y) = match convention {
        Convention::WebGpu => (f64::from(viewport.y), "top", 1.0),
        Convention::OpenGl => (
            f64::from(frame.size.height) - f64::from(viewport.y) - f64::from(viewport.height),
            "bottom",
            -1.0,
        ),
    };
    let line = |name: &str, value: f64, meaning: &str, ends| {
        Symbol::new(name, value, meaning, [on_near_plane(frame, ends, &symbol_in_tex(name))])
    };
    vec![
        line(
            "W",
            viewport.width.into(),
            "the viewport's width in pixels",
            [[-1.0, 0.0], [1.0, 0.0]],
        ),
        line(
            "H",
            viewport.height.into(),
            "the viewport's height in pixels",
            [[0.0, -1.0], [0.0, 1.0]],
        ),
        line(
            "x0",
            viewport.x.into(),
            "the pixels to the left of the viewport",
            [[-1.0, -1.0], [-1.0, 1.0]],
        ),
        line(
            "y0",
            first_row,
            &format!("the pixels between the window's {edge} and the viewport"),
            [[-1.0, ndc_y], [1.0, ndc_y]],
        ),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::space::{ViewOptions, ViewSetting};

    #[test]
    fn the_formulas_give_the_matrices_that_are_drawn_with() {
        let options = ViewOptions {
            viewport: "30,10,150,170".parse().ok(),
            ..ViewOptions::default()
        };
        let view = crate::editor::Editor::cube(&options).unwrap().view().clone();
        for lens in [
            Lens::Perspective { fov_y_degrees: 50.0 },
            Lens::Orthographic { height: 5.0 },
            Lens::OffCenter {
                window: [-0.2, 0.5, -0.4, 0.1],
            },
        ] {
            let view = view.with(ViewSetting::Lens(lens)).unwrap();
            for convention in [Convention::WebGpu, Convention::OpenGl] {
                let stages = MatrixKind::ALL.map(|kind| of_stage(kind, &view, convention));
                for formula in stages
                    .into_iter()
                    .chain(factors(&view, convention).into_iter().flatten())
                {
                    formula.assert_entries_give_its_numbers();
                }
            }
        }
    }
}
