//! Paint as the shader reads it: four bytes for a triangle, and a texture with the trees of those that are split.
//!
//! The shader walks a tree for each pixel. Pieces as geometry would crack where they meet unevenly, and would cost
//! more the more there are.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use crate::gpu::Gpu;
use crate::gpu::resources::{TextureShape, UPLOADED};
use crate::mesh::{Color, Label, Pieces, Rgba, TriangleId, rgba_from_unit};
use crate::paint::Appearance;
use crate::scene::{Highlight, Scene, label_code};

pub const UNPAINTED: Rgba = [0; 4];
pub const HIDDEN: Rgba = [255, 0, 0, 0];
const PREVIEW_CODE: u8 = 1;
/// These three have twins in `shaders/mesh.wgsl`.
const PREVIEW_COVER: f32 = 0.55;
const TREES_WIDTH: usize = 4096;
/// A digit that no cut has. Its one child is the tree of a triangle whose last two corners are swapped.
const REWOUND: u32 = 7;

fn texel(appearance: Appearance, label: Label, preview: Option<Color>) -> Rgba {
    let with_code = |Color([red, green, blue]): Color, code: u8| [red, green, blue, code];
    match (appearance, preview) {
        (Appearance::Hidden, _) => HIDDEN,
        (Appearance::Unpainted, None) => UNPAINTED,
        (Appearance::Unpainted, Some(preview)) => with_code(preview, PREVIEW_CODE),
        (Appearance::Painted(color), None) => with_code(color, label_code(label)),
        (Appearance::Painted(color), Some(preview)) => {
            let mixed = color.to_unit().lerp(preview.to_unit(), PREVIEW_COVER);
            with_code(Color::from_rgba(rgba_from_unit(mixed.extend(1.0))), label_code(label))
        }
    }
}

fn preview_of(highlight: Option<&Highlight>, triangle: TriangleId) -> Option<Color> {
    highlight.filter(|highlight| highlight.triangles.binary_search(&triangle).is_ok()).map(|highlight| highlight.color)
}

#[inline]
pub fn paint_of(scene: &Scene, highlight: Option<&Highlight>, triangle: TriangleId) -> Rgba {
    texel(scene.appearance(triangle), scene.paint.label(scene.source(triangle)), preview_of(highlight, triangle))
}

/// With their pieces.
pub fn split_among<'a>(
    scene: &Scene<'a>,
    triangles: &Range<usize>,
) -> impl Iterator<Item = (TriangleId, &'a Pieces)> + use<'a> {
    let end = if scene.sources.is_some() { triangles.start } else { triangles.end };
    let range = TriangleId(triangles.start as u32)..TriangleId(end as u32);
    scene.paint.labelling().split.range(range).map(|(&triangle, pieces)| (triangle, pieces))
}

/// A label, and the colour of a preview over it.
type Look = (Label, Option<Color>);

/// First a node for each of a chunk's triangles, which is 0 if it is whole. A node is a place times 16 plus a digit:
/// the place of its first child with that of its cut, or the place of its paint with 0.
///
/// A stroke adds only the nodes that it has made. What it leaves behind is swept out once there is much of it.
#[derive(Default)]
pub struct Trees {
    texels: Vec<u32>,
    leaves: HashMap<Look, u32>,
    /// The last two answers of `leaves`, between which a border goes to and fro.
    recent: [Option<(Look, u32)>; 2],
    /// The nodes of the larger branches, by address. Each is held, so that its address is not used again.
    branches: HashMap<usize, (Pieces, u32)>,
}

impl Trees {
    fn reserve(&mut self, count: usize) -> usize {
        self.texels.resize(self.texels.len() + count, 0);
        self.texels.len() - count
    }

    fn leaf(&mut self, look: Look) -> u32 {
        if let Some((_, node)) = self.recent.iter().flatten().find(|(known, _)| *known == look) {
            return *node;
        }
        let node = self.leaves.get(&look).copied().unwrap_or_else(|| 16 * self.reserve(1) as u32);
        self.leaves.insert(look, node);
        self.recent = [Some((look, node)), self.recent[0]];
        node
    }

    fn node(&mut self, pieces: &Pieces, mask: &Pieces, preview: Option<Color>) -> u32 {
        const FEWEST_IN_A_BRANCH: usize = 64;
        let preview = preview.filter(|_| *mask != Pieces::Whole(Label::NONE));
        let split = match pieces {
            Pieces::Whole(label) => return self.leaf((*label, preview)),
            Pieces::Split(split) => split,
        };
        let address = (preview.is_none() && pieces.count() >= FEWEST_IN_A_BRANCH).then(|| Arc::as_ptr(split).addr());
        if let Some((_, node)) = address.and_then(|address| self.branches.get(&address)) {
            return *node;
        }
        let first = self.reserve(split.children.len());
        for (place, child) in split.children.iter().enumerate() {
            self.texels[first + place] = self.node(child, mask.over_child(split.cut, place), preview);
        }
        let node = 16 * first as u32 + u32::from(split.cut.digit());
        self.branches.extend(address.map(|address| (address, (pieces.clone(), node))));
        node
    }

    pub fn upload(&mut self, gpu: &Gpu, scene: &Scene, triangles: &Range<usize>) -> wgpu::TextureView {
        // Fresh trees have fewer than two nodes for each piece.
        let piece_count: usize = split_among(scene, triangles).map(|(_, pieces)| pieces.count()).sum();
        if self.texels.is_empty() || self.texels.len() > triangles.len() + 3 * piece_count + 2 * TREES_WIDTH {
            *self = Self { texels: vec![0; triangles.len()], ..Self::default() };
        }
        self.texels[..triangles.len()].fill(0);
        for (triangle, pieces) in split_among(scene, triangles) {
            let mask = scene.highlight.and_then(|highlight| highlight.masks.get(&triangle));
            let mut root =
                self.node(pieces, mask.unwrap_or(&Pieces::Whole(Label(1))), preview_of(scene.highlight, triangle));
            if scene.mesh.is_rewound(triangle) {
                self.texels.push(root);
                root = 16 * (self.texels.len() as u32 - 1) + REWOUND;
            }
            self.texels[triangle.index() - triangles.start] = root;
        }
        for (&(label, preview), &node) in &self.leaves {
            self.texels[node as usize / 16] =
                u32::from_le_bytes(texel(scene.paint.appearance_of(label), label, preview));
        }
        self.texels.resize(self.texels.len().next_multiple_of(TREES_WIDTH), 0);
        texture_of(gpu, &self.texels)
    }
}

fn texture_of(gpu: &Gpu, texels: &[u32]) -> wgpu::TextureView {
    let shape =
        TextureShape::plain(TREES_WIDTH as u32, (texels.len() / TREES_WIDTH) as u32, wgpu::TextureFormat::R32Uint);
    let texture = gpu.texture("piece trees", &shape, UPLOADED);
    gpu.write_texture(&texture, 0, bytemuck::cast_slice(texels));
    texture
}
