use std::path::PathBuf;

use glam::DVec3;

use super::model::ModelArguments;
use super::terminal;
use crate::app::read_shader;
use crate::editor::Editor;
use crate::error::require;
use crate::formats::label_files::write_npy;
use crate::gpu::{Offscreen, check_shader};
use crate::io::atomic;
use crate::scene::Picture;
use crate::{Error, Result, raster};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Renderer {
    Gpu,
    Cpu,
}

struct Drawn {
    picture: Picture,
    ids: Option<Vec<i32>>,
}

#[derive(clap::Args)]
#[group(id = "render")]
pub struct Arguments {
    /// The PNG to write. With --lesson, a folder, or a PNG's name to which each step's number is added
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    /// Which renderer draws [default: gpu, or cpu if no adapter can draw it]
    #[arg(long)]
    renderer: Option<Renderer>,
    /// Also write the triangle at each pixel's centre as int32, -1 for background
    #[arg(long, value_name = "OUT.npy")]
    triangle_ids: Option<PathBuf>,
    /// Shade N by N points in each pixel and average them
    #[arg(long, value_name = "N", default_value_t = 1, allow_hyphen_values = true)]
    supersample: u32,
    /// Draw with the vertex or fragment function in this file
    #[arg(long, value_name = "FILE.wgsl", value_hint = clap::ValueHint::FilePath)]
    shader: Option<PathBuf>,
    /// Write each step of this lesson as a slide, by its name or its file
    #[arg(long, value_name = "NAME", conflicts_with_all = ["model", "paint", "renderer", "triangle_ids", "shader", "supersample"])]
    lesson: Option<PathBuf>,
    #[command(flatten)]
    model: ModelArguments,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        if let Some(lesson) = self.lesson {
            return super::slides::write(lesson, &self.output, self.model.view);
        }
        if let Some(folder) = self.model.model.as_deref().filter(|path| path.is_dir()) {
            let is_plain = self.triangle_ids.is_none()
                && self.shader.is_none()
                && self.renderer != Some(Renderer::Gpu)
                && self.supersample == 1;
            require!(
                is_plain,
                "a folder's contact sheet is drawn by the CPU renderer, without ids, a shader or supersampling"
            );
            return super::contact_sheet::write(folder, &self.output, &self.model);
        }
        require!(
            Some(&self.output) != self.triangle_ids.as_ref(),
            "the picture and the triangle ids need different files"
        );
        let wants_gpu = self.renderer != Some(Renderer::Cpu);
        require!(
            wants_gpu || self.shader.is_none(),
            "only the GPU renderer can run a --shader"
        );
        if wants_gpu {
            super::driver::prepare_environment();
        }
        let shader = self
            .shader
            .as_deref()
            .map(|path| read_shader(path, check_shader))
            .transpose()?;
        // The driver starts while the model loads.
        let (editor, gpu) = std::thread::scope(|scope| {
            let starting = wants_gpu.then(|| scope.spawn(Offscreen::streaming));
            let crashed = |_| Err(Error::Failed("the GPU driver crashed; update it".into()));
            let editor = self.model.open().inspect(|editor| editor.mesh().prepare_to_draw());
            (editor, starting.map(|thread| thread.join().unwrap_or_else(crashed)))
        });
        let editor = editor?;
        std::iter::once(&self.output)
            .chain(&self.triangle_ids)
            .try_for_each(|path| editor.guard_export(path, false))?;
        if self.model.view.view_options().eye.is_none() {
            warn_of_strays(&editor);
        }
        let scene = shader
            .as_ref()
            .map_or(editor.scene(), |shader| editor.scene().with_shader(shader, 0.0));
        let enlarged = scene.supersampled(self.supersample)?;
        let draw_with = |mut gpu: Offscreen| -> Result<Drawn> {
            let picture = gpu.render(&enlarged)?;
            Ok(Drawn {
                picture,
                ids: self
                    .triangle_ids
                    .is_some()
                    .then(|| gpu.triangle_ids(&scene))
                    .transpose()?,
            })
        };
        // The first adapter may not have been tested.
        let draw_or_try_next = |first: Result<Offscreen>| draw_with(first?).or_else(|_| draw_with(Offscreen::new()?));
        let by_gpu = match gpu.map(draw_or_try_next).transpose() {
            Ok(drawn) => drawn,
            Err(error) if shader.is_some() => return Err(error),
            Err(error) if self.renderer.is_none() => {
                terminal::tell("note", &format_args!("{error}. The CPU renderer draws instead"));
                None
            }
            Err(error) => return Err(Error::Failed(format!("{error}, or use --renderer cpu"))),
        };
        let Drawn { picture, ids } = by_gpu.unwrap_or_else(|| Drawn {
            picture: raster::render(&enlarged),
            ids: self.triangle_ids.is_some().then(|| raster::triangle_ids(&scene)),
        });
        picture.save_png(&self.output)?;
        if let Some((path, ids)) = self.triangle_ids.as_ref().zip(ids) {
            let shape = [scene.frame.size.height as usize, scene.frame.size.width as usize];
            atomic::write(path, |out| write_npy(out, &shape, ids.into_iter()))?;
        }
        Ok(())
    }
}

/// The default view takes in every triangle, so one far away shrinks the rest to a dot.
fn warn_of_strays(editor: &Editor) {
    let Some(bulk) = editor.mesh().bulk() else { return };
    let bounds = bulk.bounds.transformed(editor.view().frame().world_from_object);
    let [target, eye] = [DVec3::ZERO, DVec3::new(1.5, 1.2, 2.0)]
        .map(|offset| bounds.center() + offset * bounds.radius())
        .map(|point| point.as_vec3().to_array().map(|part| part.to_string()).join(","));
    let text = format!(
        "{}, so the picture shows the bulk very small. Triangle {} is astray. To frame the bulk, add --target={target} --eye={eye}",
        bulk.describe_strays(),
        bulk.first_stray
    );
    terminal::tell("warning", &text);
}
