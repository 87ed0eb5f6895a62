//! The file's objects, groups, solids and nodes.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::OnceLock;

use glam::DMat4;

use super::runs::Runs;
use crate::labels::TriangleId;

/// One level of a file's hierarchy. The mesh's coordinates already include these transforms.
#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    /// The name in the file.
    pub name: String,
    /// The node's own transform.
    pub parent_from_node: DMat4,
    pub(crate) parent: Option<u32>,
}

/// A named object, group, solid or node.
#[derive(Clone, Debug, Default)]
pub(crate) struct Part {
    pub name: String,
    pub node: Option<u32>,
    /// The file says that it is not to be seen or printed, as with a slicer's support blocker.
    pub is_helper: bool,
    /// A slicer shows it, but does not print it.
    pub is_switched_off: bool,
    /// In a slicer's project, the slot that prints what is not painted.
    pub filament: Option<u16>,
}

/// What a part's name says about its place in the hierarchy.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Naming {
    /// It also names the part's node, if that has no name.
    #[default]
    Plain,
    /// `object/group`.
    Paths,
    /// A node may hold several parts, each with a name of its own.
    Volumes,
}

/// Consecutive triangles of one object.
pub(crate) struct ObjectRun<'a> {
    pub triangles: Range<usize>,
    /// Tells unnamed objects apart. `None` is for triangles that are in no object.
    pub part: Option<u32>,
    /// Empty if it has none.
    pub name: &'a str,
    pub is_helper: bool,
    pub is_switched_off: bool,
    pub filament: Option<u16>,
}

impl ObjectRun<'_> {
    pub fn ids(&self) -> impl Iterator<Item = TriangleId> + use<> {
        self.triangles.clone().map(|index| TriangleId(index as u32))
    }
}

#[derive(Debug)]
pub(crate) struct Objects {
    pub triangle_count: usize,
    pub parts: Vec<Part>,
    /// Each triangle's place in `parts`.
    pub part_runs: Runs,
    pub nodes: Vec<Node>,
    pub naming: Naming,
    /// The runs that are in a part, in order of its name.
    pub runs_by_name: OnceLock<Vec<(u32, Range<usize>)>>,
}

impl Objects {
    pub fn part_of(&self, triangle: TriangleId) -> Option<u32> {
        self.part_runs.at(triangle.index())
    }

    pub fn name_of(&self, triangle: TriangleId) -> Option<&str> {
        let name = &self.parts[self.part_of(triangle)? as usize].name;
        if name.is_empty() { None } else { Some(name) }
    }

    pub fn filament_of(&self, triangle: TriangleId) -> Option<u16> {
        self.parts[self.part_of(triangle)? as usize].filament
    }

    /// The places of the nodes above a part, from the root down.
    pub fn node_chain(&self, part: Option<u32>) -> Vec<u32> {
        let leaf = part.and_then(|part| self.parts[part as usize].node);
        let mut chain: Vec<u32> = std::iter::successors(leaf, |&child| self.node(child).parent).collect();
        chain.reverse();
        chain
    }

    pub fn node(&self, place: u32) -> &Node {
        &self.nodes[place as usize]
    }

    pub fn has_nodes(&self) -> bool {
        !self.nodes.is_empty()
    }

    pub fn is_slicer_project(&self) -> bool {
        self.parts.iter().any(|part| part.filament.is_some())
    }

    pub fn runs(&self) -> impl Iterator<Item = ObjectRun<'_>> {
        self.runs_within(0..self.triangle_count)
    }

    pub fn runs_within(&self, triangles: Range<usize>) -> impl Iterator<Item = ObjectRun<'_>> {
        let runs = self
            .part_runs
            .within(triangles)
            .into_iter()
            .filter(|(triangles, _)| !triangles.is_empty());
        runs.map(|(triangles, part)| {
            let described = part.map(|part| &self.parts[part as usize]);
            ObjectRun {
                triangles,
                part,
                name: described.map_or("", |part| &part.name),
                is_helper: described.is_some_and(|part| part.is_helper),
                is_switched_off: described.is_some_and(|part| part.is_switched_off),
                filament: described.and_then(|part| part.filament),
            }
        })
    }

    /// The runs of the objects that have this name, or a name that begins with it and a slash.
    pub fn runs_under(&self, name: &str) -> Vec<ObjectRun<'_>> {
        let name_of = |run: &(u32, Range<usize>)| self.parts[run.0 as usize].name.as_str();
        let runs = self.runs_by_name.get_or_init(|| {
            let mut runs: Vec<_> = self.runs().filter_map(|run| Some((run.part?, run.triangles))).collect();
            runs.sort_by_key(name_of);
            runs
        });
        let from = |least: &str| runs[runs.partition_point(|run| name_of(run) < least)..].iter();
        let prefix = format!("{name}/");
        let named = from(name).take_while(|run| name_of(run) == name);
        let below = from(&prefix).take_while(|run| name_of(run).starts_with(&prefix));
        named
            .chain(below)
            .flat_map(|run| self.runs_within(run.1.clone()))
            .collect()
    }

    /// For each triangle, whether it is in a helper. Empty if none is.
    pub fn helper_mask(&self) -> Vec<bool> {
        let mut mask = Vec::new();
        if self.parts.iter().any(|part| part.is_helper) {
            for run in self.runs() {
                mask.resize(run.triangles.end, run.is_helper);
            }
        }
        mask
    }

    /// Each once, in the order of their first triangles.
    pub fn names(&self) -> Vec<&str> {
        let mut seen = HashSet::new();
        self.runs()
            .map(|run| run.name)
            .filter(|name| !name.is_empty() && seen.insert(*name))
            .collect()
    }
}
