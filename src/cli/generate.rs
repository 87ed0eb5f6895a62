use std::path::PathBuf;

use clap_complete::Shell;

use crate::{Error, Result};

#[derive(clap::Args)]
pub struct Arguments {
    /// Where to put them
    #[arg(value_hint = clap::ValueHint::DirPath)]
    folder: PathBuf,
}

impl Arguments {
    /// `program` describes the whole command line.
    pub fn run(self, mut program: clap::Command) -> Result<()> {
        let mut write = || -> std::io::Result<()> {
            std::fs::create_dir_all(&self.folder)?;
            clap_mangen::generate_to(program.clone(), &self.folder)?;
            for shell in [Shell::Bash, Shell::Zsh, Shell::Fish, Shell::PowerShell] {
                clap_complete::generate_to(shell, &mut program, "facepaint", &self.folder)?;
            }
            Ok(())
        };
        write().map_err(|error| Error::file(&self.folder, error))
    }
}
