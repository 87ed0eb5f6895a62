use std::str::FromStr;

use glam::{DMat4, DVec2, DVec3};

use super::{Convention, numbers};
use crate::error::require;
use crate::{Error, Result};

/// A position in physical pixels from the top-left corner of the image.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PixelPos {
    /// To the right.
    pub x: f64,
    /// Downwards.
    pub y: f64,
}

impl PixelPos {
    /// The position `x,y`.
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// The centre of the pixel in that column and row.
    pub fn center_of(column: u32, row: u32) -> Self {
        Self::new(f64::from(column) + 0.5, f64::from(row) + 0.5)
    }
}

impl From<PixelPos> for DVec2 {
    fn from(at: PixelPos) -> Self {
        Self::new(at.x, at.y)
    }
}

impl From<DVec2> for PixelPos {
    fn from(at: DVec2) -> Self {
        Self::new(at.x, at.y)
    }
}

impl FromStr for PixelPos {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        numbers::list(text).map(|[x, y]| Self { x, y })
    }
}

/// The size of an image or window in pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    /// Columns.
    pub width: u32,
    /// Rows.
    pub height: u32,
}

impl Size {
    const LONGEST_SIDE: u64 = 16_384;
    const MOST_PIXELS: u64 = 8192 * 8192;

    /// A size that is neither empty nor too large to draw.
    pub fn new(width: u64, height: u64) -> Result<Self> {
        require!(
            width > 0 && height > 0,
            "a size of {width}x{height} is empty; use at least 1x1"
        );
        require!(
            width.max(height) <= Self::LONGEST_SIDE && width * height <= Self::MOST_PIXELS,
            "a size of {width}x{height} is too large; use at most {} pixels a side and 8192x8192 in all",
            Self::LONGEST_SIDE
        );
        Ok(Self {
            width: width as u32,
            height: height as u32,
        })
    }

    pub(crate) fn pixel_count(self) -> usize {
        self.width as usize * self.height as usize
    }
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text
            .split_once(['x', 'X'])
            .map(|(width, height)| (width.parse(), height.parse()))
        {
            Some((Ok(width), Ok(height))) => Self::new(width, height),
            _ => Err(Error::Usage(format!("'{text}' is not a size; write it like 1280x960"))),
        }
    }
}

/// The part of the image that the scene fills, in whole pixels from the top-left corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Viewport {
    /// The first column.
    pub x: u32,
    /// The first row.
    pub y: u32,
    /// Columns.
    pub width: u32,
    /// Rows.
    pub height: u32,
}

impl Viewport {
    /// The whole image.
    pub fn filling(size: Size) -> Self {
        Self {
            x: 0,
            y: 0,
            width: size.width,
            height: size.height,
        }
    }

    /// Width over height.
    pub fn aspect(self) -> f64 {
        f64::from(self.width) / f64::from(self.height)
    }

    /// Whether the position is inside, the border included.
    pub fn contains(self, at: PixelPos) -> bool {
        let at = DVec2::from(at) - self.corner();
        at.cmpge(DVec2::ZERO).all() && at.cmple(self.extent()).all()
    }

    /// The x and y in NDC of a pixel position.
    #[inline]
    pub fn ndc_from_pixel(self, at: PixelPos) -> DVec2 {
        ((DVec2::from(at) - self.corner()) / self.extent() * 2.0 - 1.0) * DVec2::new(1.0, -1.0)
    }

    /// The pixel position of an x and y in NDC.
    #[inline]
    pub fn pixel_from_ndc(self, ndc: DVec2) -> PixelPos {
        (self.corner() + (ndc * DVec2::new(1.0, -1.0) + 1.0) / 2.0 * self.extent()).into()
    }

    /// The viewport matrix. OpenGL counts rows from the bottom, and so needs the image's size.
    pub fn window_from_ndc(self, image: Size, convention: Convention) -> DMat4 {
        let half = self.extent() / 2.0;
        let center = self.corner() + self.extent() / 2.0;
        let (scale, shift) = match convention {
            Convention::WebGpu => (DVec3::new(half.x, -half.y, 1.0), center.extend(0.0)),
            Convention::OpenGl => (
                half.extend(0.5),
                DVec3::new(center.x, f64::from(image.height) - center.y, 0.5),
            ),
        };
        DMat4::from_translation(shift) * DMat4::from_scale(scale)
    }

    /// The part that lies in the image, and at least one pixel.
    pub(crate) fn within(self, size: Size) -> Self {
        let x = self.x.min(size.width - 1);
        let y = self.y.min(size.height - 1);
        Self {
            x,
            y,
            width: self.width.clamp(1, size.width - x),
            height: self.height.clamp(1, size.height - y),
        }
    }

    pub(crate) fn corner(self) -> DVec2 {
        DVec2::new(self.x.into(), self.y.into())
    }

    pub(crate) fn extent(self) -> DVec2 {
        DVec2::new(self.width.into(), self.height.into())
    }
}

impl FromStr for Viewport {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let values: [f64; 4] = numbers::list(text)?;
        let [x, y, width, height] = values.map(|value| value as u32);
        require!(
            values.iter().all(|&value| f64::from(value as u32) == value) && width > 0 && height > 0,
            "the viewport '{text}' should be X,Y,W,H in whole pixels, at least 1 wide and high"
        );
        Ok(Self { x, y, width, height })
    }
}
