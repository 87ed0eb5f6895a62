//! What the passes share that cover the whole picture with one triangle.

use super::Gpu;
use super::pipelines::programs::{COVER, Program};

impl Gpu {
    /// The program has one fragment function, from which the pipeline's layout is taken.
    pub fn screen_pipeline(&self, program: &Program, constants: &[(&str, f64)]) -> wgpu::RenderPipeline {
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(program.name),
            layout: None,
            vertex: wgpu::VertexState {
                module: &COVER.compile(self),
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            fragment: Some(wgpu::FragmentState {
                module: &program.compile(self),
                entry_point: None,
                compilation_options: wgpu::PipelineCompilationOptions {
                    constants,
                    ..Default::default()
                },
                targets: &[Some(self.color_format.into())],
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}

/// With one sample and no depth.
pub fn begin_plain_pass(
    label: &str,
    encoder: &mut wgpu::CommandEncoder,
    view: &wgpu::TextureView,
    load: wgpu::LoadOp<wgpu::Color>,
) -> wgpu::RenderPass<'static> {
    let ops = wgpu::Operations {
        load,
        store: wgpu::StoreOp::Store,
    };
    let color_attachments = &[Some(wgpu::RenderPassColorAttachment {
        view,
        depth_slice: None,
        resolve_target: None,
        ops,
    })];
    let descriptor = wgpu::RenderPassDescriptor {
        label: Some(label),
        color_attachments,
        ..Default::default()
    };
    encoder.begin_render_pass(&descriptor).forget_lifetime()
}
