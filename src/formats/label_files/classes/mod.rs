//! A class file: the labels of a data set, as a table of `label,name,color`.

mod class;
mod columns;
mod file;
mod merge;
mod parse;
mod rows;

pub use class::Class;
pub use file::Classes;
