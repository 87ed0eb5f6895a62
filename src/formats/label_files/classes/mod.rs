//! A class file: the labels of a data set, as a table of `label,name,color`.

mod class;
mod file;
mod merge;
mod parse;

pub use class::Class;
pub use file::Classes;
