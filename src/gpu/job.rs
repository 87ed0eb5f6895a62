//! What is left to draw of one picture.

use std::collections::VecDeque;
use std::ops::Range;

use rayon::prelude::*;

use super::culling::Culler;
use super::device::Gpu;
use super::pipelines::variant::Pass;
use super::target::PassPlan;
use crate::labels::{ElementId, TriangleId};
use crate::mesh::BLOCK;
use crate::scene::{PointBuffer, Scene};

/// The triangles, lines or points that share one set of buffers. Twin: `CHUNK_TRIANGLES` in `shaders/pieces.wgsl`.
pub const CHUNK: usize = 8 * BLOCK;

const CULL_FROM_TRIANGLES: usize = 100_000;
/// More would find more hidden triangles, but leave the first picture empty for longer.
const CHUNKS_CULLED_TOGETHER: usize = 40;
/// Culling or uploading this many triangles takes about as long as drawing one.
const CULLED_PER_DRAWN: usize = 8;
const CULLED_POINTS_PER_DRAWN: usize = 16;
/// In a picture of ids, the id of no triangle.
const NO_TRIANGLE: wgpu::Color = wgpu::Color {
    r: -1.0,
    ..wgpu::Color::BLACK
};

/// Ranges stay within one chunk.
pub enum Step {
    /// Work for the CPU, before the same triangles are drawn.
    Cull(Range<usize>),
    Triangles(TriangleStep),
    Lines(LineStep),
    /// Work for the CPU: finding which points of these blocks are in front.
    CullPoints(Range<usize>),
    /// Stands for the steps that draw those, until all blocks have been culled.
    SurvivingPoints,
    Points(PointStep),
    /// The window's lines on the surface.
    Marks,
}

pub struct TriangleStep {
    pub pass: Pass,
    pub range: Range<usize>,
    /// If only some of the range are drawn: those that survived culling, or whose paint has changed. In order.
    pub listed: Option<Vec<TriangleId>>,
}

/// Some of the model's own lines.
pub struct LineStep {
    pub range: Range<usize>,
    pub width_pixels: u32,
}

pub struct PointStep {
    pub points: Points,
    pub are_squares: bool,
    pub draws_ids: bool,
    /// Set once they are on the GPU.
    pub group: Option<wgpu::BindGroup>,
}

pub enum Points {
    Chunk(Range<usize>),
    Listed(Vec<ElementId>),
}

impl Points {
    pub fn len(&self) -> usize {
        match self {
            Self::Chunk(range) => range.len(),
            Self::Listed(list) => list.len(),
        }
    }
}

impl TriangleStep {
    pub fn chunk(&self) -> usize {
        self.range.start / CHUNK
    }

    pub fn draws_nothing(&self) -> bool {
        self.listed.as_ref().is_some_and(Vec::is_empty)
    }

    fn cost(&self) -> usize {
        let preparing = self.range.len() / CULLED_PER_DRAWN;
        match &self.listed {
            Some(listed) => preparing + listed.len(),
            None if self.pass == Pass::Repaint => preparing,
            None => self.range.len(),
        }
    }
}

impl Step {
    fn all_of(pass: Pass, range: Range<usize>) -> Self {
        Self::Triangles(TriangleStep {
            pass,
            range,
            listed: None,
        })
    }

    /// In triangles drawn.
    pub fn cost(&self) -> usize {
        match self {
            Self::Cull(range) => range.len() / CULLED_PER_DRAWN,
            Self::Triangles(step) => step.cost(),
            // A wide line is drawn once for each pixel of a square.
            Self::Lines(step) => step.range.len() * step.width_pixels.pow(2) as usize,
            Self::CullPoints(blocks) => blocks.len() * BLOCK / CULLED_POINTS_PER_DRAWN,
            // At a guess, a third of a screen.
            Self::SurvivingPoints => 400_000,
            Self::Points(step) if step.are_squares => 2 * step.points.len(),
            Self::Points(step) => step.points.len(),
            Self::Marks => 0,
        }
    }

    /// Its cost without the uploading, which is done only once.
    pub fn recurring_cost(&self) -> usize {
        match self {
            Self::Triangles(TriangleStep {
                listed: Some(listed), ..
            }) => listed.len(),
            Self::SurvivingPoints => 0,
            _ => self.cost(),
        }
    }
}

pub(crate) struct Job {
    steps: VecDeque<Step>,
    /// Made when the first step needs it, because a moving view drops most jobs unstarted.
    culler: Option<Culler>,
    point_buffer: Option<PointBuffer>,
    /// The colour that the first pass begins with.
    clear: Option<wgpu::Color>,
    /// Something has been drawn since the last resolve.
    is_unresolved: bool,
    /// Resolve after the next submission, so that the picture can be watched as it fills.
    pub is_watched: bool,
    /// A later [`Job::repaint`] may draw over the finished picture, and so needs its depth and its samples.
    pub may_be_repainted: bool,
}

