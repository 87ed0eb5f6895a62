//! Drawing without a window, and reading the picture back.

use std::sync::Arc;

use super::adapters;
use super::device::Gpu;
use super::job::{CHUNK, Job};
use super::model::gpu_mesh::GpuMesh;
use super::renderer::{Canvas, Extras, FrameBudget, Renderer};
use super::target::{ID_FORMAT, Target};
use crate::Error;
use crate::Result;
use crate::scene::{Picture, Samples, Scene};

const PER_SUBMISSION: FrameBudget = FrameBudget {
    work: 2 * CHUNK,
    ..FrameBudget::ALL
};

/// The GPU renderer without a window.
pub struct Offscreen {
    runner: JobRunner,
    target: Option<Target>,
}

/// Runs a job to its end, and reads the result back.
struct JobRunner {
    renderer: Renderer,
    gpu_mesh: Option<GpuMesh>,
    keeps_mesh: bool,
}

impl Offscreen {
    /// Fails if no adapter can draw. The mesh stays on the GPU between pictures.
    pub fn new() -> Result<Self> {
        Ok(Self::on(adapters::headless()?, true))
    }

    /// For a single picture: the mesh streams through a few megabytes of GPU memory.
    pub(crate) fn streaming() -> Result<Self> {
        Ok(Self::on(adapters::headless_for_one_picture()?, false))
    }

    fn on(gpu: Gpu, keeps_mesh: bool) -> Self {
        Self {
            runner: JobRunner {
                renderer: Renderer::new(gpu),
                gpu_mesh: None,
                keeps_mesh,
            },
            target: None,
        }
    }

    /// The adapter's name.
    pub fn adapter_name(&self) -> String {
        self.runner.renderer.gpu.adapter.get_info().name
    }

    /// Draws a scene and reads it back.
    pub fn render(&mut self, scene: &Scene) -> Result<Picture> {
        let gpu = &self.runner.renderer.gpu;
        let target = Target::reuse(&mut self.target, gpu, scene)?;
        let pixels = self.runner.run(Job::colors(gpu, scene), scene, target)?;
        Ok(Picture::from_rendered(scene.frame.size, pixels, scene.supersampling))
    }

    /// The triangle at each pixel's centre, row by row from the top, or -1 for none.
    pub fn triangle_ids(&mut self, scene: &Scene) -> Result<Vec<i32>> {
        let target = Target::new(&self.runner.renderer.gpu, scene.frame.size, Samples::One, &[ID_FORMAT])?;
        Ok(self
            .runner
            .run(Job::ids(scene), scene, &target)?
            .into_iter()
            .map(i32::from_ne_bytes)
            .collect())
    }
}

impl JobRunner {
    fn run(&mut self, job: Job, scene: &Scene, target: &Target) -> Result<Vec<[u8; 4]>> {
        let gpu = self.renderer.gpu.clone();
        gpu.unless_lost(|| self.draw_and_read(job, scene, target))
            .unwrap_or_else(|| Err(Error::Failed("the GPU device was lost".into())))
    }

    fn draw_and_read(&mut self, mut job: Job, scene: &Scene, target: &Target) -> Result<Vec<[u8; 4]>> {
        self.gpu_mesh
            .take_if(|gpu_mesh| !Arc::ptr_eq(&gpu_mesh.mesh, scene.mesh));
        let gpu_mesh = self.gpu_mesh.get_or_insert_with(|| GpuMesh::new(scene.mesh));
        gpu_mesh.is_drawn_once = !self.keeps_mesh;
        let mut canvas = Canvas {
            scene,
            extras: Extras::default(),
            gpu_mesh,
            target,
        };
        // What is transparent is drawn twice, so its chunks are needed again.
        let streams = !self.keeps_mesh && !scene.mesh.materials.has_transparency();

        let mut previous_submission = None;
        while !job.is_done() {
            let submitted = self.renderer.advance(&mut job, &mut canvas, PER_SUBMISSION);
            if streams {
                canvas.gpu_mesh.release_chunks();
                // One submission is prepared while the one before it is drawn.
                if let Some(earlier) = previous_submission.replace(submitted.index) {
                    self.renderer.gpu.wait(Some(earlier));
                }
            }
        }
        target.read(&self.renderer.gpu)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::Editor;
    use crate::labels::{Label, TriangleId};
    use crate::mesh::Mesh;
    use crate::paint::{Edit, Paint};
    use crate::space::ViewOptions;

    #[test]
    fn shared_vertices_draw_the_same_pixels_and_ids_in_less_memory() {
        let editor = Editor::new(Mesh::rippled_sheet(150), &ViewOptions::default()).unwrap();
        let mut paint: Paint = editor.paint().clone();
        let labels = (0..40_000)
            .step_by(3)
            .map(|id| (TriangleId(id), Label(1 + id as u16 % 4)))
            .collect();
        paint.edit(
            &Edit {
                labels,
                ..Edit::default()
            },
            None,
        );
        let mut hidden = paint.palette().info(Label(2));
        hidden.hidden = true;
        paint.edit(&Edit::defining([(Label(2), hidden)]), None);

        let mut shared = Offscreen::new().unwrap();
        let mut separate = Offscreen::streaming().unwrap();
        let bytes = |offscreen: &Offscreen| offscreen.runner.gpu_mesh.as_ref().unwrap().bytes_per_triangle();
        for (paint, most_bytes) in [(editor.paint(), 20.0), (&paint, 25.0)] {
            let scene = Scene {
                paint,
                ..editor.scene()
            };
            assert!(shared.render(&scene).unwrap() == separate.render(&scene).unwrap());
            let ids = shared.triangle_ids(&scene).unwrap();
            assert!(ids == separate.triangle_ids(&scene).unwrap() && ids.iter().any(|&id| id > 40_000));
            assert!(
                ids.iter()
                    .all(|&id| id < 0 || paint.label(TriangleId(id as u32)) != Label(2))
            );
            assert!(bytes(&shared) < most_bytes, "{}", bytes(&shared));
        }
    }

    #[test]
    fn lines_points_and_edges_are_twice_as_wide_at_scale_2_in_both_renderers() {
        let mut gpu = Offscreen::new().unwrap();
        for (elements, gain) in [("l 1 2", 2.0), ("p 1 2 3", 4.0), ("f 1 2 3", 2.0)] {
            let text = format!("v 0 0 0\nv 1 0 0\nv 0 1 0\n{elements}\n");
            let mesh = crate::formats::load_bytes(text.as_bytes(), "a.obj").unwrap();
            let editor = Editor::new(mesh, &ViewOptions::default()).unwrap();
            let plain = editor.scene();
            let mut ink = |pixels_per_point: f32| {
                let mut scene = plain;
                scene.style.pixels_per_point = pixels_per_point;
                scene.style.edges = true;
                [gpu.render(&scene).unwrap(), crate::raster::render(&scene)].map(|picture| {
                    let mut bare = crate::raster::render(&plain).pixels().to_vec();
                    if editor.mesh().triangle_count() == 0 {
                        bare.fill(picture.pixels()[0]);
                    }
                    picture
                        .pixels()
                        .iter()
                        .zip(bare)
                        .map(|(a, b)| f64::from(a[1].abs_diff(b[1])))
                        .sum::<f64>()
                })
            };
            for (thin, wide) in ink(1.0).into_iter().zip(ink(2.0)) {
                assert!((wide / thin / gain - 1.0).abs() < 0.3, "{elements}: {thin} and {wide}");
            }
        }
    }
}
