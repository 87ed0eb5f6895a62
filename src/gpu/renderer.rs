//! Draws a scene in as many instalments as the caller likes, so that a huge mesh never holds up the window.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use super::chunk::{CHUNK, Chunk};
use super::pipelines::{MeshVariant, Pass, Pipelines, StrokeKind};
use super::surfaces::Surfaces;
use super::uniform::FrameUniform;
use super::{Gpu, Strokes, Target};
use crate::mesh::{BLOCK, Mesh};
use crate::raster::{POINT_PIXELS, Scene};

/// One mesh's copy on the GPU, filled in as its parts are first drawn.
pub(crate) struct Mirror {
    pub mesh: Arc<Mesh>,
    chunks: Vec<Option<Chunk>>,
    surfaces: Surfaces,
    lines_and_points: Option<[Strokes; 2]>,
}

impl Mirror {
    pub fn new(mesh: &Arc<Mesh>) -> Self {
        let chunks = (0..mesh.triangle_count().div_ceil(CHUNK)).map(|_| None).collect();
        Self { mesh: mesh.clone(), chunks, surfaces: Surfaces::default(), lines_and_points: None }
    }

    pub(super) fn release_chunks(&mut self) {
        self.chunks.fill_with(|| None);
    }
}

/// What the window draws besides the model.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extras<'a> {
    /// Lines in NDC, under everything.
    pub backdrop: Option<&'a Strokes>,
    /// Lines on the surface.
    pub marks: Option<&'a Strokes>,
}

enum Step {
    /// Within one chunk.
    Triangles(Pass, Range<usize>),
    Strokes,
}

/// What is left to draw of one picture.
pub(crate) struct Job {
    steps: VecDeque<Step>,
    /// Until the first instalment.
    clear: Option<wgpu::Color>,
    /// Resolve after every instalment, so that the picture can be watched as it fills.
    pub is_watched: bool,
}

impl Job {
    pub fn colors(scene: &Scene) -> Self {
        let [r, g, b, a] = scene.style.clear_color().as_dvec4().to_array();
        let mut job = Self::visible_blocks(scene, Pass::Solid, Some(wgpu::Color { r, g, b, a }), |_| true);
        job.steps.push_back(Step::Strokes);
        for range in scene.blended_ranges() {
            let passes = [(Pass::BlendedBacks, false), (Pass::BlendedFronts, true)];
            passes
                .into_iter()
                .filter(|&(_, front)| scene.frame.sides.shows(front))
                .for_each(|(pass, _)| job.add(pass, range.clone()));
        }
        job
    }

    /// Recolours some blocks of a finished picture. Nothing may be transparent, newly hidden or newly shown.
    pub fn repaint(scene: &Scene, has_changed: impl Fn(usize) -> bool) -> Self {
        Self::visible_blocks(scene, Pass::Repaint, None, has_changed)
    }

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
        let mut job = Self { steps: VecDeque::new(), clear, is_watched: false };
        for (block, bounds) in scene.mesh.block_bounds.iter().enumerate() {
            if is_wanted(block) && bounds.is_some_and(|bounds| bounds.reaches(&planes)) {
                job.add(pass, block * BLOCK..((block + 1) * BLOCK).min(scene.mesh.triangle_count()));
            }
        }
        job
    }

    fn add(&mut self, pass: Pass, mut triangles: Range<usize>) {
        while !triangles.is_empty() {
            let end = triangles.end.min((triangles.start / CHUNK + 1) * CHUNK);
            match self.steps.back_mut() {
                Some(Step::Triangles(same, last))
                    if *same == pass && last.end == triangles.start && last.end % CHUNK != 0 =>
                {
                    last.end = end
                }
                _ => self.steps.push_back(Step::Triangles(pass, triangles.start..end)),
            }
            triangles.start = end;
        }
    }

    pub fn triangles_left(&self) -> usize {
        self.steps.iter().map(|step| if let Step::Triangles(_, range) = step { range.len() } else { 0 }).sum()
    }

    pub fn triangles_to_upload(&self, mirror: &Mirror) -> usize {
        let missing = |step: &Step| match step {
            Step::Triangles(_, range) if mirror.chunks[range.start / CHUNK].is_none() => range.len(),
            _ => 0,
        };
        self.steps.iter().map(missing).sum()
    }

    pub fn is_done(&self) -> bool {
        self.steps.is_empty() && self.clear.is_none()
    }
}

pub(crate) struct Renderer {
    pub gpu: Gpu,
    pub(super) pipelines: Pipelines,
    uniform: wgpu::Buffer,
    frame_group: wgpu::BindGroup,
}

