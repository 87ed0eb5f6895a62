//! The trees of one chunk's split triangles, as a texture. Twin: `shaders/pieces.wgsl`.
//!
//! The shader walks a tree for each pixel. Pieces as geometry would crack where they meet unevenly, and would cost
//! more the more there are.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::paint_texels::{preview_of, texel};
use crate::gpu::device::Gpu;
use crate::gpu::resources::{TextureShape, UPLOADED};
use crate::labels::{Color, Label, Pieces, TriangleId};
use crate::scene::Scene;

const TREES_WIDTH: usize = 4096;
const TREES_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R32Uint;
/// The digit of a node that points at paint.
const LEAF: u32 = 0;
/// A digit that no cut has. Its one child is the tree of a triangle whose last two corners are swapped.
const REWOUND: u32 = 7;
/// Smaller branches are written again sooner than they are looked up.
const FEWEST_PIECES_IN_A_KEPT_BRANCH: usize = 64;

/// The split triangles among these, with their pieces.
pub fn split_among<'a>(
    scene: &Scene<'a>,
    triangles: &Range<usize>,
) -> impl Iterator<Item = (TriangleId, &'a Pieces)> + use<'a> {
    // A proxy shows only whole triangles.
    let end = if scene.sources.is_some() {
        triangles.start
    } else {
        triangles.end
    };
    let range = TriangleId(triangles.start as u32)..TriangleId(end as u32);
    scene
        .paint
        .labelling()
        .split
        .range(range)
        .map(|(&triangle, pieces)| (triangle, pieces))
}

/// A place in the texture and a digit: the place of its first child and its cut, or that of its paint and [`LEAF`].
#[derive(Clone, Copy)]
struct Node(u32);

impl Node {
    fn new(place: usize, digit: u32) -> Self {
        Self(16 * place as u32 + digit)
    }

    fn place(self) -> usize {
        self.0 as usize / 16
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Look {
    label: Label,
    preview: Option<Color>,
}

/// A branch that is already in the texture.
struct KeptBranch {
    node: Node,
    /// Held so that its address is not used again.
    _pieces: Pieces,
}

/// The texture begins with a node for each of the chunk's triangles, which is 0 if the triangle is whole.
///
/// A stroke adds only the nodes that it has made. What it leaves behind is swept out once there is much of it.
#[derive(Default)]
pub struct PieceTrees {
    texels: Vec<u32>,
    leaves: HashMap<Look, Node>,
    /// The last two answers of `leaves`, between which a border goes to and fro.
    recent_leaves: [Option<(Look, Node)>; 2],
    /// By their address in the paint.
    branches: HashMap<usize, KeptBranch>,
}

impl PieceTrees {
    pub fn update(&mut self, scene: &Scene, triangles: &Range<usize>) {
        // Fresh trees have fewer than two nodes for each piece.
        let piece_count: usize = split_among(scene, triangles).map(|(_, pieces)| pieces.count()).sum();
        let most_texels = triangles.len() + 3 * piece_count + 2 * TREES_WIDTH;
        if self.texels.is_empty() || self.texels.len() > most_texels {
            *self = Self {
                texels: vec![0; triangles.len()],
                ..Self::default()
            };
        }

        self.texels[..triangles.len()].fill(0);
        for (triangle, pieces) in split_among(scene, triangles) {
            self.texels[triangle.index() - triangles.start] = self.root(scene, triangle, pieces).0;
        }

        // A label's colour may have changed, so every leaf is written again.
        for (look, node) in &self.leaves {
            let paint = texel(scene.paint.appearance_of(look.label), look.label, look.preview);
            self.texels[node.place()] = u32::from_le_bytes(paint);
        }
        self.texels.resize(self.texels.len().next_multiple_of(TREES_WIDTH), 0);
    }

    fn root(&mut self, scene: &Scene, triangle: TriangleId, pieces: &Pieces) -> Node {
        let whole_triangle = Pieces::Whole(Label(1));
        let mask = scene.highlight.and_then(|highlight| highlight.masks.get(&triangle));
        let root = self.node(
            pieces,
            mask.unwrap_or(&whole_triangle),
            preview_of(scene.highlight, triangle),
        );
        if !scene.mesh.geometry.is_rewound(triangle) {
            return root;
        }
        let place = self.reserve(1);
        self.texels[place] = root.0;
        Node::new(place, REWOUND)
    }

    /// The preview shows where `mask` has a label.
    fn node(&mut self, pieces: &Pieces, mask: &Pieces, preview: Option<Color>) -> Node {
        let preview = if *mask == Pieces::Whole(Label::NONE) {
            None
        } else {
            preview
        };
        let split = match pieces {
            Pieces::Whole(label) => return self.leaf(Look { label: *label, preview }),
            Pieces::Split(split) => split,
        };
        let address = Arc::as_ptr(split).addr();
        let is_worth_keeping = preview.is_none() && pieces.count() >= FEWEST_PIECES_IN_A_KEPT_BRANCH;
        if is_worth_keeping && let Some(kept) = self.branches.get(&address) {
            return kept.node;
        }

        let first_child = self.reserve(split.children.len());
        for (number, child) in split.children.iter().enumerate() {
            self.texels[first_child + number] = self.node(child, mask.over_child(split.cut, number), preview).0;
        }
        let node = Node::new(first_child, u32::from(split.cut.digit()));
        if is_worth_keeping {
            self.branches.insert(
                address,
                KeptBranch {
                    node,
                    _pieces: pieces.clone(),
                },
            );
        }
        node
    }

    fn leaf(&mut self, look: Look) -> Node {
        if let Some((_, node)) = self.recent_leaves.iter().flatten().find(|(known, _)| *known == look) {
            return *node;
        }
        let node = match self.leaves.get(&look) {
            Some(&node) => node,
            None => Node::new(self.reserve(1), LEAF),
        };
        self.leaves.insert(look, node);
        self.recent_leaves = [Some((look, node)), self.recent_leaves[0]];
        node
    }

    /// Returns the place of the first new texel.
    fn reserve(&mut self, count: usize) -> usize {
        let first = self.texels.len();
        self.texels.resize(first + count, 0);
        first
    }

    pub fn bytes(&self) -> u64 {
        size_of_val(self.texels.as_slice()) as u64
    }

    pub fn upload(&self, gpu: &Gpu, layout: &wgpu::BindGroupLayout) -> wgpu::BindGroup {
        let rows = self.texels.len() / TREES_WIDTH;
        let shape = TextureShape::plain(TREES_WIDTH as u32, rows as u32, TREES_FORMAT);
        let texture = gpu.texture("piece trees", &shape, UPLOADED);
        gpu.write_texture(&texture, 0, bytemuck::cast_slice(&self.texels));
        gpu.bind_group("piece trees", layout, [wgpu::BindingResource::TextureView(&texture)])
    }
}

pub fn empty_group(gpu: &Gpu, layout: &wgpu::BindGroupLayout) -> wgpu::BindGroup {
    let texture = gpu.texture("no piece trees", &TextureShape::plain(1, 1, TREES_FORMAT), UPLOADED);
    gpu.bind_group("no piece trees", layout, [wgpu::BindingResource::TextureView(&texture)])
}
