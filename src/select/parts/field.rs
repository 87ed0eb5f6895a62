//! Potentials on a connected graph whose creases conduct badly, so that their level sets crowd into the creases.

use super::graph::{Edge, Graph};

/// Cholesky factors of the graph's Laplacian. In breadth-first order each row is a short run before its diagonal.
pub struct Laplacian {
    /// The row of each node.
    row_of: Vec<usize>,
    rows: Vec<Vec<f64>>,
    areas: Vec<f64>,
}

fn conductance(edge: &Edge) -> f64 {
    let (ease, shape) = (f64::from(edge.cost / edge.length), f64::from(edge.length / edge.distance));
    ease * ease * shape.clamp(1e-3, 1e2)
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_fours, a_rest), (b_fours, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    // Four sums at once, which the compiler can do in one instruction.
    let mut sums = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

impl Laplacian {
    /// `start` is a node at one end of the graph.
    pub fn new(graph: &Graph, start: u32) -> Self {
        let mut order = graph.flood(start, &mut vec![false; graph.len()], |_| true);
        order.reverse();
        let mut row_of = vec![0; graph.len()];
        for (row, &node) in order.iter().enumerate() {
            row_of[node as usize] = row;
        }
        let mut rows: Vec<Vec<f64>> = Vec::new();
        for (place, &node) in order.iter().enumerate() {
            let first = graph.links(node).iter().map(|link| row_of[link.node as usize]).fold(place, usize::min);
            let mut row = vec![0.0; place - first + 1];
            // Grounding one node makes the matrix definite.
            let mut diagonal = if node == start { 1.0 } else { 0.0 };
            for link in graph.links(node) {
                let (column, weight) = (row_of[link.node as usize], conductance(graph.edge(link.edge)));
                diagonal += weight;
                if column < place {
                    row[column - first] = -weight;
                }
            }
            for (own, earlier) in rows[first..].iter().enumerate() {
                let shared = own.min(earlier.len() - 1);
                let sum = dot(&row[own - shared..own], &earlier[earlier.len() - 1 - shared..earlier.len() - 1]);
                row[own] = (row[own] - sum) / earlier[earlier.len() - 1];
            }
            row[place - first] = (diagonal - dot(&row, &row)).max(1e-12).sqrt();
            rows.push(row);
        }
        let total: f64 = graph.nodes.iter().map(|node| f64::from(node.area)).sum();
        let areas = order.iter().map(|&node| f64::from(graph.node(node).area) / total).collect();
        Self { row_of, rows, areas }
    }

    /// For a current that enters at one node, and leaves evenly over the whole surface.
    pub fn potential(&self, source: u32) -> Vec<f32> {
        let mut values: Vec<f64> = self.areas.iter().map(|area| -area).collect();
        values[self.row_of[source as usize]] += 1.0;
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
