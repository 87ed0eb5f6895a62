//! Follows a corner of the cube through the pipeline: `cargo run --example trace_point`.

use facepaint::editor::{Editor, Subject};
use facepaint::formats;
use facepaint::glam::DVec3;
use facepaint::space::{Convention, ViewOptions};

fn main() -> facepaint::Result<()> {
    let mut options = ViewOptions::default();
    options.eye = Some(DVec3::new(3.0, 2.0, 5.0));
    options.transform = "rotate-y 30; translate 0,0.5,0".parse()?;
    let editor = Editor::new(formats::cube(), &options)?;
    println!(
        "{}",
        editor.explain(Subject::Point(DVec3::ONE), None, Convention::OpenGl)?
    );
    Ok(())
}
