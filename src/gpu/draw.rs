//! One draw call, with all that it binds. It is put together before the render pass begins.

use std::ops::Range;

#[derive(Clone)]
pub struct IndexBuffer {
    pub buffer: wgpu::Buffer,
    pub format: wgpu::IndexFormat,
}

pub struct Draw {
    pub pipeline: wgpu::RenderPipeline,
    /// From `@group(1)` on. The uniforms, in `@group(0)`, are the same for every draw.
    pub groups: Vec<wgpu::BindGroup>,
    pub vertex_buffers: Vec<wgpu::Buffer>,
    pub indices: Option<IndexBuffer>,
    /// A range of the indices, or without any, of the vertices.
    pub elements: Range<u32>,
    pub instances: Range<u32>,
}

impl Draw {
    pub fn record(&self, pass: &mut wgpu::RenderPass) {
        pass.set_pipeline(&self.pipeline);
        for (index, group) in (1..).zip(&self.groups) {
            pass.set_bind_group(index, group, &[]);
        }
        for (slot, buffer) in (0..).zip(&self.vertex_buffers) {
            pass.set_vertex_buffer(slot, buffer.slice(..));
        }
        match &self.indices {
            Some(indices) => {
                pass.set_index_buffer(indices.buffer.slice(..), indices.format);
                pass.draw_indexed(self.elements.clone(), 0, self.instances.clone());
            }
            None => pass.draw(self.elements.clone(), self.instances.clone()),
        }
    }
}
