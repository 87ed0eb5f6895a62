//! A LAS or LAZ file's own records, with new classes. A layer that the file lacks becomes extra bytes.

use std::io::Cursor;

use laz::{LazVlr, LazVlrBuilder};

use super::header::{self, Header, RECORD_HEADER_BYTES, RecordKind, set_whole, whole};
use super::layout::Layout;
use super::points;
use crate::error::Parsed;
use crate::formats::progress::Progress;
use crate::formats::syntax::records::{Column, find_column};
use crate::formats::writing::keep_job::KeepJob;
use crate::formats::writing::point_labels::{PointLabels, lengthened};
use crate::io::memory;
use crate::io::source::Source;

const POINTS_PER_CHUNK: u32 = 50_000;
const EXTENDED_HEADER_BYTES: usize = 60;

pub fn keep(job: &mut KeepJob) -> Parsed<Vec<u8>> {
    let source = Source::Memory(job.original.into());
    let header = Header::read(&source)?;
    let layout = Layout::of(&header)?;
    let labels = PointLabels::new(job.model, |_| false);
    if !labels.is_changed {
        return Ok(job.original.to_vec());
    }
    let mut records = Vec::new();
    memory::reserve(&mut records, header.point_count * header.point_bytes as u64)?;
    points::scan(&header, &source, &Progress::default(), |batch| {
        records.extend_from_slice(batch)
    })?;
    let points_end = header.bytes.len() + records.len();

    let mut new_records = Vec::new();
    let mut point_bytes = header.point_bytes;
    let column = match find_column(&layout.columns, &labels.column.name) {
        Some(column) => column.clone(),
        None => {
            let column = Column::plain(&labels.column.name, point_bytes, labels.smallest_type());
            let earlier = header.data_of(RecordKind::EXTRA_BYTES).unwrap_or_default();
            new_records.push((
                RecordKind::EXTRA_BYTES,
                [earlier, &layout.descriptors_for(&column)?].concat(),
            ));
            records = lengthened(&records, point_bytes, column.scalar.bytes());
            point_bytes = column.end();
            job.notes
                .push(format!("the layer '{}' is added as extra bytes", column.name));
            column
        }
    };
    labels.write(&mut records, point_bytes, &column)?;

    if !header::is_compressed(&header.bytes) {
        let mut file = head_with(&header, point_bytes, &new_records)?;
        file.extend_from_slice(&records);
        append_tail(&mut file, &header, job.original, points_end);
        return Ok(file);
    }
    let compression = compression_for(&header, point_bytes - layout.standard_bytes)?;
    let mut description = Vec::new();
    compression
        .write_to(&mut description)
        .map_err(|error| error.to_string())?;
    new_records.push((RecordKind::COMPRESSION, description));
    if header.data_of(RecordKind::COPC).is_some() {
        job.notes
            .push("the COPC index would be stale, so the copy is a plain LAZ file without it".into());
    }
    let mut file = Cursor::new(head_with(&header, point_bytes, &new_records)?);
    file.set_position(file.get_ref().len() as u64);
    laz::par_compress_buffer(&mut file, &records, &compression).map_err(|error| error.to_string())?;
    let mut file = file.into_inner();
    let starts = [header::WAVEFORMS_START, header::EXTENDED_RECORDS_START].map(|place| header.start_of(place));
    let tail_start = starts.into_iter().flatten().min().unwrap_or(usize::MAX);
    append_tail(&mut file, &header, job.original, tail_start.min(job.original.len()));
    Ok(file)
}

fn compression_for(header: &Header, extra_bytes: usize) -> Parsed<LazVlr> {
    let builder = LazVlrBuilder::default().with_point_format(header.point_format, extra_bytes as u16);
    Ok(builder
        .map_err(|error| error.to_string())?
        .with_fixed_chunk_size(POINTS_PER_CHUNK)
        .build())
}

/// All that comes before the points. Each of `new_records` replaces the record of its kind, or else comes last.
fn head_with(header: &Header, point_bytes: usize, new_records: &[(RecordKind, Vec<u8>)]) -> Parsed<Vec<u8>> {
    let mut records: Vec<Vec<u8>> = header
        .records
        .iter()
        .map(|record| header.bytes[record.bytes.clone()].to_vec())
        .collect();
    if header::is_compressed(&header.bytes) {
        records.retain(|record| !RecordKind::COPC.is_that_of(record));
    }
    for (kind, data) in new_records {
        if data.len().max(point_bytes) > usize::from(u16::MAX) {
            return Err("it has no room for more extra bytes".into());
        }
        let place = records
            .iter()
            .position(|record| kind.is_that_of(record))
            .unwrap_or_else(|| {
                let mut empty = vec![0; RECORD_HEADER_BYTES];
                empty[2..][..kind.0.len()].copy_from_slice(kind.0.as_bytes());
                set_whole::<2>(&mut empty, 18, kind.1.into());
                records.push(empty);
                records.len() - 1
            });
        records[place].splice(RECORD_HEADER_BYTES.., data.iter().copied());
        set_whole::<2>(&mut records[place], 20, data.len());
    }

    let padding = &header.bytes[header.records.last().map_or(header.size, |last| last.bytes.end)..];
    let mut head = [&header.bytes[..header.size], &records.concat(), padding].concat();
    let points_start = head.len();
    set_whole::<4>(&mut head, header::POINTS_START, points_start);
    set_whole::<4>(&mut head, header::RECORD_COUNT, records.len());
    set_whole::<2>(&mut head, header::POINT_BYTES, point_bytes);
    Ok(head)
}

/// Copies what follows the points, and tells the header where that is now.
fn append_tail(file: &mut Vec<u8>, header: &Header, original: &[u8], tail_start: usize) {
    let new_start = file.len();
    let index = if header::is_compressed(&header.bytes) {
        copc_hierarchy(header, original)
    } else {
        None
    };
    let left_out = index.clone().unwrap_or(original.len()..original.len());
    file.extend_from_slice(&original[tail_start..left_out.start]);
    file.extend_from_slice(&original[left_out.end..]);

    for place in [header::WAVEFORMS_START, header::EXTENDED_RECORDS_START] {
        if let Some(old) = header
            .start_of(place)
            .filter(|old| (tail_start..=original.len()).contains(old))
        {
            let gone_before = if old >= left_out.end { left_out.len() } else { 0 };
            set_whole::<8>(file, place, new_start + old - tail_start - gone_before);
        }
    }
    if index.is_some() {
        let count = whole::<4>(file, header::EXTENDED_RECORD_COUNT) as usize;
        set_whole::<4>(file, header::EXTENDED_RECORD_COUNT, count - 1);
    }
}

/// The extended record that says where each chunk is.
fn copc_hierarchy(header: &Header, file: &[u8]) -> Option<std::ops::Range<usize>> {
    let mut start = header.start_of(header::EXTENDED_RECORDS_START)?;
    for _ in 0..whole::<4>(&header.bytes[..header.size], header::EXTENDED_RECORD_COUNT) {
        let length = (whole::<8>(file.get(start..)?, 20) as usize).checked_add(EXTENDED_HEADER_BYTES)?;
        if RecordKind::COPC_HIERARCHY.is_that_of(file[start..].get(..length)?) {
            return Some(start..start + length);
        }
        start += length;
    }
    None
}
