//! An object that is chosen by one click, and corrected by more.

use glam::Vec3;

use super::clusters::{Borders, borders_of, clusters};
use super::ground::Ground;
use super::orientation::outward_normals;
use super::patches::Patches;
use super::surfels::Surfels;

/// The strongest border that an object has within it, and by what factor each step of size changes that.
const THRESHOLD: f32 = 0.25;
const SIZE_STEP: f32 = 1.5;
/// People click well inside what is wrong. So a region is not meant if the click is less deep in it than this share of
/// its depth, and within a few rings of the selection's border.
const LEAST_DEPTH_SHARE: f32 = 0.25;
const NEAR_THE_BORDER: u32 = 3;
/// It is then tried with thresholds that are lower by these factors.
const FINER: [f32; 4] = [1.0, 0.6, 0.35, 0.2];
/// If none will do, the border moves past the click along this many rings.
const NUDGE_EXTENT: u32 = 3;

/// What is known of some points before any click.
pub struct Objects {
    surfels: Surfels,
    patches: Patches,
    borders: Borders,
}

impl Objects {
    /// The positions must be finite. `colors` are in Oklab, or empty.
    pub fn new(positions: Vec<Vec3>, colors: &[Vec3]) -> Self {
        let surfels = Surfels::new(positions);
        let patches = Patches::new(&surfels, colors);
        let ground = Ground::find(&patches);
        let normals = outward_normals(&patches, ground.as_ref());
        let borders = borders_of(&patches, &normals, ground.as_ref());
        Self {
            surfels,
            patches,
            borders,
        }
    }

    /// Its place among the positions.
    pub fn nearest(&self, to: Vec3) -> Option<usize> {
        self.surfels
            .tree
            .nearest_within(to, f32::INFINITY, |_| true)
            .map(|near| near.id as usize)
    }
}

pub struct Selection<'a> {
    objects: &'a Objects,
    /// Whether each point is selected. `None` for one that may not be taken.
    pub sides: Vec<Option<bool>>,
    clicks: Vec<usize>,
}

impl<'a> Selection<'a> {
    pub fn new(objects: &'a Objects, sides: Vec<Option<bool>>, earlier_clicks: Vec<usize>) -> Self {
        Self {
            objects,
            sides,
            clicks: earlier_clicks,
        }
    }

    /// Adds the object at a point, or takes it out. `size` steps to larger or smaller ones.
    pub fn click(&mut self, point: usize, is_added: bool, size: i32) {
        if self.sides[point] == Some(!is_added) {
            for changed in self.meant_by(point, is_added, THRESHOLD * SIZE_STEP.powi(size)) {
                self.sides[changed] = Some(is_added);
            }
        }
        self.clicks.push(point);
    }

    fn meant_by(&self, click: usize, is_added: bool, threshold: f32) -> Vec<usize> {
        let Objects {
            surfels,
            patches,
            borders,
        } = self.objects;
        let is_wrong = |point: usize| self.sides[point] == Some(!is_added);
        let mut depths = vec![u32::MAX; surfels.len()];
        let right = (0..surfels.len()).filter(|&point| self.sides[point] == Some(is_added));
        for (point, ring) in surfels.rings(right, |point, _| is_wrong(point)) {
            depths[point] = ring;
        }

        let opposed: Vec<usize> = self
            .clicks
            .iter()
            .copied()
            .filter(|&earlier| earlier != click && is_wrong(earlier))
            .collect();
        let mut wishes: Vec<(usize, bool)> = opposed
            .iter()
            .map(|&earlier| (patches.of_point[earlier], !is_added))
            .collect();
        let own_patch = patches.of_point[click];
        if !wishes.iter().any(|&(patch, _)| patch == own_patch) {
            wishes.push((own_patch, is_added));
            for factor in FINER {
                let cluster_of = clusters(patches, borders, &wishes, factor * threshold);
                let is_member = |point: usize| cluster_of[patches.of_point[point]] == cluster_of[own_patch];
                let region = surfels.rings([click], |point, _| is_wrong(point) && is_member(point));
                let deepest = region.iter().map(|&(point, _)| depths[point]).max().unwrap_or(0);
                if depths[click] > NEAR_THE_BORDER || depths[click] as f32 >= LEAST_DEPTH_SHARE * deepest as f32 {
                    return region.into_iter().map(|(point, _)| point).collect();
                }
            }
        }
        let is_passed = |point: usize, ring: u32| {
            ring <= NUDGE_EXTENT && depths[point] <= depths[click] && !opposed.contains(&point)
        };
        let strip = surfels.rings([click], |point, ring| is_wrong(point) && is_passed(point, ring));
        strip.into_iter().map(|(point, _)| point).collect()
    }
}
