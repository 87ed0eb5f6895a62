//! Fits the wand's weights. `scripts/fit-wand` runs it.

use std::path::PathBuf;

fn main() -> facepaint::Result<()> {
    let folders: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    print!("{}", facepaint::fitting::fit_wand(&folders)?);
    Ok(())
}
