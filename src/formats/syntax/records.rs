//! Rows of one length with a number at each of some places, as binary clouds have them. All are little-endian.

use super::scalar::Scalar;

#[derive(Clone)]
pub struct Column {
    pub name: String,
    /// From the start of a record.
    pub offset: usize,
    pub scalar: Scalar,
    pub packing: Packing,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Packing {
    Plain,
    /// Some bits of a byte.
    Bits {
        first: u8,
        count: u8,
    },
    /// The stored number is multiplied, and then has the offset added.
    Scaled {
        scale: f64,
        offset: f64,
    },
}

impl Column {
    pub fn plain(name: impl Into<String>, offset: usize, scalar: Scalar) -> Self {
        Self {
            name: name.into(),
            offset,
            scalar,
            packing: Packing::Plain,
        }
    }

    /// Columns of these names and types, one after the other.
    pub fn in_a_row(columns: impl IntoIterator<Item = (impl Into<String>, Scalar)>) -> Vec<Self> {
        let mut row: Vec<Self> = Vec::new();
        for (name, scalar) in columns {
            row.push(Self::plain(name, row.last().map_or(0, Self::end), scalar));
        }
        row
    }

    pub fn end(&self) -> usize {
        self.offset + self.scalar.bytes()
    }

    pub fn is_always_whole(&self) -> bool {
        !self.scalar.is_float() && !matches!(self.packing, Packing::Scaled { .. })
    }

    #[inline]
    pub fn read(&self, record: &[u8]) -> f64 {
        self.unpack(&record[self.offset..])
    }

    /// From the start of `bytes`.
    #[inline]
    pub fn unpack(&self, bytes: &[u8]) -> f64 {
        let stored = self.scalar.decode_little_endian(bytes);
        match self.packing {
            Packing::Plain => stored,
            Packing::Bits { first, count } => f64::from(stored as u8 >> first & mask_of(count)),
            Packing::Scaled { scale, offset } => stored * scale + offset,
        }
    }

    /// Changes nothing, and returns false, if the column cannot hold the value.
    pub fn write(&self, record: &mut [u8], value: i64) -> bool {
        let stored = match self.packing {
            Packing::Plain => value,
            Packing::Bits { first, count } if (0..=i64::from(mask_of(count))).contains(&value) => {
                i64::from(record[self.offset] & !(mask_of(count) << first)) | value << first
            }
            Packing::Bits { .. } => return false,
            Packing::Scaled { scale, offset } => match ((value as f64 - offset) / scale).round() {
                steps if steps * scale + offset == value as f64 => steps as i64,
                _ => return false,
            },
        };
        let fits = self.scalar.holds(stored);
        if fits {
            record[self.offset..self.end()].copy_from_slice(&self.scalar.encode(stored, false));
        }
        fits
    }
}

fn mask_of(bit_count: u8) -> u8 {
    ((1u16 << bit_count) - 1) as u8
}

/// In any letter case, but an exact match comes first.
pub fn find_column<'a>(columns: &'a [Column], name: &str) -> Option<&'a Column> {
    let matching = columns.iter().filter(|column| column.name.eq_ignore_ascii_case(name));
    matching.min_by_key(|column| column.name != name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn writing_some_bits_leaves_the_others_and_refuses_what_does_not_fit() {
        let class = Column {
            packing: Packing::Bits { first: 0, count: 5 },
            ..Column::plain("class", 1, Scalar::U8)
        };
        let mut record = [7, 0b1010_0010];
        assert!(class.write(&mut record, 31) && !class.write(&mut record, 32) && !class.write(&mut record, -1));
        assert_eq!((record, class.read(&record)), ([7, 0b1011_1111], 31.0));
    }
}
