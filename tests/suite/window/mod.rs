mod desktop;
mod drivers;
mod files;
mod labels;
mod lessons;
mod minimal_cube;
mod shader;
mod soak;

use std::fs;
use std::time::Duration;

use facepaint::editor::{Command, Editor};
use facepaint::glam::{DVec2, DVec3};
use facepaint::mesh::Mesh;
use facepaint::raster::{self, Samples};
use facepaint::space::{Move, PixelPos, Size};
use facepaint::{formats, paint::PaintFile};

use crate::support::*;
use desktop::{Desktop, eventually};

const BARE: &str = "--no-ui --no-spin --msaa=1 --size=400x300 --eye=3,2,5";

/// What a window started with [`BARE`] holds.
fn twin(mesh: Mesh, width: u32, height: u32) -> Editor {
    let options =
        options(|view| (view.size, view.eye) = (Some(Size { width, height }), Some(DVec3::new(3.0, 2.0, 5.0))));
    let mut editor = Editor::new(mesh, &options).unwrap();
    editor.style_mut().samples = Samples::One;
    editor
}

fn saved(desktop: &Desktop, mesh: Mesh, name: &str) -> Editor {
    let mut editor = from_above(mesh);
    editor.use_paint_file(PaintFile::at(desktop.path(name))).unwrap();
    editor
}

#[track_caller]
fn click_changes_exactly_its_triangle(desktop: &Desktop, twin: &mut Editor, x: u32, y: u32) {
    let before = desktop.wait_for_picture_of(twin);
    let ids = raster::triangle_ids(&twin.scene());
    let triangle = twin.pick(PixelPos::center_of(x, y)).unwrap().triangle.0 as i32;
    desktop.click(x, y);
    assert_eq!(
        twin.apply(Command::Click(PixelPos::center_of(x, y))).unwrap().changed,
        1
    );
    let after = desktop.wait_for_picture_of(twin);
    let wrong = (0..ids.len())
        .filter(|&pixel| (before[pixel] != after[pixel]) != (ids[pixel] == triangle))
        .count();
    // A GPU may round a corner to the next 1/256 pixel, which can move a pixel on the outline.
    assert!(
        wrong <= 3,
        "{wrong} pixels changed that are not triangle {triangle}, or the reverse"
    );
}

#[test]
fn a_click_recolours_exactly_its_triangle_in_both_projections_after_a_resize_and_at_scale_2() {
    for environment in [
        ("WINIT_X11_SCALE_FACTOR", "1"),
        ("WINIT_X11_SCALE_FACTOR", "2"),
        ("WGPU_BACKEND", "gl"),
    ] {
        let mut desktop = Desktop::new();
        let mut editor = twin(formats::cube(), 400, 300);
        desktop.start_with(BARE, &[environment]);
        click_changes_exactly_its_triangle(&desktop, &mut editor, 170, 200);
        desktop.keys("p c");
        run(&mut editor, "projection; label 2");
        click_changes_exactly_its_triangle(&desktop, &mut editor, 280, 130);

        desktop.xdotool("windowsize WINDOW 640 420");
        let mut resized = twin(formats::cube(), 640, 420);
        let [first, second] =
            [(170, 200), (280, 130)].map(|(x, y)| editor.pick(PixelPos::center_of(x, y)).unwrap().triangle);
        run(
            &mut resized,
            &format!("projection; triangles {first}; label 2; triangles {second}"),
        );
        click_changes_exactly_its_triangle(&desktop, &mut resized, 320, 90);
        desktop.xdotool("keydown shift click 1 keyup shift");
        run(&mut resized, "undo");
        desktop.wait_for_picture_of(&resized);
        assert_eq!(desktop.complaints(), "");
    }
}