impl Renderer {
    pub fn new(gpu: Gpu) -> Self {
        let pipelines = Pipelines::new(&gpu);
        let uniform =
            gpu.buffer(wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST, &[0u8; size_of::<FrameUniform>()]);
        let entries = &[wgpu::BindGroupEntry { binding: 0, resource: uniform.as_entire_binding() }];
        let frame_group = gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipelines.frame_layout,
            entries,
        });
        Self { gpu, pipelines, uniform, frame_group }
    }

    /// Submits about `triangle_budget` triangles more.
    pub fn advance(
        &mut self,
        job: &mut Job,
        (scene, extras): (&Scene, Extras),
        mirror: &mut Mirror,
        target: &Target,
        triangle_budget: usize,
    ) -> wgpu::SubmissionIndex {
        let (mut steps, mut spent) = (Vec::new(), 0);
        while let Some(step) = job.steps.pop_front_if(|step| spent < triangle_budget || matches!(step, Step::Strokes)) {
            spent += if let Step::Triangles(_, range) = &step { range.len() } else { 0 };
            steps.push(step);
        }
        self.gpu.queue.write_buffer(&self.uniform, 0, bytemuck::bytes_of(&FrameUniform::new(scene)));
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let clear = job.clear.take();
        let mut pass = target.begin(&mut encoder, clear, job.is_watched || job.steps.is_empty());
        let (corner, extent) = (scene.frame.viewport.corner().as_vec2(), scene.frame.viewport.extent().as_vec2());
        let viewport = scene.frame.viewport;
        pass.set_viewport(corner.x, corner.y, extent.x, extent.y, 0.0, 1.0);
        pass.set_scissor_rect(viewport.x, viewport.y, viewport.width, viewport.height);
        pass.set_bind_group(0, &self.frame_group, &[]);
        self.draw_strokes(&mut pass, target, extras.backdrop.filter(|_| clear.is_some()), StrokeKind::Backdrop, 1);
        for step in steps {
            match step {
                Step::Triangles(kind, range) => {
                    let mut variant = MeshVariant::new(scene, kind);
                    variant.biased = kind != Pass::Ids
                        && (extras.marks.is_some() || scene.mesh.line_count() + scene.mesh.point_count() > 0);
                    self.draw_triangles(&mut pass, scene, mirror, variant, range);
                }
                Step::Strokes => {
                    let (gpu, mesh) = (&self.gpu, scene.mesh);
                    let upload = || {
                        [
                            Strokes::of_model(gpu, mesh, &mesh.data.lines),
                            Strokes::of_model(gpu, mesh, &mesh.data.points),
                        ]
                    };
                    let [lines, points] = mirror.lines_and_points.get_or_insert_with(upload);
                    self.draw_strokes(&mut pass, target, Some(lines), StrokeKind::Lines, scene.supersampling);
                    self.draw_strokes(
                        &mut pass,
                        target,
                        Some(points),
                        StrokeKind::Points,
                        POINT_PIXELS * scene.supersampling,
                    );
                    self.draw_strokes(&mut pass, target, extras.marks, StrokeKind::Lines, 2);
                }
            }
        }
        drop(pass);
        self.gpu.queue.submit([encoder.finish()])
    }

    fn draw_triangles(
        &mut self,
        pass: &mut wgpu::RenderPass,
        scene: &Scene,
        mirror: &mut Mirror,
        variant: MeshVariant,
        range: Range<usize>,
    ) {
        let index = range.start / CHUNK;
        let chunk = mirror.chunks[index].get_or_insert_with(|| Chunk::new(&self.gpu, scene.mesh, index));
        chunk.refresh(&self.gpu, scene);
        let first_batch = chunk.batches.partition_point(|batch| batch.triangles.end <= range.start);
        for batch in chunk.batches[first_batch..].iter().take_while(|batch| batch.triangles.start < range.end) {
            let variant = chunk.bind(pass, scene.mesh, batch, variant);
            pass.set_pipeline(self.pipelines.mesh(&self.gpu, variant));
            pass.set_bind_group(1, mirror.surfaces.group(&self.gpu, &self.pipelines, scene.mesh, batch.material), &[]);
            let corner = |triangle: usize| 3 * (triangle - chunk.triangles.start) as u32;
            // The instance number tells the shader where the chunk starts.
            let first = chunk.triangles.start as u32;
            pass.draw(
                corner(batch.triangles.start.max(range.start))..corner(batch.triangles.end.min(range.end)),
                first..first + 1,
            );
        }
    }

    fn draw_strokes(
        &mut self,
        pass: &mut wgpu::RenderPass,
        target: &Target,
        strokes: Option<&Strokes>,
        kind: StrokeKind,
        width_pixels: u32,
    ) {
        if let Some(strokes) = strokes.filter(|strokes| !strokes.is_empty()) {
            pass.set_pipeline(self.pipelines.strokes(&self.gpu, kind, target.samples));
            strokes.draw(pass, width_pixels);
        }
    }
}
