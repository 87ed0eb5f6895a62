use facepaint::glam::{DMat4, DVec2, DVec3, DVec4};
use facepaint::space::*;
use fastrand::Rng;

use crate::support::*;

const CUBE: Bounds = Bounds {
    min: DVec3::NEG_ONE,
    max: DVec3::ONE,
};

fn view(change: impl FnOnce(&mut ViewOptions)) -> View {
    View::new(&options(change), CUBE, DVec3::Y).unwrap()
}

fn pixel(view: &View, point: DVec3) -> DVec2 {
    view.frame().project(point).unwrap().into()
}

#[test]
fn the_top_left_corner_is_ndc_minus_one_one() {
    let viewport: Viewport = "10,20,200,100".parse().unwrap();
    assert_eq!(
        viewport.ndc_from_pixel(PixelPos::new(10.0, 20.0)),
        DVec2::new(-1.0, 1.0)
    );
    assert_eq!(
        viewport.pixel_from_ndc(DVec2::new(1.0, -1.0)),
        PixelPos::new(210.0, 120.0)
    );
    let opengl = viewport.window_from_ndc(Size::new(300, 300).unwrap(), Convention::OpenGl);
    assert_eq!(opengl.transform_point3(DVec3::NEG_ONE), DVec3::new(10.0, 180.0, 0.0));
}

#[test]
fn the_first_step_is_applied_first() {
    let moved = |steps: &str| {
        steps
            .parse::<Transform>()
            .unwrap()
            .world_from_object()
            .transform_point3(DVec3::X)
    };
    assert!(moved("rotate-z 90; translate 1,0,0").abs_diff_eq(DVec3::new(1.0, 1.0, 0.0), 1e-12));
    assert!(moved("translate 1, 0, 0; rotate-z 90").abs_diff_eq(DVec3::new(0.0, 2.0, 0.0), 1e-12));
    assert!(moved("reflect 1,1,0").abs_diff_eq(DVec3::NEG_Y, 1e-12));
}

#[test]
fn a_turn_about_a_line_equals_the_product_of_seven_matrices() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..200 {
        let from = in_cube(&mut rng) * 5.0;
        let to = in_cube(&mut rng);
        let degrees = between(&mut rng, -360.0, 360.0);
        let axis = to - from;
        let shift = DMat4::from_translation(-from);
        let into_xz = DMat4::from_rotation_z(-axis.y.atan2(axis.x));
        let onto_x = DMat4::from_rotation_y(axis.z.atan2(axis.truncate().length()));
        let turn = DMat4::from_rotation_x(degrees.to_radians());
        let seven = shift.inverse() * into_xz.inverse() * onto_x.inverse() * turn * onto_x * into_xz * shift;
        assert!(
            Step::RotateLine(from, to, degrees)
                .matrix()
                .unwrap()
                .abs_diff_eq(seven, 1e-9)
        );
    }
}

#[test]
fn the_spherical_view_is_the_classic_matrix_with_its_third_row_negated() {
    for (rho, theta, phi) in [
        (5.0, 30.0, 60.0),
        (2.0, 250.0, 170.0),
        (3.0, 40.0, 0.0),
        (3.0, 40.0, 180.0),
    ] {
        let (sin_t, cos_t) = f64::to_radians(theta).sin_cos();
        let (sin_p, cos_p) = f64::to_radians(phi).sin_cos();
        let classic = [
            DVec4::new(-sin_t, cos_t, 0.0, 0.0),
            DVec4::new(-cos_p * cos_t, -cos_p * sin_t, sin_p, 0.0),
            DVec4::new(-sin_p * cos_t, -sin_p * sin_t, -cos_p, rho),
        ];
        let camera = Camera::spherical(DVec3::ZERO, rho, theta, phi).unwrap();
        let ours = DMat4::from_cols(classic[0], classic[1], -classic[2], DVec4::W).transpose();
        assert!(camera.camera_from_world().abs_diff_eq(ours, 1e-9), "phi {phi}");
        let [rho, theta, phi] = camera.to_spherical();
        assert!(
            Camera::spherical(DVec3::ZERO, rho, theta, phi)
                .unwrap()
                .camera_from_world()
                .abs_diff_eq(ours, 1e-9)
        );
        assert!(
            Camera::from_angles(camera.eye(), rho, camera.to_angles())
                .unwrap()
                .camera_from_world()
                .abs_diff_eq(ours, 1e-7)
        );
    }
}

const FRUSTUM: ViewVolume = ViewVolume {
    window: [-1.0, 0.5, -0.3, 0.9],
    near: 2.0,
    far: 30.0,
    perspective: true,
};

