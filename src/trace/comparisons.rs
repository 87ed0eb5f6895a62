//! The same scene in coarse pictures side by side, each drawn in another way.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use glam::{DVec3, Vec3};

use crate::Result;
use crate::labels::{Color, Label, LabelInfo};
use crate::pick::Picker;
use crate::raster;
use crate::scene::{Samples, Scene, Style};
use crate::space::{Convention, Frame, PixelPos, Size, View, ViewSetting, Viewport};

/// Few enough to see each pixel.
pub const COARSE_SIDE: u32 = 28;

pub struct Variant {
    pub name: String,
    pub caption: String,
    /// A square, row by row from the top.
    pub pixels: Vec<Color>,
}

pub fn square_frame(view: &View, side: u32) -> Result<Frame> {
    let size = Size {
        width: side,
        height: side,
    };
    Ok(view.with(ViewSetting::Area(size, Viewport::filling(size)))?.frame())
}

/// Also returns how often a colour was worked out. `pattern` may give a point of the model another colour.
fn draw(
    scene: &Scene,
    frame: Frame,
    (samples, factor): (Samples, u32),
    pattern: impl Fn(DVec3) -> Option<Vec3> + Sync,
) -> Result<(Vec<Color>, usize)> {
    let style = Style {
        samples,
        transparent: false,
        ..scene.style.without_effects()
    };
    let shaded = AtomicUsize::new(0);
    let picture = raster::render_tinted(&Scene { frame, style, ..*scene }.supersampled(factor)?, &|_, point| {
        shaded.fetch_add(1, Relaxed);
        pattern(point)
    });
    Ok((
        picture.pixels().iter().copied().map(Color::from_rgba).collect(),
        shaded.into_inner(),
    ))
}

fn three_ways(scene: &Scene, frame: Frame, pattern: impl Fn(DVec3) -> Option<Vec3> + Sync) -> Result<Vec<Variant>> {
    let ways = [
        ("One sample", (Samples::One, 1)),
        ("MSAA", (Samples::Four, 1)),
        ("Supersampling", (Samples::One, 2)),
    ];
    let variant = |(name, way): (&str, _)| {
        let (pixels, shaded) = draw(scene, frame, way, &pattern)?;
        Ok(Variant {
            name: name.into(),
            caption: format!("{shaded} colours worked out"),
            pixels,
        })
    };
    ways.into_iter().map(variant).collect()
}

pub fn antialiasing(scene: &Scene, view: &View) -> Result<Vec<Variant>> {
    three_ways(scene, square_frame(view, COARSE_SIDE)?, |_| None)
}

/// With squares of that size on the model, in the world's x and z.
pub fn checkerboard(scene: &Scene, view: &View, square: f64) -> Result<Vec<Variant>> {
    let frame = square_frame(view, 60)?;
    three_ways(scene, frame, |point| {
        let cell = (frame.world_from_object.transform_point3(point) / square).floor();
        Some(Vec3::splat(if (cell.x + cell.z).rem_euclid(2.0) == 0.0 {
            0.95
        } else {
            0.08
        }))
    })
}

/// What the rasterizer, the fragment shader and the resolve leave.
pub fn last_stages(scene: &Scene, view: &View) -> Result<Vec<Variant>> {
    let frame = square_frame(view, COARSE_SIDE)?;
    let by_id = |id: i32| {
        u16::try_from(id % 20).map_or(scene.style.background, |id| LabelInfo::default_for(Label(id + 1)).color)
    };
    let stages = [
        (
            "4. Rasterizer",
            "a fragment for each covered pixel",
            raster::triangle_ids(&Scene { frame, ..*scene })
                .into_iter()
                .map(by_id)
                .collect(),
        ),
        (
            "5. Fragment shader",
            "a colour for each; the nearest wins",
            draw(scene, frame, (Samples::One, 1), |_| None)?.0,
        ),
        (
            "6. Resolve",
            "four samples averaged into a pixel",
            draw(scene, frame, (Samples::Four, 1), |_| None)?.0,
        ),
    ];
    Ok(stages
        .map(|(name, caption, pixels)| Variant {
            name: name.into(),
            caption: caption.into(),
            pixels,
        })
        .into())
}

/// With exact depths, and with a depth buffer of whole numbers. The real renderers keep reversed floats, which are
/// far too good to show the fault.
pub fn z_fighting(scene: &Scene, view: &View, picker: &Picker, bits: u32) -> Result<Vec<Variant>> {
    const SIDE: u32 = 180;
    let frame = square_frame(view, SIDE)?;
    let steps = 2f64.powi(bits as i32);
    let mut exact = Vec::new();
    let mut rounded = Vec::new();
    for (row, column) in (0..SIDE).flat_map(|row| (0..SIDE).map(move |column| (row, column))) {
        let crossings = picker.all(&frame.line_of_sight(PixelPos::center_of(column, row)));
        let stored = |t: f64| {
            frame
                .volume
                .ndc_depth(t, Convention::WebGpu)
                .map(|depth| (depth * steps) as u64)
        };
        // Only a smaller depth passes the test, so of equals the first one drawn stays.
        let winner = crossings
            .iter()
            .min_by_key(|crossing| (stored(crossing.t), crossing.triangle));
        let color_of = |crossing: Option<&crate::pick::Crossing>| {
            crossing.map_or(scene.style.background, |crossing| {
                scene.paint.palette().info(scene.paint.label(crossing.triangle)).color
            })
        };
        exact.push(color_of(crossings.first()));
        rounded.push(color_of(winner));
    }
    let wrong = exact
        .iter()
        .zip(&rounded)
        .filter(|(exact, rounded)| exact != rounded)
        .count();
    Ok(vec![
        Variant {
            name: "Exact depth".into(),
            caption: "the nearer surface always wins".into(),
            pixels: exact,
        },
        Variant {
            name: format!("Depth in {bits} bits"),
            caption: format!("{wrong} pixels show the wrong surface"),
            pixels: rounded,
        },
    ])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::{Editor, parse_script};
    use crate::space::ViewOptions;

    fn slab(transform: &str, near: f64) -> Editor {
        let options = ViewOptions {
            eye: Some(DVec3::new(0.0, 3.0, 6.0)),
            near: Some(near),
            far: Some(50.0),
            transform: transform.parse().unwrap(),
            ..ViewOptions::default()
        };
        Editor::cube(&options).unwrap()
    }

    #[test]
    fn only_supersampling_smooths_a_pattern_within_a_triangle() {
        let editor = slab("scale 30,0.01,30", 1.0);
        let variants = checkerboard(&editor.scene(), editor.view(), 0.3).unwrap();
        let [plain, msaa, supersampled] = [0, 1, 2].map(|way| &variants[way].pixels);
        let differing = |other: &Vec<Color>| {
            plain
                .iter()
                .zip(other)
                .filter(|(a, b)| a.0[0].abs_diff(b.0[0]) > 9)
                .count()
        };
        assert!(
            differing(supersampled) > 500 && differing(msaa) < 100,
            "{} {}",
            differing(supersampled),
            differing(msaa)
        );
    }

    #[test]
    fn close_surfaces_fight_only_when_the_near_plane_is_near() {
        for (near, is_fighting) in [(0.01, true), (3.0, false)] {
            let mut editor = slab("scale 1,1,0.005; rotate-y 180", near);
            for command in parse_script("triangles 0-1; label 2; rest").unwrap() {
                editor.apply(command).unwrap();
            }
            let variants = z_fighting(&editor.scene(), editor.view(), editor.picker(), 16).unwrap();
            assert_eq!(variants[0].pixels != variants[1].pixels, is_fighting, "{near}");
        }
    }
}
