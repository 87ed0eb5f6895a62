use glam::{DMat3, DMat4, DVec3};

use super::numbers::exact;
use super::{Bounds, Camera, Frame, Lens, Playback, Section, Sides, Size, Step, Transform, ViewVolume, Viewport};
use crate::Result;
use crate::error::require;

/// The view options of the command line. Whatever is `None` is fitted to the model.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ViewOptions {
    /// The size of the picture.
    pub size: Option<Size>,
    /// The part of it that the scene fills.
    pub viewport: Option<Viewport>,
    /// The camera's position.
    pub eye: Option<DVec3>,
    /// What the camera looks at.
    pub target: Option<DVec3>,
    /// Which way is up.
    pub up: Option<DVec3>,
    /// Distance, azimuth and polar angle of the eye, in place of `eye`.
    pub spherical: Option<[f64; 3]>,
    /// The vertical field of view.
    pub fov_y_degrees: Option<f64>,
    /// The height of an orthographic view.
    pub ortho_height: Option<f64>,
    /// Left, right, bottom and top on the near plane.
    pub frustum: Option<[f64; 4]>,
    /// The near clip distance.
    pub near: Option<f64>,
    /// The far clip distance.
    pub far: Option<f64>,
    /// The model matrix.
    pub transform: Transform,
    /// Which faces are drawn.
    pub sides: Sides,
    /// A plane that cuts the model open.
    pub section: Option<Section>,
}

impl ViewOptions {
    /// Whether nothing here says where the camera is or how much it sees.
    pub(crate) fn leaves_camera_open(&self) -> bool {
        let lens_is_open = self.ortho_height.is_none() && self.frustum.is_none();
        self.eye.is_none() && self.spherical.is_none() && self.target.is_none() && lens_is_open
    }
}

/// One of a view's values.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ViewSetting {
    /// The camera.
    Camera(Camera),
    /// The lens.
    Lens(Lens),
    /// The near and the far clip distance. `None` is fitted to the model.
    ClipDistances(Option<f64>, Option<f64>),
    /// The model matrix.
    Transform(Transform),
    /// How many of its factors to apply, where a rotation about a line has seven. `None` is all of them.
    Played(Option<f64>),
    /// Which faces are drawn and picked.
    Sides(Sides),
    /// Which way is up. The camera starts again from its first place.
    Up(DVec3),
    /// How far the model has spun, in degrees.
    Spin(f64),
    /// The size of the picture, and the part of it that the scene fills.
    Area(Size, Viewport),
}

/// A camera and its settings around one model.
#[derive(Clone, Debug, PartialEq)]
pub struct View {
    pub(crate) size: Size,
    pub(crate) viewport: Viewport,
    pub(crate) camera: Camera,
    pub(crate) lens: Lens,
    /// What leaving the orthographic view returns to.
    pub(crate) last_perspective: Lens,
    pub(crate) near: Option<f64>,
    pub(crate) far: Option<f64>,
    pub(crate) transform: Transform,
    /// Set while only part of the transform is applied.
    pub(crate) playback: Option<Playback>,
    pub(crate) sides: Sides,
    pub(crate) section: Option<Section>,
    /// The unit axis that orbiting turns about.
    pub(crate) world_up: DVec3,
    pub(crate) spin_axis: DVec3,
    pub(crate) spin_degrees: f64,
    pub(crate) object_bounds: Bounds,
    /// What is framed instead, if a stray piece lies far from it.
    pub(crate) bulk_bounds: Option<Bounds>,
}

impl View {
    pub(crate) const DEFAULT_SIZE: Size = Size {
        width: 1280,
        height: 960,
    };
    /// Where the first view looks from, in (right, up, front): three sides show, each in another light.
    const FIRST_DIRECTION: DVec3 = DVec3::new(0.5, 0.42, 0.85);

