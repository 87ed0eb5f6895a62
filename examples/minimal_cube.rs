//! The heart of Facepaint in one file: a spinning cube, and a click that recolours the triangle under it.
//!
//! Run it with `cargo run --release --example minimal_cube`. P switches the projection, and Space stops the spin.
//! It uses none of Facepaint's library. Read it from the top: the model, the camera, the ray, the GPU, the window.

use std::error::Error;
use std::sync::Arc;
use std::time::Instant;

use glam::camera::rh::{proj::directx, view::look_at_mat4};
use glam::{Mat4, Vec2, Vec3, vec2, vec3};
use wgpu::util::{BufferInitDescriptor, DeviceExt};
use winit::application::ApplicationHandler;
use winit::event::{ElementState, MouseButton, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::keyboard::{Key, NamedKey};
use winit::window::{Window, WindowId};

// The model: a list of positions, and three indices into it for each triangle.

const POSITIONS: [Vec3; 8] = [
    vec3(-1.0, -1.0, -1.0),
    vec3(1.0, -1.0, -1.0),
    vec3(1.0, 1.0, -1.0),
    vec3(-1.0, 1.0, -1.0),
    vec3(-1.0, -1.0, 1.0),
    vec3(1.0, -1.0, 1.0),
    vec3(1.0, 1.0, 1.0),
    vec3(-1.0, 1.0, 1.0),
];

/// Seen from outside, each triangle runs counter-clockwise.
#[rustfmt::skip]
const TRIANGLES: [[usize; 3]; 12] = [
    [4, 5, 6], [4, 6, 7], // +z
    [1, 0, 3], [1, 3, 2], // -z
    [5, 1, 2], [5, 2, 6], // +x
    [0, 4, 7], [0, 7, 3], // -x
    [7, 6, 2], [7, 2, 3], // +y
    [0, 1, 5], [0, 5, 4], // -y
];

const UNPAINTED: Vec3 = vec3(0.6, 0.65, 0.7);
const PAINTED: Vec3 = vec3(0.9, 0.2, 0.0);

fn corners_of(triangle: usize) -> [Vec3; 3] {
    TRIANGLES[triangle].map(|index| POSITIONS[index])
}

// The camera: three matrices take a point from object space, through the world and the camera, to clip space.

struct View {
    spin_radians: f32,
    is_perspective: bool,
    /// The window's width and height, in pixels.
    size: Vec2,
}

impl View {
    fn world_from_object(&self) -> Mat4 {
        Mat4::from_rotation_y(self.spin_radians)
    }

    fn clip_from_object(&self) -> Mat4 {
        let eye = vec3(3.0, 2.5, 5.0);
        let target = Vec3::ZERO;
        let camera_from_world = look_at_mat4(eye, target, Vec3::Y);

        // WebGPU's depth runs from 0 at the near plane to 1 at the far one, as DirectX's does.
        let near = 0.1;
        let far = 20.0;
        let aspect = self.size.x / self.size.y;
        let clip_from_camera = if self.is_perspective {
            directx::perspective(45_f32.to_radians(), aspect, near, far)
        } else {
            directx::orthographic(-2.5 * aspect, 2.5 * aspect, -2.5, 2.5, near, far)
        };
        clip_from_camera * camera_from_world * self.world_from_object()
    }
}

// The ray: the same matrices, inverted, take a pixel back to a line through the model.

struct Ray {
    origin: Vec3,
    direction: Vec3,
}

/// In object space, from the near plane to the far one. This holds for both projections.
fn ray_through(pixel: Vec2, view: &View) -> Ray {
    // Pixels count down from the top. Normalised device coordinates run from -1 to 1, upwards.
    let ndc = vec2(2.0 * pixel.x / view.size.x - 1.0, 1.0 - 2.0 * pixel.y / view.size.y);
    let object_from_clip = view.clip_from_object().inverse();
    let on_near_plane = object_from_clip.project_point3(ndc.extend(0.0));
    let on_far_plane = object_from_clip.project_point3(ndc.extend(1.0));
    Ray {
        origin: on_near_plane,
        direction: on_far_plane - on_near_plane,
    }
}

/// How far along the ray the triangle is, if the ray hits its front.
fn distance_to(ray: &Ray, corners: [Vec3; 3]) -> Option<f32> {
    // The sign of a triple product says on which side of an edge the ray passes. A hit is inside all three edges.
    let [a, b, c] = corners.map(|corner| corner - ray.origin);
    let sides = [b.cross(a), c.cross(b), a.cross(c)].map(|normal| normal.dot(ray.direction));
    if sides.iter().any(|&side| side < 0.0) {
        return None;
    }
    let normal = (b - a).cross(c - a);
    let distance = normal.dot(a) / normal.dot(ray.direction);
    (0.0..=1.0).contains(&distance).then_some(distance)
}

fn nearest_triangle(ray: &Ray) -> Option<usize> {
    let mut nearest = None;
    let mut nearest_distance = f32::INFINITY;
    for triangle in 0..TRIANGLES.len() {
        if let Some(distance) = distance_to(ray, corners_of(triangle))
            && distance < nearest_distance
        {
            nearest = Some(triangle);
            nearest_distance = distance;
        }
    }
    nearest
}

// The GPU: buffers hold the data, a pipeline says how to draw it, and a render pass draws it.

/// MSAA tests coverage and depth at four points in each pixel, and averages their colours.
const SAMPLE_COUNT: u32 = 4;
const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Vertex {
    position: Vec3,
    normal: Vec3,
    color: Vec3,
}

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Uniforms {
    clip_from_object: Mat4,
    world_from_object: Mat4,
}

/// Triangles that share a position differ in normal and colour, so each gets three vertices of its own.
fn vertices_of(triangle: usize, color: Vec3) -> [Vertex; 3] {
    let [a, b, c] = corners_of(triangle);
    let normal = (b - a).cross(c - a).normalize();
    [a, b, c].map(|position| Vertex {
        position,
        normal,
        color,
    })
}

fn create_pipeline(device: &wgpu::Device, color_format: wgpu::TextureFormat) -> wgpu::RenderPipeline {
    let shaders = device.create_shader_module(wgpu::include_wgsl!("minimal_cube.wgsl"));
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("cube"),
        layout: None,
        vertex: wgpu::VertexState {
            module: &shaders,
            entry_point: Some("place"),
            compilation_options: Default::default(),
            buffers: &[Some(wgpu::VertexBufferLayout {
                array_stride: size_of::<Vertex>() as u64,
                step_mode: wgpu::VertexStepMode::Vertex,
                attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x3],
            })],
        },
        primitive: wgpu::PrimitiveState {
            cull_mode: Some(wgpu::Face::Back),
            ..Default::default()
        },
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::Less),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: wgpu::MultisampleState {
            count: SAMPLE_COUNT,
            ..Default::default()
        },
        fragment: Some(wgpu::FragmentState {
            module: &shaders,
            entry_point: Some("shade"),
            compilation_options: Default::default(),
            targets: &[Some(color_format.into())],
        }),
        multiview_mask: None,
        cache: None,
    })
}

