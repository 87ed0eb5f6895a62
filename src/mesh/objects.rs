//! The file's objects, groups, solids and nodes.

use std::collections::HashSet;
use std::ops::Range;

use super::{Mesh, Node};
use crate::labels::TriangleId;

/// Consecutive triangles of one object.
pub(crate) struct ObjectRun<'a> {
    pub triangles: Range<usize>,
    /// Tells unnamed objects apart. `None` is for triangles that are in no object.
    pub part: Option<u32>,
    /// Empty if it has none.
    pub name: &'a str,
    /// The file says that it is not to be seen or printed.
    pub is_helper: bool,
    pub filament: Option<u16>,
}

impl ObjectRun<'_> {
    pub fn ids(&self) -> impl Iterator<Item = TriangleId> + use<> {
        self.triangles.clone().map(|index| TriangleId(index as u32))
    }
}

impl Mesh {
    /// The name of the object, group, solid or node that a triangle is in.
    pub fn object_of(&self, triangle: TriangleId) -> Option<&str> {
        let part = &self.data.parts[self.part_of(triangle)? as usize];
        Some(part.name.as_str()).filter(|name| !name.is_empty())
    }

    /// The nodes above a triangle, from the root down.
    pub fn nodes_above(&self, triangle: TriangleId) -> Vec<&Node> {
        self.node_chain(self.part_of(triangle)).into_iter().map(|node| self.node(node)).collect()
    }

    /// The places of the nodes above a part, from the root down.
    pub(crate) fn node_chain(&self, part: Option<u32>) -> Vec<u32> {
        let leaf = part.and_then(|part| self.data.parts[part as usize].node);
        let mut chain: Vec<u32> = std::iter::successors(leaf, |&child| self.node(child).parent).collect();
        chain.reverse();
        chain
    }

    pub(crate) fn node(&self, place: u32) -> &Node {
        &self.data.nodes[place as usize]
    }

    pub(crate) fn has_nodes(&self) -> bool {
        !self.data.nodes.is_empty()
    }

    pub(crate) fn is_slicer_project(&self) -> bool {
        self.data.parts.iter().any(|part| part.filament.is_some())
    }

    pub(crate) fn part_of(&self, triangle: TriangleId) -> Option<u32> {
        self.data.part_runs.at(triangle.index())
    }

    pub(crate) fn object_runs(&self) -> impl Iterator<Item = ObjectRun<'_>> {
        self.object_runs_within(0..self.triangle_count())
    }

    pub(crate) fn object_runs_within(&self, triangles: Range<usize>) -> impl Iterator<Item = ObjectRun<'_>> {
        let runs = self.data.part_runs.within(triangles).into_iter().filter(|(triangles, _)| !triangles.is_empty());
        runs.map(|(triangles, part)| {
            let described = part.map(|part| &self.data.parts[part as usize]);
            let name = described.map_or("", |part| &part.name);
            ObjectRun {
                triangles,
                part,
                name,
                is_helper: described.is_some_and(|part| part.is_helper),
                filament: described.and_then(|part| part.filament),
            }
        })
    }

    /// For each triangle, whether it is in a helper. Empty if none is.
    pub(crate) fn helper_mask(&self) -> Vec<bool> {
        let mut mask = Vec::new();
        if self.data.parts.iter().any(|part| part.is_helper) {
            for run in self.object_runs() {
                mask.resize(run.triangles.end, run.is_helper);
            }
        }
        mask
    }

    /// Each once, in the order of their first triangles.
    pub(crate) fn object_names(&self) -> Vec<&str> {
        let mut seen = HashSet::new();
        self.object_runs().map(|run| run.name).filter(|name| !name.is_empty() && seen.insert(*name)).collect()
    }
}
