//! The loops along which a surface might be cut, and how likely a person is to cut along each.

mod candidates;
mod cuts;
mod loops;
mod rims;
pub mod thickness;

pub use candidates::{Candidates, find_candidates};
pub use cuts::{Cut, logistic, weigh_cuts};
pub use rims::find_rims;
