//! Finding an adapter that works. One may open and then compile no shader, so each has to draw before it is trusted.

use std::path::Path;
use std::sync::Arc;

use wgpu::DeviceType;

use super::catch_panic;
use super::device::Gpu;
use super::job::Job;
use super::model::gpu_mesh::GpuMesh;
use super::renderer::{Canvas, Extras, FrameBudget, Renderer};
use super::target::Target;
use crate::editor::Editor;
use crate::mesh::Mesh;
use crate::scene::Shading;
use crate::space::{PixelPos, Size, ViewOptions};
use crate::{Error, Result};

type Surface = wgpu::Surface<'static>;

struct Candidate {
    adapter: wgpu::Adapter,
    /// Shared by the adapters of one family of back ends.
    surface: Option<Arc<Surface>>,
}

pub fn headless() -> Result<Gpu> {
    first_without_surface(draws_rightly)
}

fn first_without_surface(test: impl Fn(&Gpu) -> Result<()>) -> Result<Gpu> {
    let describe = wgpu::InstanceDescriptor::new_without_display_handle_from_env;
    first_to_pass(
        |family| candidates(describe(), family, |_| Ok(None)),
        |gpu, _| test(gpu),
    )
    .map(|(gpu, _)| gpu)
}

/// A software adapter compiles for longer than it draws, so it is trusted here, and the picture itself is its test.
pub fn headless_for_one_picture() -> Result<Gpu> {
    // On OpenGL, a wrong picture comes without an error.
    let is_trusted = |gpu: &Gpu| gpu.is_software() && gpu.adapter.get_info().backend != wgpu::Backend::Gl;
    first_without_surface(|gpu| if is_trusted(gpu) { Ok(()) } else { draws_rightly(gpu) })
}

/// An adapter must also pass `presents`: on a laptop with two GPUs, one may draw and yet be unable to show it.
pub fn for_window(
    describe: impl Fn() -> wgpu::InstanceDescriptor,
    surface_for: impl Fn(&wgpu::Instance) -> Result<Option<Surface>, String>,
    presents: impl Fn(&Gpu, &Surface) -> Result<()>,
) -> Result<(Gpu, Option<Surface>)> {
    let test = |gpu: &Gpu, surface: Option<&Surface>| {
        draws_rightly(gpu)?;
        surface.map_or(Ok(()), |surface| presents(gpu, surface))
    };
    let (gpu, surface) = first_to_pass(|family| candidates(describe(), family, &surface_for), test)?;
    Ok((gpu, surface.and_then(Arc::into_inner)))
}

/// Hardware comes before software, and within each the modern back ends come before GL.
fn first_to_pass(
    candidates_of: impl Fn(wgpu::Backends) -> Vec<Candidate>,
    test: impl Fn(&Gpu, Option<&Surface>) -> Result<()>,
) -> Result<(Gpu, Option<Arc<Surface>>)> {
    // Merely loading GL takes a tenth of a second, so that waits until it is needed.
    let mut families = vec![wgpu::Backends::GL, wgpu::Backends::PRIMARY];
    let mut waiting: Vec<Candidate> = Vec::new();
    let mut failures = Vec::new();
    loop {
        // A software adapter waits until no family is left that might have a real GPU.
        let is_next_worth_trying = waiting
            .first()
            .is_some_and(|next| !is_software(next) || !may_have_hardware());
        if !is_next_worth_trying && let Some(family) = families.pop() {
            waiting.extend(candidates_of(family));
            waiting.sort_by_key(|candidate| rank(candidate.adapter.get_info().device_type));
            continue;
        }
        if waiting.is_empty() {
            return Err(none_works(&failures));
        }
        let Candidate { adapter, surface } = waiting.remove(0);
        let name = format!("{} on {}", adapter.get_info().name, adapter.get_info().backend);
        match open_and_test(adapter, |gpu| test(gpu, surface.as_deref())) {
            Ok(gpu) => {
                log::info!("drawing with {name}");
                return Ok((gpu, surface));
            }
            Err(cause) => {
                log::warn!("{name} is passed over: {cause}");
                failures.push(format!(
                    "{name}: {}",
                    cause.to_string().chars().take(160).collect::<String>()
                ));
            }
        }
    }
}

fn open_and_test(adapter: wgpu::Adapter, test: impl Fn(&Gpu) -> Result<()>) -> Result<Gpu> {
    let attempt = || {
        let gpu = Gpu::open(adapter)?;
        test(&gpu)?;
        Ok(gpu)
    };
    catch_panic(attempt).unwrap_or_else(|_| Err(Error::Failed("it crashed".into())))
}

fn candidates(
    mut descriptor: wgpu::InstanceDescriptor,
    family: wgpu::Backends,
    surface_for: impl Fn(&wgpu::Instance) -> Result<Option<Surface>, String>,
) -> Vec<Candidate> {
    descriptor.backends &= family;
    // Nothing is drawn indirectly, and validating it would compile a shader at start-up.
    descriptor.flags.remove(wgpu::InstanceFlags::VALIDATION_INDIRECT_CALL);
    let instance = wgpu::Instance::new(descriptor);
    let surface = match surface_for(&instance) {
        Ok(surface) => surface.map(Arc::new),
        Err(cause) => {
            log::info!("{family:?}: {cause}");
            return Vec::new();
        }
    };
    let mut adapters = pollster::block_on(instance.enumerate_adapters(family));
    if let Some(surface) = &surface {
        adapters.retain(|adapter| surface.get_default_config(adapter, 1, 1).is_some());
    }
    adapters
        .into_iter()
        .map(|adapter| Candidate {
            adapter,
            surface: surface.clone(),
        })
        .collect()
}

