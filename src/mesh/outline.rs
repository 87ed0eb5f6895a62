//! The file's nodes and objects as one tree.

use std::collections::HashMap;
use std::ops::Range;

use super::objects::{Naming, ObjectRun, Objects};

#[derive(Debug)]
pub(crate) struct OutlineItem {
    /// Empty if it has none.
    pub name: String,
    pub depth: usize,
    /// The place after the last item below it.
    pub end: usize,
    /// With those of the items below it.
    pub triangle_count: usize,
}

/// Only what holds triangles is in it. Each item is followed by those below it.
#[derive(Debug)]
pub(crate) struct Outline {
    pub items: Vec<OutlineItem>,
    item_of_part: HashMap<Option<u32>, usize>,
}

/// What tells an item from the others below its parent.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key<'a> {
    Node(u32),
    /// An object that the file takes up again further on is still one.
    Name(&'a str),
    Unnamed(Option<u32>),
}

#[derive(Default)]
struct Branch<'a> {
    name: &'a str,
    children: Vec<usize>,
    triangle_count: usize,
}

impl Outline {
    pub fn new(objects: &Objects) -> Self {
        let mut branches = vec![Branch::default()];
        let mut branch_of_key = HashMap::new();
        let mut branch_of_part = HashMap::new();
        for run in objects.runs() {
            let mut place = 0;
            for (key, name) in path_of(objects, &run) {
                let parent = place;
                place = *branch_of_key.entry((parent, key)).or_insert(branches.len());
                if place == branches.len() {
                    branches.push(Branch {
                        name,
                        ..Branch::default()
                    });
                    branches[parent].children.push(place);
                }
                branches[place].triangle_count += run.triangles.len();
            }
            branch_of_part.insert(run.part, place);
        }

        let mut items = Vec::new();
        let mut item_of_branch = vec![0; branches.len()];
        for &root in &branches[0].children {
            list(&branches, root, 0, &mut items, &mut item_of_branch);
        }
        let item_of_part = branch_of_part
            .into_iter()
            .map(|(part, branch)| (part, item_of_branch[branch]))
            .collect();
        Self { items, item_of_part }
    }

    /// An item and those below it.
    pub fn family(&self, item: usize) -> Range<usize> {
        item..self.items[item].end
    }

    /// The lowest item that holds the run.
    pub fn item_of(&self, run: &ObjectRun) -> usize {
        self.item_of_part[&run.part]
    }
}

/// From the root down. It has at least one step.
fn path_of<'a>(objects: &'a Objects, run: &ObjectRun<'a>) -> Vec<(Key<'a>, &'a str)> {
    let nodes = objects.node_chain(run.part).into_iter();
    let mut path: Vec<_> = nodes
        .map(|node| (Key::Node(node), objects.node(node).name.as_str()))
        .collect();
    let named = |name: &'a str| (Key::Name(name), name);

    if let Some((_, node_name)) = path.last_mut() {
        if node_name.is_empty() && objects.naming != Naming::Volumes {
            *node_name = run.name;
        } else if !run.name.is_empty() && *node_name != run.name {
            path.push(named(run.name));
        }
    } else if run.name.is_empty() {
        path.push((Key::Unnamed(run.part), ""));
    } else if objects.naming == Naming::Paths
        && let Some((object, group)) = run.name.split_once('/')
    {
        path.extend([named(object), named(group)]);
    } else {
        path.push(named(run.name));
    }
    path
}

/// Readers limit the depth of a hierarchy, and so of this recursion.
fn list(branches: &[Branch], place: usize, depth: usize, items: &mut Vec<OutlineItem>, item_of_branch: &mut [usize]) {
    let Branch {
        name,
        ref children,
        triangle_count,
    } = branches[place];
    let item = items.len();
    item_of_branch[place] = item;
    items.push(OutlineItem {
        name: name.to_owned(),
        depth,
        end: 0,
        triangle_count,
    });
    for &child in children {
        list(branches, child, depth + 1, items, item_of_branch);
    }
    items[item].end = items.len();
}
