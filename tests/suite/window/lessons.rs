//! Every step of every lesson, in the real window.

use std::path::Path;

use super::desktop::{Desktop, eventually};

#[test]
fn every_step_is_drawn_and_leaving_gives_the_cube_back() {
    let mut desktop = Desktop::new();
    desktop.start("--no-spin --size=1000x600 --lesson=overview");
    let mut step_count = 0;
    loop {
        let title = desktop.title();
        let picture = desktop.screenshot(1000, 600);
        step_count += 1;
        // The Next button, which goes on to the next lesson and in the end finishes.
        desktop.click(78, 556);
        eventually("the next step", || {
            (desktop.title() != title && desktop.screenshot(1000, 600) != picture).then_some(())
        });
        if desktop.title() == "cube - facepaint" {
            break;
        }
    }
    let files = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("assets/lessons")
        .read_dir()
        .unwrap();
    let steps_in = |file: std::fs::DirEntry| std::fs::read_to_string(file.path()).unwrap().matches("\n## ").count();
    assert_eq!(step_count, files.flatten().map(steps_in).sum::<usize>());
    assert_eq!(desktop.complaints(), "");
}

#[test]
fn a_screenshot_of_a_lesson_is_what_is_on_screen_and_f5_puts_the_corners_back() {
    let mut desktop = Desktop::new();
    desktop.start("--size=1000x600 --lesson=rasterizing");
    desktop.xdotool("mousemove 990 300");
    desktop.settle();
    let before = desktop.screenshot(1000, 600);
    let first_end = before.iter().position(|&pixel| pixel == [242, 76, 63]).unwrap() as u32;
    let handle = format!("mousemove {} {}", first_end % 1000 + 6, first_end / 1000 + 6);
    for step in [&handle, "mousedown 1", "mousemove 600 400", "mouseup 1"] {
        desktop.xdotool(step);
        desktop.settle();
    }
    desktop.xdotool("mousemove 990 300");
    desktop.settle();
    assert!(desktop.screenshot(1000, 600) != before);
    desktop.keys("F5");
    eventually("the first picture", || {
        (desktop.screenshot(1000, 600) == before).then_some(())
    });

    desktop.keys("F12");
    let is_png = |path: &std::path::PathBuf| path.extension().is_some_and(|extension| extension == "png");
    let saved = eventually("the screenshot", || {
        crate::layers::imports::files_under(&desktop.path(""))
            .into_iter()
            .find(is_png)
    });
    assert!(image::open(saved).unwrap().into_rgb8().as_raw() == before.as_flattened());
}