impl Job {
    /// The whole picture.
    pub fn colors(gpu: &Gpu, scene: &Scene) -> Self {
        let [r, g, b, a] = scene.style.clear_color().as_dvec4().to_array();
        let mut job = Self::new(Some(wgpu::Color { r, g, b, a }));
        job.add_blocks_in_view(scene, Pass::Solid, |_| true);

        // A user's shader may move triangles or discard parts of them.
        let is_solid = !scene.mesh.materials.has_transparency() && scene.shader.is_none();
        if is_solid && gpu.is_llvmpipe() && job.work_left() >= CULL_FROM_TRIANGLES {
            job.cull_before_drawing();
        }

        job.add_lines(scene);
        job.add_points_in_view(gpu, scene, |_| true);
        job.steps.push_back(Step::Marks);

        // What is transparent comes last, from back to front, because it is blended with what is behind it.
        for range in scene.blended_ranges() {
            for (pass, is_front) in [(Pass::BlendedBacks, false), (Pass::BlendedFronts, true)] {
                if scene.frame.sides.shows(is_front) {
                    job.add_triangles(pass, range.clone());
                }
            }
        }
        job
    }

    /// Recolours some blocks of a finished picture. Nothing may be transparent, newly hidden or newly shown.
    pub fn repaint(gpu: &Gpu, scene: &Scene, has_changed: impl Fn(usize) -> bool) -> Self {
        let mut job = Self::new(None);
        if scene.mesh.is_cloud() {
            job.add_points_in_view(gpu, scene, &has_changed);
        }
        job.add_blocks_in_view(scene, Pass::Repaint, has_changed);
        job.may_be_repainted = true;
        job
    }

    /// Never culled, so that the ids are the GPU's own answer.
    pub(super) fn ids(scene: &Scene) -> Self {
        let mut job = Self::new(Some(NO_TRIANGLE));
        job.add_blocks_in_view(scene, Pass::Ids, |_| true);
        if scene.mesh.is_cloud() {
            job.add_point_chunks(scene, scene.point_blocks_in_view(), true);
        }
        job
    }

    fn new(clear: Option<wgpu::Color>) -> Self {
        Self {
            steps: VecDeque::new(),
            culler: None,
            point_buffer: None,
            clear,
            is_unresolved: false,
            is_watched: false,
            may_be_repainted: false,
        }
    }

    /// Frustum culling, by the box around each block.
    fn add_blocks_in_view(&mut self, scene: &Scene, pass: Pass, is_wanted: impl Fn(usize) -> bool) {
        let planes: Vec<_> = scene.frame.planes().into_iter().map(|(_, plane)| plane).collect();
        for (block, bounds) in scene.mesh.extents.of_blocks.iter().enumerate() {
            let Some(bounds) = bounds else { continue };
            // A user's vertex function may move any triangle into view.
            if is_wanted(block) && (scene.has_vertex_function() || bounds.reaches(&planes)) {
                let end = ((block + 1) * BLOCK).min(scene.mesh.triangle_count());
                self.add_triangles(pass, block * BLOCK..end);
            }
        }
    }

    fn add_triangles(&mut self, pass: Pass, triangles: Range<usize>) {
        let mut start = triangles.start;
        while start < triangles.end {
            let end_of_chunk = (start / CHUNK + 1) * CHUNK;
            let end = triangles.end.min(end_of_chunk);
            // Neighbours in one chunk share a step, and so a draw call.
            if let Some(Step::Triangles(last)) = self.steps.back_mut()
                && last.pass == pass
                && last.range.end == start
                && last.chunk() == start / CHUNK
            {
                last.range.end = end;
            } else {
                self.steps.push_back(Step::all_of(pass, start..end));
            }
            start = end;
        }
    }

    fn add_lines(&mut self, scene: &Scene) {
        let count = scene.mesh.line_count();
        for first in (0..count).step_by(CHUNK) {
            let range = first..count.min(first + CHUNK);
            self.steps.push_back(Step::Lines(LineStep {
                range,
                width_pixels: scene.whole_pixels(1),
            }));
        }
    }

    fn add_points_in_view(&mut self, gpu: &Gpu, scene: &Scene, is_wanted: impl Fn(usize) -> bool) {
        if !scene.mesh.is_cloud() {
            return self.add_point_chunks(scene, 0..scene.mesh.point_count().div_ceil(BLOCK), false);
        }
        let in_view: Vec<usize> = scene.point_blocks_in_view().collect();
        let wanted = || in_view.iter().copied().filter(|&block| is_wanted(block));
        let culling_cost = in_view.len() * BLOCK / CULLED_POINTS_PER_DRAWN + CULL_FROM_TRIANGLES;
        if !gpu.is_llvmpipe() || wanted().count() * BLOCK < culling_cost {
            return self.add_point_chunks(scene, wanted(), false);
        }
        // llvmpipe takes far longer over a point than we do, and most points of a large cloud lie behind others.
        for run in in_view.chunk_by(|a, b| a + 1 == *b).flat_map(|run| run.chunks(32)) {
            self.steps.push_back(Step::CullPoints(run[0]..run[0] + run.len()));
        }
        self.steps.push_back(Step::SurvivingPoints);
    }