fn is_software(candidate: &Candidate) -> bool {
    candidate.adapter.get_info().device_type == DeviceType::Cpu
}

/// Linux reaches every GPU through one of these.
fn may_have_hardware() -> bool {
    !cfg!(target_os = "linux")
        || ["/dev/dri", "/dev/nvidiactl", "/dev/dxg", "/dev/mali0"]
            .iter()
            .any(|device| Path::new(device).exists())
}

/// The lowest is tried first.
fn rank(kind: DeviceType) -> u8 {
    let saves_power = wgpu::PowerPreference::from_env() == Some(wgpu::PowerPreference::LowPower);
    match kind {
        DeviceType::IntegratedGpu if saves_power => 0,
        DeviceType::DiscreteGpu => 1,
        DeviceType::IntegratedGpu => 2,
        DeviceType::Other | DeviceType::VirtualGpu => 3,
        DeviceType::Cpu => 4,
    }
}

fn none_works(failures: &[String]) -> Error {
    let advice = if cfg!(target_os = "linux") {
        "install a Vulkan or OpenGL driver (on Debian: mesa-vulkan-drivers)"
    } else {
        "update the graphics driver"
    };
    Error::Failed(match failures {
        [] => format!("no GPU adapter was found; {advice}"),
        _ => format!("no GPU adapter can draw ({}); {advice}", failures.join("; ")),
    })
}

/// With the real shaders and MSAA. The middle of the picture must have the colour that the ray caster finds there.
fn draws_rightly(gpu: &Gpu) -> Result<()> {
    const SIDE: u32 = 16;
    let view = ViewOptions {
        size: Some(Size {
            width: SIDE,
            height: SIDE,
        }),
        eye: Some(glam::DVec3::new(0.0, 0.0, 4.0)),
        ..ViewOptions::default()
    };
    // It has no colour of its own, so it takes one from a second uniform buffer, which some drivers get wrong.
    let corners = [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [0.0, 1.0, 0.0]].map(glam::DVec3::from);
    let mut editor = Editor::new(Mesh::new(corners.to_vec(), vec![[0, 1, 2]])?, &view)?;
    editor.style_mut().shading = Shading::Unlit;
    let scene = editor.scene();

    let mut slot = None;
    let target = Target::reuse(&mut slot, gpu, &scene)?;
    let gpu_mesh = &mut GpuMesh::new(scene.mesh);
    let mut canvas = Canvas {
        scene: &scene,
        extras: Extras::default(),
        gpu_mesh,
        target,
    };
    Renderer::new(gpu.clone()).advance(&mut Job::colors(gpu, &scene), &mut canvas, FrameBudget::ALL);

    // The middle pixel.
    let drawn = target.read(gpu)?[(SIDE * SIDE / 2 + SIDE / 2) as usize];
    let is_drawn = |color: [u8; 3]| {
        color
            .into_iter()
            .zip(drawn)
            .all(|(wanted, drawn)| wanted.abs_diff(drawn) <= 8)
    };
    match editor.pick(PixelPos::center_of(SIDE / 2, SIDE / 2)) {
        Some(hit) if is_drawn(hit.color.0) => Ok(()),
        _ => Err(Error::Failed("it draws a wrong picture".into())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn installed(family: wgpu::Backends) -> Vec<Candidate> {
        candidates(wgpu::InstanceDescriptor::new_without_display_handle(), family, |_| {
            Ok(None)
        })
    }

    /// As when a driver gives up at its first shader.
    fn break_and_draw(gpu: &Gpu) -> Result<()> {
        let source = wgpu::ShaderSource::Wgsl("not a shader".into());
        drop(gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: Some("broken"),
            source,
        }));
        draws_rightly(gpu)
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn an_adapter_that_fails_its_first_draw_gives_way_to_the_next() {
        let is_gl = |gpu: &Gpu| gpu.adapter.get_info().backend == wgpu::Backend::Gl;
        assert!(!is_gl(
            &first_to_pass(installed, |gpu, _| draws_rightly(gpu)).unwrap().0
        ));
        let only_gl_works = |gpu: &Gpu| {
            if is_gl(gpu) {
                draws_rightly(gpu)
            } else {
                break_and_draw(gpu)
            }
        };
        assert!(is_gl(&first_to_pass(installed, |gpu, _| only_gl_works(gpu)).unwrap().0));
    }

    #[test]
    fn when_all_fail_each_is_named() {
        let name = headless().unwrap().adapter.get_info().name;
        let error = first_to_pass(installed, |gpu, _| break_and_draw(gpu))
            .err()
            .unwrap()
            .to_string();
        assert!(
            error.starts_with("no GPU adapter can draw") && error.contains(&name),
            "{error}"
        );
    }

    #[test]
    fn all_hardware_ranks_before_software() {
        for kind in [
            DeviceType::DiscreteGpu,
            DeviceType::IntegratedGpu,
            DeviceType::VirtualGpu,
            DeviceType::Other,
        ] {
            assert!(rank(kind) < rank(DeviceType::Cpu));
        }
    }
}
