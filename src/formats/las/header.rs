//! A LAS file's header, and the variable length records between it and the points.

use std::ops::Range;

use crate::error::Parsed;
use crate::io::source::Source;

pub const SIGNATURE: &[u8] = b"LASF";

// Where the header has each value.
const VERSION: usize = 24;
const HEADER_SIZE: usize = 94;
pub const POINTS_START: usize = 96;
pub const RECORD_COUNT: usize = 100;
const POINT_FORMAT: usize = 104;
pub const POINT_BYTES: usize = 105;
const LEGACY_POINT_COUNT: usize = 107;
const SCALES: usize = 131;
const OFFSETS: usize = 155;
pub const WAVEFORMS_START: usize = 227;
pub const EXTENDED_RECORDS_START: usize = 235;
pub const EXTENDED_RECORD_COUNT: usize = 243;
const POINT_COUNT: usize = 247;

const SMALLEST_HEADER: usize = 227;
pub const RECORD_HEADER_BYTES: usize = 54;
const COMPRESSED_BITS: u8 = 0b1100_0000;

pub struct Header {
    /// All of the file before its points.
    pub bytes: Vec<u8>,
    /// Of the header alone.
    pub size: usize,
    pub minor_version: u8,
    pub point_format: u8,
    pub point_bytes: usize,
    pub point_count: u64,
    pub records: Vec<Record>,
}

pub struct Record {
    /// With its own header.
    pub bytes: Range<usize>,
}

/// The user and the number that say what a record holds.
#[derive(Clone, Copy)]
pub struct RecordKind(pub &'static str, pub u16);

impl RecordKind {
    pub const COMPRESSION: Self = Self(laz::LazVlr::USER_ID, laz::LazVlr::RECORD_ID);
    pub const EXTRA_BYTES: Self = Self("LASF_Spec", 4);
    pub const COPC: Self = Self("copc", 1);
    pub const COPC_HIERARCHY: Self = Self("copc", 1000);

    /// `record` begins with the header of a record, plain or extended.
    pub fn is_that_of(self, record: &[u8]) -> bool {
        let user = record[2..18].split(|&byte| byte == 0).next();
        user == Some(self.0.as_bytes()) && whole::<2>(record, 18) == u64::from(self.1)
    }
}

pub fn is_compressed(head: &[u8]) -> bool {
    head.get(POINT_FORMAT)
        .is_some_and(|format| format & COMPRESSED_BITS != 0)
}

/// An unsigned number of `N` bytes, or 0 beyond the end.
pub fn whole<const N: usize>(bytes: &[u8], at: usize) -> u64 {
    let mut wide = [0; 8];
    if let Some(own) = bytes.get(at..).and_then(<[u8]>::first_chunk::<N>) {
        wide[..N].copy_from_slice(own);
    }
    u64::from_le_bytes(wide)
}

pub fn set_whole<const N: usize>(bytes: &mut [u8], at: usize, value: usize) {
    bytes[at..at + N].copy_from_slice(&(value as u64).to_le_bytes()[..N]);
}

pub fn real(bytes: &[u8], at: usize) -> f64 {
    f64::from_bits(whole::<8>(bytes, at))
}

impl Header {
    pub fn read(source: &Source) -> Parsed<Self> {
        let head = source.head(SMALLEST_HEADER)?;
        if head.len() < SMALLEST_HEADER {
            return Err(format!("byte {}: the file ends within its header", head.len()));
        }
        let [major, minor_version] = [head[VERSION], head[VERSION + 1]];
        if major != 1 || minor_version > 4 {
            return Err(format!(
                "this is LAS {major}.{minor_version}, and only 1.0 to 1.4 are read"
            ));
        }
        let size = whole::<2>(&head, HEADER_SIZE) as usize;
        let points_start = whole::<4>(&head, POINTS_START);
        if size < SMALLEST_HEADER || points_start < size as u64 || points_start > source.len() {
            return Err(format!(
                "its header has {size} bytes and puts the points at byte {points_start} of {}; the file is damaged or cut short",
                source.len()
            ));
        }
        let bytes = source.head(points_start as usize)?;
        let long_count = if minor_version >= 4 {
            whole::<8>(&bytes[..size], POINT_COUNT)
        } else {
            0
        };
        Ok(Self {
            size,
            minor_version,
            point_format: bytes[POINT_FORMAT] & !COMPRESSED_BITS,
            point_bytes: whole::<2>(&bytes, POINT_BYTES) as usize,
            point_count: if long_count > 0 {
                long_count
            } else {
                whole::<4>(&bytes, LEGACY_POINT_COUNT)
            },
            records: records_in(&bytes, size)?,
            bytes,
        })
    }

    pub fn scale_and_offset(&self, axis: usize) -> (f64, f64) {
        (
            real(&self.bytes, SCALES + 8 * axis),
            real(&self.bytes, OFFSETS + 8 * axis),
        )
    }

    /// Without the record's own header.
    pub fn data_of(&self, kind: RecordKind) -> Option<&[u8]> {
        let mut records = self.records.iter().map(|record| &self.bytes[record.bytes.clone()]);
        records
            .find(|record| kind.is_that_of(record))
            .map(|record| &record[RECORD_HEADER_BYTES..])
    }

    /// Where something after the points begins, unless this version has no such place or the file nothing there.
    pub fn start_of(&self, place: usize) -> Option<usize> {
        let first_version = if place == WAVEFORMS_START { 3 } else { 4 };
        let start = whole::<8>(&self.bytes[..self.size], place) as usize;
        (self.minor_version >= first_version && start >= self.bytes.len()).then_some(start)
    }
}

fn records_in(bytes: &[u8], mut start: usize) -> Parsed<Vec<Record>> {
    let mut records = Vec::new();
    for number in 0..whole::<4>(bytes, RECORD_COUNT) {
        let end = start + RECORD_HEADER_BYTES + whole::<2>(bytes, start + 20) as usize;
        if end > bytes.len() {
            return Err(format!(
                "byte {start}: variable length record {number} runs into the points"
            ));
        }
        records.push(Record { bytes: start..end });
        start = end;
    }
    Ok(records)
}
