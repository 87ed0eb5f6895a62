//! The GPU renderer, the CPU renderer and the ray caster, held against each other.

use std::cmp::Ordering;

use facepaint::editor::Editor;
use facepaint::formats;
use facepaint::glam::{DVec2, DVec3};
use facepaint::gpu::Offscreen;
use facepaint::mesh::{Color, Mesh};
use facepaint::raster::{self, Overlay, Picture, Samples, Shading};
use facepaint::space::PixelPos;
use fastrand::Rng;
use serde_json::json;

use crate::formats::gltf::textured_square;
use crate::support::*;

fn both(gpu: &mut Offscreen, editor: &Editor) -> [Picture; 2] {
    [gpu.render(&editor.scene()).unwrap(), raster::render(&editor.scene())]
}

fn unlit(mesh: Mesh) -> Editor {
    let mut editor = from_above(mesh);
    editor.style_mut().shading = Shading::Unlit;
    editor.style_mut().background = Color([0; 3]);
    editor
}

fn at(picture: &Picture, x: usize, y: usize) -> [u8; 4] {
    picture.pixels()[y * picture.size().width as usize + x]
}

#[test]
fn three_answers_agree_on_the_triangle_at_each_pixel() {
    let mut gpu = Offscreen::new().unwrap();
    for seed in 0..36 {
        let mesh = match seed / 2 % 3 {
            0 => formats::cube(),
            1 => Shape::lumpy_ball(if seed < 6 { 64 } else { 12 }).mesh(),
            _ => Shape::soup(&mut Rng::with_seed(seed), 300, 0.3).mesh(),
        };
        let editor = Editor::new(mesh, &random_view(seed)).unwrap();
        let on_gpu = gpu.triangle_ids(&editor.scene()).unwrap();
        let on_cpu = raster::triangle_ids(&editor.scene());
        let covered = on_cpu.iter().filter(|&&id| id >= 0).count();
        let differing = on_gpu.iter().zip(&on_cpu).filter(|(a, b)| a != b).count();
        assert!(
            differing * 500 <= covered.max(1000),
            "seed {seed}: {differing} of {covered} differ"
        );

        editor.picker().prepare();
        let cast = |at: DVec2| editor.pick(at.into()).map_or(-1, |hit| hit.triangle.0 as i32);
        for (index, &id) in (0..).zip(&on_cpu) {
            let center = DVec2::from(PixelPos::center_of(index % 200, index / 200));
            let nudged = |step: u32| center + DVec2::from_angle(f64::from(step)) * f64::from(1 + step % 4) / 512.0;
            assert!(
                cast(center) == id || (0..64).any(|step| cast(nudged(step)) != cast(center)),
                "seed {seed} at {center}"
            );
        }
    }
}

#[test]
fn sifting_a_dense_mesh_for_a_software_adapter_changes_no_pixel() {
    let mut gpu = Offscreen::new().unwrap();
    let shape = Shape::lumpy_ball(100)
        .with(Shape::soup(&mut Rng::with_seed(9), 30_000, 0.03))
        .with(Shape::square(1, 1.0, 0.0));
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, content: String| std::fs::write(folder.path().join(name), content).unwrap();
    write(
        "labels",
        (0..shape.triangles.len())
            .map(|triangle| format!("{}\n", triangle % 251 + 1))
            .collect(),
    );
    // A transparent material turns sifting off, even one that no face uses.
    write("glass.mtl", "newmtl glass\nd 0.5\n".into());
    write("unsifted.obj", shape.obj() + "mtllib glass.mtl\nusemtl glass\n");
    let meshes = [formats::load(folder.path().join("unsifted.obj")).unwrap(), shape.mesh()].map(std::sync::Arc::new);
    for (seed, samples) in (0..14).flat_map(|seed| [(seed, Samples::One), (seed, Samples::Four)]) {
        let [unsifted, sifted] = meshes.clone().map(|mesh| {
            let mut editor = Editor::new(mesh, &random_view(seed)).unwrap();
            run(
                &mut editor,
                &format!("import '{}/labels'; hide 5; hide 6", folder.path().display()),
            );
            editor.style_mut().shading = Shading::Unlit;
            editor.style_mut().samples = samples;
            gpu.render(&editor.scene()).unwrap()
        });
        let differing = unsifted
            .pixels()
            .iter()
            .zip(sifted.pixels())
            .filter(|(a, b)| a != b)
            .count();
        assert_eq!(differing, 0, "seed {seed} with {samples:?}");
    }
}

