//! What is left to draw of one picture.

use std::collections::VecDeque;
use std::ops::Range;

use super::Gpu;
use super::culling::Culler;
use super::model::chunk::CHUNK;
use super::pipelines::cache::PrimitiveKind;
use super::pipelines::variant::Pass;
use crate::mesh::{BLOCK, TriangleId};
use crate::scene::Scene;

const CULL_FROM_TRIANGLES: usize = 100_000;
/// More would find more hidden triangles, but leave the first picture empty for longer.
const CHUNKS_CULLED_TOGETHER: usize = 40;
/// Culling or uploading this many triangles takes about as long as drawing one.
const CULLED_PER_DRAWN: usize = 8;

/// Ranges stay within one chunk.
pub(super) enum Step {
    Cull(Range<usize>),
    /// The whole range, or only the triangles listed.
    Triangles(Pass, Range<usize>, Option<Vec<TriangleId>>),
    /// One chunk of the model's lines or points, with its cost.
    Primitives(PrimitiveKind, Range<usize>, usize),
    Marks,
}

impl Step {
    /// Its cost without the uploading, which is done only once.
    pub fn recurring_cost(&self) -> usize {
        if let Self::Triangles(_, _, Some(listed)) = self { listed.len() } else { self.cost() }
    }

    pub fn cost(&self) -> usize {
        match self {
            Self::Cull(range) | Self::Triangles(Pass::Repaint, range, None) => range.len() / CULLED_PER_DRAWN,
            Self::Triangles(_, range, Some(listed)) => range.len() / CULLED_PER_DRAWN + listed.len(),
            Self::Triangles(_, range, None) => range.len(),
            Self::Primitives(.., cost) => *cost,
            Self::Marks => 0,
        }
    }
}

/// Work is counted in triangles drawn.
pub(crate) struct Job {
    steps: VecDeque<Step>,
    /// Made when the first step needs it, because a moving view drops most jobs unstarted.
    culler: Option<Culler>,
    /// Until the first submission.
    pub(super) clear: Option<wgpu::Color>,
    /// Resolve after the next submission, so that the picture can be watched as it fills.
    pub is_watched: bool,
    /// Something has been drawn since the last resolve.
    pub(super) is_unresolved: bool,
}

impl Job {
    pub fn colors(gpu: &Gpu, scene: &Scene) -> Self {
        let [r, g, b, a] = scene.style.clear_color().as_dvec4().to_array();
        let mut job = Self::visible_blocks(scene, Pass::Solid, Some(wgpu::Color { r, g, b, a }), |_| true);
        // A user's shader may move triangles or discard parts of them.
        let is_solid = !scene.mesh.has_transparency() && scene.shader.is_none();
        if job.work_left() >= CULL_FROM_TRIANGLES && is_solid && gpu.is_llvmpipe() {
            let ranges: Vec<_> = job.ranges().collect();
            job.steps.clear();
            for group in ranges.chunks(CHUNKS_CULLED_TOGETHER) {
                job.steps.extend(group.iter().cloned().map(Step::Cull));
                job.steps.extend(group.iter().map(|range| Step::Triangles(Pass::Solid, range.clone(), None)));
            }
        }
        let kinds = [
            (PrimitiveKind::Lines, scene.mesh.line_count(), scene.whole_pixels(1).pow(2)),
            (PrimitiveKind::Points, scene.mesh.point_count(), scene.point_pixels().pow(2)),
        ];
        for (kind, count, copies) in kinds {
            let ranges = (0..count).step_by(CHUNK).map(|first| first..count.min(first + CHUNK));
            job.steps.extend(ranges.map(|range| Step::Primitives(kind, range.clone(), range.len() * copies as usize)));
        }
        job.steps.push_back(Step::Marks);
        for range in scene.blended_ranges() {
            let passes = [(Pass::BlendedBacks, false), (Pass::BlendedFronts, true)];
            for (pass, _) in passes.into_iter().filter(|&(_, front)| scene.frame.sides.shows(front)) {
                job.add(pass, range.clone());
            }
        }
        job
    }

    /// Recolours some blocks of a finished picture. Nothing may be transparent, newly hidden or newly shown.
    pub fn repaint(scene: &Scene, has_changed: impl Fn(usize) -> bool) -> Self {
        Self::visible_blocks(scene, Pass::Repaint, None, has_changed)
    }

    /// Never culled, so that the ids are the GPU's own answer.
    pub(super) fn ids(scene: &Scene) -> Self {
        Self::visible_blocks(scene, Pass::Ids, Some(wgpu::Color { r: -1.0, ..wgpu::Color::BLACK }), |_| true)
    }

    fn visible_blocks(
        scene: &Scene,
        pass: Pass,
        clear: Option<wgpu::Color>,
        is_wanted: impl Fn(usize) -> bool,
    ) -> Self {
        let planes: Vec<_> = scene.frame.planes().into_iter().map(|(_, plane)| plane).collect();
        let mut job = Self { steps: VecDeque::new(), culler: None, clear, is_watched: false, is_unresolved: false };
        for (block, bounds) in scene.mesh.block_bounds.iter().enumerate() {
            if is_wanted(block) && bounds.is_some_and(|bounds| scene.has_vertex_function() || bounds.reaches(&planes)) {
                job.add(pass, block * BLOCK..((block + 1) * BLOCK).min(scene.mesh.triangle_count()));
            }
        }
        job
    }

    fn add(&mut self, pass: Pass, mut triangles: Range<usize>) {
        while !triangles.is_empty() {
            let end = triangles.end.min((triangles.start / CHUNK + 1) * CHUNK);
            match self.steps.back_mut() {
                Some(Step::Triangles(same, last, _))
                    if *same == pass && last.end == triangles.start && last.end % CHUNK != 0 =>
                {
                    last.end = end
                }
                _ => self.steps.push_back(Step::Triangles(pass, triangles.start..end, None)),
            }
            triangles.start = end;
        }
    }

    /// Takes the first step off, and does it if it is one of culling. Without time, it takes only one that is free.
    pub(super) fn next_step(&mut self, scene: &Scene, has_time: bool) -> Option<Step> {
        let mut step = self.steps.pop_front_if(|step| has_time || matches!(step, Step::Marks))?;
        match &mut step {
            Step::Cull(range) => self.culler.get_or_insert_with(|| Culler::new(scene)).cull(scene, range),
            Step::Triangles(_, range, listed) => *listed = self.culler.as_mut().map(|culler| culler.survivors(range)),
            Step::Primitives(..) | Step::Marks => {}
        }
        Some(step)
    }

    fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        self.steps
            .iter()
            .filter_map(|step| if let Step::Triangles(_, range, _) = step { Some(range.clone()) } else { None })
    }

    pub fn is_repaint(&self) -> bool {
        matches!(self.steps.front(), Some(Step::Triangles(Pass::Repaint, ..)))
    }

    /// At most, unless it is a repaint.
    pub fn work_left(&self) -> usize {
        self.steps.iter().map(Step::cost).sum()
    }

    pub(super) fn has_steps(&self) -> bool {
        !self.steps.is_empty()
    }

    pub fn is_done(&self) -> bool {
        !self.has_steps() && self.clear.is_none() && !self.is_unresolved
    }
}
