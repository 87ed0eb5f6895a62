//! What the fuzz targets share. Whatever loads must also survive being measured, picked and drawn.

use std::io::{Cursor, Write};

use facepaint::editor::Editor;
use facepaint::mesh::Mesh;
use facepaint::space::{PixelPos, Size, ViewOptions};

pub fn editor_for(mesh: Mesh) -> Option<Editor> {
    let mut options = ViewOptions::default();
    options.size = Size::new(12, 12).ok();
    Editor::new(mesh, &options).ok()
}

pub fn exercise(loaded: facepaint::Result<Mesh>) {
    let Some(editor) = loaded
        .ok()
        .filter(|mesh| mesh.triangle_count() < 20_000)
        .and_then(editor_for)
    else {
        return;
    };
    assert!(editor.mesh().area().is_finite() && editor.mesh().volume().is_finite());
    editor.mesh().topology();
    editor.picker().prepare();
    editor.pick(PixelPos::new(6.0, 6.0));
    facepaint::raster::render(&editor.scene());
}

pub fn model(bytes: &[u8], name: &str) {
    exercise(facepaint::formats::load_bytes(bytes, name));
}

pub fn archive<'a>(members: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in members {
        archive.start_file(name, stored).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
