use std::sync::Arc;

use facepaint::editor::Editor;
use facepaint::formats;
use facepaint::glam::DVec3;
use facepaint::mesh::{Mesh, TriangleId};
use facepaint::pick::Picker;
use facepaint::space::{PixelPos, Ray, Sides};
use fastrand::Rng;

use crate::support::*;

/// One that scans, and one with a BVH.
fn pickers(mesh: Mesh) -> [Picker; 2] {
    let mesh = Arc::new(mesh);
    let pickers = [(); 2].map(|()| Picker::new(mesh.clone()));
    pickers[1].prepare();
    pickers
}

/// Möller and Trumbore's test over every triangle, which shares no code with the picker.
fn brute_force(mesh: &Mesh, ray: &Ray) -> Option<TriangleId> {
    let distance = |triangle| {
        let [a, b, c] = mesh.corners(triangle);
        let p = ray.direction.cross(c - a);
        let q = (ray.origin - a).cross(b - a);
        let [u, v, t] =
            [(ray.origin - a).dot(p), ray.direction.dot(q), (c - a).dot(q)].map(|value| value / (b - a).dot(p));
        (u >= 0.0 && v >= 0.0 && u + v <= 1.0 && t >= 0.0).then_some((t, triangle))
    };
    mesh.triangle_ids()
        .filter_map(distance)
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, triangle)| triangle)
}

#[test]
fn the_bvh_equals_brute_force() {
    let mut rng = Rng::with_seed(3);
    let mut hits = 0;
    let detail = Shape::soup(&mut rng, 500, 0.2).moved(|point| point * 1e-5);
    let shapes = [
        Shape::soup(&mut rng, 1, 2.0),
        Shape::soup(&mut rng, 40_000, 0.02),
        Shape::square(20, 1.0, 0.0),
        Shape::lumpy_ball(8).with(detail),
    ];
    for [scanning, prepared] in shapes.map(|shape| pickers(shape.mesh())) {
        for step in 0..1500 {
            let direction = if step % 3 == 0 {
                -DVec3::AXES[step / 3 % 3]
            } else {
                in_cube(&mut rng)
            };
            let ray = Ray::new(in_cube(&mut rng) * if step % 5 == 0 { 1e-5 } else { 1.0 }, direction);
            let nearest = prepared.nearest(&ray, |_| true).map(|crossing| crossing.triangle);
            assert_eq!(nearest, brute_force(prepared.mesh(), &ray));
            assert_eq!(prepared.all(&ray), scanning.all(&ray));
            hits += usize::from(nearest.is_some());
        }
    }
    assert!(hits > 2000, "only {hits} rays hit anything");
}

#[test]
fn no_ray_escapes_a_closed_mesh_through_an_edge_or_a_corner() {
    let mut rng = Rng::with_seed(4);
    for (size, offset) in [
        (1e-6, 0.0),
        (1e-3, 5.0),
        (1.0, 0.0),
        (1.0, 4.1e6),
        (1e3, 0.0),
        (1e6, -3e6),
    ] {
        for shape in [Shape::lumpy_ball(1), Shape::lumpy_ball(4)] {
            let pickers = pickers(shape.moved(|point| point * size + offset).mesh());
            let mesh = pickers[0].mesh();
            assert!(mesh.topology().closed);
            for [a, b, c] in mesh.triangle_ids().map(|triangle| mesh.corners(triangle)) {
                for aim in [a, b, c, a.midpoint(b), b.lerp(c, rng.f64()), c.lerp(a, rng.f64())] {
                    for inside in [DVec3::ZERO, in_cube(&mut rng) * 0.2].map(|point| point * size + offset) {
                        let ray = Ray::new(inside, aim - inside);
                        assert!(
                            pickers.iter().all(|picker| picker.nearest(&ray, |_| true).is_some()),
                            "{ray:?} escapes at size {size}"
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn rays_along_the_grid_lines_of_a_flat_sheet_hit_it() {
    let [_, picker] = pickers(Shape::square(16, 1.0, 0.0).mesh());
    for vertex in 0..picker.mesh().vertex_count() as u32 {
        let ray = Ray::new(picker.mesh().position(vertex) + DVec3::Z * 1e9, DVec3::NEG_Z);
        assert!(picker.nearest(&ray, |_| true).is_some());
    }
}

#[test]
fn picking_where_a_point_projects_returns_to_it() {
    let mut returned = 0;
    for seed in 0..42 {
        let editor = Editor::new(Shape::lumpy_ball(4).mesh(), &random_view(seed)).unwrap();
        let mut rng = Rng::with_seed(seed);
        let frame = editor.view().frame();
        for triangle in editor.mesh().triangle_ids() {
            let [a, b, c] = editor.mesh().corners(triangle);
            let point = a
                .lerp(b, between(&mut rng, 0.1, 0.9))
                .lerp(c, between(&mut rng, 0.1, 0.9));
            let at = frame.project(point).unwrap();
            let Some(hit) = editor.pick(at) else { continue };
            let back = frame.project(hit.object_position).unwrap();
            assert!((back.x - at.x).hypot(back.y - at.y) < 1e-7);
            if hit.triangle == triangle {
                assert!(hit.object_position.distance(point) < 1e-7);
                returned += 1;
            }
        }
    }
    assert!(returned > 2000, "only {returned} points were visible");
}

#[test]
fn culled_clipped_and_hidden_faces_pass_the_ray_on() {
    let side = |change: &dyn Fn(&mut facepaint::space::ViewOptions), script: &str| {
        let options = options(|view| {
            view.eye = Some(DVec3::Z * 5.0);
            change(view);
        });
        let mut editor = Editor::new(formats::cube(), &options).unwrap();
        run(&mut editor, script);
        let hit = editor.pick(PixelPos::new(110.0, 105.0))?;
        Some((editor.mesh().object_of(hit.triangle)?.to_owned(), hit.front))
    };
    let front = Some(("front".to_owned(), true));
    let back = Some(("back".to_owned(), false));
    assert_eq!(side(&|_| {}, ""), front);
    assert_eq!(side(&|view| view.sides = Sides::Back, ""), back);
    assert_eq!(side(&|view| view.near = Some(4.5), ""), back);
    assert_eq!(side(&|_| {}, "section z,0"), back);
    assert_eq!(side(&|_| {}, "object front; hide 1"), back);
    assert_eq!(side(&|view| view.far = Some(3.0), ""), None);
    assert_eq!(
        side(&|view| view.transform = "reflect 1,0,0".parse().unwrap(), ""),
        front
    );
    assert_eq!(side(&|view| view.viewport = "0,0,100,100".parse().ok(), ""), None);
}

#[test]
fn normals_take_the_inverse_transpose() {
    let slope = Shape::square(1, 1.0, 0.0).moved(|point| point.with_z(point.x));
    let options = options(|view| (view.eye, view.transform) = (Some(DVec3::Z * 9.0), "scale 2,1,1".parse().unwrap()));
    let hit = Editor::new(slope.mesh(), &options).unwrap().pick(CENTER).unwrap();
    assert!(hit.normal.abs_diff_eq(DVec3::new(-1.0, 0.0, 2.0).normalize(), 1e-12));
}
