//! The pass that adds cavity shading and outlines to a finished picture, with `shaders/effects.wgsl`. A cloud gets
//! `shaders/eye_dome.wgsl` instead.

use std::collections::HashMap;

use super::pipelines::programs::{EFFECTS, EYE_DOME};
use super::screen::begin_plain_pass;
use super::{Gpu, Target};
use crate::scene::{Effects, Scene};

#[derive(Default)]
pub struct EffectPass {
    /// By the effects, and the pixels in one step to a neighbour.
    pipelines: HashMap<(Effects, u32), wgpu::RenderPipeline>,
}

impl EffectPass {
    pub fn encode(&mut self, gpu: &Gpu, encoder: &mut wgpu::CommandEncoder, scene: &Scene, target: &Target) {
        let effects = scene.effects();
        let step_pixels = scene.whole_pixels(1);
        let pipeline = self.pipelines.entry((effects, step_pixels)).or_insert_with(|| {
            if effects.eye_dome {
                return gpu.screen_pipeline(&EYE_DOME, &[("STEP_PIXELS", f64::from(step_pixels))]);
            }
            let constants = [
                ("HAS_CAVITY", f64::from(effects.cavity)),
                ("HAS_OUTLINES", f64::from(effects.outlines)),
                ("STEP_PIXELS", f64::from(step_pixels)),
            ];
            gpu.screen_pipeline(&EFFECTS, &constants)
        });
        let inputs = target.effect_inputs().map(wgpu::BindingResource::TextureView);
        let inputs = gpu.bind_group("picture and guide", &pipeline.get_bind_group_layout(0), inputs);

        let clear = wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT);
        let mut pass = begin_plain_pass("effects", encoder, &target.resolved, clear);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &inputs, &[]);
        pass.draw(0..3, 0..1);
    }
}
