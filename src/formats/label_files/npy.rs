//! NumPy's array files.

use std::io::{self, Write};

use super::expected::{Expected, LabelFile};
use crate::error::Parsed;
use crate::formats::syntax::scalar::Scalar;
use crate::formats::writing::painted::fit_32_bits;

pub const MAGIC: &[u8] = b"\x93NUMPY";

const MOST_CLASSES: usize = 65_535;

/// A C-ordered array. `kind` is NumPy's name for the type of its items.
pub fn write_array<const N: usize>(
    out: &mut dyn Write,
    kind: &str,
    shape: &[usize],
    mut items: impl Iterator<Item = [u8; N]>,
) -> io::Result<()> {
    let shape: String = shape.iter().map(|length| format!("{length}, ")).collect();
    let header = format!(
        "{{'descr': '{kind}', 'fortran_order': False, 'shape': ({}), }}",
        shape.trim_end()
    );
    // The data starts on a multiple of 64 bytes.
    let length = (header.len() + 11).next_multiple_of(64) - 10;
    out.write_all(&[MAGIC, &[1, 0], &(length as u16).to_le_bytes()].concat())?;
    writeln!(out, "{header:0$}", length - 1)?;
    items.try_for_each(|item| out.write_all(&item))
}

pub fn write_npy(out: &mut dyn Write, shape: &[usize], values: impl Iterator<Item = i32>) -> io::Result<()> {
    write_array(out, "<i4", shape, values.map(i32::to_le_bytes))
}

/// In 32 bits, unless one needs more.
pub fn write_values(out: &mut dyn Write, values: &[i64]) -> io::Result<()> {
    if fit_32_bits(values) {
        write_npy(out, &[values.len()], values.iter().map(|&value| value as i32))
    } else {
        write_array(
            out,
            "<i8",
            &[values.len()],
            values.iter().map(|value| value.to_le_bytes()),
        )
    }
}

pub fn read(bytes: &[u8], expected: &Expected) -> Parsed<LabelFile> {
    let (header, data) = match bytes.strip_prefix(MAGIC).unwrap_or_default() {
        [1, _, a, b, rest @ ..] => rest.split_at_checked(u16::from_le_bytes([*a, *b]).into()),
        [2 | 3, _, a, b, c, d, rest @ ..] => rest.split_at_checked(u32::from_le_bytes([*a, *b, *c, *d]) as usize),
        _ => None,
    }
    .ok_or("byte 6: the NPY header is cut off, or of an unknown version")?;
    let header = String::from_utf8_lossy(header).replace('"', "'");
    let field = |key: &str, open: char, close: char| {
        let value = || {
            Some(
                header
                    .split_once(&format!("'{key}'"))?
                    .1
                    .split_once(open)?
                    .1
                    .split_once(close)?
                    .0,
            )
        };
        value().ok_or_else(|| format!("the NPY header has no '{key}'"))
    };
    let kind = field("descr", '\'', '\'')?;
    let shape = field("shape", '(', ')')?;
    let lengths = shape.split(',').map(|length| length.trim().trim_end_matches('L'));
    let lengths: Option<Vec<usize>> = lengths
        .filter(|length| !matches!(*length, "" | "1"))
        .map(|length| length.parse().ok())
        .collect();
    // Only floats are scores. Rows of whole numbers are more likely a mesh's indices.
    let (element_count, classes) = match lengths.as_deref() {
        Some([]) => (1, 1),
        Some(&[length]) => (length, 1),
        Some(&[length, classes @ 2..=MOST_CLASSES]) if kind.contains('f') && expected.mesh().is_some() => {
            (length, classes)
        }
        _ => {
            return Err(format!(
                "its shape is ({shape}), but labels are one row or one column, and scores are floats in a row for each element"
            ));
        }
    };
    expected.domain_with(element_count, None)?;
    let count = element_count * classes;

    let unknown = || format!("its type is '{kind}', and labels must be integers or whole floats");
    let &[order, class, width @ (b'1' | b'2' | b'4' | b'8')] = kind.as_bytes() else {
        return Err(unknown());
    };
    let width = usize::from(width - b'0');
    let scalar = match (class, width) {
        (b'f', 2) => None,
        (b'u' | b'b' | b'i' | b'f', _) => {
            let family = if class == b'f' {
                "float"
            } else if class == b'i' {
                "int"
            } else {
                "uint"
            };
            Some(Scalar::parse(format!("{family}{}", 8 * width).as_bytes()).map_err(|_| unknown())?)
        }
        _ => return Err(unknown()),
    };
    let data = data
        .get(..count * width)
        .ok_or_else(|| format!("byte {}: the file ends before its {count} labels", bytes.len()))?;
    let number = |index: usize| {
        let item = &data[index * width..][..width];
        match scalar {
            Some(scalar) => scalar.decode(item, order == b'>'),
            None => half::f16::from_bits(Scalar::U16.decode(item, order == b'>') as u16).into(),
        }
    };
    if classes > 1 {
        let is_by_column = header
            .split_once("'fortran_order'")
            .is_some_and(|(_, rest)| rest.trim_start_matches([':', ' ']).starts_with("True"));
        let score = |element, class| {
            number(if is_by_column {
                class * element_count + element
            } else {
                element * classes + class
            })
        };
        return super::probabilities::likeliest([element_count, classes], score, expected);
    }
    let value = |index| {
        expected
            .value(number(index))
            .map_err(|cause| format!("item {index}: {cause}"))
    };
    expected.plain_list((0..count).map(value).collect::<Parsed<_>>()?)
}
