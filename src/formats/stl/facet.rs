//! The layout of a binary STL, for its reader and for `keep`.
//!
//! A header of 80 bytes and a count come first. Each facet is then twelve floats, its normal and its corners, and a
//! 16-bit attribute, in which some programs keep a colour.

use glam::Vec3;

use crate::labels::Color;

pub const HEADER_BYTES: u64 = 84;
pub const FACET_BYTES: u64 = 50;
const TITLE_BYTES: usize = 80;

pub type Facet = [u8; FACET_BYTES as usize];

pub fn declared_count(head: &[u8]) -> Option<u64> {
    Some(u32::from_le_bytes(*head.get(TITLE_BYTES..)?.first_chunk()?).into())
}

#[inline]
fn vector(facet: &Facet, number: usize) -> Vec3 {
    let floats = facet[12 * number..].as_chunks().0;
    Vec3::from([0, 1, 2].map(|axis| f32::from_le_bytes(floats[axis])))
}

pub fn normal(facet: &Facet) -> Vec3 {
    vector(facet, 0)
}

#[inline]
pub fn corners(facet: &Facet) -> [Vec3; 3] {
    [vector(facet, 1), vector(facet, 2), vector(facet, 3)]
}

#[inline]
pub fn attribute(facet: &Facet) -> u16 {
    u16::from_le_bytes([facet[48], facet[49]])
}

pub fn set_attribute(facet: &mut Facet, attribute: u16) {
    facet[48..].copy_from_slice(&attribute.to_le_bytes());
}

/// How an attribute holds a colour, in five bits for each channel.
#[derive(Clone, Copy)]
pub enum ColorDialect {
    /// Red is in the low bits. The top bit is set for a facet that has the header's colour instead of its own.
    Magics { default: Color },
    /// As VisCAM and SolidView write it. Blue is in the low bits, and the top bit is set for a facet with a colour.
    VisCam,
}

const TOP_BIT: u16 = 1 << 15;

impl ColorDialect {
    /// Magics announces itself in the header.
    pub fn of(header: &[u8]) -> Self {
        const KEY: &[u8] = b"COLOR=";
        let title = &header[..TITLE_BYTES];
        match memchr::memmem::find(title, KEY).and_then(|at| title[at + KEY.len()..].first_chunk()) {
            Some(&default) => Self::Magics {
                default: Color(default),
            },
            None => Self::VisCam,
        }
    }

    /// Of red, green and blue.
    fn shifts(self) -> [u16; 3] {
        match self {
            Self::Magics { .. } => [0, 5, 10],
            Self::VisCam => [10, 5, 0],
        }
    }

    pub fn decode(self, attribute: u16) -> Option<Color> {
        let channel = |shift: u16| (((attribute >> shift & 31) * 255 + 15) / 31) as u8;
        let own = Color(self.shifts().map(channel));
        let has_top_bit = attribute & TOP_BIT != 0;
        match self {
            Self::Magics { default } => Some(if has_top_bit { default } else { own }),
            Self::VisCam => has_top_bit.then_some(own),
        }
    }

    pub fn encode(self, color: Color) -> u16 {
        let mut attribute = if matches!(self, Self::VisCam) { TOP_BIT } else { 0 };
        for (channel, shift) in color.0.into_iter().zip(self.shifts()) {
            attribute |= ((u16::from(channel) * 31 + 127) / 255) << shift;
        }
        attribute
    }
}
