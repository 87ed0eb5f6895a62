//! The scanner of a file's points, compressed or not, which its reader and `keep` share.

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use laz::laszip::{ChunkTable, ChunkTableEntry};
use laz::{LasZipDecompressor, LazItemType, LazVlr};

use super::header::{self, Header, RecordKind, whole};
use super::layout::FIRST_EXTENDED_FORMAT;
use crate::error::Parsed;
use crate::formats::limits;
use crate::formats::progress::Progress;
use crate::io::memory;
use crate::io::source::Source;

/// Enough to keep all cores busy, and little beside the cloud itself.
const BATCH_BYTES: usize = 32 << 20;
/// Even a perfect grid packs into more than a byte for this many points.
const MOST_POINTS_PER_BYTE: u64 = 200;
/// The first kind of compression, which has no chunks.
const POINT_BY_POINT: u64 = 1;

/// Fails at once for a count that the file is too small for.
pub fn check_count(header: &Header, source: &Source) -> Parsed<()> {
    limits::at_most(header.point_count, limits::VERTICES, "points")?;
    let body = source.len() - header.bytes.len() as u64;
    let room = if header::is_compressed(&header.bytes) {
        MOST_POINTS_PER_BYTE * body
    } else {
        body / header.point_bytes as u64
    };
    if header.point_count > room {
        return Err(format!(
            "its header promises {} points, but it ends after {} bytes; it is cut short",
            header.point_count,
            source.len()
        ));
    }
    Ok(())
}

/// Hands over the records in order, some megabytes at a time. The count must have been checked.
pub fn scan(header: &Header, source: &Source, progress: &Progress, mut take: impl FnMut(&[u8])) -> Parsed<()> {
    if header::is_compressed(&header.bytes) {
        // The decoder trusts its data.
        let decode = AssertUnwindSafe(|| scan_compressed(header, &source.whole()?, progress, &mut take));
        return catch_unwind(decode).unwrap_or_else(|_| Err(damaged("they cannot be decoded")));
    }
    let mut start = header.bytes.len();
    let end = start + header.point_count as usize * header.point_bytes;
    let mut batch = Vec::new();
    while start < end {
        batch.resize(
            (end - start).min(BATCH_BYTES / header.point_bytes * header.point_bytes),
            0,
        );
        source.read_at(start as u64, &mut batch)?;
        take(&batch);
        start += batch.len();
        progress.reach(start)?;
    }
    Ok(())
}

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("its compressed points are damaged or cut short: {cause}")
}

fn scan_compressed(header: &Header, file: &[u8], progress: &Progress, take: &mut impl FnMut(&[u8])) -> Parsed<()> {
    let description = header
        .data_of(RecordKind::COMPRESSION)
        .ok_or("it is compressed, but has no record that says how")?;
    let compression = LazVlr::from_buffer(description).map_err(damaged)?;
    if compression.items_size() != header.point_bytes as u64 {
        return Err(damaged("the size of a point differs from the header's"));
    }
    let mut at_points = Cursor::new(file);
    at_points.set_position(header.bytes.len() as u64);
    if whole::<2>(description, 0) == POINT_BY_POINT && header.point_format < FIRST_EXTENDED_FORMAT {
        let mut records = memory::zeroed(header.point_count as usize * header.point_bytes)?;
        let mut decoder = LasZipDecompressor::new(at_points, compression).map_err(damaged)?;
        decoder.decompress_many(&mut records).map_err(damaged)?;
        take(&records);
        return Ok(());
    }

    let chunks = chunks_of(header, at_points, &compression)?;
    let largest = chunks.iter().map(|chunk| chunk.point_count).max().unwrap_or(1) as usize * header.point_bytes;
    let cores = rayon::current_num_threads();
    let mut start = header.bytes.len() + ChunkTable::OFFSET_SIZE;
    let mut records = Vec::new();
    for batch in chunks.chunks((BATCH_BYTES / largest).next_multiple_of(cores).max(cores)) {
        let length = batch.iter().map(|chunk| chunk.point_count as usize).sum::<usize>() * header.point_bytes;
        if length > records.len() {
            records = memory::zeroed(length)?;
        }
        let end = start + batch.iter().map(|chunk| chunk.byte_count as usize).sum::<usize>();
        laz::par_decompress(&file[start..end], &mut records[..length], &compression, batch).map_err(damaged)?;
        take(&records[..length]);
        start = end;
        progress.reach(start)?;
    }
    Ok(())
}

/// With all their sizes checked, because the decoder would ask for as much memory as they say.
fn chunks_of(header: &Header, at_points: Cursor<&[u8]>, compression: &LazVlr) -> Parsed<Vec<ChunkTableEntry>> {
    let file = *at_points.get_ref();
    let mut start = header.bytes.len() + ChunkTable::OFFSET_SIZE;
    // A writer that cannot seek puts the table's place at the end of the file.
    let places = [header.bytes.len(), file.len().saturating_sub(ChunkTable::OFFSET_SIZE)];
    let table_start = places
        .map(|at| whole::<8>(file, at) as i64)
        .into_iter()
        .find(|&at| at > header.bytes.len() as i64);
    let Some(table_start) = table_start.map(|at| at as usize).filter(|&at| at < file.len()) else {
        return Err(damaged("the table of chunks is missing"));
    };
    if whole::<4>(file, table_start + 4) > (file.len() / 4) as u64 {
        return Err(damaged("the table has more chunks than the file has room for"));
    }

    let mut chunks = Vec::new();
    let mut points_left = header.point_count;
    for entry in &ChunkTable::read_from(at_points, compression).map_err(damaged)? {
        let point_count = entry.point_count.min(points_left);
        if point_count == 0 {
            break;
        }
        let chunk = file.get(start..).and_then(|rest| rest.get(..entry.byte_count as usize));
        if !chunk.is_some_and(|chunk| layers_fit(chunk, header, compression)) {
            return Err(damaged(format!("the chunk at byte {start} runs past its end")));
        }
        chunks.push(ChunkTableEntry { point_count, ..*entry });
        points_left -= point_count;
        start += entry.byte_count as usize;
    }
    if points_left > 0 {
        return Err(damaged(format!("{points_left} points are missing")));
    }
    Ok(chunks)
}

/// In the extended formats, a chunk has its first point, its count, and then the size of each of its layers.
fn layers_fit(chunk: &[u8], header: &Header, compression: &LazVlr) -> bool {
    let layers_of = |item: &laz::LazItem| match item.item_type() {
        LazItemType::Point14 => 9,
        LazItemType::RGBNIR14 => 2,
        LazItemType::RGB14 | LazItemType::WavePacket14 => 1,
        LazItemType::Byte14(count) => usize::from(count),
        _ => 0,
    };
    let layer_count: usize = compression.items().iter().map(layers_of).sum();
    let sizes = (1..=layer_count).map(|layer| whole::<4>(chunk, header.point_bytes + 4 * layer));
    sizes.sum::<u64>() <= chunk.len() as u64
}
