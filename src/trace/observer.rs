//! A second view that looks at the model and the main camera from outside, in any space between object and NDC.

use glam::{DMat4, DQuat, DVec2, DVec3, DVec4, Vec3};

use crate::raster;
use crate::scene::{Overlay, Picture, Scene, Shading, Style};
use crate::space::clip::Clipper;
use crate::space::{Bounds, Camera, Convention, Frame, PixelPos, Size, ViewVolume, partway};

pub const SPACES: [&str; 4] = ["object", "world", "camera", "NDC"];
/// The two colours of their stripes. No plain colour could be told from every model's own.
pub const CULLED: [Vec3; 2] = [Vec3::new(0.95, 0.8, 0.15), Vec3::new(0.16, 0.16, 0.18)];
pub const CLIPPED: [Vec3; 2] = [Vec3::new(0.95, 0.25, 0.25), Vec3::new(0.95, 0.92, 0.92)];
const STRIPE_PIXELS: f64 = 7.0;
/// It leaves room for the eye's axes and their names.
const MARGIN_PIXELS: f64 = 42.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Observer {
    /// From 0 to 3, along [`SPACES`].
    pub space: f64,
    pub yaw_degrees: f64,
    pub pitch_degrees: f64,
    pub zoom: f64,
}

impl Default for Observer {
    fn default() -> Self {
        Self {
            space: 1.0,
            yaw_degrees: -42.0,
            pitch_degrees: 32.0,
            zoom: 1.0,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Guide {
    Frustum,
    /// From the eye to the near plane.
    Apex,
    CameraAxis(usize),
    /// Of the space that is being shown.
    SpaceAxis(usize),
    Ray,
}

pub struct Observation {
    pub picture: Picture,
    /// In the picture's pixels.
    pub guides: Vec<(Guide, [DVec2; 2])>,
    /// From object space into the picture.
    pub frame: Frame,
}

impl Observer {
    /// Every stage is a projective map, so a blend of two is one too: lines stay straight all the way.
    pub fn shown_from_object(&self, main: &Frame) -> DMat4 {
        let share = |stage: f64| (self.space - stage).clamp(0.0, 1.0);
        let affine = partway(main.camera_from_world, share(1.0)) * partway(main.world_from_object, share(0.0));
        // NDC is left-handed and about a unit in size. Flipping z and scaling to match lets the frustum bend into it.
        let volume = main.volume;
        let reach = volume
            .unproject(DVec2::Y, volume.far)
            .distance(volume.unproject(-DVec2::Y, volume.far))
            / 2.0;
        let as_box = DMat4::from_translation(DVec3::Z * -(volume.near + volume.far) / 2.0)
            * DMat4::from_scale(DVec3::new(reach, reach, -reach))
            * volume.clip_from_camera(Convention::OpenGl)
            / if volume.perspective {
                (volume.near + volume.far) / 2.0
            } else {
                1.0
            };
        (DMat4::IDENTITY * (1.0 - share(2.0)) + as_box * share(2.0)) * affine
    }

    /// `at` is the main view's pixel whose ray is shown. `up` is the world's.
    pub fn observe(&self, scene: &Scene, at: Option<PixelPos>, up: DVec3, size: Size) -> Option<Observation> {
        let main = &scene.frame;
        let shown_from_object = self.shown_from_object(&scene.frame);
        let volume = main.volume;
        let in_camera = |point: DVec3| main.object_from_camera.transform_point3(point);
        let corner = |index: usize| {
            let ndc = DVec2::new([-1.0, 1.0][index & 1], [-1.0, 1.0][index >> 1 & 1]);
            in_camera(volume.unproject(ndc, [volume.near, volume.far][index >> 2]))
        };
        let shown = |point: DVec3| crate::space::ndc_from_clip(shown_from_object * point.extend(1.0));
        // In the last stage the eye runs off to infinity, so it leaves the picture gradually.
        let eye = in_camera(DVec3::NEG_Z * volume.near * (3.0 * (self.space - 2.0)).clamp(0.0, 1.0));
        let frames_model = self.space <= 2.0 && !volume.perspective;
        let model = if frames_model {
            scene.mesh.bounds().corners().to_vec()
        } else {
            Vec::new()
        };
        let subjects: Vec<DVec3> = (0..8).map(corner).chain([eye]).chain(model).filter_map(shown).collect();
        let frame = self.frame(&subjects, shown_from_object, up, size)?;

        let planes = main.planes();
        let tint = |triangle, point: DVec3| {
            let stripes = if planes.iter().any(|(_, plane)| plane.dot(point.extend(1.0)) < 0.0) {
                CLIPPED
            } else {
                (!main.sides.shows(main.sees_front(scene.mesh.corners(triangle)))).then_some(CULLED)?
            };
            let at = frame.project(point)?;
            Some(stripes[((at.x + at.y + 0.25) / STRIPE_PIXELS) as usize % 2])
        };
        let style = Style {
            shading: Shading::Flat,
            overlay: Overlay::None,
            transparent: false,
            ..scene.style.without_effects()
        };
        let picture = raster::render_tinted(&Scene { frame, style, ..*scene }, &tint);

        let mut lines: Vec<(Guide, [DVec3; 2])> = Vec::new();
        for index in 0..8 {
            let along = [1, 2, 4].into_iter().filter(|bit| index & bit == 0);
            lines.extend(along.map(|bit| (Guide::Frustum, [corner(index), corner(index | bit)])));
            lines.extend(
                (index < 4 && volume.perspective).then(|| (Guide::Apex, [in_camera(DVec3::ZERO), corner(index)])),
            );
        }
        let axis_line = |axis: usize| [DVec3::ZERO, DVec3::AXES[axis] * 0.09 * volume.far].map(in_camera);
        if self.space <= 2.0 {
            lines.extend((0..3).map(|axis| (Guide::CameraAxis(axis), axis_line(axis))));
        }
        lines.extend(
            at.map(|at| main.line_of_sight(at))
                .map(|ray| (Guide::Ray, [ray.at(ray.t_min), ray.at(ray.t_max)])),
        );
        let clipper = Clipper::new(&frame);
        let mut guides: Vec<_> = lines
            .into_iter()
            .filter_map(|(kind, ends)| Some((kind, clipper.segment(ends)?)))
            .collect();
        let plain = Clipper::new(&self.frame(&subjects, DMat4::IDENTITY, up, size)?);
        let radius = Bounds::around(subjects)?.radius();
        let space_axis = |axis: usize| {
            Some((
                Guide::SpaceAxis(axis),
                plain.segment([DVec3::ZERO, DVec3::AXES[axis] * 0.35 * radius])?,
            ))
        };
        if self.space < 2.0 {
            guides.extend((0..3).filter_map(space_axis));
        }
        Some(Observation { picture, guides, frame })
    }

    /// It fits the `subjects`, which are in the space that is shown.
    fn frame(&self, subjects: &[DVec3], shown_from_object: DMat4, world_up: DVec3, size: Size) -> Option<Frame> {
        // Camera space has y up, whatever the world has.
        let tilt =
            DQuat::from_rotation_arc(DVec3::Y, world_up).slerp(DQuat::IDENTITY, (self.space - 1.0).clamp(0.0, 1.0));
        let turn = tilt
            * DQuat::from_rotation_y(self.yaw_degrees.to_radians())
            * DQuat::from_rotation_x(-self.pitch_degrees.to_radians());
        let bounds = Bounds::around(subjects.iter().copied())?;
        let center = bounds.center();
        let distance = 5.0 * bounds.radius();
        let camera = Camera::look_at(center + turn * DVec3::Z * distance, center, turn * DVec3::Y).ok()?;
        let near = 0.01 * distance;
        let on_near_plane = subjects.iter().map(|&subject| {
            let seen = camera.camera_from_world().transform_point3(subject);
            seen * near / -seen.z
        });
        let seen = Bounds::around(on_near_plane)?;
        let pixels = DVec2::new(size.width.into(), size.height.into());
        let room = pixels - (2.0 * MARGIN_PIXELS).min(0.25 * pixels.min_element());
        let half = pixels / 2.0 * ((seen.max - seen.min).truncate() / room).max_element() / self.zoom;
        let [low, high] = [-half, half].map(|offset| seen.center().truncate() + offset);
        let window = [low.x, high.x, low.y, high.y];
        let volume = ViewVolume {
            window,
            near,
            far: 20.0 * distance,
            perspective: true,
        };
        Some(Frame::new(size, shown_from_object, &camera, volume))
            .filter(|frame| (frame.clip_from_object * DVec4::W).is_finite())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::Editor;
    use crate::space::{Sides, ViewOptions};

    fn cut_cube() -> Editor {
        let transform = "rotate-y 170; scale 1,2,1; translate 1,0,0".parse().unwrap();
        let options = ViewOptions {
            transform,
            near: Some(7.5),
            sides: Sides::Front,
            ..ViewOptions::default()
        };
        Editor::new(crate::formats::cube(), &options).unwrap()
    }

    #[test]
    fn the_slider_passes_through_each_space_and_ends_with_the_frustum_a_cube() {
        let frame = cut_cube().view().frame();
        let at = |space: f64| {
            Observer {
                space,
                ..Observer::default()
            }
            .shown_from_object(&frame)
        };
        for (space, matrix) in [
            (0.0, DMat4::IDENTITY),
            (1.0, frame.world_from_object),
            (2.0, frame.camera_from_object),
        ] {
            assert!(at(space).abs_diff_eq(matrix, 1e-9) && at(space + 1e-6).abs_diff_eq(matrix, 1e-3));
        }
        let corner = |ndc: DVec2, distance| {
            (at(3.0) * frame.object_from_camera).project_point3(frame.volume.unproject(ndc, distance))
        };
        let diagonal = corner(DVec2::ONE, frame.volume.near) - corner(DVec2::NEG_ONE, frame.volume.far);
        assert!(diagonal.abs_diff_eq(DVec3::splat(diagonal.x), 1e-9));
        assert!(
            corner(DVec2::ONE, frame.volume.near)
                .truncate()
                .abs_diff_eq(corner(DVec2::ONE, frame.volume.far).truncate(), 1e-9)
        );
    }

    #[test]
    fn culled_and_clipped_parts_are_tinted() {
        let seen = Observer::default()
            .observe(
                &cut_cube().scene(),
                None,
                DVec3::Y,
                Size {
                    width: 300,
                    height: 200,
                },
            )
            .unwrap();
        for tint in [CULLED[0], CLIPPED[0]] {
            let has_hue = |pixel: &[u8; 4]| {
                Vec3::new(pixel[0].into(), pixel[1].into(), pixel[2].into()).angle_between(tint) < 0.02
            };
            assert!(seen.picture.pixels().iter().any(has_hue));
        }
        assert_eq!(
            seen.guides.iter().filter(|(guide, _)| *guide == Guide::Frustum).count(),
            12
        );
    }
}
