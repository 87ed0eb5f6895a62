//! The mistakes that students usually make. Each exercise can solve its cases with any one of them built in.

use crate::space::Convention;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mistake {
    Transposed,
    Inverted,
    DegreesForRadians,
    WrongOrder,
    WholeAngle,
    LeftHanded,
    UpAsGiven,
    OtherDepthRange,
    NoDivide,
    WrongWayUp,
    NoCorner,
    NotUnit,
    HalfPixelAdded,
    PixelCorners,
    NoTieRule,
    LastPixelMissing,
    HitsBehind,
    CullsBacks,
}

impl Mistake {
    pub fn advice(self) -> &'static str {
        match self {
            Self::Transposed => "The matrix is transposed. Write it as a list of rows, for column vectors.",
            Self::Inverted => {
                "The matrix is inverted: it undoes what it should do. Check its direction, and the sign of any angle."
            }
            Self::DegreesForRadians => {
                "An angle in degrees went into a function that takes radians. Multiply it by pi / 180."
            }
            Self::WrongOrder => {
                "The matrices are multiplied in the wrong order. The step that comes first stands on the right."
            }
            Self::WholeAngle => "The tangent is of the whole field of view. The right-angled triangle has half of it.",
            Self::LeftHanded => {
                "The camera looks along +z, as in left-handed texts. Here it looks along -z, so negate the third row."
            }
            Self::UpAsGiven => {
                "The given up vector is used as the camera's own. That is the right direction crossed with the line of sight."
            }
            Self::OtherDepthRange => {
                "Depth has the other convention's range. In NDC it runs from 0 to 1 for webgpu, and from -1 to 1 for opengl; see --convention."
            }
            Self::NoDivide => "There is no divide by w: these are still clip coordinates.",
            Self::WrongWayUp => {
                "y runs the wrong way. NDC y points up, so flip it where pixels count from the top, and only there."
            }
            Self::NoCorner => "The viewport's corner has not been added.",
            Self::NotUnit => "The direction is right, but it is not a unit long. Divide it by its length.",
            Self::HalfPixelAdded => {
                "Half a pixel has been added. The position in a case is exact, not a column and a row."
            }
            Self::PixelCorners => {
                "Each pixel is tested at its corner. Its centre is half a pixel further in x and in y."
            }
            Self::NoTieRule => {
                "Every centre that lies exactly on an edge is counted. It counts only on a top or a left edge."
            }
            Self::LastPixelMissing => "The line stops one pixel short. It includes both of its ends.",
            Self::HitsBehind => "Hits behind the ray's origin are counted. A hit needs a t of 0 or more.",
            Self::CullsBacks => "Triangles that face away from the ray are missed. Both sides count.",
        }
    }
}

/// How the cases are solved.
#[derive(Clone, Copy)]
pub struct Method {
    pub convention: Convention,
    pub mistake: Option<Mistake>,
}

impl Method {
    pub fn makes(self, mistake: Mistake) -> bool {
        self.mistake == Some(mistake)
    }

    pub fn radians(self, degrees: f64) -> f64 {
        if self.makes(Mistake::DegreesForRadians) {
            degrees
        } else {
            degrees.to_radians()
        }
    }

    /// Half the height of the view at distance 1.
    pub fn half_height(self, fov_y_degrees: f64) -> f64 {
        let angle = self.radians(fov_y_degrees);
        if self.makes(Mistake::WholeAngle) {
            angle.tan()
        } else {
            (angle / 2.0).tan()
        }
    }

    /// Whose range of depth is used.
    pub fn depth_range(self) -> Convention {
        match (self.convention, self.makes(Mistake::OtherDepthRange)) {
            (convention, false) => convention,
            (Convention::WebGpu, true) => Convention::OpenGl,
            (Convention::OpenGl, true) => Convention::WebGpu,
        }
    }
}
