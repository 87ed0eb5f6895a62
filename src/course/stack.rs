//! Drawing a hierarchy with a matrix stack, one line at a time.

use glam::DMat4;

use crate::mesh::Node;

/// One line of the program, and how things stand after it.
pub struct Line {
    pub text: String,
    /// From the bottom. Each entry is the product of these nodes' matrices.
    pub stack: Vec<Vec<usize>>,
    /// The nodes before this one have been drawn.
    pub drawn_count: usize,
}

/// A node's matrix is called by a letter.
pub fn letter_of(node: usize) -> char {
    (b'A' + (node % 26) as u8).into()
}

/// Each node must come after its parent, and before its parent's next child.
pub fn program(nodes: &[Node]) -> Vec<Line> {
    let mut lines = vec![Line {
        text: "load the identity".into(),
        stack: vec![Vec::new()],
        drawn_count: 0,
    }];
    let mut stack: Vec<Vec<usize>> = vec![Vec::new()];
    // The last round pops what is left.
    for place in 0..=nodes.len() {
        let parent = nodes
            .get(place)
            .and_then(|node| node.parent)
            .map(|parent| parent as usize);
        let mut add = |text: String, stack: &[Vec<usize>], drawn_count| {
            lines.push(Line {
                text,
                stack: stack.to_vec(),
                drawn_count,
            });
        };
        while stack.len() > 1 && stack[stack.len() - 1].last().copied() != parent {
            stack.pop();
            add(format!("{}pop", "  ".repeat(stack.len() - 1)), &stack, place);
        }
        let Some(node) = nodes.get(place) else { break };
        let indent = "  ".repeat(stack.len() - 1);
        stack.push([stack[stack.len() - 1].as_slice(), &[place]].concat());
        add(format!("{indent}push, multiply by {}", letter_of(place)), &stack, place);
        add(format!("{indent}  draw {}", node.name), &stack, place + 1);
    }
    lines
}

impl Line {
    /// The matrix on top of the stack.
    pub fn top(&self, nodes: &[Node]) -> DMat4 {
        self.stack
            .last()
            .into_iter()
            .flatten()
            .map(|&node| nodes[node].parent_from_node)
            .product()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_second_child_starts_from_its_parents_matrix() {
        let node = |parent| Node {
            name: "n".into(),
            parent,
            parent_from_node: DMat4::IDENTITY,
        };
        let lines = program(&[node(None), node(Some(0)), node(Some(0))]);
        let tops: Vec<&[usize]> = lines.iter().map(|line| line.stack.last().unwrap().as_slice()).collect();
        assert_eq!(
            tops,
            [&[][..], &[0], &[0], &[0, 1], &[0, 1], &[0], &[0, 2], &[0, 2], &[0], &[]]
        );
    }
}
