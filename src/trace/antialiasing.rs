//! One coarse picture without anti-aliasing, with MSAA and with supersampling.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::Result;
use crate::raster;
use crate::scene::{Picture, Samples, Scene, Style};
use crate::space::{Size, View, ViewSetting, Viewport};

const SIZE: Size = Size { width: 28, height: 28 };

pub struct Variant {
    pub name: &'static str,
    pub picture: Picture,
    /// How often a colour was worked out.
    pub shaded: usize,
}

pub fn compare(scene: &Scene, view: &View) -> Result<Vec<Variant>> {
    let frame = view.with(ViewSetting::Area(SIZE, Viewport::filling(SIZE)))?.frame();
    let mut variants = Vec::new();
    for (name, samples, factor) in [
        ("None", Samples::One, 1),
        ("MSAA", Samples::Four, 1),
        ("Supersampling", Samples::One, 2),
    ] {
        let style = Style {
            samples,
            transparent: false,
            ..scene.style.without_effects()
        };
        let shaded = AtomicUsize::new(0);
        let picture = raster::render_tinted(&Scene { frame, style, ..*scene }.supersampled(factor)?, &|_, _| {
            shaded.fetch_add(1, Relaxed);
            None
        });
        variants.push(Variant {
            name,
            picture,
            shaded: shaded.into_inner(),
        });
    }
    Ok(variants)
}
