//! Every shader is standard WGSL, and every variant of it is valid.

use std::collections::HashSet;
use std::path::Path;

use naga::back::PipelineConstants;
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Binding, BuiltIn, Module, ShaderStage, TypeInner};
use rayon::prelude::*;

use super::cache::Pipelines;
use super::programs::{self, MESH, PLAIN};
use super::user_shader::check_shader;
use super::variant::{Attributes, MeshVariant, Pass, UserFunctions};
use crate::gpu::adapters;
use crate::scene::{Overlay, Samples, UserShader};

const PASSES: [Pass; 5] = [
    Pass::Solid,
    Pass::Repaint,
    Pass::BlendedBacks,
    Pass::BlendedFronts,
    Pass::Ids,
];
const OVERLAYS: [Overlay; 5] = [
    Overlay::None,
    Overlay::Depth,
    Overlay::Normals,
    Overlay::BackFaces,
    Overlay::Unpainted,
];
const SWITCH_COUNT: u32 = 10;

fn validated(name: &str, source: &str) -> (Module, ModuleInfo) {
    let module = naga::front::wgsl::parse_str(source).unwrap_or_else(|error| panic!("{name}: {error}"));
    let info = Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module);
    (module, info.unwrap_or_else(|error| panic!("{name}: {error:?}")))
}

/// Each bit of `switches` turns one on.
fn variant(pass: Pass, overlay: Overlay, switches: u32) -> MeshVariant {
    let is_on = |bit: u32| switches >> bit & 1 == 1;
    MeshVariant {
        pass,
        overlay,
        attributes: Attributes {
            colors: is_on(0),
            uvs: is_on(1),
            normals: is_on(2),
            paint: is_on(3),
        },
        has_texture: is_on(1),
        is_smooth: is_on(2),
        shares_vertices: is_on(4),
        has_pieces: is_on(5),
        has_transparency: is_on(6),
        has_edges: is_on(7),
        has_section: is_on(8),
        is_lit: is_on(9),
        samples: if pass == Pass::Ids {
            Samples::One
        } else {
            Samples::default()
        },
        ..MeshVariant::default()
    }
}

fn users_shaders() -> [UserShader; 3] {
    let vertex = "fn vertex(in: VertexIn) -> vec4f { return uniforms.model * vec4f(in.position, 1.0); }";
    let fragment = "fn fragment(in: FragmentIn) -> vec4f { return in.color; }";
    [vertex, fragment, &format!("{vertex}\n{fragment}")].map(|text| check_shader(text).unwrap())
}

#[test]
fn each_file_is_valid_by_itself_but_those_that_join_the_others() {
    let mut joining = Vec::new();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("shaders");
    for entry in folder
        .read_dir()
        .unwrap()
        .chain(folder.join("user").read_dir().unwrap())
    {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap().to_owned();
        let Ok(source) = std::fs::read_to_string(&path) else {
            continue;
        };
        if source.contains("compiled after") {
            joining.push(name);
        } else {
            validated(&name, &source);
        }
    }
    joining.sort();
    assert_eq!(
        joining,
        [
            "fragment.wgsl",
            "mesh.wgsl",
            "points.wgsl",
            "uniforms.wgsl",
            "vertex.wgsl"
        ]
    );
}

#[test]
fn every_variant_is_valid_once_its_constants_are_set() {
    let mut variants = Vec::new();
    for pass in PASSES {
        for overlay in OVERLAYS {
            variants.extend((0..1 << SWITCH_COUNT).map(|switches| variant(pass, overlay, switches)));
        }
    }
    // Passes that differ only in the rasterizer's state have one shader.
    let mut seen = HashSet::new();
    variants.retain(|variant| !variant.is_plain() && seen.insert(format!("{:?}", variant.constants())));
    assert!(variants.len() > 7000);

    let (module, info) = validated("mesh", &MESH.source());
    variants.par_iter().for_each(|variant| {
        let constants: PipelineConstants = variant
            .constants()
            .into_iter()
            .map(|(name, value)| (name.to_owned(), value))
            .collect();
        assert_eq!(constants.len(), module.overrides.len());
        // This validates the module again, with all its entry points.
        let outcome = naga::back::pipeline_constants::process_overrides(&module, &info, None, &constants);
        assert!(outcome.is_ok(), "{variant:?}");
    });
}

#[test]
fn the_device_builds_each_pass_with_each_switch_and_each_kind_of_users_shader() {
    let gpu = adapters::headless().unwrap();
    let mut pipelines = Pipelines::new(&gpu);
    let all = (1 << SWITCH_COUNT) - 1;
    for pass in PASSES {
        for switches in (0..SWITCH_COUNT).map(|bit| 1 << bit).chain([0, all]) {
            pipelines.for_mesh(&gpu, variant(pass, Overlay::None, switches), None);
        }
        for shader in users_shaders() {
            let user = UserFunctions {
                revision: shader.revision,
                vertex: shader.has_vertex,
                fragment: shader.has_fragment,
            };
            pipelines.for_mesh(
                &gpu,
                MeshVariant {
                    user: Some(user),
                    ..variant(pass, Overlay::None, all)
                },
                Some(&shader),
            );
        }
        gpu.check().unwrap();
    }
    assert_eq!(pipelines.built_count, 75);
}

/// OpenGL ES drivers refuse that.
#[test]
fn no_input_of_a_fragment_shader_is_invariant() {
    let [.., with_both] = users_shaders();
    for source in [
        PLAIN.source(),
        programs::source_with(&with_both),
        programs::PRIMITIVES.source(),
        programs::POINTS.source(),
    ] {
        let (module, _) = validated("a program", &source);
        let fragment_shaders = module
            .entry_points
            .iter()
            .filter(|entry| entry.stage == ShaderStage::Fragment);
        for argument in fragment_shaders.flat_map(|entry| &entry.function.arguments) {
            let bindings = match &module.types[argument.ty].inner {
                TypeInner::Struct { members, .. } => members.iter().map(|member| member.binding.clone()).collect(),
                _ => vec![argument.binding.clone()],
            };
            assert!(!bindings.contains(&Some(Binding::BuiltIn(BuiltIn::Position { invariant: true }))));
        }
    }
}

#[test]
fn a_users_shader_may_use_our_names_and_all_of_the_language() {
    let text = "diagnostic(off, derivative_uniformity);
        struct Surface { a: f32 }
        struct user_Surface { b: vec2f }
        alias Color = vec3f;
        const LEAF = array(1.0, 2.0);
        const TREES_WIDTH: u32 = 3u;
        override IS_LIT: f32 = 0.5;
        var<private> frame: Surface;
        fn light(value: ptr<function, f32>) { *value += modf(frame.a).fract; }
        fn saturate(color: Color) -> Color { return color; }
        fn fragment(in: FragmentIn) -> vec4f {
            var sum = IS_LIT + LEAF[in.triangle % 2u] + user_Surface().b.x;
            for (var step = 0u; step < TREES_WIDTH; step++) { light(&sum); }
            switch in.triangle { case 1u, 2u: { discard; } default: {} }
            return vec4f(saturate(in.color.rgb) * sum, fwidth(sum));
        }";
    let shader = check_shader(text).unwrap();
    assert!(shader.renamed_source.contains("fn user_light(") && shader.renamed_source.contains("fn fragment("));
}