#[test]
fn the_cube_turns_and_a_click_takes_the_triangle_that_was_on_screen_at_the_press() {
    let mut desktop = Desktop::new();
    desktop.start("--no-ui --msaa=1 --shading=unlit --size=400x300 --paint=p.json");
    let first = eventually("the cube", || {
        Some(desktop.screenshot(400, 300)).filter(|shot| shot[0] != shot[150 * 400 + 200])
    });
    eventually("the cube to turn", || {
        (desktop.screenshot(400, 300) != first).then_some(())
    });

    let color_under_cursor = || desktop.screenshot(400, 300)[150 * 400 + 200];
    let side = eventually("a press on one side", || {
        let before = desktop.screenshot(400, 300);
        desktop.xdotool("mousemove 200 150 mousedown 1 sleep 0.1");
        let is_clear = before[150 * 400 + 200] == color_under_cursor();
        if !is_clear {
            desktop.xdotool("mousemove 260 150 mousemove 200 150 mouseup 1");
        }
        is_clear.then(|| before[150 * 400 + 200])
    });
    eventually("another side to come under the cursor", || {
        (color_under_cursor() != side).then_some(())
    });
    desktop.xdotool("mouseup 1 key ctrl+s");
    eventually("the paint file", || desktop.path("p.json").exists().then_some(()));
    let editor = saved(&desktop, formats::cube(), "p.json");
    let sides: Vec<_> = editor
        .paint()
        .painted()
        .into_iter()
        .map(|triangle| editor.mesh().color_at(triangle, DVec3::X).0)
        .collect();
    assert_eq!(sides, [side]);
}

#[test]
fn the_camera_follows_mouse_and_keys_and_an_orbit_paints_nothing() {
    let mut desktop = Desktop::new();
    let mut editor = twin(formats::cube(), 400, 300);
    desktop.start(BARE);
    let mut expect = |desktop: &Desktop, moves: &[Move]| {
        moves
            .iter()
            .for_each(|&change| _ = editor.apply(Command::Navigate(change)));
        desktop.wait_for_picture_of(&editor);
        editor.pick(PixelPos::center_of(220, 140)).map(|hit| hit.position)
    };
    desktop.drag(1, &[(200, 150), (300, 150)]);
    expect(&desktop, &[Move::Orbit(-35.0, 0.0)]);
    desktop.drag(2, &[(200, 150), (230, 140)]);
    let under_cursor = expect(&desktop, &[Move::Pan(DVec2::new(30.0, -10.0))]).unwrap();
    desktop.xdotool("mousemove 220 140 click --repeat 2 --delay 30 3");
    expect(&desktop, &[Move::CenterOn(under_cursor)]);
    desktop.keys("Left Up q d");
    expect(
        &desktop,
        &[
            Move::Yaw(3.0),
            Move::Pitch(3.0),
            Move::Roll(3.0),
            Move::Walk(DVec3::X * 0.06),
        ],
    );
    desktop.keys("ctrl+7 Home");
    expect(
        &desktop,
        &[Move::Look(facepaint::space::AxisView::Bottom), Move::FrameAll],
    );
    assert_eq!(desktop.title(), "cube - facepaint");
}

#[test]
fn every_tool_paints_by_mouse_as_its_command_does_and_a_stroke_undoes_whole() {
    let mut desktop = Desktop::new();
    let ball = Shape::lumpy_ball(8);
    desktop.write("ball.obj", ball.obj());
    desktop.start(&format!("ball.obj {BARE}"));
    let mut editor = twin(ball.mesh(), 400, 300);
    let steps: [(&str, &[_], &str); 9] = [
        (
            "b",
            &[(160, 120), (200, 130), (240, 160)],
            "brush 16 160.5,120.5 200.5,130.5 240.5,160.5",
        ),
        (
            "c l",
            &[(150, 160), (210, 160), (210, 210), (150, 200)],
            "label 2; lasso 150.5,160.5 210.5,160.5 210.5,210.5 150.5,200.5",
        ),
        ("c f", &[(240, 110)], "label 3; fill 240.5,110.5 20"),
        ("c y", &[(200, 130)], "label 4; polygon 200.5,130.5"),
        ("k", &[(180, 180)], "eyedropper 180.5,180.5"),
        ("t", &[(160, 120)], "click 160.5,120.5"),
        ("u", &[(200, 150)], "part 200.5,150.5"),
        ("c o", &[(200, 150)], "label 3; object-at 200.5,150.5"),
        (
            "ctrl+z ctrl+z ctrl+z ctrl+z ctrl+z ctrl+z ctrl+z ctrl+y ctrl+shift+z",
            &[],
            "undo; undo; undo; undo; undo; undo; undo; redo; redo",
        ),
    ];
    for (keys, path, script) in steps {
        desktop.keys(keys);
        if !path.is_empty() {
            desktop.drag(1, path);
        }
        run(&mut editor, script);
        desktop.wait_for_picture_of(&editor);
    }
    desktop.keys("ctrl+s");
    desktop.wait_for_title("ball.obj");
    assert_eq!(
        Editor::open(desktop.path("ball.obj"), &options(|_| {}))
            .unwrap()
            .paint()
            .labelling(),
        editor.paint().labelling()
    );
}

