use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;

use super::style::{Effects, Shading, Style};
use super::user_shader::UserShader;
use crate::labels::{Color, Label, PieceMap, Pieces, TriangleId};
use crate::mesh::{Alpha, BLOCK, Mesh, Proxy};
use crate::paint::{Appearance, INSTANCE_LAYER, Paint};
use crate::space::{Frame, Sides};

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use super::underlay::{self, ColorMap, Comparison};
use crate::learn::Proposal;
use crate::raster::Overlay;

/// How far a back gives way to a front that lies on it, in pixels of its slope. Snapping moves a corner by less.
pub(crate) const BACK_GIVES_WAY_PIXELS: f64 = 1.0 / 64.0;

/// Triangles that a tool would paint, shown before it does.
#[derive(Debug)]
pub(crate) struct Highlight {
    /// Sorted.
    pub triangles: Vec<TriangleId>,
    /// For the split ones among them, label 0 on the pieces that it would leave.
    pub masks: PieceMap,
    pub color: Color,
    pub revision: u64,
}

/// Changes whenever the colours of one block of triangles do. 0 stands for "none".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct BlockRevision {
    pub paint: u64,
    pub highlight: u64,
    /// A hash of all else that colours triangles.
    pub underlay: u64,
}

/// Everything that a renderer needs for one picture. [`Editor::scene`](crate::editor::Editor::scene) makes one.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub(crate) mesh: &'a Arc<Mesh>,
    pub(crate) paint: &'a Paint,
    pub(crate) frame: Frame,
    pub(crate) style: Style,
    pub(crate) highlight: Option<&'a Highlight>,
    /// With how much of it paint covers.
    pub(crate) color_map: Option<(&'a ColorMap, f32)>,
    pub(crate) comparison: Option<&'a Comparison>,
    /// Only the window shows one.
    pub(crate) proposal: Option<&'a Proposal>,
    /// The colour of class 0, unless unpainted triangles keep the model's own.
    pub(crate) unpainted_color: Option<Color>,
    /// The labels whose borders are outlined besides those of the current layer.
    pub(crate) instances: Option<&'a [Label]>,
    /// For a proxy: the painted triangle behind each of its own.
    pub(crate) sources: Option<&'a [TriangleId]>,
    /// Rendered pixels along the side of a final one.
    pub(crate) supersampling: u32,
    pub(crate) shader: Option<&'a UserShader>,
    /// The time that it reads.
    pub(crate) seconds: f32,
}

/// 0 without paint, and otherwise from 2 to 255. Labels that are near in number are far apart here, so that a pixel
/// that they share still tells in what proportion.
pub(crate) fn label_code(label: Label) -> u8 {
    match label {
        Label::NONE => 0,
        // Spare labels count down from the top, and so come out as -1, -2 and so on.
        Label(number) => 2 + (97 * i32::from(number as i16)).rem_euclid(254) as u8,
    }
}

impl<'a> Scene<'a> {
    pub(crate) fn new(mesh: &'a Arc<Mesh>, paint: &'a Paint, frame: Frame, style: Style) -> Self {
        Self {
            mesh,
            paint,
            frame,
            style,
            highlight: None,
            color_map: None,
            comparison: None,
            proposal: None,
            unpainted_color: paint
                .palette()
                .get(Label::NONE)
                .map(|info| info.color)
                .filter(|&color| color != Color::PLAIN),
            instances: if paint.current_layer() == INSTANCE_LAYER {
                None
            } else {
                paint.labelling_of(INSTANCE_LAYER).map(|layer| layer.labels())
            },
            sources: None,
            supersampling: 1,
            shader: None,
            seconds: 0.0,
        }
    }

    /// The same picture, shaded at `factor` by `factor` points in each pixel and box-filtered.
    pub fn supersampled(self, factor: u32) -> crate::Result<Self> {
        crate::error::require!(
            (1..=16).contains(&factor),
            "supersampling by {factor} is not possible; use 1 to 16"
        );
        Ok(Self {
            frame: self.frame.magnified(factor)?,
            supersampling: self.supersampling * factor,
            ..self
        })
    }