#[test]
fn perspective_factors_into_a_projection_and_a_normalisation() {
    for convention in [Convention::WebGpu, Convention::OpenGl] {
        let [normalize, project] = FRUSTUM.factors(convention).unwrap();
        assert!((normalize * project).abs_diff_eq(FRUSTUM.clip_from_camera(convention), 1e-12));
        assert!(
            project
                .project_point3(DVec3::new(3.0, 6.0, -12.0))
                .truncate()
                .abs_diff_eq(DVec2::new(0.5, 1.0), 1e-12)
        );
    }
}

#[test]
fn perspective_depth_follows_its_hyperbola() {
    let n = FRUSTUM.near;
    let f = FRUSTUM.far;
    for distance in [2.0, 3.0, 10.0, 30.0] {
        let opengl = (f + n) / (f - n) + 2.0 * f * n / ((f - n) * -distance);
        assert!((FRUSTUM.ndc_depth(distance, Convention::OpenGl).unwrap() - opengl).abs() < 1e-12);
        assert!((FRUSTUM.ndc_depth(distance, Convention::WebGpu).unwrap() - (opengl + 1.0) / 2.0).abs() < 1e-12);
    }
}

#[test]
fn switching_projection_keeps_the_apparent_size() {
    let mut view = view(|_| {});
    let start = view.camera();
    let beside_target = view.camera().axes().x_axis * 0.8;
    let before = pixel(&view, beside_target);
    view.navigate(Move::ToggleProjection);
    assert!(!view.lens().is_perspective() && pixel(&view, beside_target).abs_diff_eq(before, 1e-9));
    view.navigate(Move::ToggleProjection);
    assert!(view.camera().eye().abs_diff_eq(start.eye(), 1e-9));
}

#[test]
fn zoom_and_pan_keep_the_point_under_the_cursor() {
    for ortho in [None, Some(4.0)] {
        let mut view = view(|view| view.ortho_height = ortho);
        let anchor = DVec3::new(0.7, -0.4, 1.0);
        let before = pixel(&view, anchor);
        let spread = pixel(&view, anchor).distance(pixel(&view, anchor * 0.9));
        view.navigate(Move::Zoom(0.25, anchor));
        assert!(pixel(&view, anchor).abs_diff_eq(before, 1e-9));
        assert!(pixel(&view, anchor * 0.9).distance(before) > 3.0 * spread);
        let target = view.camera().target();
        view.navigate(Move::Pan(DVec2::new(30.0, -10.0)));
        assert!(pixel(&view, target).abs_diff_eq(DVec2::new(130.0, 90.0), 1e-9));
    }
}

#[test]
fn orbiting_stops_at_the_poles_without_a_flip() {
    for rise in [7.0, -7.0] {
        let mut view = view(|_| {});
        let right = view.camera().axes().x_axis;
        (0..60).for_each(|_| view.navigate(Move::Orbit(0.0, rise)));
        assert!(view.camera().axes().z_axis.abs_diff_eq(DVec3::Y * rise.signum(), 1e-6));
        view.navigate(Move::Orbit(0.0, -rise));
        assert!(view.camera().axes().x_axis.abs_diff_eq(right, 1e-6));
    }
}

#[test]
fn no_sequence_of_moves_breaks_the_camera() {
    let mut rng = Rng::with_seed(2);
    let mut view = view(|_| {});
    for _ in 0..20_000 {
        let angle = between(&mut rng, -200.0, 200.0);
        let point = in_cube(&mut rng);
        let moves = [
            Move::Orbit(angle, -angle),
            Move::Pitch(90.0),
            Move::Yaw(angle),
            Move::Roll(angle),
            Move::Zoom(rng.f64() * 3.0, point),
            Move::Walk(point * 0.1),
            Move::Look(AxisView::Top),
            Move::CenterOn(point),
            Move::ToggleProjection,
        ];
        view.navigate(rng.choice(moves).unwrap());
        let ray = view.frame().ray(CENTER).unwrap();
        let volume = view.frame().volume();
        assert!(ray.origin.is_finite() && ray.direction.is_finite() && 0.0 < volume.near && volume.near < volume.far);
    }
    view.navigate(Move::FrameAll);
    assert!(
        CUBE.corners()
            .iter()
            .all(|&corner| pixel(&view, corner).abs_diff_eq(CENTER.into(), 100.0))
    );
}

#[test]
fn axis_views_follow_the_up_axis() {
    for (up, [front, top]) in [(DVec3::Y, [DVec3::Z, DVec3::Y]), (DVec3::Z, [DVec3::NEG_Y, DVec3::Z])] {
        let mut view = View::new(&options(|_| {}), CUBE, up).unwrap();
        for (side, from) in [
            (AxisView::Front, front),
            (AxisView::Top, top),
            (AxisView::Right, DVec3::X),
            (AxisView::Bottom, -top),
        ] {
            view.navigate(Move::Look(side));
            assert!(view.camera().axes().z_axis.abs_diff_eq(from, 1e-12), "{side:?}");
        }
    }
}
