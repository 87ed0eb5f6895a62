//! Colours as files and users write them, and their conversion to linear light.

use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use glam::{Vec3, Vec4};

use crate::{Error, Result};

/// An sRGB colour, written `#rrggbb`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Color(pub [u8; 3]);

/// sRGB with straight alpha.
pub(crate) type Rgba = [u8; 4];

impl Color {
    /// The colour of a surface whose file gives it none.
    pub const PLAIN: Self = Self([0xc4, 0xc7, 0xcc]);

    pub(crate) const fn opaque(self) -> Rgba {
        [self.0[0], self.0[1], self.0[2], 255]
    }

    pub(crate) const fn from_rgba([red, green, blue, _]: Rgba) -> Self {
        Self([red, green, blue])
    }

    /// As people write it: with or without `#`, and with three digits standing for six.
    pub(crate) fn from_hex(text: &str) -> Option<Self> {
        match text.strip_prefix('#') {
            Some(digits) if digits.len() == 3 => {
                format!("#{}", digits.chars().flat_map(|digit| [digit; 2]).collect::<String>())
                    .parse()
                    .ok()
            }
            Some(_) => text.parse().ok(),
            None => format!("#{}", text.strip_prefix("0x").unwrap_or(text)).parse().ok(),
        }
    }

    /// Still sRGB, from 0 to 1.
    pub(crate) fn to_unit(self) -> Vec3 {
        Vec3::from(self.0.map(f32::from)) / 255.0
    }

    /// Whether dark marks show better on it than light ones.
    pub(crate) fn is_light(self) -> bool {
        self.to_unit().element_sum() > 1.5
    }
}

impl FromStr for Color {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let digits = text
            .strip_prefix('#')
            .filter(|hex| hex.len() == 6 && hex.bytes().all(|b| b.is_ascii_hexdigit()));
        let value = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
        let value = value.ok_or_else(|| Error::Usage(format!("'{text}' is not a colour; write it like #ff8800")))?;
        let [_, red, green, blue] = value.to_be_bytes();
        Ok(Self([red, green, blue]))
    }
}

impl fmt::Display for Color {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "#{:02x}{:02x}{:02x}", self.0[0], self.0[1], self.0[2])
    }
}

#[inline]
pub(crate) fn linear_from_rgba([red, green, blue, alpha]: Rgba) -> Vec4 {
    static DECODED: LazyLock<[f32; 256]> = LazyLock::new(|| {
        std::array::from_fn(|byte| match byte as f32 / 255.0 {
            dark @ ..=0.04045 => dark / 12.92,
            light => ((light + 0.055) / 1.055).powf(2.4),
        })
    });
    Vec3::from([red, green, blue].map(|byte| DECODED[usize::from(byte)])).extend(f32::from(alpha) / 255.0)
}

/// Alpha stays linear.
pub(crate) fn encode_srgb(linear: Vec4) -> Vec4 {
    let encode = |value: f32| {
        if value <= 0.003_130_8 {
            value * 12.92
        } else {
            1.055 * value.powf(1.0 / 2.4) - 0.055
        }
    };
    linear.truncate().map(encode).extend(linear.w)
}

pub(crate) fn rgba_from_linear(linear: Vec4) -> Rgba {
    rgba_from_unit(encode_srgb(linear))
}

#[inline]
pub(crate) fn rgba_from_unit(unit: Vec4) -> Rgba {
    unit.to_array().map(|value| (value * 255.0 + 0.5) as u8)
}