    /// Checks the options, and frames `object_bounds` with whatever they leave open.
    pub fn new(options: &ViewOptions, object_bounds: Bounds, default_up: DVec3) -> Result<Self> {
        let size = options.size.unwrap_or(Self::DEFAULT_SIZE);
        let size = Size::new(size.width.into(), size.height.into())?;
        let viewport = options.viewport.unwrap_or(Viewport::filling(size));
        require!(
            viewport.within(size) == viewport,
            "the viewport reaches outside the {}x{} image; shrink --viewport or enlarge --size",
            size.width,
            size.height
        );
        let up = options.up.unwrap_or(if options.spherical.is_some() {
            DVec3::Z
        } else {
            default_up
        });
        require!(
            up.try_normalize().is_some(),
            "the up vector is zero; give an --up such as 0,1,0"
        );
        let fov_y_degrees = options.fov_y_degrees.unwrap_or(Lens::DEFAULT_FOV_Y_DEGREES);
        let lens = Lens::Perspective { fov_y_degrees }.checked()?;
        let mut view = Self {
            size,
            viewport,
            camera: Camera::look_at(DVec3::Z, DVec3::ZERO, DVec3::Y)?,
            lens,
            last_perspective: lens,
            near: options.near,
            far: options.far,
            transform: options.transform.clone(),
            playback: None,
            sides: options.sides,
            section: options.section,
            world_up: up.normalize(),
            spin_axis: up.normalize(),
            spin_degrees: 0.0,
            object_bounds,
            bulk_bounds: None,
        };
        view.camera = view.first_camera(options, up)?;
        if let Some(height) = options.ortho_height {
            view.lens = Lens::Orthographic { height }.checked()?;
        }
        view.check_clip_distances()?;
        if let Some(window) = options.frustum {
            let (near, _) = view.clip_distances();
            view.lens = Lens::OffCenter {
                window: window.map(|side| side / near),
            }
            .checked()?;
        }
        Ok(view)
    }

    fn first_camera(&self, options: &ViewOptions, up: DVec3) -> Result<Camera> {
        let bounds = self.world_bounds();
        let target = options.target.unwrap_or(bounds.center());
        if let Some([rho, theta, phi]) = options.spherical {
            let camera = Camera::spherical(target, rho, theta, phi)?;
            return options
                .up
                .map_or(Ok(camera), |up| Camera::look_at(camera.eye(), target, up));
        }
        let eye = options.eye.unwrap_or_else(|| {
            let distance = self.framing_distance(bounds.radius() + target.distance(bounds.center()));
            target + self.compass() * Self::FIRST_DIRECTION.normalize() * distance
        });
        Camera::look_at(eye, target, up).or_else(|error| match options.up {
            Some(_) => Err(error),
            // Straight down the default up axis is a fair request: the model's front goes to the bottom.
            None => Camera::look_at(eye, target, -self.compass().z_axis * (eye - target).dot(up).signum()),
        })
    }

    /// This view with one value changed, if that leaves a view.
    pub(crate) fn with(&self, setting: ViewSetting) -> Result<Self> {
        let mut view = self.clone();
        match setting {
            ViewSetting::Camera(camera) => view.camera = camera,
            ViewSetting::Lens(lens) => view.lens = lens.checked()?,
            ViewSetting::ClipDistances(near, far) => {
                view.near = near;
                view.far = far;
                view.check_clip_distances()?;
            }
            ViewSetting::Transform(transform) => {
                view.playback = view
                    .playback
                    .and_then(|playback| transform.played_to(playback.position));
                view.transform = transform;
            }
            ViewSetting::Played(position) => {
                view.playback = position.and_then(|position| view.transform.played_to(position))
            }
            ViewSetting::Sides(sides) => view.sides = sides,
            ViewSetting::Up(up) => {
                require!(
                    up.try_normalize().is_some(),
                    "the up vector is zero; give one such as 0,1,0"
                );
                view.world_up = up.normalize();
                view.spin_axis = view.world_up;
                view.spin_degrees = 0.0;
                view.camera = view.first_camera(&ViewOptions::default(), up)?;
            }
            ViewSetting::Spin(degrees) => {
                require!(degrees.is_finite(), "a spin of {degrees} degrees is not a number");
                view.spin_degrees = degrees;
            }
            ViewSetting::Area(size, viewport) => {
                require!(
                    size.width > 0 && size.height > 0,
                    "a picture of {}x{} is empty",
                    size.width,
                    size.height
                );
                view.size = size;
                view.viewport = viewport.within(size);
            }
        }
        Ok(view)
    }

