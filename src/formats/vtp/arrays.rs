//! Decoding an array: text, or binary that may be in base64 and in zlib blocks.

use std::borrow::Cow;
use std::cell::Cell;
use std::io::Read;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use flate2::read::ZlibDecoder;

use super::document::{Array, Document, Storage};
use crate::error::Parsed;
use crate::formats::limits;
use crate::formats::syntax::scalar::Scalar;
use crate::formats::syntax::text::Words;

const CUT_OFF: &str = "its data is cut off";

pub struct Decoder<'a> {
    document: &'a Document<'a>,
    /// Sorted. In base64, an appended array ends where the next begins.
    appended_offsets: Vec<usize>,
    /// Many arrays may name the same data.
    unpack_budget: Cell<u64>,
}

impl<'a> Decoder<'a> {
    pub fn new(document: &'a Document) -> Self {
        let arrays = document
            .pieces
            .iter()
            .flat_map(|piece| &piece.arrays)
            .chain(&document.later_steps);
        let offset = |array: &Array| {
            if let Storage::Appended { offset } = array.storage {
                Some(offset)
            } else {
                None
            }
        };
        let mut appended_offsets: Vec<usize> = arrays.filter_map(offset).collect();
        appended_offsets.sort_unstable();
        let budget = limits::unpacked_size(document.bytes.len()) + 2 * document.bytes.len() as u64;
        Self {
            document,
            appended_offsets,
            unpack_budget: Cell::new(budget),
        }
    }

    /// The first `count` numbers. `None` if `convert` refuses one.
    pub fn numbers<T>(
        &self,
        array: &Array,
        count: usize,
        convert: impl Fn(f64) -> Option<T>,
    ) -> Parsed<Option<Vec<T>>> {
        let decode = || -> Parsed<Option<Vec<T>>> {
            if let Storage::Text = array.storage {
                let mut words = Words(&self.document.bytes[array.content.clone()]);
                let mut values = Vec::new();
                while values.len() < count {
                    let Some(value) = convert(words.number()?) else {
                        return Ok(None);
                    };
                    values.push(value);
                }
                return Ok(Some(values));
            }
            let scalar = Scalar::parse(array.type_name.as_bytes())?;
            let bytes = if count == 0 { Vec::new() } else { self.binary(array)? };
            let items = bytes
                .get(..count.saturating_mul(scalar.bytes()))
                .ok_or(CUT_OFF)?
                .chunks_exact(scalar.bytes());
            Ok(items
                .map(|item| convert(scalar.decode(item, self.document.big_endian)))
                .collect())
        };
        decode().map_err(|cause| {
            format!(
                "byte {}: the {} array '{:.40}': {cause}",
                array.bytes.start, array.section, array.name
            )
        })
    }

    fn binary(&self, array: &Array) -> Parsed<Vec<u8>> {
        let document = self.document;
        let stored = match array.storage {
            Storage::Appended { offset } if !document.is_appended_base64 => {
                Cow::Borrowed(document.appended.get(offset..).ok_or(CUT_OFF)?)
            }
            Storage::Appended { offset } => {
                let next = self
                    .appended_offsets
                    .get(self.appended_offsets.partition_point(|&other| other <= offset));
                let text = document
                    .appended
                    .get(offset..next.copied().unwrap_or(document.appended.len()))
                    .ok_or(CUT_OFF)?;
                Cow::Owned(self.base64(&text[..memchr::memchr(b'<', text).unwrap_or(text.len())])?)
            }
            Storage::Raw => return Ok(document.bytes[array.content.clone()].to_vec()),
            Storage::Base64 | Storage::Text => Cow::Owned(self.base64(&document.bytes[array.content.clone()])?),
        };
        let mut rest = &stored[..];
        match document.compressor.as_deref() {
            None => {
                let length = self.header_number(&mut rest)?;
                self.spend(length)?;
                Ok(rest.get(..length).ok_or(CUT_OFF)?.to_vec())
            }
            Some("vtkZLibDataCompressor") => self.inflate(rest),
            Some(other) => Err(format!(
                "it is packed by {other:.40}, and only zlib is read; save it with that or with none"
            )),
        }
    }

    /// The header and the data may each be encoded, and padded, on their own.
    fn base64(&self, text: &[u8]) -> Parsed<Vec<u8>> {
        self.spend(text.len())?;
        let letters: Vec<u8> = text.iter().copied().filter(|&byte| byte > b' ').collect();
        let mut bytes = Vec::new();
        for piece in letters.split(|&byte| byte == b'=') {
            STANDARD_NO_PAD
                .decode_vec(piece, &mut bytes)
                .map_err(|error| format!("its base64 is damaged: {error}"))?;
        }
        Ok(bytes)
    }

    fn header_number(&self, rest: &mut &[u8]) -> Parsed<usize> {
        let scalar = if self.document.has_long_headers {
            Scalar::U64
        } else {
            Scalar::U32
        };
        Ok(scalar.decode(
            rest.split_off(..scalar.bytes()).ok_or(CUT_OFF)?,
            self.document.big_endian,
        ) as usize)
    }

    /// The header counts the blocks, and gives the usual size, the last one's, and then each one's packed size.
    fn inflate(&self, mut rest: &[u8]) -> Parsed<Vec<u8>> {
        let block_count = self.header_number(&mut rest)?;
        let block_size = self.header_number(&mut rest)?;
        self.header_number(&mut rest)?;
        let packed_sizes = (0..block_count)
            .map(|_| self.header_number(&mut rest))
            .collect::<Parsed<Vec<usize>>>()?;
        let mut bytes = Vec::new();
        for packed_size in packed_sizes {
            let block = ZlibDecoder::new(rest.split_off(..packed_size).ok_or(CUT_OFF)?);
            let most = (block_size as u64).min(self.unpack_budget.get() + 1);
            let size = block
                .take(most)
                .read_to_end(&mut bytes)
                .map_err(|error| format!("its zlib data is damaged: {error}"))?;
            // Starting a block has a cost of its own.
            self.spend(size.max(1024))?;
        }
        Ok(bytes)
    }

    fn spend(&self, bytes: usize) -> Parsed<()> {
        let left = self.unpack_budget.get().checked_sub(bytes as u64);
        self.unpack_budget
            .set(left.ok_or("it unpacks to more than the limit for a file of this size")?);
        Ok(())
    }
}