    /// The whole chunk of each of these blocks, which come in order.
    fn add_point_chunks(&mut self, scene: &Scene, blocks: impl Iterator<Item = usize>, draws_ids: bool) {
        let are_squares = scene.splatter().largest_side_in(scene.mesh.extents.of_all_drawn) > 1;
        let mut firsts: Vec<usize> = blocks.map(|block| block * BLOCK / CHUNK * CHUNK).collect();
        firsts.dedup();
        for first in firsts {
            let points = Points::Chunk(first..scene.mesh.point_count().min(first + CHUNK));
            self.steps.push_back(Step::Points(PointStep {
                points,
                are_squares,
                draws_ids,
                group: None,
            }));
        }
    }

    /// They come next.
    fn add_surviving_points(&mut self, scene: &Scene) {
        let Some(buffer) = self.point_buffer.take() else { return };
        let mut survivors: Vec<ElementId> = buffer.points().flatten_iter().collect();
        survivors.par_sort_unstable();
        survivors.dedup();
        let splatter = scene.splatter();
        let is_square = |point: &ElementId| {
            splatter
                .splat(scene.mesh.position(point.0))
                .is_some_and(|splat| splat.side > 1)
        };
        let (squares, pixels): (Vec<_>, Vec<_>) = survivors.into_par_iter().partition(is_square);
        for (list, are_squares) in [(pixels, false), (squares, true)] {
            for chunk in list.chunks(CHUNK).rev() {
                let points = Points::Listed(chunk.to_vec());
                self.steps.push_front(Step::Points(PointStep {
                    points,
                    are_squares,
                    draws_ids: false,
                    group: None,
                }));
            }
        }
    }

    fn cull_before_drawing(&mut self) {
        let mut ranges = Vec::new();
        for step in self.steps.drain(..) {
            if let Step::Triangles(triangles) = step {
                ranges.push(triangles.range);
            }
        }
        for group in ranges.chunks(CHUNKS_CULLED_TOGETHER) {
            self.steps.extend(group.iter().cloned().map(Step::Cull));
            self.steps
                .extend(group.iter().map(|range| Step::all_of(Pass::Solid, range.clone())));
        }
    }

    /// Takes the first step off, and does it if it is one of culling. Without time, it takes only one that is free.
    pub(super) fn next_step(&mut self, scene: &Scene, has_time: bool) -> Option<Step> {
        let mut step = self
            .steps
            .pop_front_if(|step| has_time || matches!(step, Step::Marks))?;
        match &mut step {
            Step::Cull(range) => self.culler.get_or_insert_with(|| Culler::new(scene)).cull(scene, range),
            Step::Triangles(triangles) => {
                triangles.listed = self.culler.as_mut().map(|culler| culler.survivors(&triangles.range));
            }
            Step::CullPoints(blocks) => self
                .point_buffer
                .get_or_insert_with(|| PointBuffer::new(scene))
                .draw(scene, blocks.clone()),
            Step::SurvivingPoints => self.add_surviving_points(scene),
            Step::Lines(_) | Step::Points(_) | Step::Marks => {}
        }
        Some(step)
    }

    /// For the steps that have just been taken off.
    pub(super) fn plan_pass(&mut self, has_time_to_resolve: bool) -> PassPlan {
        let finishes = self.steps.is_empty() && (has_time_to_resolve || self.is_watched);
        let resolves = finishes || self.is_watched;
        self.is_unresolved = !resolves;
        PassPlan {
            clear: self.clear.take(),
            resolves,
            is_continued: !finishes || self.may_be_repainted,
        }
    }

    pub fn is_repaint(&self) -> bool {
        matches!(self.steps.front(), Some(Step::Triangles(step)) if step.pass == Pass::Repaint)
    }

    /// In triangles drawn. It is an upper bound, except for a repaint.
    pub fn work_left(&self) -> usize {
        self.steps.iter().map(Step::cost).sum()
    }

    pub fn is_done(&self) -> bool {
        self.steps.is_empty() && self.clear.is_none() && !self.is_unresolved
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn job_of_two_steps() -> Job {
        let mut job = Job::new(Some(wgpu::Color::BLACK));
        job.add_triangles(Pass::Solid, 0..CHUNK / 2);
        job.add_triangles(Pass::Solid, CHUNK / 2..CHUNK + 1);
        assert_eq!(job.steps.iter().map(Step::cost).collect::<Vec<_>>(), [CHUNK, 1]);
        job
    }

    #[test]
    fn samples_are_kept_between_passes_and_discarded_after_the_last() {
        let mut job = job_of_two_steps();
        job.steps.pop_front();
        let first = job.plan_pass(true);
        assert!(first.clear.is_some() && first.is_continued && !first.resolves);

        job.steps.pop_front();
        let without_time = job.plan_pass(false);
        assert!(without_time.is_continued && !without_time.resolves && !job.is_done());

        let last = job.plan_pass(true);
        assert!(last.clear.is_none() && !last.is_continued && last.resolves && job.is_done());
    }

    #[test]
    fn samples_are_kept_for_a_repaint() {
        let mut job = job_of_two_steps();
        job.may_be_repainted = true;
        job.steps.clear();
        assert!(job.plan_pass(true).is_continued && job.is_done());
    }
}
