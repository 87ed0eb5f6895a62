//! Tidying the borders of any paint. Unpainted counts as a label.

use std::collections::HashSet;

use super::parts::PartFinder;
use super::parts::cells::Constraint;
use super::parts::graphs::border::{self, Groups, Slack, cost_per_length};
use super::parts::graphs::{CellId, Graph};
use super::regions::flood::{Bend, Flood};
use crate::labels::{Label, TriangleId};
use crate::paint::{Appearance, Edit, Paint};

/// Each round settles every pair of labels once, which leaves specks where three meet.
const ROUNDS: usize = 3;
/// A border has moved into a crease if its cost for each length has fallen to this share.
const INTO_A_CREASE: f32 = 0.8;

const SHARP_DEGREES: f64 = 20.0;
const MOSTLY: f64 = 0.85;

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
    spare_machined_faces(paint, &mut edit);
    edit
}

/// Takes back each connected change that would remove a border from sharp edges, as around a chamfer.
fn spare_machined_faces(paint: &Paint, edit: &mut Edit) {
    let mesh = &**paint.mesh();
    let changed: HashSet<TriangleId> = edit.labels.iter().map(|&(triangle, _)| triangle).collect();
    let mut flood = Flood::new(mesh, 180.0);
    let mut spared = HashSet::new();
    for &(seed, _) in &edit.labels {
        if flood.has_reached(seed) {
            continue;
        }
        let patch = flood.spread(seed, |other| {
            changed.contains(&other) && paint.label(other) == paint.label(seed)
        });
        // On a rough scan, a single triangle may have three sharp edges by chance.
        if patch.len() > 1 && sharp_share_of_border(paint, &patch) > MOSTLY {
            spared.extend(patch);
        }
    }
    edit.labels.retain(|(triangle, _)| !spared.contains(triangle));
}

/// By length, of the edges between these triangles and other labels.
fn sharp_share_of_border(paint: &Paint, triangles: &[TriangleId]) -> f64 {
    let mesh = &**paint.mesh();
    let bend = Bend::new(mesh, SHARP_DEGREES);
    let mut sharp = 0.0;
    let mut all = f64::MIN_POSITIVE;
    for &triangle in triangles {
        let across = mesh
            .adjacency
            .neighbours_with_edge_length(triangle)
            .zip(mesh.adjacency.neighbours_with_winding(triangle));
        for ((other, length), (_, is_flipped)) in
            across.filter(|((other, _), _)| paint.label(*other) != paint.label(triangle))
        {
            all += length;
            if bend.cross(bend.normal(triangle), other, is_flipped).is_none() {
                sharp += length;
            }
        }
    }
    sharp / all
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
