use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use crate::{Error, Result};

/// A device, and what has gone wrong with it.
#[derive(Clone)]
pub(crate) struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    /// Never an sRGB format: the shaders write sRGB values themselves, so that colours are encoded exactly once.
    pub color_format: wgpu::TextureFormat,
    lost: Arc<AtomicBool>,
    ran_out_of_memory: Arc<AtomicBool>,
    first_error: Arc<Mutex<Option<String>>>,
}

impl Gpu {
    pub(super) fn open(adapter: wgpu::Adapter) -> Result<Self> {
        // Where the device's memory is the computer's, buffers are filled in place instead of through a copy.
        let shares_memory =
            matches!(adapter.get_info().device_type, wgpu::DeviceType::Cpu | wgpu::DeviceType::IntegratedGpu)
                && adapter.get_info().backend != wgpu::Backend::Dx12;
        let wanted = if shares_memory { wgpu::Features::MAPPABLE_PRIMARY_BUFFERS } else { wgpu::Features::empty() };
        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.features() & wanted,
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|error| Error::Failed(error.to_string()))?;

        let gpu = Self {
            adapter,
            device,
            queue,
            color_format: wgpu::TextureFormat::Rgba8Unorm,
            lost: Arc::default(),
            ran_out_of_memory: Arc::default(),
            first_error: Arc::default(),
        };
        let (lost, first_error) = (gpu.lost.clone(), gpu.first_error.clone());
        gpu.device.set_device_lost_callback(move |_, _| lost.store(true, Ordering::Relaxed));
        let ran_out_of_memory = gpu.ran_out_of_memory.clone();
        gpu.device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            ran_out_of_memory.fetch_or(matches!(error, wgpu::Error::OutOfMemory { .. }), Ordering::Relaxed);
            if let Ok(mut first) = first_error.lock() {
                first.get_or_insert_with(|| error.to_string().split_whitespace().collect::<Vec<_>>().join(" "));
            }
        }));
        Ok(gpu)
    }

    pub fn is_lost(&self) -> bool {
        let _ = self.device.poll(wgpu::PollType::Poll);
        self.lost.load(Ordering::Relaxed)
    }

    /// Since the last call.
    pub fn has_run_out_of_memory(&self) -> bool {
        self.ran_out_of_memory.swap(false, Ordering::Relaxed)
    }

    /// The first error since the last call.
    pub fn check(&self) -> Result<()> {
        let error = self.first_error.lock().ok().and_then(|mut first| first.take());
        error.map_or(Ok(()), |cause| Err(Error::Failed(format!("the GPU reported an error: {cause}"))))
    }

    /// For one submission, or for all. A failure here is a lost device, which is noticed by its callback.
    pub fn wait(&self, submission_index: Option<wgpu::SubmissionIndex>) {
        let _ = self.device.poll(wgpu::PollType::Wait { submission_index, timeout: None });
    }

    pub fn is_software(&self) -> bool {
        self.adapter.get_info().device_type == wgpu::DeviceType::Cpu
    }

    pub(super) fn is_llvmpipe(&self) -> bool {
        self.adapter.get_info().name.contains("llvmpipe")
    }

    /// The corner of a triangle from which flat values are taken.
    pub(super) fn provoking_corner(&self) -> usize {
        if self.adapter.get_info().backend == wgpu::Backend::Gl { 2 } else { 0 }
    }

    pub fn longest_side(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    /// The bindings are numbered in order.
    pub(super) fn group_layout(&self, types: &[wgpu::BindingType]) -> wgpu::BindGroupLayout {
        let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
        let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
        let entries: Vec<_> = (0..).zip(types).map(entry).collect();
        self.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
    }

    pub(super) fn buffer<T: bytemuck::Pod>(&self, usage: wgpu::BufferUsages, items: &[T]) -> wgpu::Buffer {
        self.buffer_of(usage, items.len(), |index| items[index])
    }

    /// Unlike wgpu's own helper, this needs no copy of the items, and does not panic when the device is lost or full.
    pub(super) fn buffer_of<T: bytemuck::Pod>(
        &self,
        mut usage: wgpu::BufferUsages,
        count: usize,
        item: impl Fn(usize) -> T,
    ) -> wgpu::Buffer {
        const BATCH: usize = 512;
        if self.device.features().contains(wgpu::Features::MAPPABLE_PRIMARY_BUFFERS) {
            usage |= wgpu::BufferUsages::MAP_WRITE;
        }
        let size = (count * size_of::<T>()) as u64;
        let buffer =
            self.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: true });
        if let Ok(mut view) = buffer.get_mapped_range_mut(..) {
            let mut batch = Vec::with_capacity(BATCH);
            for first in (0..count).step_by(BATCH) {
                batch.clear();
                batch.extend((first..count.min(first + BATCH)).map(&item));
                view.slice(first * size_of::<T>()..(first + batch.len()) * size_of::<T>())
                    .copy_from_slice(bytemuck::cast_slice(&batch));
            }
            drop(view);
            buffer.unmap();
        }
        buffer
    }
}
