//! The small dense linear algebra that fitting needs.

use glam::{DMat3, DVec3};

/// Solves `matrix * x = right` for a symmetric, positive definite matrix, by its Cholesky factor.
pub fn solve<const N: usize>(matrix: &[[f64; N]; N], right: &[f64; N]) -> Option<[f64; N]> {
    let mut factor = [[0.0; N]; N];
    for row in 0..N {
        for column in 0..=row {
            let known: f64 = (0..column).map(|k| factor[row][k] * factor[column][k]).sum();
            let rest = matrix[row][column] - known;
            factor[row][column] = if column == row {
                rest.sqrt()
            } else {
                rest / factor[column][column]
            };
        }
    }
    let mut x = *right;
    for row in 0..N {
        x[row] = (x[row] - (0..row).map(|k| factor[row][k] * x[k]).sum::<f64>()) / factor[row][row];
    }
    for row in (0..N).rev() {
        x[row] = (x[row] - (row + 1..N).map(|k| factor[k][row] * x[k]).sum::<f64>()) / factor[row][row];
    }
    x.iter().all(|value| value.is_finite()).then_some(x)
}

/// `a` times the transpose of `b`.
pub fn outer(a: DVec3, b: DVec3) -> DMat3 {
    DMat3::from_cols(a * b.x, a * b.y, a * b.z)
}

/// The eigenvalues of a symmetric matrix, each with its unit eigenvector, the largest first. Jacobi's method turns
/// the axes until nothing is left beside the diagonal.
pub fn eigen(mut matrix: DMat3) -> [(f64, DVec3); 3] {
    const MOST_SWEEPS: usize = 8;
    let mut axes = DMat3::IDENTITY;
    for (p, q) in [(0, 1), (0, 2), (1, 2)].into_iter().cycle().take(3 * MOST_SWEEPS) {
        let [first, second, mixed] = [matrix.col(p)[p], matrix.col(q)[q], matrix.col(p)[q]];
        if mixed.abs() <= 1e-16 * (first.abs() + second.abs()) {
            continue;
        }
        let (sine, cosine) = (0.5 * (2.0 * mixed / (first - second)).atan()).sin_cos();
        let mut turn = DMat3::IDENTITY;
        *turn.col_mut(p) = cosine * DVec3::AXES[p] + sine * DVec3::AXES[q];
        *turn.col_mut(q) = cosine * DVec3::AXES[q] - sine * DVec3::AXES[p];
        matrix = turn.transpose() * matrix * turn;
        axes *= turn;
    }
    let mut pairs = [0, 1, 2].map(|axis| (matrix.col(axis)[axis], axes.col(axis)));
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    pairs
}

/// Weighted sums from which the mean and the spread of some points follow.
#[derive(Clone, Copy)]
pub struct Moments {
    pub weight: f64,
    sum: DVec3,
    squares: DMat3,
}

impl Default for Moments {
    fn default() -> Self {
        Self {
            weight: 0.0,
            sum: DVec3::ZERO,
            squares: DMat3::ZERO,
        }
    }
}

impl Moments {
    pub fn of(points: impl IntoIterator<Item = (DVec3, f64)>) -> Self {
        let mut moments = Self::default();
        points
            .into_iter()
            .for_each(|(point, weight)| moments.add(point, weight));
        moments
    }

    pub fn add(&mut self, point: DVec3, weight: f64) {
        self.weight += weight;
        self.sum += weight * point;
        self.squares += outer(weight * point, point);
    }

    pub fn join(&mut self, other: &Self) {
        self.weight += other.weight;
        self.sum += other.sum;
        self.squares += other.squares;
    }

    pub fn mean(&self) -> DVec3 {
        self.sum / self.weight.max(f64::MIN_POSITIVE)
    }

    /// The directions in which the points spread most, less and least, each with its standard deviation.
    pub fn principal_axes(&self) -> [(f64, DVec3); 3] {
        let covariance = self.squares * self.weight.max(1e-300).recip() - outer(self.mean(), self.mean());
        eigen(covariance).map(|(variance, axis)| (variance.max(0.0).sqrt(), axis))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_system_is_solved_unless_it_is_singular() {
        let x = solve(&[[4.0, 1.0], [1.0, 3.0]], &[6.0, 7.0]).unwrap();
        assert!((x[0] - 1.0).abs() < 1e-12 && (x[1] - 2.0).abs() < 1e-12);
        assert_eq!(solve(&[[1.0, 1.0], [1.0, 1.0]], &[1.0, 2.0]), None);
    }

    #[test]
    fn the_principal_axes_of_a_turned_cross_are_its_arms() {
        let turn = DMat3::from_axis_angle(DVec3::new(1.0, 2.0, 3.0).normalize(), 1.0);
        let arms = [3.0 * turn.x_axis, 2.0 * turn.y_axis, turn.z_axis];
        let moments = Moments::of(arms.iter().flat_map(|&arm| [(5.0 + arm, 1.0), (5.0 - arm, 1.0)]));
        for ((deviation, axis), arm) in moments.principal_axes().into_iter().zip(arms) {
            assert!((deviation - arm.length() / 3f64.sqrt()).abs() < 1e-9 && axis.cross(arm).length() < 1e-9);
        }
    }
}
