//! What the window draws, with the user's shader or a lesson's.

use super::App;
use crate::Error;
use crate::app::action::Switch;
use crate::app::notices::Severity;
use crate::app::shader::ShaderFile;
use crate::scene::{Scene, UserShader};

impl App {
    /// What the window draws. The pipeline panel explains the picture as it is before any effect.
    pub fn scene(&self) -> Option<Scene<'_>> {
        let mut scene = self.workspace()?.scene();
        scene.style.pixels_per_point = self.pointer.pixels_per_point as f32;
        if let Some(shader) = self.shader() {
            scene = scene.with_shader(shader, self.started.elapsed().as_secs_f32());
        }
        Some(if self.panels.has_pipeline() {
            Scene {
                style: scene.style.without_effects(),
                ..scene
            }
        } else {
            scene
        })
    }

    pub fn shader_file(&self) -> Option<&ShaderFile> {
        self.shader_file.as_ref()
    }

    pub fn shader(&self) -> Option<&UserShader> {
        match self.lesson() {
            Some(run) => run.shader.as_ref(),
            None => self.shader_file()?.in_use(),
        }
    }

    /// A vertex function draws the mesh elsewhere than the ray caster finds it.
    pub fn has_tools(&self) -> bool {
        !self.shader().is_some_and(|shader| shader.has_vertex)
    }

    /// Whether the picture changes by itself.
    pub fn is_animated(&self) -> bool {
        self.is_on(Switch::Spin) || self.shader().is_some_and(|shader| shader.is_animated)
    }

    pub(super) fn edit_lesson_shader(&mut self, text: String) {
        if let Some(active) = &mut self.active_lesson {
            active.run.edit_shader(text);
        }
    }

    pub(super) fn reload_shader(&mut self) {
        if let Some(file) = &mut self.shader_file {
            file.read();
        }
    }

    pub fn report_gpu_error(&mut self, error: &Error) {
        self.session.notices_mut().add_once(Severity::Error, error);
        self.suspend_shader("the GPU reported an error");
    }

    pub fn report_full_gpu(&mut self) {
        let text = "The GPU has no room for this model, so it is shown simplified. Picks, paint and exports are exact";
        self.session.notices_mut().add(Severity::Warning, text);
    }

    pub fn note_device_lost(&mut self) {
        self.suspend_shader("the GPU device was lost");
    }

    pub fn suspend_shader(&mut self, failure: &str) {
        if let Some(active) = &mut self.active_lesson {
            active.run.suspend_shader(failure);
        } else if let Some(file) = &mut self.shader_file {
            file.suspend(failure);
        }
    }
}
