use super::model::ModelArguments;
use super::{driver, terminal};
use crate::Result;
use crate::app::{self, Launch};

#[derive(clap::Args)]
#[group(id = "window")]
pub struct Arguments {
    /// Keep the cube still
    #[arg(long)]
    no_spin: bool,
    /// Draw the model and nothing else
    #[arg(long)]
    no_ui: bool,
    /// Reload the model when its file changes
    #[arg(long, requires = "model")]
    watch: bool,
    /// If the model cannot be opened, say so in the window instead of exiting
    #[arg(long)]
    keep_open: bool,
    #[command(flatten)]
    model: ModelArguments,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        driver::prepare_environment();
        let ModelArguments { model, paint, view } = self.model;
        app::run(Launch {
            model,
            paint,
            view: view.view_options(),
            background: view.background,
            style_over: Box::new(move |base| view.style_over(base)),
            spin: !self.no_spin,
            show_ui: !self.no_ui,
            watch: self.watch,
            keep_open: self.keep_open,
            tell: |kind, message| terminal::tell(kind, &message),
        })
    }
}
