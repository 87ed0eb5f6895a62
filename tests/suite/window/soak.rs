//! Seeded random use of the real window. `FACEPAINT_SOAK_STEPS=5000 scripts/test soak` is the long form.

use std::fs;

use fastrand::Rng;

use super::desktop::Desktop;
use crate::support::*;

const KEYS: &str = "t b f l y u o k i r c n x m g z j v h p space Home 1 3 7 ctrl+7 Left Up q e w a s d bracketleft \
    bracketright equal minus F2 F5 Escape Escape ctrl+z ctrl+z ctrl+y ctrl+s";
const MODELS: [&str; 7] = [
    "face_colors.ply",
    "mirrored_node.gltf",
    "survey.obj",
    "magics_color.stl",
    "mesh_in_other_part.3mf",
    "bad_index.obj",
    "missing_image.gltf",
];

fn resident_megabytes(desktop: &Desktop) -> u64 {
    fs::read_to_string(desktop.process_file("statm"))
        .unwrap()
        .split(' ')
        .nth(1)
        .unwrap()
        .parse::<u64>()
        .unwrap()
        / 256
}

#[test]
fn random_use_ends_without_a_panic_a_gpu_error_or_growing_memory() {
    let steps: usize = std::env::var("FACEPAINT_SOAK_STEPS").map_or(300, |steps| steps.parse().unwrap());
    let mut desktop = Desktop::new();
    let mut rng = Rng::with_seed(7);
    let mut size = (1000, 640);
    let mut memory = Vec::new();
    MODELS
        .iter()
        .for_each(|name| desktop.write(name, fs::read(fixture("awkward").join(name)).unwrap()));
    desktop.write("ball.obj", Shape::lumpy_ball(16).obj());
    desktop.write("cloud.obj", "v 0 0 0\nv 1 0 0\nv 0 1 1\n");
    desktop.start("ball.obj --size=1000x640");
    for step in 0..steps {
        // Below the menu bar, whose File menu could quit or write anywhere.
        let mut point = || (rng.u32(..size.0), rng.u32(28..size.1));
        let path = [point(), point(), point()];
        match rng.u32(..100) {
            0..30 => desktop.click(path[0].0, path[0].1),
            30..48 => desktop.drag(rng.u32(..5).saturating_sub(2) + 1, &path),
            48..54 => _ = desktop.xdotool(&format!("click --repeat 3 --delay 5 {}", rng.u32(4..6))),
            54..58 => {
                _ = desktop.xdotool(&format!(
                    "mousemove {} 12 click 1 sleep 0.05 mousemove_relative 20 {} click 1",
                    rng.u32(40..160),
                    rng.u32(20..300)
                ))
            }
            58..94 => desktop.keys(rng.choice(KEYS.split_whitespace().collect::<Vec<_>>()).unwrap()),
            94..97 => {
                size = if rng.u8(..4) == 0 {
                    (rng.u32(1..300), rng.u32(29..200))
                } else {
                    (rng.u32(600..1300), rng.u32(400..800))
                };
                desktop.xdotool(&format!("windowsize WINDOW {} {}", size.0, size.1));
            }
            _ => {
                _ = desktop.xdotool(&format!(
                    "key Escape sleep 0.05 key {} sleep 0.15 key d",
                    if rng.bool() { "Next" } else { "Prior" }
                ))
            }
        }
        assert!(
            desktop.is_running(),
            "it ended at step {step}: {}",
            desktop.complaints()
        );
        memory.push(resident_megabytes(&desktop));
    }
    let complaints = desktop.complaints();
    assert!(
        !complaints.contains("panicked") && !complaints.contains("GPU") && !complaints.contains("crashed"),
        "{complaints}"
    );
    let peaks: Vec<u64> = memory
        .chunks(steps.div_ceil(5))
        .map(|fifth| *fifth.iter().max().unwrap())
        .collect();
    println!("peak megabytes in each fifth of {steps} steps: {peaks:?}");
    // Each new mix of styles compiles a shader, so a short run is still warming up.
    assert!(
        peaks[4] <= peaks[..3].iter().max().unwrap() + if steps < 2000 { 150 } else { 40 },
        "{peaks:?}"
    );
}
