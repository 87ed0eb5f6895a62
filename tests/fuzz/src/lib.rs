//! What the fuzz targets share. Whatever loads must also survive being measured, picked and drawn.

use facepaint::editor::Editor;
use facepaint::mesh::Mesh;
use facepaint::space::{PixelPos, Size, ViewOptions};

pub fn editor_for(mesh: Mesh) -> Option<Editor> {
    let mut options = ViewOptions::default();
    options.size = Size::new(12, 12).ok();
    Editor::new(mesh, &options).ok()
}

pub fn exercise(loaded: facepaint::Result<Mesh>) {
    let Some(editor) = loaded.ok().filter(|mesh| mesh.triangle_count() < 20_000).and_then(editor_for) else { return };
    assert!(editor.mesh().area().is_finite() && editor.mesh().volume().is_finite());
    editor.mesh().topology();
    editor.picker().prepare();
    editor.pick(PixelPos::new(6.0, 6.0));
    facepaint::raster::render(&editor.scene());
}

pub fn model(bytes: &[u8], name: &str) {
    exercise(facepaint::formats::load_bytes(bytes, name));
}
