//! A model with its view and paint, changed only by [`Command`]s. Keys, buttons and scripts all end here.

mod apply;
mod arguments;
mod classes;
mod clouds;
mod command;
mod detail;
mod elements;
mod examples;
mod fields;
mod files;
mod import;
mod instances;
mod layers;
mod learning;
mod merging;
mod objects;
mod parts;
mod plan;
mod protection;
mod review;
mod script;
mod state;
mod statements;
mod transfer;
mod values;

pub use arguments::{
    FieldRange, HeightBand, MirrorPlane, ObjectAction, Objects, PaintedModel, ProposalStep, TransferOptions, Wand,
};
pub use command::{Command, Element, TriangleTool};

pub use script::parse_script;
pub use state::{Editor, Outcome, Subject};

pub(crate) use arguments::LARGEST_SIZE;
pub(crate) use command::Cost;
pub(crate) use examples::Examples;
pub(crate) use plan::{Context, Plan};
pub(crate) use script::command as command_from_words;
pub(crate) use statements::statements;
