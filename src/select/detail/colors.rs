//! A model's own colours and textures as a few labels, inside each triangle.

use glam::{DVec3, Vec2, Vec3};
use rayon::prelude::*;

use super::canvas::{Canvas, Painter, Piece, Source, Verdict, side_lengths};
use crate::Result;
use crate::labels::{Label, PieceMap, TriangleId, oklab_from_linear};
use crate::mesh::Mesh;
use crate::select::colors::quantize::nearest;

/// In texels, or in smallest pieces. Between the samples of a piece this long, no feature is wide enough to keep.
const PLAIN_LENGTH: f64 = 4.0;
/// In texels. It reaches beyond the blend of two colours, which may look like a third.
const RING_RADIUS: f64 = 1.5;

/// Repaints the triangles that are larger than the canvas's size. `labels` has one for each of the Oklab `centers`.
pub fn color_pieces(canvas: &Canvas, centers: &[Vec3], labels: &[Label]) -> Result<PieceMap> {
    let mesh = canvas.mesh;
    let paint = |triangle: TriangleId, painter: &Painter| {
        let material = mesh.materials.of(triangle);
        if painter.is_small()
            || material.texture.is_none()
                && mesh
                    .materials
                    .own_colors(triangle)
                    .iter()
                    .all(|own| *own == mesh.materials.own_colors(triangle)[0])
        {
            return Ok(None);
        }
        let texels = material.texture.as_ref().map_or(Vec2::ZERO, |texture| {
            Vec2::new(
                texture.image.pixels.width() as f32,
                texture.image.pixels.height() as f32,
            )
        });
        let in_texels = mesh
            .materials
            .image_coordinates(triangle, material)
            .map(|at| (at * texels).as_dvec2().extend(0.0));
        painter.paint(&Colors {
            mesh,
            triangle,
            centers,
            labels,
            size: canvas.size,
            in_texels,
        })
    };
    canvas.paint_each((0..mesh.triangle_count() as u32).into_par_iter().map(TriangleId), paint)
}

#[derive(Clone, Copy)]
struct Colors<'a> {
    mesh: &'a Mesh,
    triangle: TriangleId,
    centers: &'a [Vec3],
    labels: &'a [Label],
    size: f64,
    /// Where its corners lie on the image.
    in_texels: [DVec3; 3],
}

impl Colors<'_> {
    fn oklab_at(&self, weights: DVec3) -> Vec3 {
        oklab_from_linear(
            self.mesh
                .materials
                .linear_color_at(self.triangle, weights, 0.0)
                .truncate(),
        )
    }

    fn cluster_at(&self, weights: DVec3) -> usize {
        nearest(self.centers, self.oklab_at(weights))
    }

    fn texels_across(&self, piece: &Piece) -> f64 {
        let [a, b, c] = self.in_texels;
        side_lengths(
            piece
                .weights
                .map(|weights| a * weights.x + b * weights.y + c * weights.z),
        )
        .max_element()
    }
}

impl Source for Colors<'_> {
    fn judge(&self, piece: &Piece) -> Verdict<Self> {
        let [a, b, c] = piece.weights;
        if self.texels_across(piece) <= PLAIN_LENGTH
            || side_lengths(piece.corners).max_element() <= PLAIN_LENGTH * self.size
        {
            let cluster = self.cluster_at((a + b + c) / 3.0);
            if [a, b, c, a.midpoint(b), b.midpoint(c), c.midpoint(a)]
                .iter()
                .all(|&weights| self.cluster_at(weights) == cluster)
            {
                return Verdict::All(self.label_of(piece));
            }
        }
        Verdict::Mixed(*self)
    }

    /// Of the two clusters that are commonest on a ring around it, the one that is nearer to its own colour.
    fn label_of(&self, piece: &Piece) -> Option<Label> {
        const RING: [(f64, f64); 6] = [
            (1.0, 0.0),
            (1.0, -1.0),
            (0.0, -1.0),
            (-1.0, 0.0),
            (-1.0, 1.0),
            (0.0, 1.0),
        ];
        let [a, b, c] = piece.weights;
        let center = (a + b + c) / 3.0;
        let texels = self.texels_across(piece);
        let scale = if texels > 0.0 {
            (RING_RADIUS / texels).max(0.5)
        } else {
            0.5
        };
        let ring = RING.map(|(along, across)| {
            let weights = (center + ((b - a) * along + (c - a) * across) * scale).max(DVec3::ZERO);
            self.cluster_at(weights / weights.element_sum())
        });
        let votes = |cluster: &usize| ring.iter().filter(|other| *other == cluster).count();
        let first = ring.into_iter().max_by_key(votes)?;
        let second = ring
            .into_iter()
            .filter(|&cluster| cluster != first)
            .max_by_key(votes)
            .unwrap_or(first);
        let nearer = nearest(&[self.centers[first], self.centers[second]], self.oklab_at(center));
        Some(self.labels[[first, second][nearer]])
    }
}