#[test]
fn both_renderers_shade_alike() {
    let mut gpu = Offscreen::new().unwrap();
    let overlays = [
        Overlay::None,
        Overlay::Depth,
        Overlay::Normals,
        Overlay::BackFaces,
        Overlay::Unpainted,
    ];
    for seed in 0..20 {
        let mesh = match seed % 4 {
            0 => textured_square(json!({"alphaMode": "BLEND"})),
            1 => formats::cube(),
            _ => Shape::lumpy_ball(4).mesh(),
        };
        let mut editor = Editor::new(mesh, &random_view(seed)).unwrap();
        run(&mut editor, "triangles 1");
        let style = editor.style_mut();
        style.overlay = overlays[seed as usize % 5];
        style.edges = seed % 3 == 1;
        style.shading = [Shading::Flat, Shading::Unlit, Shading::Smooth][seed as usize % 3];
        let [on_gpu, on_cpu] = both(&mut gpu, &editor);
        let differs = |(a, b): &(&[u8; 4], &[u8; 4])| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > 3);
        let differing = on_gpu.pixels().iter().zip(on_cpu.pixels()).filter(differs).count();
        assert!(differing < 400, "seed {seed}: {differing} pixels differ");
    }
}

#[test]
fn msaa_and_supersampling_blend_the_silhouette_and_one_sample_does_not() {
    let mut gpu = Offscreen::new().unwrap();
    let mut editor = unlit(Shape::square(1, 0.6, 0.0).moved(|point| point.rotate_z(0.3)).mesh());
    let blended = |picture: &Picture| {
        picture
            .pixels()
            .iter()
            .filter(|pixel| !matches!(pixel[..3], [0, 0, 0] | [0xc4, 0xc7, 0xcc]))
            .count()
    };
    assert!(both(&mut gpu, &editor).iter().all(|picture| blended(picture) > 200));
    editor.style_mut().samples = Samples::One;
    assert!(both(&mut gpu, &editor).iter().all(|picture| blended(picture) == 0));
    let scene = editor.scene().supersampled(3).unwrap();
    assert!(
        [gpu.render(&scene).unwrap(), raster::render(&scene)]
            .iter()
            .all(|picture| picture.size().width == 200 && blended(picture) > 200)
    );
}

#[test]
fn unlit_pictures_show_exactly_the_colour_that_a_pick_reports() {
    let mut gpu = Offscreen::new().unwrap();
    for name in [
        "face_colors.ply",
        "rgba_vertices.obj",
        "linear_grey.gltf",
        "windows_texture.obj",
        "mtl_spaces.obj",
    ] {
        let mut editor = unlit(formats::load(fixture("awkward").join(name)).unwrap());
        for script in ["", "label 5 x #01fe7f; click 180,90"] {
            run(&mut editor, script);
            let color = editor.pick(PixelPos::center_of(180, 90)).unwrap().color.0;
            assert!(
                both(&mut gpu, &editor)
                    .iter()
                    .all(|picture| at(picture, 180, 90)[..3] == color),
                "{name} after '{script}'"
            );
        }
    }
}

#[test]
fn masks_cut_holes_and_blending_shows_through() {
    let mut gpu = Offscreen::new().unwrap();
    for (mode, translucent) in [("OPAQUE", [0, 0, 255]), ("MASK", [0, 0, 0]), ("BLEND", [0, 0, 64])] {
        for picture in both(&mut gpu, &unlit(textured_square(json!({"alphaMode": mode})))) {
            assert_eq!(
                (&at(&picture, 50, 50)[..3], &at(&picture, 50, 150)[..3]),
                (&[255, 0, 0][..], &translucent[..]),
                "{mode}"
            );
        }
    }
}