    /// A fragment function decides the colours that are shown, so no effect follows it.
    pub(crate) fn with_shader(self, shader: &'a UserShader, seconds: f32) -> Self {
        let style = if shader.has_fragment {
            self.style.without_effects()
        } else {
            self.style
        };
        Self {
            shader: Some(shader),
            seconds: if shader.is_animated { seconds } else { 0.0 },
            style,
            ..self
        }
    }

    /// Whether triangles may be drawn elsewhere than where the mesh has them.
    pub(crate) fn has_vertex_function(&self) -> bool {
        self.shader.is_some_and(|shader| shader.has_vertex)
    }

    pub(crate) fn simplified(self, proxy: &'a Proxy) -> Self {
        let shading = if self.style.shading == Shading::Unlit {
            Shading::Unlit
        } else {
            Shading::Flat
        };
        let style = Style {
            shading,
            edges: false,
            ..self.style.without_effects()
        };
        Self {
            mesh: &proxy.mesh,
            sources: Some(&proxy.sources),
            style,
            ..self
        }
    }

    pub(crate) fn effects(&self) -> Effects {
        self.style.effects(self.mesh)
    }

    /// Rendered pixels for a length in points, at least one for each final pixel.
    pub(crate) fn whole_pixels(&self, points: u8) -> u32 {
        (f32::from(points) * self.style.pixels_per_point).round().max(1.0) as u32 * self.supersampling
    }

    /// The width of a triangle's edge, which need not be whole.
    pub(crate) fn edge_pixels(&self) -> f32 {
        self.style.pixels_per_point * self.supersampling as f32
    }

    /// Whether backs must give way to the fronts that lie on them.
    pub(crate) fn has_back_to_back_faces(&self) -> bool {
        self.frame.sides == Sides::Both && self.sources.is_none() && self.mesh.has_back_to_back_faces()
    }

    pub(crate) fn is_smooth(&self) -> bool {
        self.style.shading == Shading::Smooth || self.style.shading == Shading::Auto && self.mesh.normals.are_in_file()
    }

    #[inline]
    pub(crate) fn source(&self, triangle: TriangleId) -> TriangleId {
        self.sources.map_or(triangle, |sources| sources[triangle.index()])
    }

    #[inline]
    pub(crate) fn appearance(&self, triangle: TriangleId) -> Appearance {
        let triangle = self.source(triangle);
        let appearance = self.paint.appearance(triangle);
        if appearance == Appearance::Hidden || self.style.overlay == Overlay::Unpainted {
            return appearance;
        }
        if self
            .comparison
            .is_some_and(|comparison| comparison.differs_at(self.paint, triangle))
        {
            return Appearance::Painted(underlay::DIFFERENCE);
        }
        let mapped = self
            .color_map
            .and_then(|(map, cover)| Some((map.color_of(triangle)?, cover)));
        match (appearance, mapped) {
            (Appearance::Painted(color), Some((under, cover))) => {
                Appearance::Painted(underlay::mixed(under, color, cover))
            }
            (Appearance::Unpainted, _) => mapped
                .map(|(under, _)| under)
                .or(self.unpainted_color)
                .map_or(appearance, Appearance::Painted),
            _ => appearance,
        }
    }

    /// Paint then lets the map show through, and no longer the model's own colours.
    pub(crate) fn with_color_map(self, map: &'a ColorMap) -> Self {
        Self {
            color_map: Some((map, self.style.paint_cover())),
            style: Style {
                paint_opacity: 1.0,
                ..self.style
            },
            ..self
        }
    }

    /// A label whose code changes at the border of a label, and at that of an instance.
    #[inline]
    pub(crate) fn outlined_label(&self, triangle: TriangleId, label: Label) -> Label {
        match self.instances.map(|instances| instances[self.source(triangle).index()]) {
            Some(instance) if instance != Label::NONE && label != Label::NONE => {
                Label(1 + label.0.wrapping_add(instance.0.wrapping_mul(37)) % 253)
            }
            _ => label,
        }
    }

