//! Which files of `shaders/` are compiled together. WGSL has no imports, so they are joined, whole and unchanged.

use crate::gpu::Gpu;
use crate::scene::UserShader;

macro_rules! shader {
    ($name:literal) => {
        include_str!(concat!("../../../shaders/", $name))
    };
}

pub struct Program {
    pub name: &'static str,
    files: &'static [&'static str],
}

pub const PLAIN: Program = Program {
    name: "plain",
    files: &[shader!("plain.wgsl")],
};
pub const MESH: Program = Program {
    name: "mesh",
    files: &[
        shader!("plain.wgsl"),
        shader!("colors.wgsl"),
        shader!("paint.wgsl"),
        shader!("pieces.wgsl"),
        shader!("edges.wgsl"),
        shader!("mesh.wgsl"),
    ],
};
pub const PRIMITIVES: Program = Program {
    name: "primitives",
    files: &[shader!("primitives.wgsl")],
};
pub const POINTS: Program = Program {
    name: "points",
    files: &[shader!("primitives.wgsl"), shader!("points.wgsl")],
};
pub const EYE_DOME: Program = Program {
    name: "eye-dome lighting",
    files: &[shader!("eye_dome.wgsl")],
};
pub const COVER: Program = Program {
    name: "cover",
    files: &[shader!("cover.wgsl")],
};
pub const EFFECTS: Program = Program {
    name: "effects",
    files: &[shader!("effects.wgsl")],
};
pub const BLIT: Program = Program {
    name: "blit",
    files: &[shader!("blit.wgsl")],
};

pub const GIVEN_TO_USERS: &str = shader!("user/given.wgsl");

impl Program {
    pub fn source(&self) -> String {
        self.files.join("\n")
    }

    pub fn compile(&self, gpu: &Gpu) -> wgpu::ShaderModule {
        compile(gpu, self.name, self.source())
    }
}

/// [`MESH`], the user's functions, and the entry points that call them.
pub fn source_with(shader: &UserShader) -> String {
    let mut files = MESH.files.to_vec();
    files.extend([&shader.renamed_source, shader!("user/uniforms.wgsl")]);
    if shader.has_vertex {
        files.push(shader!("user/vertex.wgsl"));
    }
    if shader.has_fragment {
        files.push(shader!("user/fragment.wgsl"));
    }
    files.join("\n")
}

pub fn compile(gpu: &Gpu, label: &str, source: String) -> wgpu::ShaderModule {
    let source = wgpu::ShaderSource::Wgsl(source.into());
    gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: Some(label),
        source,
    })
}
