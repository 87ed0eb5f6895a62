//! Paint that is finer than a triangle.

use std::f64::consts::PI;
use std::fs;
use std::time::{Duration, Instant};

use facepaint::editor::Editor;
use facepaint::formats;
use facepaint::glam::DVec3;
use facepaint::gpu::Offscreen;
use facepaint::mesh::{Label, Mesh};
use facepaint::paint::{decode, encode};
use facepaint::raster::{self, Samples, Shading};
use facepaint::space::PixelPos;
use fastrand::Rng;

use crate::formats::threemf::package;
use crate::support::*;

/// Two triangles that fill the view, so that 100 pixels are 1 unit.
fn square() -> Editor {
    from_above(Shape::square(1, 1.0, 0.0).mesh())
}

fn area(editor: &Editor, label: u16) -> f64 {
    editor.paint().tally(Label(label)).area
}

#[track_caller]
fn assert_area(editor: &Editor, label: u16, wanted: f64) {
    assert!(
        (area(editor, label) - wanted).abs() < 0.02 * wanted + 1e-9,
        "{} is not {wanted}",
        area(editor, label)
    );
}

fn label_at(editor: &Editor, x: f64, y: f64) -> Option<u16> {
    editor.pick(PixelPos::new(x, y)).map(|hit| hit.label.0)
}

#[test]
fn brush_lasso_and_band_leave_their_own_outlines() {
    let mut editor = square();
    run(
        &mut editor,
        "detail 0.004; brush 10 40,40 140,40; label 2; lasso 30,100 90,100 30,160; label 3; band y -0.9,-0.8",
    );
    for (label, wanted) in [(1, 0.2 + 0.01 * PI), (2, 0.18), (3, 0.2), (0, 3.42 - 0.01 * PI)] {
        assert_area(&editor, label, wanted);
    }
    assert_eq!([49.0, 51.0].map(|y| label_at(&editor, 90.0, y)), [Some(1), Some(0)]);
    assert_eq!((editor.mesh().triangle_count(), painted(&editor)), (2, vec![]));
    run(&mut editor, "eyedropper 40,110");
    assert_eq!(editor.current_label(), Label(2));

    run(&mut editor, "clear; detail off; band x 0,1");
    assert_eq!((painted(&editor).len(), area(&editor, 2)), (1, 2.0));
}

#[test]
fn what_is_behind_something_else_is_painted_only_through_it() {
    let mut editor = from_above(Shape::square(1, 1.0, 0.0).with(Shape::square(3, 0.2, 1.0)).mesh());
    run(&mut editor, "detail 0.005; brush 50 100,100");
    assert_area(&editor, 1, 0.25 * PI);
    run(&mut editor, "through on; brush 50 100,100");
    assert_area(&editor, 1, 0.25 * PI + 0.16);
}

