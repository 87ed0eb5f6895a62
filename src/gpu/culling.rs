//! Spares a software adapter the triangles that cannot change the picture.
//!
//! llvmpipe transforms and sets up every triangle on one thread, and in a dense scan most of them fall between the
//! samples or behind others. Finding those on all cores is several times cheaper. Every test errs towards keeping a
//! triangle, so the picture is the same. A real GPU is faster without this.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use glam::{DMat4, DVec3, DVec4, Mat4, Vec2, Vec2Swizzles, Vec3A, Vec4, Vec4Swizzles};
use rayon::prelude::*;

use super::local_space::LocalSpace;
use crate::labels::TriangleId;
use crate::mesh::BLOCK;
use crate::paint::Appearance;
use crate::scene::{SUBPIXELS, Scene};
use crate::space::Convention;

/// More than snapping and single precision together can move a corner, in pixels.
const SLACK: f32 = 0.008;
/// Larger triangles are kept without a look.
const LONGEST_SIDE: f32 = 6.0;

/// A triangle that may show at a sample, unless something surely nearer than `nearest` is there.
struct Candidate {
    triangle: TriangleId,
    sample: u32,
    nearest: f32,
}

pub struct Culler {
    /// For each sample, the bits of a reversed depth that some triangle is sure to reach.
    floors: Vec<AtomicU32>,
    /// By block.
    candidates: Vec<Vec<Candidate>>,
}

struct Projector<'a> {
    scene: &'a Scene<'a>,
    local: LocalSpace,
    window_from_local: Mat4,
    picture: Vec2,
    offsets: Vec<Vec2>,
    is_mirrored: bool,
}

impl Culler {
    pub fn new(scene: &Scene) -> Self {
        let floors = bytemuck::zeroed_vec::<u32>(scene.frame.size.pixel_count() * scene.style.samples as usize);
        let candidates = scene.mesh.extents.of_blocks.iter().map(|_| Vec::new()).collect();
        Self {
            floors: floors.into_iter().map(AtomicU32::new).collect(),
            candidates,
        }
    }

    /// `triangles` are whole blocks. The more are culled before survivors are asked for, the fewer survive.
    pub fn cull(&mut self, scene: &Scene, triangles: &Range<usize>) {
        let frame = &scene.frame;
        let local = LocalSpace::of(scene.mesh);
        let window_from_clip: DMat4 = frame.viewport.window_from_ndc(frame.size, Convention::WebGpu);
        let projector = Projector {
            scene,
            local,
            window_from_local: (window_from_clip * local.clip_from_local(frame)).as_mat4(),
            picture: Vec2::new(frame.size.width as f32, frame.size.height as f32) + 0.5,
            offsets: scene
                .style
                .samples
                .offsets()
                .iter()
                .map(|offset| offset.as_vec2() / SUBPIXELS as f32)
                .collect(),
            is_mirrored: frame.is_mirrored(),
        };
        let blocks = triangles.start / BLOCK..triangles.end.div_ceil(BLOCK);
        self.candidates[blocks.clone()]
            .par_iter_mut()
            .zip(blocks)
            .for_each(|(candidates, block)| {
                scene
                    .mesh
                    .geometry
                    .block(block)
                    .for_each(|triangle| projector.cull(triangle, &self.floors, candidates));
            });
    }

    /// In order, each once.
    pub fn survivors(&mut self, triangles: &Range<usize>) -> Vec<TriangleId> {
        let blocks = self.candidates[triangles.start / BLOCK..triangles.end.div_ceil(BLOCK)].iter_mut();
        let may_show =
            |candidate: &Candidate| candidate.nearest.to_bits() >= self.floors[candidate.sample as usize].load(Relaxed);
        let mut survivors: Vec<_> = blocks
            .flat_map(std::mem::take)
            .filter(may_show)
            .map(|candidate| candidate.triangle)
            .collect();
        survivors.dedup();
        survivors
    }
}

