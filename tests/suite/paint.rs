use std::collections::BTreeSet;

use facepaint::editor::{Command, Editor, parse_script};
use facepaint::glam::{DVec2, DVec3};
use facepaint::mesh::{Label, TriangleId};
use facepaint::{formats, paint, raster};
use fastrand::Rng;

use crate::support::*;

fn after(mut editor: Editor, script: &str) -> Vec<u32> {
    run(&mut editor, script);
    painted(&editor)
}

fn cube_after(script: &str) -> Vec<u32> {
    after(from_above(formats::cube()), script)
}

#[test]
fn a_click_paints_one_triangle_and_label_zero_erases() {
    assert_eq!(cube_after("click 150,120"), [0]);
    assert_eq!(cube_after("click 150,120; click 50,20; label 0; click 150,120"), [1]);
    assert_eq!(cube_after("click 500,500"), [0u32; 0]);
}

#[test]
fn a_fast_stroke_leaves_no_gap_even_on_triangles_smaller_than_a_pixel() {
    let mut editor = from_above(Shape::square(300, 0.5, 0.0).with(Shape::square(10, 0.5, -1.0)).mesh());
    run(&mut editor, "brush 5 60,90 140,110");
    let frame = editor.view().frame();
    let from = DVec2::new(60.0, 90.0);
    let to = DVec2::new(140.0, 110.0);
    for triangle in editor.mesh().triangle_ids() {
        let corners = editor
            .mesh()
            .corners(triangle)
            .map(|corner| DVec2::from(frame.project(corner).unwrap()));
        let reach = corners.map(|at| {
            at.distance(from.lerp(
                to,
                ((at - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0),
            ))
        });
        let nearest = reach.into_iter().fold(f64::MAX, f64::min);
        let is_painted = editor.paint().label(triangle) == Label(1);
        match triangle.0 < 180_000 {
            true => {
                assert!(
                    is_painted == (nearest < 5.0) || (4.99..5.03).contains(&nearest),
                    "{triangle} at {nearest}"
                )
            }
            false => assert!(!is_painted, "{triangle} is behind the sheet"),
        }
    }
}

#[test]
fn half_hidden_triangles_are_taken_only_where_they_show() {
    // Triangles 0 and 1 show a rim a tenth of a pixel wide around the cover.
    let layers = || from_above(Shape::square(1, 0.501, 0.0).with(Shape::square(1, 0.5, 0.3)).mesh());
    assert_eq!(after(layers(), "brush 10 120,120"), [2]);
    assert_eq!(after(layers(), "brush 10 145,110"), [0, 2]);
    assert_eq!(after(layers(), "through on; brush 10 120,120"), [0, 2]);
    assert_eq!(after(layers(), "lasso 105,105 130,105 130,130 105,130"), [0, 2]);
}

#[test]
fn a_triangle_that_pierces_another_is_seen_beyond_the_cut() {
    let spike = Shape {
        positions: vec![
            DVec3::new(-0.5, -0.5, -1.0),
            DVec3::new(0.5, -0.5, -1.0),
            DVec3::new(0.0, 0.5, 0.01),
        ],
        triangles: vec![[0, 1, 2]],
    };
    let pierced = || from_above(spike.clone().with(Shape::square(1, 1.0, 0.0)).mesh());
    assert!(after(pierced(), "brush 80 100,100").contains(&0));
    assert!(!after(pierced(), "brush 30 100,100").contains(&0));
}

#[test]
fn sweeping_the_whole_view_takes_what_a_far_finer_picture_shows() {
    for seed in 0..12 {
        let shape = Shape::lumpy_ball(6).with(Shape::soup(&mut Rng::with_seed(seed), 30, 0.7));
        let mut editor = Editor::new(shape.mesh(), &random_view(seed)).unwrap();
        let seen: BTreeSet<i32> = raster::triangle_ids(&editor.scene().supersampled(10).unwrap())
            .into_iter()
            .collect();
        run(&mut editor, "brush 300 100,100");
        let taken: BTreeSet<i32> = painted(&editor).into_iter().map(|id| id as i32).chain([-1]).collect();
        assert!(
            seen.is_subset(&taken),
            "seed {seed} misses {:?}",
            seen.difference(&taken)
        );
        assert!(
            taken.len() - seen.len() <= 4,
            "seed {seed} takes {:?} unseen",
            taken.difference(&seen)
        );
    }
}

#[test]
fn the_lasso_leaves_the_far_side_unless_it_paints_through() {
    assert_eq!(cube_after("lasso -5,-5 205,-5 205,205 -5,205"), [0, 1]);
    assert_eq!(cube_after("through on; lasso 110,10 190,10 190,190 110,190"), [0, 3]);
}

#[test]
fn fill_stops_at_creases_and_at_other_labels() {
    assert_eq!(cube_after("fill 150,120 0"), [0, 1]);
    assert_eq!(cube_after("fill 150,120 89"), [0, 1]);
    assert_eq!(cube_after("fill 150,120 90").len(), 12);
    assert_eq!(
        cube_after("triangles 0-11; label 2; triangles 4-11; label 0; fill 150,120 180"),
        (2..12).collect::<Vec<_>>()
    );
}

#[test]
fn fill_crosses_seams_and_flipped_neighbours_without_changing_ids() {
    let facet = |corners: [&str; 3]| {
        format!(
            "facet\nouter loop\n{}endloop\nendfacet\n",
            corners.map(|at| format!("vertex {at}\n")).concat()
        )
    };
    let stl = format!(
        "solid\n{}{}endsolid\n",
        facet(["0 0 0", "1 0 0", "1 1 0"]),
        facet(["-0 0 0", "0 1 0", "1 1 0"])
    );
    let mut editor = from_above(parse("seam.stl", stl));
    run(&mut editor, "fill 180,90 5");
    assert_eq!(
        (painted(&editor), editor.mesh().vertices(TriangleId(1))),
        (vec![0, 1], [3, 4, 5])
    );
}

#[test]
fn polygon_part_and_object_take_their_own_extent() {
    let obj = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 -1 0\nv -1 0 1\nv -1 1 1\nv -2 0 1\no a\nf 1 2 3 4\no b\nf 1 5 2\no a\nf 6 7 8\n";
    let taken = |script| after(from_above(parse("parts.obj", obj)), script);
    assert_eq!(taken("polygon 180,90"), [0, 1]);
    assert_eq!(taken("part 180,90"), [0, 1, 2]);
    assert_eq!(taken("object-at 180,90"), [0, 1, 3]);
    assert_eq!(taken("object b"), [2]);
}

#[test]
fn grow_shrink_eyedropper_and_remove() {
    assert_eq!(cube_after("triangles 0; grow"), [0, 1, 5, 11]);
    assert_eq!(cube_after("triangles 0; grow; shrink"), [0]);
    assert_eq!(
        cube_after("label 7; triangles 0; label 1; triangles 2; eyedropper 150,120; triangles 3; remove 7"),
        [2]
    );
}

#[test]
fn creases_label_each_unpainted_patch_in_one_step() {
    let mut editor = from_above(formats::cube());
    run(&mut editor, "label 2 lid #102030; triangles 8-9; creases 30");
    let labels: Vec<u16> = editor
        .paint()
        .labelling()
        .labels()
        .iter()
        .map(|label| label.0)
        .collect();
    assert_eq!(labels, [1, 1, 3, 3, 4, 4, 5, 5, 2, 2, 6, 6]);
    assert_eq!(
        editor.paint().tally(Label(3)),
        paint::Tally {
            triangles: 2,
            area: 4.0
        }
    );
    run(&mut editor, "undo");
    assert_eq!(painted(&editor), [8, 9]);
}

#[test]
fn thousands_of_labels_work() {
    let mut editor = from_above(Shape::soup(&mut Rng::with_seed(5), 5000, 0.01).mesh());
    run(&mut editor, "creases 30");
    assert_eq!(editor.paint().labelling().used().len(), 5000);
    assert_eq!(editor.paint().palette().iter().count(), 5001);
}

#[test]
fn points_and_lines_cannot_be_painted() {
    assert_mentions(
        try_run(&mut from_above(parse("cloud.obj", "v 0 0 0\nv 1 1 1\n")), "click 1,1").unwrap_err(),
        &["no faces"],
    );
}

#[test]
fn a_failed_command_changes_nothing() {
    let mut editor = from_above(formats::cube());
    assert_mentions(
        try_run(&mut editor, "triangles 0-3,12").unwrap_err(),
        &["triangle 12", "has 12"],
    );
    assert!(painted(&editor).is_empty() && !editor.paint().can_undo());
}

#[test]
fn any_edits_undo_to_the_start_redo_to_the_end_and_reopen_equal() {
    for seed in 0..25 {
        let mut editor = Editor::new(Shape::lumpy_ball(4).mesh(), &options(|_| {})).unwrap();
        let mut rng = Rng::with_seed(seed);
        let start = editor.paint().labelling().clone();
        for _ in 0..40 {
            let [a, b, c] = [(); 3].map(|()| format!("{},{}", rng.u8(..200), rng.u8(..200)));
            let label = rng.u16(..12);
            let id = rng.u8(..150);
            let scripts = [
                format!("label {label}"),
                format!("label {label} 'n {id}' #{id:02x}4080"),
                format!("click {a}"),
                format!("brush {label} {a} {b}"),
                format!("lasso {a} {b} {c}"),
                format!("fill {a} {id}"),
                format!("triangles {id}-{},{id}", id + 20),
                format!("rename {label} r{id}"),
                format!("recolor {label} #0000{id:02x}"),
                format!("hide {label}"),
                format!("isolate {label}"),
                format!("remove {label}"),
                format!("creases {id}"),
                "show all".into(),
                "grow".into(),
                "shrink".into(),
                "undo".into(),
                "redo".into(),
                "clear".into(),
            ];
            run(&mut editor, &rng.choice(scripts).unwrap());
        }
        let end = editor.paint().labelling().clone();
        let mut steps = 0;
        while editor.paint().can_undo() {
            _ = editor.apply(Command::Undo);
            steps += 1;
        }
        assert!(
            editor.paint().labelling() == &start && !editor.has_unsaved_paint(),
            "seed {seed}"
        );
        run(&mut editor, &"redo;".repeat(steps));
        assert_eq!(editor.paint().labelling(), &end, "seed {seed}");
        for (label, _) in end.palette().iter() {
            assert_eq!(
                editor.paint().tally(label).triangles,
                end.labels().iter().filter(|&&other| other == label).count()
            );
        }
        assert_eq!(
            paint::decode(
                paint::encode(editor.mesh(), &end).as_bytes(),
                "saved".as_ref(),
                editor.mesh()
            ),
            Ok(end)
        );
    }
}

#[test]
fn scripts_take_quotes_comments_and_any_line_end() {
    let commands =
        parse_script("\u{feff}# a comment; undo\r\n  label 3 \"a; \\\"b\\\"\" #FF8000;;undo\rimport 'C:\\x y.csv'")
            .unwrap();
    let define = Command::DefineLabel(Label(3), "a; \"b\"".into(), "#ff8000".parse().unwrap());
    assert_eq!(commands, [define, Command::Undo, Command::Import("C:\\x y.csv".into())]);
    for (script, words) in [
        ("undo\nfill 1,1", &["line 2", "fill X,Y DEG"][..]),
        ("paint", &["not a command"]),
        ("label 70000", &["65535"]),
        ("label 1 'a", &["quote"]),
        ("triangles 5-2", &["backwards"]),
        ("click nan,1", &["not a number"]),
    ] {
        assert_mentions(parse_script(script).unwrap_err(), words);
    }
}

#[test]
fn going_to_an_element_centres_it_and_faces_it() {
    let mut editor = Editor::new(Shape::lumpy_ball(8).mesh(), &options(|_| {})).unwrap();
    for id in [0, 200, 700] {
        run(&mut editor, &format!("goto triangle {id}"));
        let [a, b, c] = editor.mesh().corners(TriangleId(id));
        let at = editor.view().frame().project((a + b + c) / 3.0).unwrap();
        assert!(DVec2::from(at).distance(CENTER.into()) < 10.0);
        assert_eq!(editor.pick(at).map(|hit| (hit.triangle.0, hit.front)), Some((id, true)));
    }
}

#[test]
fn a_fill_crosses_a_crack_of_rounding_size_but_no_gap() {
    for (width, count) in [(2e-6, 16), (2e-3, 8)] {
        let beside = Shape::square(2, 1.0, 0.0).moved(|at| at + facepaint::glam::DVec3::new(2.0 + width, width, 0.0));
        let mut editor = from_above(Shape::square(2, 1.0, 0.0).with(beside).mesh());
        run(&mut editor, "fill @0 10");
        assert_eq!(painted(&editor).len(), count);
    }
}