#[test]
fn fill_stops_at_outlines_and_pieces_of_one_label_join_again() {
    let mut editor = square();
    run(
        &mut editor,
        "detail 0.004; brush 4 50,50 150,50 150,150 50,150 50,50; label 2; fill 100,80 30",
    );
    assert_area(&editor, 2, 0.92 * 0.92);
    assert_eq!(label_at(&editor, 20.0, 20.0), Some(0));
    run(&mut editor, "fill 50,100 30; rest");
    assert_eq!((area(&editor, 1), area(&editor, 2)), (0.0, 4.0));
    assert!(encode(editor.mesh(), editor.paint().labelling()).contains(r#""version":1"#));
}

#[test]
fn commands_about_labels_reach_into_pieces_and_hidden_ones_are_holes() {
    let mut editor = square();
    run(
        &mut editor,
        "detail 0.004; brush 20 60,60; label 2; brush 20 140,140; merge 2 3",
    );
    assert_area(&editor, 3, 0.04 * PI);
    run(&mut editor, "hide 1; label 4; triangles 0-1");
    assert_eq!(
        (label_at(&editor, 60.0, 60.0), label_at(&editor, 140.0, 140.0)),
        (None, Some(4))
    );
    assert_area(&editor, 1, 0.04 * PI);
    run(&mut editor, "remove 1");
    assert_area(&editor, 0, 0.04 * PI);
}

#[test]
fn both_renderers_show_at_each_pixel_what_a_pick_finds() {
    let mut gpu = Offscreen::new().unwrap();
    let mirrored = parse("a.3mf", mirrored_project());
    for mut editor in [from_above(Shape::lumpy_ball(3).mesh()), from_above(mirrored)] {
        run(
            &mut editor,
            "detail 0.02; label 5; brush 9 30,60 170,120; label 6; lasso 80,20 150,160 40,170; orbit 20 15; hide 5",
        );
        // The GPU has the earlier trees when it is given the later ones.
        gpu.render(&editor.scene()).unwrap();
        run(&mut editor, "label 7; brush 12 60,150 120,60; recolor 6 #102030");
        editor.style_mut().shading = Shading::Unlit;
        editor.style_mut().samples = Samples::One;
        let scene = editor.scene();
        for (picture, ids) in [
            (raster::render(&scene), raster::triangle_ids(&scene)),
            (gpu.render(&scene).unwrap(), gpu.triangle_ids(&scene).unwrap()),
        ] {
            let is_wrong =
                |&place: &usize| match editor.pick(PixelPos::center_of(place as u32 % 200, place as u32 / 200)) {
                    Some(hit) => ids[place] != hit.triangle.0 as i32 || picture.pixels()[place][..3] != hit.color.0,
                    None => ids[place] != -1,
                };
            assert!(
                (0..40_000).filter(is_wrong).count() < 12,
                "{}",
                (0..40_000).filter(is_wrong).count()
            );
        }
    }
}

#[test]
fn any_edits_undo_redo_save_and_reopen_equal() {
    let folder = tempfile::tempdir().unwrap();
    for seed in 0..8 {
        let mut rng = Rng::with_seed(seed);
        let mut editor = from_above(Shape::lumpy_ball(4).mesh());
        let mut states = vec![editor.paint().labelling().clone()];
        for _ in 0..25 {
            let [a, b, c] = [0; 3].map(|_| format!("{},{}", rng.u8(20..180), rng.u8(20..180)));
            let label = rng.u8(..4);
            let other = rng.u8(4..6);
            let height = between(&mut rng, -1.0, 0.6);
            let commands = [
                format!("brush 12 {a} {b}"),
                format!("lasso {a} {b} {c}"),
                format!("band y {height},{}", height + 0.3),
                format!("fill {a} 40"),
                format!("click {a}"),
                format!("merge {} {other}", label + 1).replace("4 4", "4 5"),
                "grow".into(),
                "orbit 50 20".into(),
            ];
            run(
                &mut editor,
                &format!(
                    "detail {}; label {label}; {}",
                    rng.choice(["0.03", "0.1", "off"]).unwrap(),
                    rng.choice(&commands).unwrap()
                ),
            );
            states.extend(Some(editor.paint().labelling().clone()).filter(|state| Some(state) != states.last()));
        }
        let text = encode(editor.mesh(), editor.paint().labelling());
        assert!(decode(text.as_bytes(), "a".as_ref(), editor.mesh()).unwrap() == states[states.len() - 1]);
        for (name, word) in [("a.3mf", ""), ("a.ply", "split"), ("a.glb", "split")] {
            let path = folder.path().join(name);
            run(&mut editor, &format!("export '{}' {word}", path.display()));
            let again = from_above(formats::load(&path).unwrap());
            let scale = again.mesh().area() / editor.mesh().area();
            (0..6).for_each(|label| {
                assert!(
                    (area(&again, label) / scale - area(&editor, label)).abs() < 1e-5,
                    "{name} {seed}"
                )
            });
        }
        for state in states.iter().rev().skip(1) {
            run(&mut editor, "undo");
            assert!(editor.paint().labelling() == state, "seed {seed}");
        }
        for state in &states[1..] {
            run(&mut editor, "redo");
            assert!(editor.paint().labelling() == state, "seed {seed}");
        }
    }
}

#[test]
fn a_paint_file_with_pieces_opens_whole() {
    let mut editor = from_above(formats::cube());
    run(
        &mut editor,
        &format!("import '{}'", fixture("cube.v2.pieces.paint.json").display()),
    );
    let side = editor.mesh().area() / 12.0;
    assert_eq!(
        [1, 2, 3, 300].map(|label| area(&editor, label) / side),
        [0.125, 0.5, 0.125, 0.25]
    );
    let text = fs::read_to_string(fixture("cube.v2.pieces.paint.json")).unwrap();
    assert_eq!(encode(editor.mesh(), editor.paint().labelling()), text);
    for (good, bad, cause) in [("[[8,\"8", "[[12,\"8", "triangle 12"), ("25\"", "2\"", "malformed")] {
        assert_mentions(
            decode(text.replace(good, bad).as_bytes(), "a".as_ref(), editor.mesh()).unwrap_err(),
            &[cause],
        );
    }
}

/// One triangle in four slots, placed as its mirror image.
fn mirrored_project() -> Vec<u8> {
    let mesh = r#"<object id="1"><mesh><vertices><vertex x="1" y="-1" z="0"/><vertex x="-1" y="-1" z="0"/><vertex x="1" y="1" z="0"/></vertices>
        <triangles><triangle v1="0" v2="1" v3="2" paint_color="80C41C25"/></triangles></mesh></object>"#;
    package(mesh, r#"<item objectid="1" transform="-1 0 0 0 1 0 0 0 1 0 0 0"/>"#)
}

#[test]
fn a_slicers_pieces_are_shown_in_place_and_go_back_as_they_came() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::write(path("a.3mf"), mirrored_project()).unwrap();
    let mut editor = from_above(formats::load(path("a.3mf")).unwrap());
    let labels = |editor: &Editor| {
        [(100.0, 185.0), (20.0, 160.0), (20.0, 130.0), (20.0, 60.0)].map(|(x, y)| label_at(editor, x, y).unwrap())
    };
    assert_eq!(labels(&editor), [4, 1, 3, 2]);
    run(
        &mut editor,
        &format!(
            "label 5; fill 20,160 0; export '{}' keep; export '{}'",
            path("b.3mf").display(),
            path("c.3mf").display()
        ),
    );
    let kept = from_above(formats::load(path("b.3mf")).unwrap());
    assert_eq!(
        [1, 2, 3, 4, 5].map(|label| area(&kept, label)),
        [0.0, 1.0, 0.25, 0.5, 0.25]
    );
    for again in [kept, from_above(formats::load(path("c.3mf")).unwrap())] {
        assert_eq!(labels(&again), [4, 5, 3, 2]);
    }
}

#[test]
fn mirror_and_transfer_keep_outlines() {
    let mut editor = square();
    run(&mut editor, "detail 0.004; brush 20 50,70; detail off; mirror x");
    assert_area(&editor, 1, 0.08 * PI);
    assert_eq!([168.0, 172.0].map(|x| label_at(&editor, x, 70.0)), [Some(1), Some(0)]);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.3mf");
    run(
        &mut editor,
        &format!(
            "export '{}'; clear; detail 0.004; mirror on; brush 10 60,30",
            path.display()
        ),
    );
    assert_area(&editor, 1, 0.02 * PI);
    let mut finer = from_above(Shape::square(7, 1.0, 0.0).mesh());
    run(&mut finer, &format!("transfer '{}'", path.display()));
    assert_area(&finer, 1, 0.08 * PI);
}

#[test]
fn labels_from_colors_follow_a_texture_inside_its_triangles() {
    let folder = tempfile::tempdir().unwrap();
    // An eye on white, and a stripe of the grey that a blend of the two would be.
    let shade = |x: u32, y: u32| match (f64::from(x) - 39.5).hypot(f64::from(y) - 39.5) {
        ..16.0 => 0,
        _ if y >= 112 => 150,
        _ => 255,
    };
    image::GrayImage::from_fn(128, 128, |x, y| [shade(x, y)].into())
        .save(folder.path().join("a.png"))
        .unwrap();
    fs::write(folder.path().join("a.mtl"), "newmtl a\nmap_Kd -clamp on a.png\n").unwrap();
    let obj = "mtllib a.mtl\nusemtl a\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n";
    fs::write(folder.path().join("a.obj"), obj).unwrap();
    let mesh: Mesh = formats::load(folder.path().join("a.obj")).unwrap();
    let mut editor = from_above(mesh);
    run(&mut editor, "detail 0.005; labels-from colors 3");
    let [eye, stripe] = [(62.0, 62.0), (100.0, 190.0)].map(|(x, y)| label_at(&editor, x, y).unwrap());
    assert!(
        (area(&editor, eye) / (PI / 16.0) - 1.0).abs() < 0.06,
        "{}",
        area(&editor, eye)
    );
    assert!((area(&editor, stripe) - 0.5).abs() < 0.012, "{}", area(&editor, stripe));
}

#[test]
fn a_detail_beyond_the_limits_is_refused_quickly_and_changes_nothing() {
    let mut editor = from_above(
        Shape::square(1, 1.0, 0.0)
            .moved(|point| point + DVec3::splat(0.01))
            .mesh(),
    );
    for (size, cause) in [("1e-7", "4000000"), ("1e-200", "32 times")] {
        let started = Instant::now();
        assert_mentions(
            try_run(&mut editor, &format!("detail {size}; band y 0.1,0.3")).unwrap_err(),
            &[cause],
        );
        assert!(started.elapsed() < Duration::from_secs(10) && !editor.paint().can_undo());
    }
    for (script, cause) in [
        ("detail 0", "above 0"),
        ("band w 0,1", "x|y|z"),
        ("band z 2,1", "backwards"),
        ("export a.npy split", "only labels"),
    ] {
        assert_mentions(try_run(&mut editor, script).unwrap_err(), &[cause]);
    }
}
