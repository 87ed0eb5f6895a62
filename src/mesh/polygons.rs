//! Splitting a file's polygons into triangles. An n-gon always gives n - 2, so ids follow from the file alone.

use earcut::Earcut;
use glam::{DVec2, DVec3};

use super::{Coordinates, Draft};

/// Faces as one flat list of vertex ids.
#[derive(Debug, Default)]
pub(crate) struct Polygons {
    pub corners: Vec<u32>,
    /// Corners per face. It stays empty while all are triangles.
    sizes: Vec<u32>,
    count: usize,
}

/// How the polygons were split, for whatever else the file gives per corner or per face.
pub(crate) struct Split {
    /// Each triangle's places in the corner list; `None` if the list is triangles already.
    places: Option<Vec<[u32; 3]>>,
    face_starts: Vec<u32>,
}

impl Polygons {
    pub fn from_triangles(corners: Vec<u32>) -> Self {
        Self {
            count: corners.len() / 3,
            corners,
            sizes: Vec::new(),
        }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Closes a face over the last `size` corners.
    #[inline]
    pub fn end_face(&mut self, size: usize) {
        if size != 3 || !self.sizes.is_empty() {
            self.sizes.resize(self.count, 3);
            self.sizes.push(size as u32);
        }
        self.count += 1;
    }

    /// Leaves `other` empty.
    pub fn append(&mut self, other: &mut Self) {
        self.corners.append(&mut other.corners);
        if !other.sizes.is_empty() {
            self.sizes.resize(self.count, 3);
            self.sizes.append(&mut other.sizes);
        }
        self.count += std::mem::take(&mut other.count);
        if !self.sizes.is_empty() {
            self.sizes.resize(self.count, 3);
        }
    }

    /// Sets the draft's triangles, and renumbers its runs, which were counted in faces until now.
    pub fn split_into(self, draft: &mut Draft) -> Split {
        let mut split = Split {
            places: None,
            face_starts: Vec::new(),
        };
        if !self.sizes.is_empty() {
            let mut places = Vec::with_capacity(self.corners.len() / 2);
            let mut first = 0;
            let mut splitter = Splitter::default();
            for &size in &self.sizes {
                split.face_starts.push(places.len() as u32);
                let triangles = splitter.split(&self.corners[first as usize..][..size as usize], &draft.positions);
                places.extend(triangles.iter().map(|triangle| triangle.map(|corner| first + corner)));
                first += size;
            }
            split.face_starts.push(places.len() as u32);
            split.places = Some(places);
            let first_triangle = |face: usize| split.face_starts[face] as usize;
            draft.material_runs = draft.material_runs.renumbered(first_triangle);
            draft.part_runs = draft.part_runs.renumbered(first_triangle);
            let stubs = self.sizes.iter().filter(|&&size| size < 3).count();
            if stubs > 0 {
                draft
                    .file
                    .warnings
                    .push(format!("{stubs} faces have fewer than three corners and are not shown"));
            }
        }
        draft.triangles = split.per_corner(self.corners);
        draft.face_starts.clone_from(&split.face_starts);
        split
    }
}

impl Split {
    pub fn per_corner(&self, mut values: Vec<u32>) -> Vec<[u32; 3]> {
        let Some(places) = &self.places else {
            values.shrink_to_fit();
            return bytemuck::try_cast_vec(values).unwrap_or_else(|(_, values)| values.as_chunks().0.to_vec());
        };
        places
            .iter()
            .map(|triangle| triangle.map(|place| values[place as usize]))
            .collect()
    }

    pub fn per_face<T: Copy>(&self, values: Vec<T>) -> Vec<T> {
        if self.places.is_none() {
            return values;
        }
        let counts = self.face_starts.windows(2).map(|pair| (pair[1] - pair[0]) as usize);
        values
            .into_iter()
            .zip(counts)
            .flat_map(|(value, count)| std::iter::repeat_n(value, count))
            .collect()
    }
}

#[derive(Default)]
struct Splitter {
    flat: Vec<DVec2>,
    triangles: Vec<u32>,
    earcut: Earcut<f64>,
}

impl Splitter {
    fn split(&mut self, vertices: &[u32], positions: &Coordinates) -> &[[u32; 3]] {
        let count = vertices.len();
        self.triangles.clear();
        if count > 3 && self.flatten(vertices, positions) && !self.is_convex() {
            self.earcut
                .earcut(self.flat.iter().map(DVec2::to_array), &[], &mut self.triangles);
            for triangle in self.triangles.as_chunks_mut::<3>().0 {
                let [a, b, c] = triangle.map(|corner| self.flat[corner as usize]);
                if (b - a).perp_dot(c - a) < 0.0 {
                    triangle.swap(1, 2);
                }
            }
        }
        if self.triangles.is_empty() {
            self.triangles
                .extend((2..count as u32).flat_map(|corner| [0, corner - 1, corner]));
        }
        // Ear cutting drops corners that enclose nothing. Empty triangles hold their ids.
        self.triangles.resize(3 * count.saturating_sub(2), 0);
        self.triangles.as_chunks().0
    }

    /// Lays the polygon in its plane, counter-clockwise. False if it has no plane.
    fn flatten(&mut self, vertices: &[u32], positions: &Coordinates) -> bool {
        let offset = |vertex: &u32| positions.get(*vertex) - positions.get(vertices[0]);
        let normal: DVec3 = vertices
            .windows(2)
            .map(|edge| offset(&edge[0]).cross(offset(&edge[1])))
            .sum();
        // Dropping a coordinate is exact, so corners that coincide or line up still do.
        let axis = normal.abs().max_position();
        let u = (axis + 1) % 3;
        let v = (axis + 2) % 3;
        let sign = normal[axis].signum();
        self.flat.clear();
        self.flat.extend(
            vertices
                .iter()
                .map(offset)
                .map(|point| DVec2::new(point[u] * sign, point[v])),
        );
        normal.try_normalize().is_some()
    }

    /// Convex as far as a fan cares: no triangle of the fan is turned over, and no corner bends inwards.
    fn is_convex(&self) -> bool {
        let at = |corner: usize| self.flat[corner % self.flat.len()];
        let turns_left = |a: DVec2, b: DVec2, c: DVec2| (b - a).perp_dot(c - a) >= 0.0;
        (0..self.flat.len()).all(|i| turns_left(at(i), at(i + 1), at(i + 2)) && turns_left(at(0), at(i), at(i + 1)))
    }
}

/// Leaves out those with a repeated vertex, which only stitch two strips together.
pub(crate) fn triangles_of_strip<T: Copy + PartialEq>(strip: &[T]) -> impl Iterator<Item = [T; 3]> {
    let wound = strip
        .array_windows()
        .enumerate()
        .map(|(place, &[a, b, c])| if place % 2 == 0 { [a, b, c] } else { [b, a, c] });
    wound.filter(|[a, b, c]| a != b && b != c && c != a)
}
