//! Buffer views compressed with meshoptimizer.

use bytemuck::{Pod, cast_slice, pod_collect_to_vec};

use super::document::Meshopt;
use crate::error::Parsed;

/// Every size is checked here, because the C library asserts on them.
pub fn decode(view: &Meshopt, packed: &[u8]) -> Parsed<Vec<u8>> {
    let count = view.count;
    let stride = view.byte_stride;
    let decoded = match (view.mode.as_str(), stride) {
        ("TRIANGLES", 2) if count.is_multiple_of(3) => {
            meshopt::decode_index_buffer::<u16>(packed, count).map(into_bytes)
        }
        ("TRIANGLES", 4) if count.is_multiple_of(3) => {
            meshopt::decode_index_buffer::<u32>(packed, count).map(into_bytes)
        }
        ("INDICES", 2) => meshopt::decode_index_sequence::<u16>(packed, count).map(into_bytes),
        ("INDICES", 4) => meshopt::decode_index_sequence::<u32>(packed, count).map(into_bytes),
        ("ATTRIBUTES", 4..=256) if stride.is_multiple_of(4) => vertices(stride / 4)(packed, count),
        (mode, _) => {
            return Err(format!(
                "meshopt mode '{mode}' cannot have {count} items of {stride} bytes"
            ));
        }
    };
    let bytes = decoded.map_err(|_| "its meshopt data is damaged")?;
    Ok(match (view.filter.as_deref().unwrap_or("NONE"), stride) {
        ("NONE", _) => bytes,
        ("OCTAHEDRAL", 4) => filtered(&bytes, meshopt::decode_filter_oct::<i8>),
        ("OCTAHEDRAL", 8) => filtered(&bytes, meshopt::decode_filter_oct::<i16>),
        ("QUATERNION", 8) => filtered(&bytes, meshopt::decode_filter_quat),
        ("EXPONENTIAL", _) if stride.is_multiple_of(4) => filtered(&bytes, meshopt::decode_filter_exp::<1>),
        ("COLOR", 4) => filtered(&bytes, meshopt::decode_filter_color::<u8>),
        ("COLOR", 8) => filtered(&bytes, meshopt::decode_filter_color::<u16>),
        (filter, _) => return Err(format!("meshopt filter '{filter}' cannot have items of {stride} bytes")),
    })
}

fn into_bytes<T: Pod>(items: Vec<T>) -> Vec<u8> {
    cast_slice(&items).to_vec()
}

fn filtered<T: Pod>(bytes: &[u8], filter: fn(&mut [T])) -> Vec<u8> {
    let mut items: Vec<T> = pod_collect_to_vec(bytes);
    filter(&mut items);
    into_bytes(items)
}

/// The crate's safe decoder takes the stride as a type, so there is one instance for each of the 64 strides.
fn vertices(words: usize) -> fn(&[u8], usize) -> meshopt::Result<Vec<u8>> {
    #[derive(Clone)]
    struct Item<const N: usize>([[u8; 4]; N]);
    impl<const N: usize> Default for Item<N> {
        fn default() -> Self {
            Self([[0; 4]; N])
        }
    }
    fn decode<const N: usize>(packed: &[u8], count: usize) -> meshopt::Result<Vec<u8>> {
        let items = meshopt::decode_vertex_buffer::<Item<N>>(packed, count)?;
        Ok(items
            .into_iter()
            .map(|item| item.0)
            .collect::<Vec<_>>()
            .into_flattened()
            .into_flattened())
    }
    macro_rules! table {
        ($($words:literal)*) => { [$(decode::<$words>),*] };
    }
    table!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32
        33 34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63 64)[words - 1]
}
