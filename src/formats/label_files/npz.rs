//! NumPy's archives of arrays. Ours pairs the labels with the triangles that they belong to.

use std::io::{self, BufWriter, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::expected::{Expected, LabelFile};
use super::npy::{self, write_array, write_npy, write_values};
use crate::error::Parsed;
use crate::formats::syntax::archive::Archive;
use crate::formats::writing::painted::{Painted, single_word};
use crate::io::atomic::Sink;

pub const MAGIC: &[u8] = b"PK\x03\x04";

/// Takes the array `labels`, or the only array.
pub fn read(bytes: &[u8], expected: &Expected) -> Parsed<LabelFile> {
    let mut archive = Archive::open(bytes, "NPZ")?.with_limit(expected.unpacked_limit(bytes.len()));
    let arrays: Vec<String> = archive
        .names()
        .filter(|name| name.ends_with(".npy"))
        .map(str::to_owned)
        .collect();
    let name = match arrays.as_slice() {
        [only] => only,
        _ => arrays
            .iter()
            .find(|name| *name == "labels.npy")
            .ok_or("this archive has no array named 'labels'")?,
    };
    npy::read(&archive.bytes(name)?, expected)
}

pub fn write(out: &mut dyn Sink, model: &Painted) -> io::Result<()> {
    let mesh = model.mesh;
    let mut archive = ZipWriter::new(out);
    let is_large = 24 * mesh.vertex_count() as u64 >= u32::MAX.into();
    let options = SimpleFileOptions::default()
        .compression_method(zip::CompressionMethod::Stored)
        .large_file(is_large);
    let mut add = |name: &str, fill: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
        archive.start_file(name, options)?;
        let mut buffered = BufWriter::with_capacity(1 << 16, &mut archive);
        fill(&mut buffered)?;
        buffered.flush()
    };
    add("vertices.npy", &|out| {
        let coordinates = (0..mesh.vertex_count() as u32).flat_map(|vertex| model.position(vertex).to_array());
        write_array(out, "<f8", &[mesh.vertex_count(), 3], coordinates.map(f64::to_le_bytes))
    })?;
    add("triangles.npy", &|out| {
        write_npy(
            out,
            &[mesh.triangle_count(), 3],
            mesh.geometry
                .triangles
                .as_flattened()
                .iter()
                .map(|&vertex| vertex as i32),
        )
    })?;
    add("labels.npy", &|out| write_values(out, &model.values))?;
    for (name, layer) in model.named_layers() {
        add(&format!("{}.npy", single_word(name)), &|out| {
            write_values(out, &layer.values)
        })?;
    }
    let named = model
        .palette
        .in_order_of_value()
        .into_iter()
        .filter(|&label| model.palette.is_named(label));
    let (values, names): (Vec<i64>, Vec<String>) = named
        .map(|label| (model.palette.value(label), model.palette.info(label).name))
        .unzip();
    if !names.is_empty() {
        add("class_values.npy", &|out| write_values(out, &values))?;
        add("class_names.npy", &|out| write_texts(out, &names))?;
    }
    add("faces.npy", &|out| {
        write_npy(
            out,
            &[mesh.triangle_count()],
            mesh.triangle_ids().map(|triangle| mesh.face_of(triangle) as i32),
        )
    })?;
    archive.finish()?;
    Ok(())
}

/// As NumPy's own strings, which load without pickling: UTF-32, padded to the longest.
fn write_texts(out: &mut dyn Write, texts: &[String]) -> io::Result<()> {
    let width = texts.iter().map(|text| text.chars().count()).max().unwrap_or(0).max(1);
    let letters = texts
        .iter()
        .flat_map(|text| text.chars().map(u32::from).chain(std::iter::repeat(0)).take(width));
    write_array(
        out,
        &format!("<U{width}"),
        &[texts.len()],
        letters.map(u32::to_le_bytes),
    )
}