struct Renderer {
    window: Arc<Window>,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    device: wgpu::Device,
    queue: wgpu::Queue,
    pipeline: wgpu::RenderPipeline,
    vertex_buffer: wgpu::Buffer,
    uniform_buffer: wgpu::Buffer,
    bind_group: wgpu::BindGroup,
    /// The colour samples and the depth samples, once the window's size is known.
    attachments: Option<[wgpu::TextureView; 2]>,
}

impl Renderer {
    async fn new(event_loop: &ActiveEventLoop) -> Result<Self, Box<dyn Error>> {
        let window = Arc::new(event_loop.create_window(Window::default_attributes().with_title("minimal cube"))?);
        let display = Box::new(event_loop.owned_display_handle());
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_with_display_handle_from_env(display));
        let surface = instance.create_surface(window.clone())?;
        let options = wgpu::RequestAdapterOptions {
            compatible_surface: Some(&surface),
            ..Default::default()
        };
        let adapter = instance.request_adapter(&options).await?;
        let (device, queue) = adapter.request_device(&Default::default()).await?;
        let config = surface
            .get_default_config(&adapter, 1, 1)
            .ok_or("the GPU cannot draw to this window")?;
        let pipeline = create_pipeline(&device, config.format);

        let vertices: Vec<_> = (0..TRIANGLES.len())
            .map(|triangle| vertices_of(triangle, UNPAINTED))
            .collect();
        let vertex_buffer = device.create_buffer_init(&BufferInitDescriptor {
            label: Some("vertices"),
            contents: bytemuck::cast_slice(&vertices),
            usage: wgpu::BufferUsages::VERTEX | wgpu::BufferUsages::COPY_DST,
        });
        let uniform_buffer = device.create_buffer_init(&BufferInitDescriptor {
            label: Some("uniforms"),
            contents: &[0; size_of::<Uniforms>()],
            usage: wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
        });
        // This ties the buffer to the shader's `@group(0) @binding(0)`.
        let bind_group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("uniforms"),
            layout: &pipeline.get_bind_group_layout(0),
            entries: &[wgpu::BindGroupEntry {
                binding: 0,
                resource: uniform_buffer.as_entire_binding(),
            }],
        });
        let attachments = None;
        Ok(Self {
            window,
            surface,
            config,
            device,
            queue,
            pipeline,
            vertex_buffer,
            uniform_buffer,
            bind_group,
            attachments,
        })
    }

    fn recolor(&self, triangle: usize) {
        let offset = triangle * size_of::<[Vertex; 3]>();
        let vertices = vertices_of(triangle, PAINTED);
        self.queue
            .write_buffer(&self.vertex_buffer, offset as u64, bytemuck::cast_slice(&vertices));
    }

    fn resize(&mut self, size: Vec2) {
        self.config.width = size.x as u32;
        self.config.height = size.y as u32;
        self.surface.configure(&self.device, &self.config);
        let multisampled = |format| {
            let texture = self.device.create_texture(&wgpu::TextureDescriptor {
                label: Some("samples"),
                size: wgpu::Extent3d {
                    width: self.config.width,
                    height: self.config.height,
                    depth_or_array_layers: 1,
                },
                mip_level_count: 1,
                sample_count: SAMPLE_COUNT,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
                view_formats: &[],
            });
            texture.create_view(&Default::default())
        };
        self.attachments = Some([multisampled(self.config.format), multisampled(DEPTH_FORMAT)]);
    }

    fn draw(&mut self, view: &View) {
        let Some([color_samples, depth_samples]) = &self.attachments else {
            return self.resize(view.size);
        };
        let screen = match self.surface.get_current_texture() {
            wgpu::CurrentSurfaceTexture::Success(screen) | wgpu::CurrentSurfaceTexture::Suboptimal(screen) => screen,
            // The surface no longer fits the window. The next frame tries again.
            _ => return self.resize(view.size),
        };
        let uniforms = Uniforms {
            clip_from_object: view.clip_from_object(),
            world_from_object: view.world_from_object(),
        };
        self.queue
            .write_buffer(&self.uniform_buffer, 0, bytemuck::bytes_of(&uniforms));

        // The samples are averaged ("resolved") into the screen when the pass ends, so they need not be stored.
        let store = wgpu::StoreOp::Discard;
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("cube"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: color_samples,
                depth_slice: None,
                resolve_target: Some(&screen.texture.create_view(&Default::default())),
                ops: wgpu::Operations {
                    load: wgpu::LoadOp::Clear(wgpu::Color::BLACK),
                    store,
                },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: depth_samples,
                depth_ops: Some(wgpu::Operations {
                    load: wgpu::LoadOp::Clear(1.0),
                    store,
                }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.bind_group, &[]);
        pass.set_vertex_buffer(0, self.vertex_buffer.slice(..));
        pass.draw(0..3 * TRIANGLES.len() as u32, 0..1);
        drop(pass);
        self.queue.submit([encoder.finish()]);
        self.queue.present(screen);
    }
}