impl Projector<'_> {
    #[inline(always)]
    fn window(&self, object: DVec3) -> Vec4 {
        let clip = self.window_from_local * self.local.point(object).extend(1.0);
        // Behind the eye this gives infinity or NaN, which counts as large.
        clip / clip.wwww().max(Vec4::ZERO)
    }

    #[inline(always)]
    fn cull(&self, triangle: TriangleId, floors: &[AtomicU32], candidates: &mut Vec<Candidate>) {
        let corners = self.scene.mesh.corners(triangle);
        let a = self.window(corners[0]);
        let b = self.window(corners[1]);
        let c = self.window(corners[2]);
        let low = a.min(b).min(c);
        let high = a.max(b).max(c);

        let extent = (high - low).xy();
        let is_in_front_of_eye = (a + b + c).w == 3.0;
        let is_small = extent.cmple(Vec2::splat(LONGEST_SIDE)).all() && is_in_front_of_eye;
        if !is_small {
            candidates.push(Candidate {
                triangle,
                sample: 0,
                nearest: f32::MAX,
            });
            return;
        }

        let xs = Vec3A::new(a.x, b.x, c.x);
        let ys = Vec3A::new(a.y, b.y, c.y);
        // How much an edge function can change if the corners move by `SLACK`.
        let tolerance = Vec3A::splat(2.0 * SLACK * (extent.element_sum() + 4.0 * SLACK));
        // `&` and `|` instead of `&&` and `||` avoid branches that cannot be predicted.
        let mut test_sample = |column: i32, row: i32, index: usize, offset: Vec2| {
            let edge_functions = (ys - (row as f32 + offset.y)).cross(xs - (column as f32 + offset.x));
            let may_cover = edge_functions.cmpge(-tolerance).all() | edge_functions.cmple(tolerance).all();
            if !may_cover {
                return;
            }
            let pixel = row as u32 * self.scene.frame.size.width + column as u32;
            let sample = pixel * self.offsets.len() as u32 + index as u32;
            // A little nearer than its nearest corner, for the rounding of depth.
            candidates.push(Candidate {
                triangle,
                sample,
                nearest: high.z * 1.000_01 + 1e-12,
            });

            let is_counter_clockwise = edge_functions.cmpgt(tolerance).all();
            let surely_covers = is_counter_clockwise | edge_functions.cmplt(-tolerance).all();
            let is_unclipped = (low.z > 0.0) & (high.z < 1.0);
            if surely_covers & is_unclipped && self.is_drawn_whole(triangle, &corners, is_counter_clockwise) {
                // A lost race leaves a lower floor, which only keeps more.
                let floor = &floors[sample as usize];
                floor.store(floor.load(Relaxed).max(low.z.to_bits()), Relaxed);
            }
        };

        // Left, top, right and bottom. Adding 1 before rounding down gives the first sample inside, and the first beyond.
        let margins = Vec4::new(1.0 - SLACK, 1.0 - SLACK, 1.0 + SLACK, 1.0 + SLACK);
        let reach = Vec4::new(low.x, low.y, high.x, high.y) + margins;
        for (index, &offset) in self.offsets.iter().enumerate() {
            let in_picture = (reach - offset.xyxy()).clamp(Vec4::ZERO, self.picture.xyxy());
            let [left, top, right, bottom] = whole_parts(in_picture);
            // Most of these triangles have no sample in their box, and one test is easier to predict than two loops.
            if (right - left) * (bottom - top) <= 0 {
                continue;
            }
            for row in top..bottom {
                for column in left..right {
                    test_sample(column, row, index, offset);
                }
            }
        }
    }

    /// Whether the GPU draws every sample that the triangle covers, so that it hides what is behind it.
    #[inline(always)]
    fn is_drawn_whole(&self, triangle: TriangleId, corners: &[DVec3; 3], is_counter_clockwise: bool) -> bool {
        let frame = &self.scene.frame;
        // With MSAA the section is tested at the pixel's centre, which can lie beyond a triangle that is all inside.
        let is_uncut =
            |plane: DVec4| self.offsets.len() == 1 && corners.iter().all(|corner| plane.dot(corner.extend(1.0)) > 0.0);
        frame.sides.shows(is_counter_clockwise != self.is_mirrored)
            && self.scene.appearance(triangle) != Appearance::Hidden
            && !self.scene.has_hidden_pieces(triangle)
            && frame.section.is_none_or(is_uncut)
    }
}

/// For values from 0 to 2^22. Adding 1.5 * 2^23 rounds them into the low bits, all four at once, where casts would branch.
/// An exact whole number may come out one less, which `SLACK` has room for.
#[inline(always)]
fn whole_parts(values: Vec4) -> [i32; 4] {
    bytemuck::cast::<_, [i32; 4]>(values - 0.5 + 12_582_912.0).map(|bits| bits & 0x3f_ffff)
}