    pub(crate) fn check_clip_distances(&self) -> Result<()> {
        if let (Some(near), Some(far)) = (self.near, self.far) {
            require!(
                near < far,
                "the near distance {near} is not below the far distance {far}; use --near < --far"
            );
        }
        if self.lens.is_perspective()
            && let Some(near) = self.near
        {
            require!(
                near > 1e-60,
                "a perspective view cannot start at {near}; use a --near above 0"
            );
        }
        if let Some(far) = self.far {
            require!(
                far > 1e-60,
                "the far distance {far} is not in front of the eye; use a --far above 0"
            );
        }
        Ok(())
    }

    /// The camera.
    pub fn camera(&self) -> Camera {
        self.camera
    }

    /// The lens.
    pub fn lens(&self) -> Lens {
        self.lens
    }

    /// The matrices and planes of the picture that this view makes now.
    pub fn frame(&self) -> Frame {
        let (near, far) = self.clip_distances();
        let window = self.lens.window_at(near, self.viewport.aspect());
        let volume = ViewVolume {
            window,
            near,
            far,
            perspective: self.lens.is_perspective(),
        };
        let spin = self
            .spin()
            .and_then(|step| step.matrix().ok())
            .unwrap_or(DMat4::IDENTITY);
        let world_from_object = spin * self.applied().world_from_object();
        let section = self
            .section
            .map(|section| section.plane(&self.camera, self.world_bounds().center()));
        Frame {
            viewport: self.viewport,
            sides: self.sides,
            section: section.map(|plane| world_from_object.transpose() * plane),
            ..Frame::new(self.size, world_from_object, &self.camera, volume)
        }
    }

    /// The transform, as far as it is played.
    pub(crate) fn applied(&self) -> &Transform {
        self.playback
            .as_ref()
            .map_or(&self.transform, |playback| &playback.so_far)
    }

    /// From the world to the screen, for lines that reach beyond the clip distances that fit the model.
    pub(crate) fn unbounded_frame(&self) -> Frame {
        let near = 1e-3 * self.camera.distance();
        let far = 1e3 * (self.camera.distance() + self.world_bounds().radius());
        let window = self.lens.window_at(near, self.viewport.aspect());
        let perspective = self.lens.is_perspective();
        let volume = ViewVolume {
            window,
            near: if perspective { near } else { -far },
            far,
            perspective,
        };
        Frame {
            viewport: self.viewport,
            ..Frame::new(self.size, DMat4::IDENTITY, &self.camera, volume)
        }
    }

    pub(crate) fn spin(&self) -> Option<Step> {
        let bounds = self.world_bounds();
        let tip = bounds.center() + self.spin_axis * bounds.radius();
        (self.spin_degrees != 0.0).then_some(Step::RotateLine(bounds.center(), tip, self.spin_degrees))
    }

    /// Spins about an axis across the first view, which brings every side round.
    pub(crate) fn tilt_spin_axis(&mut self) {
        self.spin_axis = self.compass()
            * DVec3::new(-0.5, 1.0, 0.0)
                .reject_from(Self::FIRST_DIRECTION)
                .normalize();
    }

    /// Before the spin, which stays inside the sphere around these bounds.
    pub(crate) fn world_bounds(&self) -> Bounds {
        self.bulk_bounds
            .unwrap_or(self.object_bounds)
            .transformed(self.applied().world_from_object())
    }