// The window: winit calls these functions as events arrive.

struct App {
    renderer: Option<Renderer>,
    view: View,
    is_spinning: bool,
    last_frame: Instant,
    cursor: Vec2,
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        match pollster::block_on(Renderer::new(event_loop)) {
            Ok(renderer) => {
                let size = renderer.window.inner_size();
                self.view.size = vec2(size.width as f32, size.height as f32);
                self.renderer = Some(renderer);
            }
            Err(error) => {
                eprintln!("error: {error}");
                std::process::exit(1);
            }
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(renderer) = &mut self.renderer else { return };
        match event {
            WindowEvent::RedrawRequested => {
                if self.is_spinning {
                    self.view.spin_radians += 0.5 * self.last_frame.elapsed().as_secs_f32();
                }
                self.last_frame = Instant::now();
                renderer.draw(&self.view);
                renderer.window.request_redraw();
            }
            WindowEvent::CursorMoved { position, .. } => self.cursor = vec2(position.x as f32, position.y as f32),
            WindowEvent::MouseInput {
                state: ElementState::Pressed,
                button: MouseButton::Left,
                ..
            } => {
                // The spin advances only when a frame is drawn, so this is the view that is on screen.
                if let Some(triangle) = nearest_triangle(&ray_through(self.cursor, &self.view)) {
                    println!("triangle {triangle}");
                    renderer.recolor(triangle);
                }
            }
            WindowEvent::KeyboardInput { event, .. } if event.state.is_pressed() => match event.logical_key.as_ref() {
                Key::Character("p" | "P") => self.view.is_perspective = !self.view.is_perspective,
                Key::Named(NamedKey::Space) => self.is_spinning = !self.is_spinning,
                _ => {}
            },
            // A minimised window has no pixels, and a surface cannot have that size.
            WindowEvent::Resized(size) if size.width > 0 && size.height > 0 => {
                self.view.size = vec2(size.width as f32, size.height as f32);
                renderer.resize(self.view.size);
            }
            WindowEvent::CloseRequested => {
                // On Wayland, the surface must go before the event loop does.
                self.renderer = None;
                event_loop.exit();
            }
            _ => {}
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    env_logger::init();
    let view = View {
        spin_radians: 0.0,
        is_perspective: true,
        size: Vec2::ONE,
    };
    let mut app = App {
        renderer: None,
        view,
        is_spinning: true,
        last_frame: Instant::now(),
        cursor: Vec2::ZERO,
    };
    Ok(EventLoop::new()?.run_app(&mut app)?)
}
