//! The spellings and containers that several formats share: text, numbers, XML, ZIP and gzip.

pub(crate) mod archive;
pub(crate) mod code_page;
pub(crate) mod gzip;
pub(crate) mod palette_notes;
pub(crate) mod piece_code;
pub mod records;
pub mod rows;
pub(crate) mod scalar;
pub(crate) mod splice;
pub(crate) mod text;
pub(crate) mod units;
pub(crate) mod xml;
