//! The pass that adds cavity shading and outlines to a finished picture.

use std::collections::HashMap;

use super::pipelines::programs;
use super::screen::begin_plain_pass;
use super::{Gpu, Target};
use crate::scene::Effects;

pub struct EffectPass {
    inputs_layout: wgpu::BindGroupLayout,
    layout: wgpu::PipelineLayout,
    pipelines: HashMap<Effects, wgpu::RenderPipeline>,
}

impl EffectPass {
    pub fn new(gpu: &Gpu, frame_layout: &wgpu::BindGroupLayout) -> Self {
        let ty = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: false },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let inputs_layout = gpu.group_layout("effects' inputs", &[ty, ty]);
        let bind_group_layouts = &[Some(frame_layout), Some(&inputs_layout)];
        let layout = gpu
            .device
            .create_pipeline_layout(&wgpu::PipelineLayoutDescriptor { bind_group_layouts, ..Default::default() });
        Self { inputs_layout, layout, pipelines: HashMap::new() }
    }

    pub fn encode(
        &mut self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        frame_group: &wgpu::BindGroup,
        target: &Target,
        effects: Effects,
    ) {
        let pipeline = self.pipelines.entry(effects).or_insert_with(|| {
            let source =
                programs::assemble(programs::EFFECTS, &[("cavity", effects.cavity), ("outlines", effects.outlines)]);
            gpu.screen_pipeline("effects", &source, Some(&self.layout), gpu.color_format)
        });
        let mut pass =
            begin_plain_pass("effects", encoder, &target.resolved, wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT));
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, frame_group, &[]);
        pass.set_bind_group(
            1,
            &gpu.bind_group(
                "effects' inputs",
                &self.inputs_layout,
                target.effect_inputs().map(wgpu::BindingResource::TextureView),
            ),
            &[],
        );
        pass.draw(0..3, 0..1);
    }
}
