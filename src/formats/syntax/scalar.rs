//! The types of number that files declare.

use super::text::quoted;
use crate::error::Parsed;

#[derive(Clone, Copy, PartialEq)]
pub enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Scalar {
    /// By either format's name for it.
    pub fn parse(word: &[u8]) -> Parsed<Self> {
        Ok(match word.to_ascii_lowercase().as_slice() {
            b"char" | b"int8" => Self::I8,
            b"uchar" | b"uint8" => Self::U8,
            b"short" | b"int16" => Self::I16,
            b"ushort" | b"uint16" => Self::U16,
            b"int" | b"int32" => Self::I32,
            b"uint" | b"uint32" => Self::U32,
            b"int64" => Self::I64,
            b"uint64" => Self::U64,
            b"float" | b"float32" => Self::F32,
            b"double" | b"float64" => Self::F64,
            _ => return Err(format!("{} is not a type of number", quoted(word))),
        })
    }

    pub fn bytes(self) -> usize {
        [1, 1, 2, 2, 4, 4, 8, 8, 4, 8][self as usize]
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    pub fn holds(self, value: i64) -> bool {
        let bits = 8 * self.bytes() as u32;
        match self {
            Self::I64 | Self::F64 => true,
            Self::U64 => value >= 0,
            Self::F32 => value.abs() <= 1 << 24,
            Self::U8 | Self::U16 | Self::U32 => (0..1 << bits).contains(&value),
            Self::I8 | Self::I16 | Self::I32 => (-(1 << (bits - 1))..1 << (bits - 1)).contains(&value),
        }
    }

    /// The type must hold the value.
    pub fn encode(self, value: i64, big_endian: bool) -> smallvec::SmallVec<[u8; 8]> {
        let bits = match self {
            Self::F32 => (value as f32).to_bits().into(),
            Self::F64 => (value as f64).to_bits(),
            _ => value as u64,
        };
        let mut bytes = smallvec::SmallVec::from_slice(&bits.to_le_bytes()[..self.bytes()]);
        if big_endian {
            bytes.reverse();
        }
        bytes
    }

    /// From the start of `bytes`. It is quicker than [`Scalar::decode`].
    #[inline]
    pub fn decode_little_endian(self, bytes: &[u8]) -> f64 {
        fn first<const N: usize>(bytes: &[u8]) -> [u8; N] {
            bytes.first_chunk().copied().unwrap_or([0; N])
        }
        match self {
            Self::I8 => i8::from_le_bytes(first(bytes)).into(),
            Self::U8 => u8::from_le_bytes(first(bytes)).into(),
            Self::I16 => i16::from_le_bytes(first(bytes)).into(),
            Self::U16 => u16::from_le_bytes(first(bytes)).into(),
            Self::I32 => i32::from_le_bytes(first(bytes)).into(),
            Self::U32 => u32::from_le_bytes(first(bytes)).into(),
            Self::I64 => i64::from_le_bytes(first(bytes)) as f64,
            Self::U64 => u64::from_le_bytes(first(bytes)) as f64,
            Self::F32 => f32::from_le_bytes(first(bytes)).into(),
            Self::F64 => f64::from_le_bytes(first(bytes)),
        }
    }

    /// `bytes` has the type's length.
    #[inline]
    pub fn decode(self, bytes: &[u8], big_endian: bool) -> f64 {
        let shift_in = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        let bits = if big_endian {
            bytes.iter().fold(0, shift_in)
        } else {
            bytes.iter().rev().fold(0, shift_in)
        };
        let unused = 64 - 8 * bytes.len();
        match self {
            Self::U8 | Self::U16 | Self::U32 | Self::U64 => bits as f64,
            Self::I8 | Self::I16 | Self::I32 | Self::I64 => ((bits << unused) as i64 >> unused) as f64,
            Self::F32 => f32::from_bits(bits as u32).into(),
            Self::F64 => f64::from_bits(bits),
        }
    }
}
