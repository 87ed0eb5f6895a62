//! The lessons and shaders that come with the program.

pub struct BuiltIn {
    /// For `--lesson`.
    pub name: &'static str,
    pub text: &'static str,
}

impl BuiltIn {
    pub fn title(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches("# ")
    }
}

/// In the order of the course.
pub const LESSONS: [BuiltIn; 12] = [
    BuiltIn {
        name: "overview",
        text: include_str!("../../../assets/lessons/overview.md"),
    },
    BuiltIn {
        name: "vectors",
        text: include_str!("../../../assets/lessons/vectors.md"),
    },
    BuiltIn {
        name: "transforms",
        text: include_str!("../../../assets/lessons/transforms.md"),
    },
    BuiltIn {
        name: "rotation",
        text: include_str!("../../../assets/lessons/rotation.md"),
    },
    BuiltIn {
        name: "spaces",
        text: include_str!("../../../assets/lessons/spaces.md"),
    },
    BuiltIn {
        name: "camera",
        text: include_str!("../../../assets/lessons/camera.md"),
    },
    BuiltIn {
        name: "projections",
        text: include_str!("../../../assets/lessons/projections.md"),
    },
    BuiltIn {
        name: "clipping",
        text: include_str!("../../../assets/lessons/clipping.md"),
    },
    BuiltIn {
        name: "rasterizing",
        text: include_str!("../../../assets/lessons/rasterizing.md"),
    },
    BuiltIn {
        name: "antialiasing",
        text: include_str!("../../../assets/lessons/antialiasing.md"),
    },
    BuiltIn {
        name: "picking",
        text: include_str!("../../../assets/lessons/picking.md"),
    },
    BuiltIn {
        name: "shaders",
        text: include_str!("../../../assets/lessons/shaders.md"),
    },
];

/// `--lesson 1` is the first of these, as it has been since there were lessons.
pub const NUMBERED: [&str; 10] = [
    "transforms",
    "rotation",
    "spaces",
    "camera",
    "projections",
    "clipping",
    "rasterizing",
    "antialiasing",
    "picking",
    "shaders",
];

pub const SHADERS: [BuiltIn; 3] = [
    BuiltIn {
        name: "normals",
        text: include_str!("../../../assets/shaders/normals.wgsl"),
    },
    BuiltIn {
        name: "contours",
        text: include_str!("../../../assets/shaders/contours.wgsl"),
    },
    BuiltIn {
        name: "twist",
        text: include_str!("../../../assets/shaders/twist.wgsl"),
    },
];
