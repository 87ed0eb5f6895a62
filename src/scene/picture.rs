use std::path::Path;

use glam::UVec4;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder};

use crate::Result;
use crate::io::atomic;
use crate::space::Size;

/// A finished picture.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    size: Size,
    pixels: Vec<[u8; 4]>,
}

impl Picture {
    /// Box-filters a renderer's premultiplied pixels by `factor`, and undoes the premultiplying.
    pub(crate) fn from_rendered(rendered: Size, mut pixels: Vec<[u8; 4]>, factor: u32) -> Self {
        let size = Size {
            width: rendered.width / factor,
            height: rendered.height / factor,
        };
        if factor > 1 {
            let average = |index: u32| {
                let corner = (index / size.width * rendered.width + index % size.width) * factor;
                let block = (0..factor * factor).map(|step| corner + step / factor * rendered.width + step % factor);
                let sum: UVec4 = block.map(|at| UVec4::from(pixels[at as usize].map(u32::from))).sum();
                ((sum + factor * factor / 2) / (factor * factor))
                    .to_array()
                    .map(|value| value as u8)
            };
            pixels = (0..size.width * size.height).map(average).collect();
        }
        for [color @ .., alpha] in pixels.iter_mut().filter(|pixel| !matches!(pixel[3], 0 | 255)) {
            *color = color.map(|value| (u32::from(value) * 255 / u32::from(*alpha)).min(255) as u8);
        }
        Self { size, pixels }
    }

    /// Its size.
    pub fn size(&self) -> Size {
        self.size
    }

    /// sRGB with straight alpha, row by row from the top.
    pub fn pixels(&self) -> &[[u8; 4]] {
        &self.pixels
    }

    /// Writes a PNG, whole or not at all.
    pub fn save_png(&self, path: &Path) -> Result<()> {
        atomic::write(path, |out| {
            PngEncoder::new_with_quality(out, CompressionType::Fast, FilterType::Up)
                .write_image(
                    self.pixels.as_flattened(),
                    self.size.width,
                    self.size.height,
                    ExtendedColorType::Rgba8,
                )
                .map_err(|error| match error {
                    image::ImageError::IoError(error) => error,
                    other => std::io::Error::other(other),
                })
        })
    }
}
