//! Times the parts of Facepaint that a whole process would hide. `scripts/bench` runs this beside the peers.
//!
//! Usage: `cargo bench --bench core -- FOLDER`, where the folder holds the workloads. It prints one JSON object, and
//! leaves the camera rays in `FOLDER/rays.f32` for Embree.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use facepaint::editor::{Command, Editor};
use facepaint::formats;
use facepaint::glam::DVec3;
use facepaint::gpu::Offscreen;
use facepaint::mesh::Mesh;
use facepaint::pick::Picker;
use facepaint::raster::Samples;
use facepaint::space::{Move, PixelPos, Ray, Size, ViewOptions};
use serde_json::json;

fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let started = Instant::now();
    std::hint::black_box(work());
    started.elapsed().as_secs_f64()
}

fn median(runs: usize, measure: impl FnMut() -> f64) -> f64 {
    let mut times: Vec<f64> = std::iter::repeat_with(measure).take(runs).collect();
    times.sort_by(f64::total_cmp);
    times[runs / 2]
}

/// A million rays through a square view of the whole model.
fn camera_rays(mesh: &Arc<Mesh>) -> facepaint::Result<Vec<Ray>> {
    let mut options = ViewOptions::default();
    options.size = Some(Size::new(1000, 1000)?);
    let frame = Editor::new(mesh.clone(), &options)?.view().frame();
    Ok((0..1_000_000)
        .filter_map(|index| frame.ray(PixelPos::center_of(index % 1000, index / 1000)))
        .collect())
}

/// Seconds for a brush step and for its undo, and the triangles painted, on the first bunny of either workload.
fn brush(mesh: Arc<Mesh>) -> facepaint::Result<serde_json::Value> {
    let mut options = ViewOptions::default();
    options.eye = Some(DVec3::Z * 5.0);
    options.target = Some(DVec3::ZERO);
    let mut editor = Editor::new(mesh, &options)?;
    editor.picker().prepare();
    let step = Command::Brush(16.0, vec![PixelPos::new(630.0, 560.0), PixelPos::new(640.0, 562.0)]);
    let triangles = editor.apply(step.clone())?.changed;
    let mut second_of = |first: &Command, second: &Command| {
        median(101, || {
            let _ = editor.apply(first.clone());
            seconds(|| editor.apply(second.clone()))
        })
    };
    Ok(
        json!({"triangles": triangles, "step": second_of(&Command::Undo, &step), "undo": second_of(&step, &Command::Undo)}),
    )
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::env::args()
        .skip(1)
        .find(|word| !word.starts_with("--"))
        .ok_or("run this through scripts/bench")?;
    let folder = Path::new(&folder);
    let mesh = Arc::new(formats::load(folder.join("1M.ply"))?);

    let build = median(5, || {
        let picker = Picker::new(mesh.clone());
        seconds(|| picker.prepare())
    });
    let picker = Picker::new(mesh.clone());
    let rays = camera_rays(&mesh)?;
    picker.prepare();
    let cast_all = || {
        rays.iter()
            .filter(|ray| picker.nearest(ray, |_| true).is_some())
            .count()
    };
    let hits = cast_all();
    let casting = median(7, || seconds(cast_all));
    let floats: Vec<_> = rays
        .iter()
        .flat_map(|ray| [ray.origin.as_vec3(), ray.direction.normalize().as_vec3()])
        .collect();
    std::fs::write(folder.join("rays.f32"), bytemuck::cast_slice(&floats))?;

    let mut gpu = Offscreen::new()?;
    let mut editor = Editor::new(mesh.clone(), &ViewOptions::default())?;
    editor.style_mut().samples = Samples::One;
    gpu.render(&editor.scene())?;
    let frame = median(21, || {
        let _ = editor.apply(Command::Navigate(Move::Orbit(10.0, 0.0)));
        seconds(|| gpu.render(&editor.scene()))
    });

    let large = Arc::new(formats::load(folder.join("11M.ply"))?);
    // The least that a brute-force ray cast could cost: one plane test for every triangle.
    let is_ahead = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a).dot(rays[0].origin - a) > 0.0;
    let scan = median(3, || {
        seconds(|| {
            large
                .triangle_ids()
                .filter(|&triangle| is_ahead(large.corners(triangle)))
                .count()
        })
    });
    let brushes = [brush(mesh)?, brush(large)?];
    println!(
        "{}",
        json!({"adapter": gpu.adapter_name(), "build": build, "rays": casting, "hits": hits, "frame": frame, "scan": scan, "brush": brushes})
    );
    Ok(())
}
