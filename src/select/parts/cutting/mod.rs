//! The loops along which a surface might be cut, and how likely a person is to cut along each.

mod candidates;
mod cuts;
mod grooves;
mod loops;
mod rims;
pub mod thickness;

pub use candidates::{Candidates, find_candidates};
pub use cuts::{Cut, logistic, strengths_of, weigh_cuts};
pub use grooves::close_grooves;
pub use rims::find_rims;
