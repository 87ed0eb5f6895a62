use std::sync::{Arc, OnceLock};

use glam::{Affine2, Vec2, Vec4};
use image::RgbaImage;

use crate::labels::linear_from_rgba;

/// sRGB pixels with their mipmaps, which are made when first needed.
#[derive(Debug)]
pub(crate) struct Image {
    pub pixels: RgbaImage,
    /// The file that they came from, if it is a JPEG: as PNG it would be many times larger.
    pub jpeg: Option<Vec<u8>>,
    smaller: OnceLock<Vec<RgbaImage>>,
    transparent: OnceLock<bool>,
}

impl Image {
    pub fn new(pixels: RgbaImage) -> Arc<Self> {
        Arc::new(Self {
            pixels,
            jpeg: None,
            smaller: OnceLock::new(),
            transparent: OnceLock::new(),
        })
    }

    pub fn from_jpeg(pixels: RgbaImage, jpeg: Vec<u8>) -> Arc<Self> {
        Arc::new(Self {
            pixels,
            jpeg: Some(jpeg),
            smaller: OnceLock::new(),
            transparent: OnceLock::new(),
        })
    }

    pub fn level_count(&self) -> usize {
        self.pixels.width().max(self.pixels.height()).ilog2() as usize + 1
    }

    pub fn level(&self, level: usize) -> &RgbaImage {
        let Some(index) = level.checked_sub(1) else {
            return &self.pixels;
        };
        let chain = || std::iter::successors(halved(&self.pixels), halved).collect();
        &self.smaller.get_or_init(chain)[index]
    }

    pub fn has_transparency(&self) -> bool {
        *self
            .transparent
            .get_or_init(|| self.pixels.pixels().any(|pixel| pixel[3] < 255))
    }

    /// A copy whose alpha is the mask's alpha or, if it has none, its brightness.
    pub fn masked_by(&self, mask: &Self) -> Arc<Self> {
        let channel = if mask.has_transparency() { 3 } else { 1 };
        let mut pixels = self.pixels.clone();
        for (x, y, pixel) in pixels.enumerate_pixels_mut() {
            pixel[3] = mask.stretched_over(self.pixels.dimensions(), x, y)[channel];
        }
        Self::new(pixels)
    }

    pub fn without_alpha(&self) -> Arc<Self> {
        let mut pixels = self.pixels.clone();
        for pixel in pixels.pixels_mut() {
            pixel[3] = 255;
        }
        Self::new(pixels)
    }

    /// The pixel that would lie at `x, y` if this image had that size.
    pub fn stretched_over(&self, (width, height): (u32, u32), x: u32, y: u32) -> [u8; 4] {
        self.pixels
            .get_pixel(x * self.pixels.width() / width, y * self.pixels.height() / height)
            .0
    }
}

fn halved(image: &RgbaImage) -> Option<RgbaImage> {
    let (width, height) = image.dimensions();
    (width.max(height) > 1).then(|| {
        RgbaImage::from_fn((width / 2).max(1), (height / 2).max(1), |x, y| {
            let four = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(dx, dy)| {
                Vec4::from(
                    image
                        .get_pixel((2 * x + dx).min(width - 1), (2 * y + dy).min(height - 1))
                        .0
                        .map(f32::from),
                )
            });
            // Squares stand in for linear light, at a fraction of the cost of the sRGB curve.
            let color = (four.iter().map(|texel| texel * texel).sum::<Vec4>() / 4.0).map(f32::sqrt);
            let alpha = four.iter().map(|texel| texel.w).sum::<f32>() / 4.0;
            image::Rgba(color.with_w(alpha).to_array().map(|value| (value + 0.5) as u8))
        })
    })
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Wrap {
    #[default]
    Repeat,
    Mirror,
    Clamp,
}

impl Wrap {
    fn apply(self, texel: i64, size: u32) -> u32 {
        let size = i64::from(size);
        (match self {
            Self::Repeat => texel.rem_euclid(size),
            Self::Mirror => texel
                .rem_euclid(2 * size)
                .min(2 * size - 1 - texel.rem_euclid(2 * size)),
            Self::Clamp => texel.clamp(0, size - 1),
        }) as u32
    }
}

/// An image and the way it is laid on a surface.
#[derive(Clone, Debug)]
pub(crate) struct Texture {
    pub image: Arc<Image>,
    /// To coordinates from the image's top-left corner, 0 to 1.
    pub image_from_uv: Affine2,
    pub wrap: [Wrap; 2],
    pub nearest: bool,
}

impl Texture {
    /// For the formats whose v runs up from the bottom of the image, which is all but glTF.
    pub fn bottom_up(image: Arc<Image>) -> Self {
        let image_from_uv = Affine2::from_cols(Vec2::X, -Vec2::Y, Vec2::Y);
        Self {
            image,
            image_from_uv,
            wrap: Default::default(),
            nearest: false,
        }
    }

    /// Trilinear filtering in linear light. `footprint` is the width of a pixel in texels.
    pub fn sample(&self, at: Vec2, footprint: f32) -> Vec4 {
        let level = footprint.max(1.0).log2().min((self.image.level_count() - 1) as f32);
        if level == 0.0 {
            return self.sample_level(at, 0, self.nearest);
        }
        let [fine, coarse] = [level.floor(), level.ceil()].map(|level| self.sample_level(at, level as usize, false));
        fine.lerp(coarse, level.fract())
    }

    fn sample_level(&self, at: Vec2, level: usize, nearest: bool) -> Vec4 {
        let image = self.image.level(level);
        let at = at * Vec2::new(image.width() as f32, image.height() as f32);
        let at = if nearest { at.floor() } else { at - 0.5 };
        let corner = at.floor().as_ivec2().as_i64vec2();
        let weight = at - at.floor();
        let texel = |dx: i64, dy: i64| {
            let x = self.wrap[0].apply(corner.x + dx, image.width());
            linear_from_rgba(image.get_pixel(x, self.wrap[1].apply(corner.y + dy, image.height())).0)
        };
        texel(0, 0)
            .lerp(texel(1, 0), weight.x)
            .lerp(texel(0, 1).lerp(texel(1, 1), weight.x), weight.y)
    }
}