#[test]
fn a_click_on_a_panel_stays_there_and_one_beside_it_is_exact() {
    let mut desktop = Desktop::new();
    desktop.start("--no-spin --size=900x600 --viewport=0,0,900,600 --eye=0,0,5 --ortho=1.2 --paint=p.json");
    desktop.settle();
    desktop.click(160, 560);
    desktop.settle();
    assert_eq!(desktop.title(), "cube - facepaint");
    desktop.click(600, 153);
    desktop.keys("ctrl+s");
    eventually("the paint file", || desktop.path("p.json").exists().then_some(()));
    assert_eq!(painted(&saved(&desktop, formats::cube(), "p.json")), [0]);
}

#[test]
fn a_destroyed_device_or_a_minimised_window_loses_nothing() {
    let mut desktop = Desktop::new();
    let mut editor = twin(formats::cube(), 400, 300);
    desktop.start(BARE);
    click_changes_exactly_its_triangle(&desktop, &mut editor, 170, 200);
    desktop.keys("ctrl+shift+r");
    eventually("a second device", || {
        (desktop.stderr().matches("drawing with").count() == 2).then_some(())
    });
    desktop.settle();
    click_changes_exactly_its_triangle(&desktop, &mut editor, 280, 130);
    desktop.xdotool(
        "windowunmap --sync WINDOW windowsize WINDOW 1 1 sleep 0.3 windowsize WINDOW 400 300 windowmap --sync WINDOW",
    );
    desktop.wait_for_picture_of(&editor);
    assert_eq!(desktop.complaints(), "");
}

#[test]
fn a_still_window_uses_under_one_percent_of_a_core() {
    let mut desktop = Desktop::new();
    desktop.write("ball.obj", Shape::lumpy_ball(8).obj());
    desktop.start("ball.obj --watch --size=900x600");
    desktop.xdotool("mousemove 560 300 click 1 key f v i");
    desktop.settle();
    let hundredths_used = || {
        let stat = fs::read_to_string(desktop.process_file("stat")).unwrap();
        stat.split(' ')
            .skip(13)
            .take(2)
            .map(|ticks| ticks.parse::<u64>().unwrap())
            .sum::<u64>()
    };
    let before = hundredths_used();
    std::thread::sleep(Duration::from_secs(4));
    assert!(hundredths_used() - before < 4);
}

#[test]
fn a_large_mesh_returns_to_full_detail_with_its_paint() {
    let mut desktop = Desktop::new();
    let ball = Shape::lumpy_ball(256);
    desktop.write("ball.obj", ball.obj());
    desktop.start(&format!("ball.obj {BARE}"));
    let mut editor = twin(ball.mesh(), 400, 300);
    desktop.wait_for_picture_of(&editor);
    desktop.keys("b");
    desktop.drag(1, &[(160, 120), (240, 160)]);
    desktop.drag(3, &[(200, 150), (220, 150), (240, 150)]);
    desktop.keys("c");
    run(&mut editor, "brush 16 160.5,120.5 240.5,160.5; orbit -14 0; label 2");
    desktop.wait_for_picture_of(&editor);
    desktop.drag(1, &[(200, 100), (200, 200)]);
    run(&mut editor, "brush 16 200.5,100.5 200.5,200.5");
    desktop.wait_for_picture_of(&editor);
}

#[test]
fn the_window_opens_no_larger_than_its_screen() {
    let mut desktop = Desktop::new();
    desktop.start_with("--no-spin", &[("WINIT_X11_SCALE_FACTOR", "2")]);
    let numbers = |text: String| {
        text.split(|letter: char| !letter.is_ascii_digit())
            .flat_map(str::parse)
            .collect::<Vec<u32>>()
    };
    let screen = numbers(desktop.xdotool("getdisplaygeometry"));
    let window = numbers(desktop.xdotool("getwindowgeometry WINDOW"));
    let [.., width, height] = window[..] else {
        panic!("{window:?}")
    };
    assert!(
        (800..=screen[0]).contains(&width) && (600..=screen[1]).contains(&height),
        "{width}x{height} on {screen:?}"
    );
}
