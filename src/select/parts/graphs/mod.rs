//! A surface as a graph, and the general algorithms on that: shortest paths, minimum cuts and potentials.

pub mod border;
pub mod field;
mod graph;
mod ids;
mod min_cut;
mod paths;

pub use graph::{Border, Edge, Graph, Link, Node, SPECK, merge_nodes};
pub use ids::{CellId, EdgeId, MemberId, NodeId, PatchId, PerNode};
pub use min_cut::{Side, cheapest_sides, minimum_cut};
pub use paths::{Paths, Queue};

#[cfg(test)]
pub use graph::row_with_borders;
