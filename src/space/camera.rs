use glam::{DMat3, DMat4, DQuat, DVec3, EulerRot};

use super::numbers::readable_vector;
use crate::Result;
use crate::error::require;

/// A look-at camera whose eye, target and up vector always define a view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    eye: DVec3,
    target: DVec3,
    up: DVec3,
}

impl Camera {
    /// Refuses an eye on the target, and an up vector along the view.
    pub fn look_at(eye: DVec3, target: DVec3, up: DVec3) -> Result<Self> {
        require!(
            eye.distance(target) > 1e-100 && eye.is_finite() && target.is_finite(),
            "the eye and the target are both at {}; move one of them with --eye or --target",
            readable_vector(eye)
        );
        require!(
            (target - eye).normalize().cross(up.normalize_or_zero()).length() > 1e-9,
            "the up vector {} is zero or parallel to the view direction; give an --up that points across the view",
            readable_vector(up)
        );
        Ok(Self { eye, target, up })
    }

    /// The eye at distance `rho` from the target, at azimuth `theta` from +X and polar angle `phi` from +Z.
    pub fn spherical(target: DVec3, rho: f64, theta_degrees: f64, phi_degrees: f64) -> Result<Self> {
        require!(
            rho > 0.0,
            "a spherical distance of {rho} puts the eye on or behind the target; use one above 0"
        );
        let (sin_phi, cos_phi) = phi_degrees.to_radians().sin_cos();
        let outward = DQuat::from_rotation_z(theta_degrees.to_radians()) * DVec3::X;
        let eye = target + rho * (outward * sin_phi + DVec3::Z * cos_phi);
        // On a pole +Z is along the view. Its limit along the meridian avoids a flip there.
        Self::look_at(eye, target, DVec3::Z).or_else(|_| Self::look_at(eye, target, -outward * cos_phi))
    }

    /// A camera at `eye` that is rolled about z, pitched about x and then yawed about y, from looking down -Z.
    pub fn from_angles(eye: DVec3, distance: f64, [pitch, yaw, roll]: [f64; 3]) -> Result<Self> {
        let turn = DQuat::from_euler(EulerRot::YXZ, yaw.to_radians(), pitch.to_radians(), roll.to_radians());
        Self::look_at(eye, eye - turn * DVec3::Z * distance, turn * DVec3::Y)
    }

    /// Where the camera is.
    pub fn eye(&self) -> DVec3 {
        self.eye
    }

    /// What it looks at and orbits around.
    pub fn target(&self) -> DVec3 {
        self.target
    }

    /// The up vector as it was given.
    pub fn up(&self) -> DVec3 {
        self.up
    }

    /// From the eye to the target.
    pub fn distance(&self) -> f64 {
        self.eye.distance(self.target)
    }

    /// The camera's right, up and backward directions in the world, as columns.
    pub fn axes(&self) -> DMat3 {
        let back = (self.eye - self.target).normalize();
        let right = self.up.normalize().cross(back).normalize();
        DMat3::from_cols(right, back.cross(right), back)
    }

    /// The view matrix.
    pub fn camera_from_world(&self) -> DMat4 {
        DMat4::from_mat3(self.axes().transpose()) * DMat4::from_translation(-self.eye)
    }

    /// The `rho`, `theta` and `phi` of [`Camera::spherical`].
    pub fn to_spherical(&self) -> [f64; 3] {
        let DMat3 {
            x_axis: right,
            z_axis: back,
            ..
        } = self.axes();
        let level = back.truncate().length();
        let theta = if level > 1e-9 {
            back.y.atan2(back.x)
        } else {
            (-right.x).atan2(right.y)
        };
        [self.distance(), theta.to_degrees(), level.atan2(back.z).to_degrees()]
    }

    /// The pitch, yaw and roll of [`Camera::from_angles`].
    pub fn to_angles(&self) -> [f64; 3] {
        let (yaw, pitch, roll) = self.axes().to_euler(EulerRot::YXZ);
        [pitch, yaw, roll].map(f64::to_degrees)
    }

    pub(super) fn turned_about(&self, pivot: DVec3, turn: DQuat) -> Result<Self> {
        let moved = |point: DVec3| pivot + turn * (point - pivot);
        Self::look_at(moved(self.eye), moved(self.target), turn * self.axes().y_axis)
    }

    /// The same direction of view, at another target and distance.
    pub(super) fn aimed_at(&self, target: DVec3, distance: f64) -> Result<Self> {
        Self::look_at(target + self.axes().z_axis * distance, target, self.up)
    }
}
