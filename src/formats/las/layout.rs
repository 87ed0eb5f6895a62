//! Where a point's record has each value, in each of the eleven point formats and in its extra bytes.

use super::header::{Header, RecordKind, real};
use crate::error::Parsed;
use crate::formats::syntax::records::{Column, Packing};
use crate::formats::syntax::scalar::Scalar;
use crate::formats::syntax::text;

const STANDARD_BYTES: [usize; 11] = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];
/// From this format on, the class has a byte of its own.
pub const FIRST_EXTENDED_FORMAT: u8 = 6;

/// One description in the record of extra bytes.
const DESCRIPTOR_BYTES: usize = 192;
const NAME: std::ops::Range<usize> = 4..36;
/// By their numbers, from 1. The next ten numbers are pairs of these, and the ten after those triples.
const EXTRA_TYPES: [Scalar; 10] = [
    Scalar::U8,
    Scalar::I8,
    Scalar::U16,
    Scalar::I16,
    Scalar::U32,
    Scalar::I32,
    Scalar::U64,
    Scalar::I64,
    Scalar::F32,
    Scalar::F64,
];

pub struct Layout {
    pub columns: Vec<Column>,
    pub standard_bytes: usize,
    /// Any bytes after these have no description.
    described_bytes: usize,
}

impl Layout {
    pub fn of(header: &Header) -> Parsed<Self> {
        let format = header.point_format;
        let &standard_bytes = STANDARD_BYTES
            .get(usize::from(format))
            .ok_or(format!("there is no point format {format}"))?;
        if header.point_bytes < standard_bytes {
            return Err(format!(
                "its points have {} bytes, but point format {format} needs {standard_bytes}",
                header.point_bytes
            ));
        }
        let mut layout = Self {
            columns: standard_columns(header),
            standard_bytes,
            described_bytes: standard_bytes,
        };
        for descriptor in header
            .data_of(RecordKind::EXTRA_BYTES)
            .unwrap_or_default()
            .chunks_exact(DESCRIPTOR_BYTES)
        {
            layout.add_extra(descriptor)?;
        }
        // Some writers drop the bytes, and keep their descriptions.
        layout.columns.retain(|column| column.end() <= header.point_bytes);
        Ok(layout)
    }

    fn add_extra(&mut self, descriptor: &[u8]) -> Parsed<()> {
        let [kind, options] = [descriptor[2], descriptor[3]].map(usize::from);
        let name = text::string(descriptor[NAME].split(|&byte| byte == 0).next().unwrap_or_default());
        if kind > 3 * EXTRA_TYPES.len() {
            return Err(format!("the extra bytes '{name}' have the unknown type {kind}"));
        }
        if kind == 0 {
            self.described_bytes += options;
            return Ok(());
        }
        let scalar = EXTRA_TYPES[(kind - 1) % EXTRA_TYPES.len()];
        let count = kind.div_ceil(EXTRA_TYPES.len());
        for place in 0..count {
            let mut name = if count == 1 {
                name.to_string()
            } else {
                format!("{name}_{place}")
            };
            if name.is_empty() || self.columns.iter().any(|column| column.name == name) {
                name += &format!("_{}", self.described_bytes);
            }
            let scale = if options & 0b0_1000 != 0 {
                real(descriptor, 112 + 8 * place)
            } else {
                1.0
            };
            let offset = if options & 0b1_0000 != 0 {
                real(descriptor, 136 + 8 * place)
            } else {
                0.0
            };
            let packing = if (scale, offset) == (1.0, 0.0) {
                Packing::Plain
            } else {
                Packing::Scaled { scale, offset }
            };
            self.columns.push(Column {
                name,
                offset: self.described_bytes,
                scalar,
                packing,
            });
            self.described_bytes += scalar.bytes();
        }
        Ok(())
    }

    /// What to add to the record of extra bytes, for a new column at the end of each point.
    pub fn descriptors_for(&self, new: &Column) -> Parsed<Vec<u8>> {
        let descriptor = |kind: usize, options: usize, name: &str| {
            let mut bytes = [0; DESCRIPTOR_BYTES];
            bytes[2] = kind as u8;
            bytes[3] = options as u8;
            bytes[NAME][..name.len()].copy_from_slice(name.as_bytes());
            bytes
        };
        if new.name.len() > NAME.len() {
            return Err(format!(
                "the name '{}' is longer than the {} bytes that LAS has for it",
                new.name,
                NAME.len()
            ));
        }
        let mut descriptors = Vec::new();
        match new.offset.checked_sub(self.described_bytes) {
            Some(0) => {}
            Some(undescribed @ ..256) => descriptors.extend(descriptor(0, undescribed, "ExtraBytes")),
            _ => return Err("its extra bytes do not match their description, so no layer can be added to them".into()),
        }
        let kind = EXTRA_TYPES
            .iter()
            .position(|&scalar| scalar == new.scalar)
            .unwrap_or_default()
            + 1;
        descriptors.extend(descriptor(kind, 0, &new.name));
        Ok(descriptors)
    }
}

fn standard_columns(header: &Header) -> Vec<Column> {
    let packed = |name, offset, scalar, packing| Column {
        packing,
        ..Column::plain(name, offset, scalar)
    };
    let bits = |name, offset, first, count| packed(name, offset, Scalar::U8, Packing::Bits { first, count });
    let mut columns = Vec::new();
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        let (scale, offset) = header.scale_and_offset(axis);
        columns.push(packed(name, 4 * axis, Scalar::I32, Packing::Scaled { scale, offset }));
    }
    columns.push(Column::plain("intensity", 12, Scalar::U16));
    let format = header.point_format;
    if format < FIRST_EXTENDED_FORMAT {
        columns.extend([
            bits("return_number", 14, 0, 3),
            bits("number_of_returns", 14, 3, 3),
            bits("classification", 15, 0, 5),
            Column::plain("scan_angle", 16, Scalar::I8),
            Column::plain("user_data", 17, Scalar::U8),
            Column::plain("point_source_id", 18, Scalar::U16),
        ]);
    } else {
        columns.extend([
            bits("return_number", 14, 0, 4),
            bits("number_of_returns", 14, 4, 4),
            Column::plain("classification", 16, Scalar::U8),
            Column::plain("user_data", 17, Scalar::U8),
            packed(
                "scan_angle",
                18,
                Scalar::I16,
                Packing::Scaled {
                    scale: 0.006,
                    offset: 0.0,
                },
            ),
            Column::plain("point_source_id", 20, Scalar::U16),
        ]);
    }

    // These follow in this order, where the format has them.
    for (name, scalar, is_present) in [
        ("gps_time", Scalar::F64, !matches!(format, 0 | 2)),
        ("red", Scalar::U16, has_colors(format)),
        ("green", Scalar::U16, has_colors(format)),
        ("blue", Scalar::U16, has_colors(format)),
        ("nir", Scalar::U16, matches!(format, 8 | 10)),
    ] {
        if is_present {
            columns.push(Column::plain(name, columns.last().map_or(0, Column::end), scalar));
        }
    }
    columns
}

fn has_colors(format: u8) -> bool {
    matches!(format, 2 | 3 | 5 | 7 | 8 | 10)
}