#[test]
fn hidden_labels_lines_points_and_a_transparent_background_are_drawn() {
    let mut gpu = Offscreen::new().unwrap();
    let obj = Shape::square(1, 0.5, 0.0).obj()
        + "v -0.9 0.205 0 1 0 0\nv 0.9 0.205 0 1 0 0\nv 0.805 0.805 0 0 1 0\nl 5 6\np 7\n";
    let mut editor = unlit(parse("mixed.obj", obj));
    run(&mut editor, "triangles 0; hide 1");
    editor.style_mut().transparent = true;
    for picture in both(&mut gpu, &editor) {
        let seen = [(70, 60), (130, 130), (80, 79), (180, 19)].map(|(x, y)| at(&picture, x, y));
        assert_eq!(
            seen,
            [[0xc4, 0xc7, 0xcc, 255], [0; 4], [255, 0, 0, 255], [0, 255, 0, 255]]
        );
    }
}

#[test]
fn a_model_far_from_the_origin_draws_as_it_would_at_it() {
    let mut gpu = Offscreen::new().unwrap();
    let mut ids = |offset: DVec3| {
        let editor = Editor::new(
            Shape::lumpy_ball(6).moved(|point| point * 0.01 + offset).mesh(),
            &options(|_| {}),
        )
        .unwrap();
        gpu.triangle_ids(&editor.scene()).unwrap()
    };
    let near = ids(DVec3::ZERO);
    let far = ids(DVec3::new(512_000.0, 4_100_000.0, 300.0));
    assert!(near.iter().filter(|&&id| id >= 0).count() > 5000);
    assert!(near.iter().zip(&far).filter(|(a, b)| a != b).count() < 10);
}

#[test]
fn the_front_of_two_faces_back_to_back_is_drawn_picked_and_brushed() {
    let mut gpu = Offscreen::new().unwrap();
    let corners = "v -1 -1 -0.3\nv 1 -1 0.1\nv 1 1 0.3\nv -1 1 -0.1\n";
    // Turned over, a quad is split along its other diagonal.
    for faces in ["f 1 2 3 4\nf 4 3 2 1\n", "f 3 2 1\nf 4 3 1\nf 1 2 3\nf 1 3 4\n"] {
        for seed in 0..12 {
            let mut view = random_view(seed);
            view.sides = facepaint::space::Sides::Both;
            let mut editor = Editor::new(parse("a.obj", format!("{corners}{faces}")), &view).unwrap();
            let pixels = (0..200 * 200).map(|pixel| facepaint::space::PixelPos::center_of(pixel % 200, pixel / 200));
            let hits: Vec<_> = pixels.filter_map(|at| editor.pick(at)).collect();
            assert!(hits.iter().all(|hit| hit.front), "seed {seed}");
            let Some(side) = hits.first().map(|hit| hit.triangle.0 / 2) else {
                continue;
            };
            for ids in [
                raster::triangle_ids(&editor.scene()),
                gpu.triangle_ids(&editor.scene()).unwrap(),
            ] {
                assert!(ids.iter().all(|&id| id < 0 || id as u32 / 2 == side), "seed {seed}");
            }
            run(&mut editor, "brush 300 100,100");
            assert!(painted(&editor).iter().all(|id| id / 2 == side), "seed {seed}");
        }
    }
}

#[test]
fn a_stray_triangle_at_the_origin_does_not_make_a_far_model_shimmer() {
    let far = Shape::lumpy_ball(8).moved(|point| point + DVec3::new(5e5, 4e6, 0.0));
    let mut editor = looking_down_on(far.with(Shape::square(1, 0.1, 0.0)).mesh(), 5e5, 4e6);
    run(&mut editor, "projection");
    let on_gpu = Offscreen::new().unwrap().triangle_ids(&editor.scene());
    let on_cpu = raster::triangle_ids(&editor.scene());
    assert!(on_gpu.unwrap().iter().zip(&on_cpu).filter(|(a, b)| a != b).count() < 100);
}

