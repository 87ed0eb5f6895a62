//! What is measured of a loop or a region, to judge whether a person means it. Each judgement is a weighted sum of
//! such features. Lengths and areas are relative to a model of area 1.

use bytemuck::{Pod, Zeroable};

#[derive(Clone, Copy, Debug)]
pub struct Weights {
    pub loops: LoopFeatures,
    pub cuts: CutFeatures,
    pub first_click: RegionFeatures,
    pub addition: RegionFeatures,
    pub removal: RegionFeatures,
}

pub fn weighted_sum<F: Pod>(weights: &F, features: &F) -> f32 {
    as_numbers(weights)
        .iter()
        .zip(as_numbers(features))
        .map(|(weight, feature)| weight * feature)
        .sum()
}

pub fn as_numbers<F: Pod>(features: &F) -> &[f32] {
    bytemuck::cast_slice(std::slice::from_ref(features))
}

/// What a loop is like by itself.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct LoopFeatures {
    pub constant: f32,
    /// How much cheaper it is to cut than a flat surface, from 0 to 1.
    pub creased: f32,
    pub creased_squared: f32,
    /// The same, for the surface around it. In a rough place, a crease says little.
    pub creased_around: f32,
    /// How much of it runs along sharp convex edges.
    pub convex: f32,
    /// Large for a limb, and small for a shallow cap.
    pub protrusion: f32,
    pub log_length: f32,
    /// Of its smaller side.
    pub log_area: f32,
    /// By what factor that side is smaller than the parts that people usually draw, as a logarithm.
    pub tininess: f32,
    /// Between the logarithms of the thickness on its two sides.
    pub thickness_step: f32,
    pub log_greater_thickness: f32,
    /// How much wider than the loop its wider side is, as a logarithm.
    pub widening: f32,
    /// The same for its narrower side. Both widen at a neck.
    pub widening_of_other_side: f32,
    /// How far it is from lying in a plane.
    pub warp: f32,
    /// How much longer it is than a circle of its size, as a logarithm.
    pub detour: f32,
    /// The length of its mean normal: 0 round a limb, and 1 on a flat surface.
    pub one_sidedness: f32,
    /// How much the surface on its two sides leans towards it.
    pub flare: f32,
}

/// What a loop is like once all better ones have been cut.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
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
    /// The probability of the likeliest loop that cuts off about the same elsewhere, such as the other leg.
    pub twin: f32,
}

/// What a region is like that a click might add or remove.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct RegionFeatures {
    /// Of the share of the samples that give it.
    pub log_prior: f32,
    /// Of the probability of the cut that it is a side of.
    pub log_cut_probability: f32,
    /// 1 if it was proposed as a shift of the border.
    pub is_shift: f32,
    /// 1 if it was proposed as the side of one cut.
    pub is_side: f32,
    /// 1 if it is the clicked patch alone.
    pub is_speck: f32,
    pub log_area: f32,
    /// By what factor it is larger than a fifth of the model, as a logarithm.
    pub hugeness: f32,
    pub tininess: f32,
    /// Later corrections are smaller.
    pub log_area_by_clicks: f32,
    /// Against the area that is selected, as a logarithm. It counts only from a half upwards.
    pub share_of_selection: f32,
    /// Of the selection's area afterwards over that before.
    pub log_growth: f32,
    /// From 0 to 1, with 1 if it reaches right up to an earlier click on the other side.
    pub crowds_earlier_click: f32,
    /// From 0 to 1, with 1 for a click on its very border.
    pub click_at_border: f32,
    /// The mean probability of a cut along the border that it makes.
    pub new_border_strength: f32,
    pub new_border_creased: f32,
    /// The length of that border where it follows no cut, against the root of its area.
    pub new_border_unfounded: f32,
    /// The same for the border that it does away with, where that follows a cut.
    pub old_border_founded: f32,
    pub old_border_strength: f32,
    pub old_border_creased: f32,
    /// The logarithm of the new border's length over the old one's.
    pub border_growth: f32,
    /// The same as `old_border_founded`, for the cuts inside it.
    pub inner_cuts: f32,
    /// 1 if it leaves out a small piece that hangs on it alone, as a hoof on a shin.
    pub leaves_a_stub: f32,
    /// The logarithm of how many pieces it leaves, crumbs aside.
    pub pieces_left: f32,
    /// The standard deviation of the logarithm of its thickness.
    pub uneven_thickness: f32,
    /// Between the mean logarithms of its thickness and of that of the rest of the selection.
    pub thickness_step: f32,
    /// The length of the mean normal along the border that it makes: 0 round a limb, and 1 on a flat surface.
    pub new_border_one_sided: f32,
    /// The same for the border that it does away with.
    pub old_border_one_sided: f32,
    /// How far its whole outline is from lying in a plane.
    pub outline_warp: f32,
    /// The logarithm of its area over the square of that outline's length.
    pub log_compactness: f32,
    /// How unevenly the new border follows cuts: the standard deviation of their probability along it.
    pub new_border_uneven: f32,
    /// 1 if it does not touch the selection, or if its removal would divide that.
    pub is_apart: f32,
}

/// See [`LoopFeatures::tininess`].
pub fn tininess(area: f32) -> f32 {
    (0.006 / area.max(1e-5)).ln().max(0.0)
}
