//! How a pixel's samples become its colour.

use glam::DVec2;

use crate::labels::{Color, TriangleId, rgba_from_unit};
use crate::raster;
use crate::scene::{Scene, Style};
use crate::space::PixelPos;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ResolvedSample {
    /// `None` for the background, a line or a point.
    pub triangle: Option<TriangleId>,
    pub color: Color,
}

/// In lit colours, from the CPU renderer itself.
#[derive(Clone, Debug, PartialEq)]
pub struct Resolve {
    pub samples: Vec<ResolvedSample>,
    pub color: Color,
}

impl Resolve {
    /// `None` outside the picture.
    pub fn new(scene: &Scene, at: PixelPos) -> Option<Self> {
        let size = scene.frame.size;
        let pixel = DVec2::from(at).floor();
        if !(0.0..f64::from(size.width)).contains(&pixel.x) || !(0.0..f64::from(size.height)).contains(&pixel.y) {
            return None;
        }
        let opaque = Scene {
            style: Style {
                transparent: false,
                ..scene.style
            },
            ..*scene
        };
        let (triangles, colors): (Vec<_>, Vec<_>) = raster::samples_of(&opaque, pixel.x as u32, pixel.y as u32)
            .into_iter()
            .unzip();
        let sample = |(triangle, &color)| ResolvedSample {
            triangle,
            color: Color::from_rgba(rgba_from_unit(color)),
        };
        Some(Self {
            samples: triangles.into_iter().zip(&colors).map(sample).collect(),
            color: Color::from_rgba(raster::average(&colors)),
        })
    }

    pub fn count_of(&self, triangle: TriangleId) -> usize {
        self.samples
            .iter()
            .filter(|sample| sample.triangle == Some(triangle))
            .count()
    }
}

impl ResolvedSample {
    pub fn owner(self) -> String {
        self.triangle
            .map_or("no triangle".into(), |triangle| format!("triangle {triangle}"))
    }
}