#[test]
fn the_models_own_colour_shows_under_paint_that_is_not_opaque() {
    let mut gpu = Offscreen::new().unwrap();
    let mut editor = unlit(formats::cube());
    let own = editor.pick(CENTER).unwrap().color.0;
    run(&mut editor, "label 1 a #ff0000; rest");
    editor.style_mut().paint_opacity = 0.25;
    let wanted = [0, 1, 2].map(|channel| (0.75 * f64::from(own[channel]) + [63.75, 0.0, 0.0][channel]).round() as u8);
    assert_eq!(editor.pick(CENTER).unwrap().color.0, wanted);
    for picture in both(&mut gpu, &editor) {
        assert!((0..3).all(|channel| at(&picture, 120, 90)[channel].abs_diff(wanted[channel]) <= 1));
    }
}

#[test]
fn cavity_shading_darkens_a_groove_and_lightens_a_ridge_and_leaves_flats_alone() {
    let mut gpu = Offscreen::new().unwrap();
    for (slope, wanted) in [(0.6, Ordering::Less), (-0.6, Ordering::Greater)] {
        let mut editor = from_above(Shape::square(2, 0.9, 0.0).moved(|p| p.with_z(slope * p.x.abs())).mesh());
        let plain = raster::render(&editor.scene());
        editor.style_mut().cavity = true;
        for picture in both(&mut gpu, &editor) {
            let change = |x: usize| (i32::from(at(&picture, x, 70)[0]) - i32::from(at(&plain, x, 70)[0])) / 4;
            assert_eq!([change(99), change(100)].map(|change| change.cmp(&0)), [wanted; 2]);
            assert_eq!([5, 10, 50, 189].map(change), [0; 4]);
        }
    }
}

#[test]
fn an_outline_is_one_pixel_wide_even_between_labels_of_one_colour() {
    let mut gpu = Offscreen::new().unwrap();
    let mut editor = unlit(Shape::square(1, 0.9, 0.0).mesh());
    run(
        &mut editor,
        "label 1 a #c8c8c8; triangles 0; label 2 b #c8c8c8; triangles 1; orbit 20 0",
    );
    editor.style_mut().outlines = true;
    for samples in [Samples::One, Samples::Four] {
        editor.style_mut().samples = samples;
        for picture in both(&mut gpu, &editor) {
            let ink: f64 = (40..160).map(|x| f64::from(200 - at(&picture, x, 80)[0]) / 130.0).sum();
            assert!((0.9..2.1).contains(&ink), "{ink} pixels of ink with {samples:?}");
        }
    }
}

#[test]
fn both_renderers_give_the_same_effects() {
    let mut gpu = Offscreen::new().unwrap();
    for seed in 0..6 {
        let mut editor = Editor::new(Shape::lumpy_ball(12).mesh(), &random_view(seed)).unwrap();
        run(&mut editor, "triangles 0-500; label 2; triangles 900-1000");
        let style = editor.style_mut();
        style.cavity = true;
        style.outlines = true;
        style.transparent = seed == 1;
        style.shading = if seed < 3 { Shading::Flat } else { Shading::Smooth };
        let scene = editor.scene().supersampled(1 + seed as u32 % 2).unwrap();
        let on_gpu = gpu.render(&scene).unwrap();
        let on_cpu = raster::render(&scene);
        let differs = |(a, b): &(&[u8; 4], &[u8; 4])| (0..4).any(|channel| a[channel].abs_diff(b[channel]) > 6);
        let differing = on_gpu.pixels().iter().zip(on_cpu.pixels()).filter(differs).count();
        assert!(differing < 100, "seed {seed}: {differing} pixels differ");
    }
}
