//! A model whose few colours are its classes. They are taken as they are, with no speck removed.

use std::collections::HashMap;

use super::color_regions::ColorRegions;
use crate::labels::{Color, linear_from_rgba, oklab_from_linear, rgba_from_linear};
use crate::mesh::Mesh;

/// `None` if the model has a texture, or more than `count` colours. A triangle takes that of most of its corners.
pub fn plain_regions(mesh: &Mesh, count: usize) -> Option<ColorRegions> {
    let materials = &mesh.materials;
    if materials.has_textures() {
        return None;
    }
    let is_helper = mesh.objects.helper_mask();
    let mut colors = Vec::new();
    let mut place_of = HashMap::new();
    let mut cluster_of = Vec::new();
    for triangle in mesh.triangle_ids() {
        if is_helper.get(triangle.index()) == Some(&true) {
            cluster_of.push(None);
            continue;
        }
        let [a, b, c] = materials.own_colors(triangle).map(|own| {
            let color = Color::from_rgba(rgba_from_linear(materials.tint(materials.of(triangle), own)));
            *place_of.entry(color).or_insert_with(|| {
                colors.push(color);
                colors.len() - 1
            })
        });
        if colors.len() > count {
            return None;
        }
        cluster_of.push(Some(if b == c { b } else { a } as u8));
    }
    let centers = colors
        .iter()
        .map(|color| oklab_from_linear(linear_from_rgba(color.opaque()).truncate()))
        .collect();
    Some(ColorRegions {
        cluster_of,
        colors,
        centers,
    })
}
