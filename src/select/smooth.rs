//! Tidying the borders of any paint. Unpainted counts as a label.

use super::parts::PartFinder;
use super::parts::border::{self, Slack};
use super::parts::graph::{Graph, NONE};
use crate::labels::Label;
use crate::paint::{Appearance, Edit, Paint};

/// Each round settles every pair of labels once, which leaves specks where three meet.
const ROUNDS: usize = 3;

pub fn smooth(finder: &PartFinder, paint: &Paint) -> Edit {
    let (mesh, cells) = (finder.mesh(), finder.cells());
    let is_hidden = |triangle| paint.appearance(triangle) == Appearance::Hidden;
    let mut groups = cells.groups(|triangle| if is_hidden(triangle) { NONE } else { paint.label(triangle).0.into() });
    // Bumps of about this size go: a triangle or two, but never a large share of a coarse model.
    let spacing = (cells.graph.len() as f32).sqrt().recip();
    let radius = (1.5 * spacing).clamp(0.008, 0.04);
    for _ in 0..ROUNDS {
        let slack = Slack { reach: 2.5 * radius, stiffness: radius.recip(), spares_cores: false };
        border::settle(&cells.graph, &mut groups, slack, |_| true);
    }
    draw_into_creases(&cells.graph, &mut groups, (3.0 * radius).max(0.03));
    let groups = cells.refine(mesh, &groups, |triangle| is_hidden(triangle).then_some(NONE));
    let labels = mesh
        .triangle_ids()
        .zip(groups)
        .filter(|&(triangle, group)| group != NONE && group != u32::from(paint.label(triangle).0));
    Edit { labels: labels.map(|(triangle, group)| (triangle, Label(group as u16))).collect(), ..Edit::default() }
}

/// A border that may move this freely would also shrink every round label, so only moves into a crease are kept.
fn draw_into_creases(graph: &Graph, groups: &mut [u32], reach: f32) {
    let mut proposed = groups.to_vec();
    border::settle(graph, &mut proposed, Slack { reach, stiffness: 0.3 / reach, spares_cores: true }, |_| true);
    let mut reached: Vec<bool> = groups.iter().zip(&proposed).map(|(old, new)| old == new).collect();
    for start in graph.ids() {
        if reached[start as usize] {
            continue;
        }
        let moved = graph.flood(start, &mut reached, |_| true);
        let cost_per_length = |groups: &[u32]| {
            let (mut cost, mut length) = (1e-9, 1e-9);
            for &node in &moved {
                for link in graph.links(node).iter().filter(|link| groups[link.node as usize] != groups[node as usize])
                {
                    cost += graph.edge(link.edge).cost;
                    length += graph.edge(link.edge).length;
                }
            }
            cost / length
        };
        if cost_per_length(&proposed) < 0.8 * cost_per_length(groups) {
            for &node in &moved {
                groups[node as usize] = proposed[node as usize];
            }
        }
    }
}
