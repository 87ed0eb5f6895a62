use glam::{DQuat, DVec2, DVec3};

use super::{Bounds, Camera, Lens, View};
use crate::Result;

/// A side to look from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AxisView {
    /// From +Z when Y is up, from -Y when Z is.
    Front,
    /// Opposite the front.
    Back,
    /// From +X.
    Right,
    /// From -X.
    Left,
    /// Down the up axis.
    Top,
    /// From below.
    Bottom,
}

/// A change of camera. Angles are degrees and points are in the world.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Move {
    /// Carry the eye around the target, to the right and upwards. It stops at the poles.
    Orbit(f64, f64),
    /// Drag the scene by that many pixels, right and down.
    Pan(DVec2),
    /// Scale the distance by a factor, keeping a point where it is on screen.
    Zoom(f64, DVec3),
    /// Turn about the camera's own y.
    Yaw(f64),
    /// Turn about the camera's own x.
    Pitch(f64),
    /// Turn about the camera's own z.
    Roll(f64),
    /// Move the eye along the camera's axes, in fractions of the distance to the target.
    Walk(DVec3),
    /// Bring a point to the centre and orbit around it.
    CenterOn(DVec3),
    /// Fit the whole model into the view.
    FrameAll,
    /// Look along an axis.
    Look(AxisView),
    /// Look from a direction.
    LookFrom(DVec3),
    /// Switch between perspective and orthographic, keeping the apparent size.
    ToggleProjection,
}

impl View {
    /// Moves the camera. A move that would leave no valid camera changes nothing.
    pub fn navigate(&mut self, change: Move) {
        let mut moved = self.clone();
        if let Ok(camera) = moved.camera_after(change) {
            *self = Self { camera, ..moved };
        }
    }

    fn camera_after(&mut self, change: Move) -> Result<Camera> {
        let camera = self.camera;
        let axes = self.camera.axes();
        let distance = self.camera.distance();
        let turn_in_place = |axis, degrees: f64| camera.turned_about(camera.eye(), turn(axis, degrees));
        match change {
            Move::Orbit(right, up) => self.orbited(right, up),
            Move::Pan(pixels) => {
                let [left, right, bottom, top] = self.lens.window_at(distance, self.viewport.aspect());
                let shift = pixels / self.viewport.extent() * DVec2::new(left - right, top - bottom);
                camera.aimed_at(camera.target() + axes * shift.extend(0.0), distance)
            }
            Move::Zoom(factor, anchor) => self.zoomed(factor, anchor),
            Move::Yaw(degrees) => turn_in_place(axes.y_axis, degrees),
            Move::Pitch(degrees) => turn_in_place(axes.x_axis, degrees),
            Move::Roll(degrees) => turn_in_place(axes.z_axis, degrees),
            // Walking along a parallel view would change nothing on screen.
            Move::Walk(step) if step.z != 0.0 && !self.lens.is_perspective() => {
                self.zoomed(1.0 + step.z, camera.target())
            }
            Move::Walk(step) => {
                let stride = self.lens.height_at(distance) / self.last_perspective.height_at(1.0);
                camera.aimed_at(camera.target() + axes * step * stride, distance)
            }
            Move::CenterOn(point) if self.lens.is_perspective() => {
                camera.aimed_at(point, (camera.eye() - point).dot(axes.z_axis).abs())
            }
            Move::CenterOn(point) => camera.aimed_at(point, distance.max(self.distance_outside_model(point))),
            Move::FrameAll => self.framing(self.world_bounds()),
            Move::Look(side) => {
                let axis = [2, 0, 1][side as usize / 2];
                let opposite = side as usize % 2 == 1;
                self.looking_from(self.compass().col(axis) * if opposite { -1.0 } else { 1.0 })
            }
            Move::LookFrom(direction) => self.looking_from(direction.normalize_or_zero()),
            Move::ToggleProjection if self.lens.is_perspective() => {
                self.last_perspective = self.lens;
                self.lens = Lens::Orthographic {
                    height: self.lens.height_at(distance),
                };
                camera.aimed_at(
                    camera.target(),
                    distance.max(self.distance_outside_model(camera.target())),
                )
            }
            Move::ToggleProjection => {
                let distance = self.lens.height_at(distance) / self.last_perspective.height_at(1.0);
                self.lens = self.last_perspective;
                camera.aimed_at(camera.target(), distance)
            }
        }
    }

    /// Fits part of the world into the view.
    pub(crate) fn frame_bounds(&mut self, bounds: Bounds) {
        self.camera = self.framing(bounds).unwrap_or(self.camera);
    }

    fn framing(&mut self, bounds: Bounds) -> Result<Camera> {
        let mut distance = self.framing_distance(bounds.radius());
        if !self.lens.is_perspective() {
            self.lens = Lens::Orthographic {
                height: self.last_perspective.height_at(distance),
            };
            distance = distance.max(self.distance_outside_model(bounds.center()));
        }
        self.camera.aimed_at(bounds.center(), distance)
    }

    /// A parallel view from this far away cuts nothing off, however it orbits.
    fn distance_outside_model(&self, target: DVec3) -> f64 {
        let bounds = self.whole_world_bounds();
        target.distance(bounds.center()) + 1.1 * bounds.radius()
    }

    fn looking_from(&self, direction: DVec3) -> Result<Camera> {
        let target = self.camera.target();
        let height = direction.dot(self.world_up);
        let up = if height.abs() > 1.0 - 1e-9 {
            -self.compass().z_axis * height.signum()
        } else {
            self.world_up
        };
        Camera::look_at(target + direction * self.camera.distance(), target, up)
    }

    fn orbited(&self, right_degrees: f64, up_degrees: f64) -> Result<Camera> {
        let axes = self.camera.axes();
        let level = self.world_up.cross(axes.z_axis);
        let sine = level.length();
        let cosine = self.world_up.dot(axes.z_axis);
        // On a pole the angle is taken as exact, or its rounding would carry the eye over to the other side.
        let (level, sine) = if sine > 1e-6 {
            (level / sine, sine)
        } else {
            (axes.x_axis, 0.0)
        };
        let polar_degrees = sine.atan2(cosine).to_degrees();
        // Upside down after a roll, the scene should still follow the mouse.
        let sign = level.dot(axes.x_axis).signum();
        let rise = (up_degrees * sign).clamp(polar_degrees - 180.0, polar_degrees);
        self.camera.turned_about(
            self.camera.target(),
            turn(self.world_up, right_degrees * sign) * turn(level, -rise),
        )
    }

    fn zoomed(&mut self, factor: f64, anchor: DVec3) -> Result<Camera> {
        let camera = self.camera;
        let bounds = self.world_bounds();
        let height = self.lens.height_at(camera.distance());
        // Beyond these the camera's coordinates, or the model, would round away.
        let smallest = (1e-7 * bounds.radius()).max(1e-12 * camera.target().length());
        let factor = factor
            .max((smallest / height).min(1.0))
            .min((1e4 * self.whole_world_bounds().radius() / height).max(1.0));
        let shift = (anchor - camera.target()) * (1.0 - factor);
        if self.lens.is_perspective() {
            return camera.aimed_at(camera.target() + shift, camera.distance() * factor);
        }
        self.lens = Lens::Orthographic {
            height: height * factor,
        }
        .checked()?;
        let target = camera.target() + shift;
        camera.aimed_at(target, camera.distance().max(self.distance_outside_model(target)))
    }
}

fn turn(axis: DVec3, degrees: f64) -> DQuat {
    DQuat::from_axis_angle(axis, degrees.to_radians())
}
