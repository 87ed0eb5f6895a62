use std::path::PathBuf;

use clap::CommandFactory;
use clap_complete::Shell;

use crate::{Error, Result};

#[derive(clap::Args)]
pub struct Arguments {
    /// Where to put them
    #[arg(value_hint = clap::ValueHint::DirPath)]
    folder: PathBuf,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let write = || -> std::io::Result<()> {
            std::fs::create_dir_all(&self.folder)?;
            clap_mangen::generate_to(super::Arguments::command(), &self.folder)?;
            [Shell::Bash, Shell::Zsh, Shell::Fish, Shell::PowerShell].into_iter().try_for_each(|shell| {
                clap_complete::generate_to(shell, &mut super::Arguments::command(), "facepaint", &self.folder).map(drop)
            })
        };
        write().map_err(|error| Error::file(&self.folder, error))
    }
}
