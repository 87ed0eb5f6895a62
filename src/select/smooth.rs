//! Tidying the borders of any paint. Unpainted counts as a label.

use super::parts::PartFinder;
use super::parts::cells::Constraint;
use super::parts::graphs::border::{self, Groups, Slack, cost_per_length};
use super::parts::graphs::{CellId, Graph};
use crate::labels::Label;
use crate::paint::{Appearance, Edit, Paint};

/// Each round settles every pair of labels once, which leaves specks where three meet.
const ROUNDS: usize = 3;
/// A border has moved into a crease if its cost for each length has fallen to this share.
const INTO_A_CREASE: f32 = 0.8;

pub fn smooth(finder: &PartFinder, paint: &Paint) -> Edit {
    let mesh = finder.mesh();
    let cells = finder.cells();
    let is_shown = |triangle| paint.appearance(triangle) != Appearance::Hidden;
    let mut labels = cells.groups(|triangle| is_shown(triangle).then(|| paint.label(triangle)));

    // Bumps of about this size go: a triangle or two, but never a large share of a coarse model.
    let spacing = (cells.graph.len() as f32).sqrt().recip();
    let radius = (1.5 * spacing).clamp(0.008, 0.04);
    for _ in 0..ROUNDS {
        let slack = Slack {
            reach: 2.5 * radius,
            stiffness: radius.recip(),
            spares_cores: false,
        };
        border::settle(&cells.graph, &mut labels, slack, |_| true);
    }
    draw_into_creases(&cells.graph, &mut labels, (3.0 * radius).max(0.03));

    let constraint = |triangle| {
        if is_shown(triangle) {
            Constraint::Free
        } else {
            Constraint::Fixed(None)
        }
    };
    let mut edit = Edit::default();
    for (triangle, label) in mesh.triangle_ids().zip(cells.refine(mesh, &labels, constraint)) {
        if let Some(label) = label
            && label != paint.label(triangle)
        {
            edit.labels.push((triangle, label));
        }
    }
    edit
}

/// A border that may move this freely would also shrink every round label, so only moves into a crease are kept.
fn draw_into_creases(graph: &Graph<CellId>, labels: &mut Groups<CellId, Label>, reach: f32) {
    let mut proposed = labels.clone();
    border::settle(
        graph,
        &mut proposed,
        Slack {
            reach,
            stiffness: 0.3 / reach,
            spares_cores: true,
        },
        |_| true,
    );

    let is_unmoved = labels.iter().zip(&proposed).map(|(old, new)| old == new).collect();
    for moved in graph.components(is_unmoved) {
        let cost_with = |labels: &Groups<CellId, Label>| {
            let borders_of = |&cell: &CellId| {
                graph
                    .links(cell)
                    .iter()
                    .filter(move |link| labels[link.node] != labels[cell])
            };
            cost_per_length(moved.iter().flat_map(borders_of).map(|link| &graph.edges[link.edge]))
        };
        if cost_with(&proposed) < INTO_A_CREASE * cost_with(labels) {
            for &cell in &moved {
                labels[cell] = proposed[cell];
            }
        }
    }
}
