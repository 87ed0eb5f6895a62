//! An open GPU device, and what has gone wrong with it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::catch_panic;
use crate::{Error, Result};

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
        let info = adapter.get_info();
        let is_discrete = !matches!(
            info.device_type,
            wgpu::DeviceType::Cpu | wgpu::DeviceType::IntegratedGpu
        );
        let shares_memory = !is_discrete && info.backend != wgpu::Backend::Dx12;
        let wanted = if shares_memory {
            wgpu::Features::MAPPABLE_PRIMARY_BUFFERS
        } else {
            wgpu::Features::empty()
        };
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("facepaint"),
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
        gpu.listen_for_errors();
        Ok(gpu)
    }

    /// Left to itself, wgpu panics at an error.
    fn listen_for_errors(&self) {
        let lost = self.lost.clone();
        self.device
            .set_device_lost_callback(move |_, _| lost.store(true, Ordering::Relaxed));

        let first_error = self.first_error.clone();
        let ran_out_of_memory = self.ran_out_of_memory.clone();
        self.device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            if matches!(error, wgpu::Error::OutOfMemory { .. }) {
                ran_out_of_memory.store(true, Ordering::Relaxed);
            }
            if let Ok(mut first) = first_error.lock() {
                first.get_or_insert_with(|| error.to_string().split_whitespace().collect::<Vec<_>>().join(" "));
            }
        }));
    }

    pub fn is_lost(&self) -> bool {
        self.poll(wgpu::PollType::Poll);
        self.lost.load(Ordering::Relaxed)
    }

    /// Returns false if the time ran out.
    fn poll(&self, kind: wgpu::PollType) -> bool {
        let outcome = catch_panic(|| self.device.poll(kind));
        if outcome.is_err() {
            self.lost.store(true, Ordering::Relaxed);
        }
        !matches!(outcome, Ok(Err(wgpu::PollError::Timeout)))
    }

    /// Runs work that wgpu or egui may panic in if the device is lost meanwhile, and gives `None` if it was.
    pub fn unless_lost<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        match catch_panic(work) {
            _ if self.is_lost() => None,
            Ok(outcome) => Some(outcome),
            Err(bug) => panic!("{bug}"),
        }
    }

    /// Since the last call.
    pub fn has_run_out_of_memory(&self) -> bool {
        self.ran_out_of_memory.swap(false, Ordering::Relaxed)
    }

    /// The first error since the last call.
    pub fn check(&self) -> Result<()> {
        let error = self.first_error.lock().ok().and_then(|mut first| first.take());
        error.map_or(Ok(()), |cause| {
            Err(Error::Failed(format!("the GPU reported an error: {cause}")))
        })
    }

    /// For one submission, or for all. A lost device is not waited for.
    pub fn wait(&self, submission_index: Option<wgpu::SubmissionIndex>) {
        self.poll(wgpu::PollType::Wait {
            submission_index,
            timeout: None,
        });
    }

    /// For an event loop, which must go on answering. Returns whether all submissions are done.
    pub fn wait_briefly(&self) -> bool {
        self.poll(wgpu::PollType::Wait {
            submission_index: None,
            timeout: Some(Duration::from_millis(200)),
        })
    }

    pub fn is_software(&self) -> bool {
        self.adapter.get_info().device_type == wgpu::DeviceType::Cpu
    }

    pub(super) fn is_llvmpipe(&self) -> bool {
        self.adapter.get_info().name.contains("llvmpipe")
    }

    /// The corner of a triangle from which flat values are taken.
    pub(super) fn provoking_corner(&self) -> usize {
        if self.adapter.get_info().backend == wgpu::Backend::Gl {
            2
        } else {
            0
        }
    }

    pub fn longest_side(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }
}
