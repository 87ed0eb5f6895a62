//! A PCD's points, as its reader and `keep` both find them.

use std::borrow::Cow;

use super::header::{Encoding, Header, PcdField};
use super::lzf;
use crate::error::Parsed;
use crate::formats::syntax::rows::{Delimiter, Rows, holds_a_point};
use crate::formats::syntax::text::Lines;

const CUT_SHORT: &str = "the file ends before the points that its header counts";

pub fn rows<'a>(file: &'a [u8], header: &Header) -> Rows<'a> {
    let first = Lines::new(&file[header.body_start..]).find(|line| holds_a_point(line));
    Rows {
        file,
        start: header.body_start,
        delimiter: Delimiter::of(first.unwrap_or_default()),
        is_numeric: vec![true; header.fields.iter().map(|field| field.count).sum()],
    }
}

/// Of either binary encoding, point by point. Also returns where they end in the file.
pub fn records<'a>(file: &'a [u8], header: &Header) -> Parsed<(Cow<'a, [u8]>, usize)> {
    let body = &file[header.body_start..];
    let length = header.point_count * header.point_bytes();
    if header.encoding != Encoding::Compressed {
        return Ok((body.get(..length).ok_or(CUT_SHORT)?.into(), header.body_start + length));
    }
    let (sizes, rest) = body.split_first_chunk::<8>().ok_or(CUT_SHORT)?;
    let [packed_size, size] = [0, 1].map(|place| u32::from_le_bytes(sizes.as_chunks().0[place]) as usize);
    let packed = rest.get(..packed_size).ok_or(CUT_SHORT)?;
    if size != length || size > lzf::MOST_RATIO * packed_size {
        return Err(format!(
            "its {packed_size} compressed bytes claim to hold {size}, and its header needs {length}"
        ));
    }
    let by_field = lzf::unpack(packed, size).ok_or("its compressed points are damaged")?;
    let mut records = vec![0; length];
    for_each_value(&header.fields, header.point_count, |in_field, in_record, bytes| {
        records[in_record..][..bytes].copy_from_slice(&by_field[in_field..][..bytes]);
    });
    Ok((records.into(), header.body_start + sizes.len() + packed_size))
}

/// The inverse of [`records`], for the compressed encoding.
pub fn compressed(records: &[u8], fields: &[PcdField], point_count: usize) -> Parsed<Vec<u8>> {
    let mut by_field = vec![0; records.len()];
    for_each_value(fields, point_count, |in_field, in_record, bytes| {
        by_field[in_field..][..bytes].copy_from_slice(&records[in_record..][..bytes]);
    });
    let packed = lzf::pack(&by_field);
    let size = |bytes: &[u8]| {
        u32::try_from(bytes.len())
            .map(u32::to_le_bytes)
            .map_err(|_| "a compressed PCD holds at most 4 GB")
    };
    Ok([&size(&packed)?[..], &size(records)?, &packed].concat())
}

/// Compressed points lie field by field. This visits each value with its place there, its place among records, and its
/// size.
fn for_each_value(fields: &[PcdField], point_count: usize, mut visit: impl FnMut(usize, usize, usize)) {
    let point_bytes: usize = fields.iter().map(PcdField::bytes).sum();
    let mut offset = 0;
    for bytes in fields.iter().map(PcdField::bytes) {
        for point in 0..point_count {
            visit(
                offset * point_count + point * bytes,
                point * point_bytes + offset,
                bytes,
            );
        }
        offset += bytes;
    }
}