    /// The world's up axis in the model's own coordinates.
    pub(crate) fn object_up(&self) -> DVec3 {
        self.applied()
            .world_from_object()
            .inverse()
            .transform_vector3(self.world_up)
            .normalize()
    }

    /// With any stray piece.
    pub(super) fn whole_world_bounds(&self) -> Bounds {
        self.object_bounds.transformed(self.applied().world_from_object())
    }

    /// The world's right, up and front directions: X, Y, Z when Y is up, and X, Z, -Y when Z is.
    pub(crate) fn compass(&self) -> DMat3 {
        let across = if self.world_up.x.abs() > 0.9 {
            DVec3::Y
        } else {
            DVec3::X
        };
        let right = across.reject_from(self.world_up).normalize();
        DMat3::from_cols(right, self.world_up, right.cross(self.world_up))
    }

    /// How far away a sphere just fits the narrower side of the view.
    pub(super) fn framing_distance(&self, radius: f64) -> f64 {
        let lens = if self.lens.is_perspective() {
            self.lens
        } else {
            self.last_perspective
        };
        let [left, right, bottom, top] = lens.window_at(1.0, self.viewport.aspect());
        1.06 * radius / ((right - left).min(top - bottom) / 2.0).atan().sin()
    }

    fn clip_distances(&self) -> (f64, f64) {
        // A parallel view spreads its depth evenly, and would waste it on the way to a stray piece.
        let bulk = self.world_bounds();
        let is_at_bulk = self.camera.target().distance(bulk.center()) < 2.0 * bulk.radius();
        let bounds = if is_at_bulk && !self.lens.is_perspective() {
            bulk
        } else {
            self.whole_world_bounds()
        };
        let depth = (self.camera.eye() - bounds.center()).dot(self.camera.axes().z_axis);
        let reach = (1.05 * bounds.radius()).max(1e-6 * depth.abs());
        let given_near = self.near.filter(|&near| near > 0.0 || !self.lens.is_perspective());
        let fitted_far = (depth + reach).max(reach);
        let far = self.far.unwrap_or(
            given_near
                .filter(|&near| near >= fitted_far)
                .map_or(fitted_far, |near| 2.0 * near),
        );
        let closest = (1e-5 * far).min(1e-2 * self.camera.distance());
        let fitted_near = Some(depth - reach)
            .filter(|near| (closest..far).contains(near))
            .unwrap_or(closest);
        (given_near.unwrap_or(fitted_near), far)
    }

    /// Command-line options that reproduce this view, spin included.
    pub fn to_arguments(&self) -> Vec<String> {
        let Viewport { x, y, width, height } = self.viewport;
        let volume = self.frame().volume;
        let mut words = vec![format!("--size={}x{}", self.size.width, self.size.height)];
        if self.viewport != Viewport::filling(self.size) {
            words.push(format!("--viewport={x},{y},{width},{height}"));
        }
        for (name, vector) in [
            ("eye", self.camera.eye()),
            ("target", self.camera.target()),
            ("up", self.camera.up()),
        ] {
            words.push(format!("--{name}={}", exact(&vector.to_array())));
        }
        words.push(match self.lens {
            Lens::Perspective { fov_y_degrees } => format!("--fov={fov_y_degrees}"),
            Lens::Orthographic { height } => format!("--ortho={height}"),
            Lens::OffCenter { .. } => format!("--frustum={}", exact(&volume.window)),
        });
        words.extend([format!("--near={}", volume.near), format!("--far={}", volume.far)]);
        let steps: Vec<String> = self
            .applied()
            .steps()
            .iter()
            .chain(&self.spin())
            .map(Step::to_string)
            .collect();
        words.extend((!steps.is_empty()).then(|| format!("--transform={}", steps.join("; "))));
        words.extend((self.sides != Sides::Both).then(|| format!("--sides={:?}", self.sides).to_lowercase()));
        words.extend(self.section.map(|section| format!("--section={section}")));
        words
    }
}
