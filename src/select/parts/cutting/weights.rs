//! The weights of two logistic regressions: whether a person's border follows a loop.
//!
//! They were fitted to every second mesh of the benchmark of Chen, Golovinskiy and Funkhouser, "A benchmark for 3D
//! mesh segmentation" (2009). Lengths and areas are relative to a model of area 1.

/// What a loop is like by itself.
pub struct LoopFeatures {
    pub constant: f32,
    /// How much cheaper it is to cut than a flat surface, from 0 to 1.
    pub creased: f32,
    /// The same, for the surface around it. In a rough place, a crease says little.
    pub creased_around: f32,
    /// How much of it runs along sharp convex edges.
    pub convex: f32,
    /// Large for a limb, and small for a shallow cap.
    pub protrusion: f32,
    pub log_length: f32,
    /// Of its smaller side.
    pub log_area: f32,
    /// Between the logarithms of the thickness on its two sides.
    pub thickness_step: f32,
    pub log_greater_thickness: f32,
    /// How much wider than the loop the surface beside it is, as a logarithm.
    pub widening: f32,
}

pub const LOOP_WEIGHTS: LoopFeatures = LoopFeatures {
    constant: -2.68,
    creased: 5.83,
    creased_around: -3.93,
    convex: -4.4,
    protrusion: 1.53,
    log_length: 1.01,
    log_area: -0.97,
    thickness_step: 1.15,
    log_greater_thickness: 0.42,
    widening: 0.22,
};

/// What a loop is like once all better ones have been cut.
pub struct CutFeatures {
    pub constant: f32,
    /// Its log odds by itself.
    pub merit: f32,
    /// How much of it runs near a better one, times that one's probability.
    pub shadow: f32,
    pub log_earlier_cuts: f32,
    /// Of how many level sets led to it.
    pub log_votes: f32,
    /// Of the smaller of the two regions that it parts now.
    pub protrusion_now: f32,
    pub protrusion_alone: f32,
    pub log_larger_area_now: f32,
    pub log_area_alone: f32,
    /// 1 for a loop round a handle, which parts nothing by itself.
    pub is_handle: f32,
}

pub const CUT_WEIGHTS: CutFeatures = CutFeatures {
    constant: 0.89,
    merit: 0.45,
    shadow: -1.2,
    log_earlier_cuts: -0.39,
    log_votes: 0.37,
    protrusion_now: 0.7,
    protrusion_alone: -0.69,
    log_larger_area_now: 0.27,
    log_area_alone: 0.25,
    is_handle: -0.75,
};

impl LoopFeatures {
    pub fn dot(&self, other: &Self) -> f32 {
        self.constant * other.constant
            + self.creased * other.creased
            + self.creased_around * other.creased_around
            + self.convex * other.convex
            + self.protrusion * other.protrusion
            + self.log_length * other.log_length
            + self.log_area * other.log_area
            + self.thickness_step * other.thickness_step
            + self.log_greater_thickness * other.log_greater_thickness
            + self.widening * other.widening
    }
}

impl CutFeatures {
    pub fn dot(&self, other: &Self) -> f32 {
        self.constant * other.constant
            + self.merit * other.merit
            + self.shadow * other.shadow
            + self.log_earlier_cuts * other.log_earlier_cuts
            + self.log_votes * other.log_votes
            + self.protrusion_now * other.protrusion_now
            + self.protrusion_alone * other.protrusion_alone
            + self.log_larger_area_now * other.log_larger_area_now
            + self.log_area_alone * other.log_area_alone
            + self.is_handle * other.is_handle
    }
}
