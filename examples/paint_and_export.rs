//! Labels one side of the cube and exports it: `cargo run --example paint_and_export [OUT.ply]`.

use facepaint::editor::{Command, Editor};
use facepaint::formats::{self, ExportOptions};
use facepaint::mesh::Label;
use facepaint::space::{PixelPos, ViewOptions};

fn main() -> facepaint::Result<()> {
    let path = std::env::args_os()
        .nth(1)
        .map_or_else(|| std::env::temp_dir().join("cube.ply"), Into::into);
    let mut editor = Editor::new(formats::cube(), &ViewOptions::default())?;
    editor.apply(Command::DefineLabel(Label(1), "inlet".into(), "#d55e00".parse()?))?;
    editor.apply(Command::Fill(PixelPos::new(560.0, 560.0), 20.0))?;
    // A command can also be written as in a script.
    editor.apply("grow".parse()?)?;
    editor.apply(Command::Export(path.clone(), ExportOptions::default()))?;
    println!(
        "wrote {} with {} painted triangles",
        path.display(),
        editor.paint().tally(Label(1)).triangles
    );
    Ok(())
}
