//! Drivers that fail.

use std::fs;
use std::path::Path;
use std::process::Command;

use facepaint::formats;

use super::desktop::{Desktop, eventually};
use super::{BARE, twin};
use crate::cli::{BINARY, isolated, stderr};
use crate::support::*;

/// Builds `faulty_vulkan.c` in the folder, and returns that as a library path.
fn faulty_driver(folder: &Path) -> String {
    let libraries = Command::new("/sbin/ldconfig").arg("-p").output().unwrap().stdout;
    let libraries = String::from_utf8(libraries).unwrap();
    let real = libraries
        .split_whitespace()
        .find(|word| word.ends_with("/libvulkan.so.1"))
        .unwrap();
    let mut compiler = Command::new("cc");
    compiler.args([
        "-shared",
        "-fPIC",
        "-Wl,-z,nodelete",
        &format!("-DREAL_LOADER=\"{real}\""),
        "-o",
    ]);
    compiler
        .arg(folder.join("libvulkan.so.1"))
        .arg(fixture("faulty_vulkan.c"));
    assert!(compiler.status().unwrap().success());
    folder.display().to_string()
}

#[test]
fn the_window_keeps_its_paint_through_a_real_loss_of_the_device() {
    let mut desktop = Desktop::new();
    let library_path = faulty_driver(&desktop.path(""));
    desktop.start_with(BARE, &[("LD_LIBRARY_PATH", &library_path), ("FAULT", "lose")]);
    let mut editor = twin(formats::cube(), 400, 300);
    for (x, y) in [(170, 200), (230, 150)] {
        desktop.write("lose", "");
        desktop.click(x, y);
        eventually("the loss", || (!desktop.path("lose").exists()).then_some(()));
        run(&mut editor, &format!("click {x}.5,{y}.5"));
        desktop.wait_for_picture_of(&editor);
    }
    assert_eq!(desktop.complaints(), "");
}

#[test]
fn render_goes_on_after_a_loss_of_the_device() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("lose"), "").unwrap();
    let mut render = isolated(BINARY, folder.path());
    render
        .env("LD_LIBRARY_PATH", faulty_driver(folder.path()))
        .env("FAULT", "lose");
    let output = render.args(["render", "-o", "a.png", "--size=40x40"]).output().unwrap();
    assert_eq!((output.status.code(), stderr(&output)), (Some(0), String::new()));
    assert!(!folder.path().join("lose").exists());
    let picture = image::open(folder.path().join("a.png")).unwrap().into_rgba8();
    assert_ne!(picture[(20, 20)], picture[(0, 20)]);
}

#[test]
fn an_adapter_that_cannot_present_gives_way_to_the_next() {
    let mut desktop = Desktop::new();
    let library_path = faulty_driver(&desktop.path(""));
    desktop.start_with(BARE, &[("LD_LIBRARY_PATH", &library_path), ("FAULT", "present")]);
    desktop.wait_for_picture_of(&twin(formats::cube(), 400, 300));
    assert_mentions(desktop.stderr(), &["is passed over: it cannot show"]);
    assert_eq!(desktop.complaints(), "");
}

#[test]
fn an_uncoloured_model_is_grey_on_old_versions_of_opengl() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.obj"), Shape::lumpy_ball(2).obj()).unwrap();
    // The last keeps the extension that causes the fault, as a driver other than Mesa would.
    for (version, language, keeps_extension) in [("3.3", "330", false), ("4.1", "410", false), ("4.1", "410", true)] {
        let mut render = isolated(BINARY, folder.path());
        render.envs([
            ("WGPU_BACKEND", "gl"),
            ("MESA_GL_VERSION_OVERRIDE", version),
            ("MESA_GLSL_VERSION_OVERRIDE", language),
        ]);
        render.envs(keeps_extension.then_some(("MESA_EXTENSION_OVERRIDE", "")));
        let output = render
            .args(["render", "a.obj", "-o", "a.png", "--size=40x40", "--shading=unlit"])
            .output()
            .unwrap();
        assert_eq!(
            stderr(&output).contains("The CPU renderer draws instead"),
            keeps_extension,
            "{}",
            stderr(&output)
        );
        let picture = image::open(folder.path().join("a.png")).unwrap().into_rgba8();
        assert_eq!(picture[(20, 20)].0, [196, 199, 204, 255]);
    }
}