    /// Paint that is newer than the proposal covers it.
    pub(crate) fn proposed_color(&self, triangle: TriangleId) -> Option<Color> {
        let triangle = self.source(triangle);
        let proposal = self.proposal?;
        if self.paint.label(triangle) == Label::NONE {
            proposal.color(triangle)
        } else {
            None
        }
    }

    /// 0 if there is none.
    pub(crate) fn underlay_revision(&self) -> u64 {
        let map = self.color_map.map(|(map, cover)| (map.revision, cover.to_bits()));
        let parts = (
            map,
            self.proposal.map(|proposal| proposal.revision),
            self.comparison.map(|comparison| comparison.revision),
            self.unpainted_color.map(|color| color.0),
        );
        if parts == (None, None, None, None) || self.style.overlay == Overlay::Unpainted {
            return 0;
        }
        BuildHasherDefault::<DefaultHasher>::default().hash_one(parts) | 1
    }

    /// A proxy shows no pieces.
    #[inline]
    pub(crate) fn split(&self, triangle: TriangleId) -> Option<&Pieces> {
        // A proxy shows only whole triangles.
        if self.sources.is_some() {
            None
        } else {
            self.paint.split(triangle)
        }
    }

    #[inline]
    pub(crate) fn has_hidden_pieces(&self, triangle: TriangleId) -> bool {
        self.sources.is_none() && self.paint.has_hidden_pieces(triangle)
    }

    pub(crate) fn label_at(&self, triangle: TriangleId, weights: DVec3) -> Label {
        if self.split(triangle).is_some() {
            self.paint.label_at(triangle, weights)
        } else {
            self.outlined_label(triangle, self.paint.label(self.source(triangle)))
        }
    }

    pub(crate) fn appearance_at(&self, triangle: TriangleId, weights: DVec3) -> Appearance {
        if self.split(triangle).is_some() {
            self.paint.appearance_at(triangle, weights)
        } else {
            self.appearance(triangle)
        }
    }

    pub(crate) fn block_revision(&self, block: usize) -> BlockRevision {
        let highlight = self.highlight.filter(|highlight| {
            let first = highlight
                .triangles
                .partition_point(|triangle| triangle.index() / BLOCK < block);
            highlight
                .triangles
                .get(first)
                .is_some_and(|triangle| triangle.index() / BLOCK == block)
        });
        BlockRevision {
            paint: self.paint.block_revisions()[block],
            highlight: highlight.map_or(0, |highlight| highlight.revision),
            underlay: self.underlay_revision(),
        }
    }

    pub(crate) fn block_revisions(&self) -> Vec<BlockRevision> {
        (0..self.mesh.geometry.element_block_count())
            .map(|block| self.block_revision(block))
            .collect()
    }

    /// The stretches of blended triangles, far to near. Each is drawn back faces first, which orders a convex one.
    pub(crate) fn blended_ranges(&self) -> Vec<Range<usize>> {
        let mesh = self.mesh;
        if !mesh.materials.has_transparency() {
            return Vec::new();
        }
        let mut by_depth = Vec::new();
        for (triangles, material) in mesh.materials.runs_within(0..mesh.triangle_count()) {
            if mesh.materials.get(material).alpha == Alpha::Blend {
                let runs = mesh.objects.runs_within(triangles);
                by_depth.extend(runs.map(|run| (self.camera_z_of(&run.triangles), run.triangles)));
            }
        }
        by_depth.sort_by(|a, b| a.0.total_cmp(&b.0));
        by_depth.into_iter().map(|(_, triangles)| triangles).collect()
    }

    /// Of the middle of some triangles, judged from a few of them.
    fn camera_z_of(&self, triangles: &Range<usize>) -> f64 {
        let probes = triangles.clone().step_by(triangles.len().div_ceil(16));
        let sum: DVec3 = probes
            .clone()
            .flat_map(|index| self.mesh.corners(TriangleId(index as u32)))
            .sum();
        self.frame
            .camera_from_object
            .transform_point3(sum / (3 * probes.count()) as f64)
            .z
    }
}
