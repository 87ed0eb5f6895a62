//! A number for each site and each feature, or each class.

#[derive(Clone, Default, PartialEq)]
pub struct Table {
    pub width: usize,
    /// Row by row.
    pub values: Vec<f32>,
}

impl Table {
    pub fn zeros(height: usize, width: usize) -> Self {
        Self {
            width,
            values: vec![0.0; height * width],
        }
    }

    /// The rows must be equally long. What is not finite becomes 0.
    pub fn of_rows(rows: &[Vec<f32>]) -> Self {
        let finite = |&value: &f32| if value.is_finite() { value } else { 0.0 };
        Self {
            width: rows.first().map_or(1, Vec::len),
            values: rows.iter().flatten().map(finite).collect(),
        }
    }

    pub fn row(&self, site: usize) -> &[f32] {
        &self.values[site * self.width..][..self.width]
    }

    pub fn row_mut(&mut self, site: usize) -> &mut [f32] {
        &mut self.values[site * self.width..][..self.width]
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f32]> {
        self.values.chunks_exact(self.width)
    }

    /// With more columns, of zeros.
    pub fn widened(&self, width: usize) -> Self {
        let mut wider = Self::zeros(self.rows().len(), width);
        self.rows()
            .enumerate()
            .for_each(|(site, row)| wider.row_mut(site)[..row.len()].copy_from_slice(row));
        wider
    }

    /// Makes each row add up to 1.
    pub fn normalize_rows(&mut self) {
        for row in self.values.chunks_exact_mut(self.width) {
            let total = row.iter().sum::<f32>().max(f32::MIN_POSITIVE);
            row.iter_mut().for_each(|value| *value /= total);
        }
    }

    /// Moves each value by that share towards the other table's.
    pub fn blend(&mut self, other: &Self, share: f32) {
        self.values
            .iter_mut()
            .zip(&other.values)
            .for_each(|(own, other)| *own += share * (other - *own));
    }
}

/// The place of the largest value.
pub fn likeliest(row: &[f32]) -> usize {
    (0..row.len())
        .rev()
        .max_by(|&a, &b| row[a].total_cmp(&row[b]))
        .unwrap_or(0)
}
