//! Potentials on a connected graph whose creases conduct badly, so that their level sets crowd into the creases.
//!
//! The idea is that of Au, Zheng, Chen, Xu and Tai, "Mesh segmentation with concavity-aware fields" (2012).

use super::graph::{Edge, Graph};
use super::ids::{NodeId, PerNode};

/// The Cholesky factor of the graph's Laplacian. In reversed breadth-first order, as with Cuthill and McKee, each row
/// is a short run that ends at its diagonal.
pub struct Laplacian<N> {
    row_of: PerNode<N, usize>,
    rows: Vec<Vec<f64>>,
    /// By row, as shares of the whole.
    areas: Vec<f64>,
}

fn conductance<N>(edge: &Edge<N>) -> f64 {
    let flatness = f64::from(edge.cost / edge.length);
    let width_per_distance = f64::from(edge.length / edge.distance);
    flatness * flatness * width_per_distance.clamp(1e-3, 1e2)
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a_fours, a_rest) = a.as_chunks::<4>();
    let (b_fours, b_rest) = b.as_chunks::<4>();
    // Four sums at once, which the compiler can do in one instruction.
    let mut sums = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

impl<N: NodeId> Laplacian<N> {
    /// `start` is a node at one end of the graph.
    pub fn new(graph: &Graph<N>, start: N) -> Self {
        let mut order = graph.reachable_from(start, |_| true);
        order.reverse();
        let mut row_of = graph.filled(0);
        for (row, &node) in order.iter().enumerate() {
            row_of[node] = row;
        }

        let total: f64 = graph.nodes.iter().map(|node| f64::from(node.area)).sum();
        let areas = order
            .iter()
            .map(|&node| f64::from(graph.nodes[node].area) / total)
            .collect();
        let mut laplacian = Self {
            row_of,
            rows: Vec::new(),
            areas,
        };
        for node in order {
            // Grounding one node makes the matrix definite.
            laplacian.add_row(graph, node, if node == start { 1.0 } else { 0.0 });
        }
        laplacian
    }

    fn add_row(&mut self, graph: &Graph<N>, node: N, conductance_to_ground: f64) {
        let place = self.rows.len();
        let first_column = graph
            .links(node)
            .iter()
            .map(|link| self.row_of[link.node])
            .fold(place, usize::min);

        // The Laplacian's own row.
        let mut row = vec![0.0; place - first_column + 1];
        let mut diagonal = conductance_to_ground;
        for link in graph.links(node) {
            let weight = conductance(&graph.edges[link.edge]);
            let column = self.row_of[link.node];
            diagonal += weight;
            if column < place {
                row[column - first_column] = -weight;
            }
        }

        // Each entry of the factor follows from those before it, and from the row of its column.
        for (entry, earlier) in self.rows[first_column..].iter().enumerate() {
            let width = earlier.len() - 1;
            let shared = entry.min(width);
            let sum = dot(&row[entry - shared..entry], &earlier[width - shared..width]);
            row[entry] = (row[entry] - sum) / earlier[width];
        }
        row[place - first_column] = (diagonal - dot(&row, &row)).max(1e-12).sqrt();
        self.rows.push(row);
    }

    /// For a current that enters at one node, and leaves evenly over the whole surface.
    pub fn potential(&self, source: N) -> PerNode<N, f32> {
        let mut values: Vec<f64> = self.areas.iter().map(|area| -area).collect();
        values[self.row_of[source]] += 1.0;

        // Forward substitution, and then back substitution with the transpose.
        for (place, row) in self.rows.iter().enumerate() {
            let width = row.len() - 1;
            values[place] = (values[place] - dot(&row[..width], &values[place - width..place])) / row[width];
        }
        for (place, row) in self.rows.iter().enumerate().rev() {
            let width = row.len() - 1;
            values[place] /= row[width];
            let solved = values[place];
            for (value, factor) in values[place - width..place].iter_mut().zip(row) {
                *value -= factor * solved;
            }
        }
        self.row_of.iter().map(|&row| values[row] as f32).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::select::parts::graphs::row_with_borders;

    #[test]
    fn each_edge_carries_the_current_that_leaves_beyond_it() {
        let row = row_with_borders(&[1.0, 0.2, 3.0]);
        let potential = Laplacian::new(&row, 3.into()).potential(0.into());
        for (edge, wanted) in row.edges.iter().zip([0.75, 0.5, 0.25]) {
            let current = f64::from(potential[edge.ends[0]] - potential[edge.ends[1]]) * conductance(edge);
            assert!((current - wanted).abs() < 1e-5, "{current}");
        }
    }
}
