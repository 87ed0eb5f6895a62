//! Loads a model and says what is at the centre of its default view: `cargo run --example pick [MODEL]`.

use facepaint::editor::Editor;
use facepaint::formats;
use facepaint::space::{PixelPos, ViewOptions};

fn main() -> facepaint::Result<()> {
    let mesh = std::env::args_os()
        .nth(1)
        .map_or_else(|| Ok(formats::cube()), formats::load)?;
    let editor = Editor::new(mesh, &ViewOptions::default())?;
    match editor.pick(PixelPos::new(640.0, 480.0)) {
        Some(hit) => println!(
            "triangle {} at {:.3}, coloured {}",
            hit.triangle, hit.position, hit.color
        ),
        None => println!("only background"),
    }
    Ok(())
}
