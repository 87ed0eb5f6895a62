//! `--shader` in the real window.

use facepaint::formats;

use super::desktop::{Desktop, eventually};
use super::{BARE, twin};
use crate::support::*;

fn flat(color: &str) -> String {
    format!("fn fragment(in: FragmentIn) -> vec4f {{\n    return vec4f({color}, 1.0);\n}}\n")
}

#[track_caller]
fn wait_for_color(desktop: &Desktop, color: [u8; 3]) {
    eventually("the shader's colour", || {
        (desktop.screenshot(400, 300)[150 * 400 + 200] == color).then_some(())
    });
}

#[test]
fn a_shader_reloads_keeps_the_last_good_one_and_stays_off_after_a_lost_device() {
    let mut desktop = Desktop::new();
    desktop.write("my.wgsl", flat("1.0, 0.0, 0.0"));
    desktop.start(&format!("{BARE} --shader=my.wgsl"));
    wait_for_color(&desktop, [255, 0, 0]);
    desktop.click(170, 200);
    desktop.write("my.wgsl", flat("0.0, 1.0, oops"));
    eventually("the error", || {
        desktop.complaints().contains("my.wgsl: line 2").then_some(())
    });
    wait_for_color(&desktop, [255, 0, 0]);

    let still =
        "fn vertex(in: VertexIn) -> vec4f { return uniforms.projection * uniforms.view * vec4f(in.position, 1.0); }";
    desktop.write("my.wgsl", flat("0.0, 1.0, 0.0") + still);
    wait_for_color(&desktop, [0, 255, 0]);
    desktop.click(280, 130);
    desktop.keys("ctrl+shift+r");
    let mut editor = twin(formats::cube(), 400, 300);
    run(&mut editor, "click 170.5,200.5");
    desktop.wait_for_picture_of(&editor);
    desktop.write("my.wgsl", flat("0.0, 0.0, 1.00"));
    desktop.settle();
    desktop.wait_for_picture_of(&editor);
    desktop.keys("F5");
    wait_for_color(&desktop, [0, 0, 255]);
}

#[test]
fn a_shader_that_never_ends_holds_up_neither_saving_nor_a_signal() {
    const ENDLESS: &str = "fn fragment(in: FragmentIn) -> vec4f {
        var sum = vec4f(2.0);
        while sum.x < 9.0 { sum = cos(sin(cos(sin(sum + in.color) * in.pixel.x)) * in.pixel.y); }
        return sum;
    }";
    let mut desktop = Desktop::new();
    desktop.write("a.obj", Shape::lumpy_ball(2).obj());
    desktop.write("my.wgsl", flat("1.0, 0.0, 0.0"));
    desktop.start(&format!("a.obj {BARE} --shader=my.wgsl"));
    wait_for_color(&desktop, [255, 0, 0]);
    desktop.write("my.wgsl", ENDLESS);
    std::thread::sleep(std::time::Duration::from_secs(2));
    desktop.click(200, 150);
    desktop.keys("ctrl+s");
    eventually("the paint file", || {
        desktop.path("a.obj.paint.json").exists().then_some(())
    });
    assert_eq!(
        desktop.complaints(),
        "",
        "the save must not wait until the shader is off"
    );
    eventually("the shader to be off", || {
        desktop.complaints().contains("over 10 seconds").then_some(())
    });

    desktop.keys("F5");
    std::thread::sleep(std::time::Duration::from_secs(2));
    let asked = std::time::Instant::now();
    let id = desktop.program.as_ref().unwrap().id().to_string();
    assert!(std::process::Command::new("kill").arg(id).status().unwrap().success());
    eventually("the program to end", || (!desktop.is_running()).then_some(()));
    assert!(asked.elapsed().as_secs() < 7);
}
