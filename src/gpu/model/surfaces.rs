//! Materials and their textures on the GPU.

use std::collections::HashMap;
use std::sync::Arc;

use glam::Vec4;

use crate::gpu::Gpu;
use crate::gpu::pipelines::cache::Pipelines;
use crate::gpu::resources::{TextureShape, UPLOADED};
use crate::mesh::{Image, Mesh, Texture, Wrap, encode_srgb};

/// Twin: `Surface` in `shaders/mesh.wgsl`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct SurfaceUniform {
    srgb: Vec4,
    solid_from: f32,
    visible_from: f32,
    padding: [f32; 2],
}

const _: () = assert!(size_of::<SurfaceUniform>() == 32);

#[derive(Default)]
pub struct Surfaces {
    groups: HashMap<Option<u32>, wgpu::BindGroup>,
    /// By address, which is stable while the mesh that owns these lives.
    images: HashMap<usize, wgpu::TextureView>,
    samplers: HashMap<([Wrap; 2], bool), wgpu::Sampler>,
}

impl Surfaces {
    pub fn group(&mut self, gpu: &Gpu, pipelines: &Pipelines, mesh: &Mesh, index: Option<u32>) -> &wgpu::BindGroup {
        self.groups.entry(index).or_insert_with(|| {
            let material = mesh.material(index);
            let uniform = SurfaceUniform {
                srgb: encode_srgb(mesh.tint(material, None)),
                solid_from: material.alpha.solid_from(),
                visible_from: material.alpha.visible_from(),
                padding: [0.0; 2],
            };
            let buffer = gpu.buffer("surface uniform", wgpu::BufferUsages::UNIFORM, &[uniform]);
            let mut resources = vec![buffer.as_entire_binding()];
            if let Some(texture) = &material.texture {
                let image = self
                    .images
                    .entry(Arc::as_ptr(&texture.image).addr())
                    .or_insert_with(|| upload(gpu, &texture.image));
                let sampler =
                    self.samplers.entry((texture.wrap, texture.nearest)).or_insert_with(|| sampler(gpu, texture));
                resources.extend([wgpu::BindingResource::TextureView(image), wgpu::BindingResource::Sampler(sampler)]);
            }
            let layout = &pipelines.surface_layouts[usize::from(material.texture.is_some())];
            gpu.bind_group("surface", layout, resources)
        })
    }
}

/// An image too large for the device starts at a smaller mipmap.
fn upload(gpu: &Gpu, image: &Image) -> wgpu::TextureView {
    let levels = (0..image.level_count()).map(|level| image.level(level));
    let levels: Vec<_> = levels.filter(|level| level.width().max(level.height()) <= gpu.longest_side()).collect();
    let largest = TextureShape::plain(levels[0].width(), levels[0].height(), wgpu::TextureFormat::Rgba8UnormSrgb);
    let shape = TextureShape { mip_level_count: levels.len() as u32, ..largest };
    let texture = gpu.texture("material's image", &shape, UPLOADED);
    for (mip_level, pixels) in (0..).zip(levels) {
        gpu.write_texture(&texture, mip_level, pixels);
    }
    texture
}

fn sampler(gpu: &Gpu, texture: &Texture) -> wgpu::Sampler {
    let [address_mode_u, address_mode_v] = texture.wrap.map(|wrap| match wrap {
        Wrap::Repeat => wgpu::AddressMode::Repeat,
        Wrap::Mirror => wgpu::AddressMode::MirrorRepeat,
        Wrap::Clamp => wgpu::AddressMode::ClampToEdge,
    });
    gpu.device.create_sampler(&wgpu::SamplerDescriptor {
        label: Some("material's image"),
        address_mode_u,
        address_mode_v,
        mag_filter: if texture.nearest { wgpu::FilterMode::Nearest } else { wgpu::FilterMode::Linear },
        min_filter: wgpu::FilterMode::Linear,
        mipmap_filter: wgpu::MipmapFilterMode::Linear,
        ..Default::default()
    })
}
