//! From a PCD to a draft.

use super::body;
use super::header::{Encoding, Header};
use crate::error::Parsed;
use crate::formats::progress::Progress;
use crate::formats::reading::points::{PACKED_COLOR_NAMES, PointReader};
use crate::formats::syntax::records::Column;
use crate::formats::syntax::scalar::Scalar;
use crate::mesh::Draft;

pub fn read(file: &[u8], progress: &Progress) -> Parsed<Draft> {
    let header = Header::parse(file)?;
    let mut draft = Draft::default();
    let unread = header.fields.iter().filter(|field| field.is_worth_a_note());
    draft
        .file
        .unread
        .extend(unread.map(|field| format!("the field '{}'", field.name)));
    let reader = if header.encoding == Encoding::Ascii {
        read_rows(file, &header, progress)?
    } else {
        read_records(file, &header)?
    };
    reader.into_draft(draft)
}

fn is_packed_color(column: &Column) -> bool {
    PACKED_COLOR_NAMES
        .iter()
        .any(|name| name.eq_ignore_ascii_case(&column.name))
}

fn read_records(file: &[u8], header: &Header) -> Parsed<PointReader> {
    let mut columns = header.columns();
    // The colour's bytes may be declared as a float.
    for column in columns
        .iter_mut()
        .filter(|column| is_packed_color(column) && column.scalar == Scalar::F32)
    {
        column.scalar = Scalar::U32;
    }
    let (records, _) = body::records(file, header)?;
    let mut reader = PointReader::new(&columns, header.point_bytes(), header.point_count as u64)?;
    reader.append(&records);
    Ok(reader)
}

fn read_rows(file: &[u8], header: &Header, progress: &Progress) -> Parsed<PointReader> {
    let columns = header.columns();
    let rows = body::rows(file, header);
    let width = rows.is_numeric.len();
    let mut reader = PointReader::new(&columns, size_of::<f64>() * width, 0)?;
    let mut count = 0;
    rows.scan(|numbers, end| {
        for column in columns.iter().filter(|column| is_packed_color(column)) {
            for number in numbers.iter_mut().skip(column.offset / size_of::<f64>()).step_by(width) {
                // Older writers print the float that has the colour's bits.
                if number.fract() != 0.0 || number.abs() > f64::from(u32::MAX) {
                    *number = (*number as f32).to_bits().into();
                }
            }
        }
        reader.append_numbers(numbers);
        count += numbers.len() / width;
        progress.reach(end)
    })?;
    if count != header.point_count {
        return Err(format!(
            "its header counts {} points, but it has {count}",
            header.point_count
        ));
    }
    Ok(reader)
}
