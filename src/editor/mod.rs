//! A model with its view and paint, changed only by [`Command`]s. Keys, buttons and scripts all end here.

mod apply;
mod command;
mod elements;
mod files;
mod plan;
mod script;
mod state;
mod values;

pub use command::{Command, Element};
pub use script::parse_script;
pub use state::{Editor, Outcome, Subject};

pub(crate) use command::Cost;
pub(crate) use plan::{Context, Plan};
