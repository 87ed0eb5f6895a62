//! The object of a cloud that is under a click.
//!
//! It is looked for among the points around the first click. If it reaches their edge, it is looked for again among
//! many more, which are thinned. So a car on a large survey costs little, and the ground can still be taken whole.

use std::sync::{Arc, Mutex, PoisonError};

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::objects::{Objects, Selection};
use crate::labels::{ElementId, Label, TriangleId, linear_from_rgba, oklab_from_linear};
use crate::mesh::Mesh;
use crate::mesh::cloud::even_sample;
use crate::paint::{Appearance, Paint};

/// A surrounding is thinned to this many.
const MOST_POINTS: usize = 80_000;
/// Each holds this many times the points of the one before.
const WIDENING: usize = 8;
/// A point beyond this share of a surrounding's radius is at its edge.
const EDGE: f64 = 0.95;

/// Remembers the last surroundings, for the next click or hover nearby.
#[derive(Default)]
pub struct ObjectFinder {
    recent: Mutex<Vec<Arc<Surrounding>>>,
}

/// The points in a ball.
struct Surrounding {
    /// How many it was asked to hold.
    count: usize,
    center: DVec3,
    /// Infinite if it is the whole cloud.
    radius: f64,
    /// The length that its positions are in.
    unit: f64,
    /// In order.
    points: Vec<ElementId>,
    /// Those that the objects are made of.
    sample: Vec<ElementId>,
    objects: Objects,
}

/// All that one use of the wand is about.
pub struct CloudWand<'a> {
    pub paint: &'a Paint,
    pub label: Label,
    /// If these are given, the label's paint is what they have selected so far.
    pub earlier: Option<&'a [ElementId]>,
    /// Each with whether it adds.
    pub clicks: &'a [(ElementId, bool)],
    pub size: i32,
}

impl CloudWand<'_> {
    /// The points that end up on the side of the first click, and were not there before.
    pub fn changed_points(&self, finder: &ObjectFinder) -> Vec<ElementId> {
        let mesh = self.paint.mesh();
        let Some(&(first, is_added)) = self
            .clicks
            .first()
            .filter(|(first, _)| mesh.position(first.0).is_finite())
        else {
            return Vec::new();
        };
        // The wand stops at any paint but its own and that on which it starts.
        let under = if self.paint.label(first) == self.label {
            Label::NONE
        } else {
            self.paint.label(first)
        };
        let side_before = |point: ElementId| {
            let label = self.paint.label(point);
            let is_free = [self.label, under].contains(&label) && self.paint.appearance(point) != Appearance::Hidden;
            is_free.then_some(self.earlier.is_some() && label == self.label)
        };

        let mut count = MOST_POINTS;
        loop {
            let around = finder.surrounding(mesh, mesh.position(first.0), count);
            let before: Vec<Option<bool>> = around.sample.iter().map(|&point| side_before(point)).collect();
            let after = self.select(&around, before.clone());
            let has_changed = |place: usize| after[place] == Some(is_added) && before[place] != after[place];
            let is_at_edge = |point: ElementId| mesh.position(point.0).distance(around.center) > EDGE * around.radius;
            let reaches_edge = (0..before.len()).any(|place| has_changed(place) && is_at_edge(around.sample[place]));
            if reaches_edge || self.clicks.iter().any(|&(click, _)| is_at_edge(click)) {
                count *= WIDENING;
                continue;
            }
            let is_changed = |point: &ElementId| {
                side_before(*point) == Some(!is_added) && around.place_of(mesh, *point).is_some_and(has_changed)
            };
            return around.points.par_iter().copied().filter(is_changed).collect();
        }
    }

    fn select(&self, around: &Surrounding, sides: Vec<Option<bool>>) -> Vec<Option<bool>> {
        let place_of = |point: ElementId| around.place_of(self.paint.mesh(), point);
        let earlier = self
            .earlier
            .unwrap_or_default()
            .iter()
            .filter_map(|&point| place_of(point));
        let mut selection = Selection::new(&around.objects, sides, earlier.collect());
        for (order, &(point, is_added)) in self.clicks.iter().enumerate() {
            if let Some(place) = place_of(point) {
                selection.click(place, is_added, if order == 0 { self.size } else { 0 });
            }
        }
        selection.sides
    }
}

impl ObjectFinder {
    fn surrounding(&self, mesh: &Mesh, click: DVec3, count: usize) -> Arc<Surrounding> {
        // Not held while one is made: a pool thread that waited for it could be the one that the work needs.
        let recent = || self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        let serves =
            |known: &&Arc<Surrounding>| known.count == count && known.center.distance(click) < known.radius / 4.0;
        if let Some(known) = recent().iter().find(serves) {
            return known.clone();
        }
        let new = Arc::new(Surrounding::new(mesh, click, count));
        recent().retain(|known| known.count != count);
        recent().push(new.clone());
        new
    }
}

impl Surrounding {
    fn new(mesh: &Mesh, click: DVec3, count: usize) -> Self {
        let (center, radius) = if count >= mesh.point_count() {
            (mesh.bounds().center(), f64::INFINITY)
        } else {
            (click, radius_holding(mesh, click, count))
        };
        let is_inside = |point: &ElementId| mesh.position(point.0).distance_squared(center) <= radius * radius;
        let points: Vec<ElementId> = (0..mesh.point_count() as u32)
            .into_par_iter()
            .map(TriangleId)
            .filter(is_inside)
            .collect();
        let sample: Vec<ElementId> = even_sample(points.len(), MOST_POINTS)
            .map(|place| points[place as usize])
            .collect();

        let unit = radius.min(mesh.bounds().radius()).max(f64::MIN_POSITIVE);
        let positions = sample
            .iter()
            .map(|point| ((mesh.position(point.0) - center) / unit).as_vec3())
            .collect();
        let color_of = |point: &ElementId| {
            oklab_from_linear(linear_from_rgba(mesh.materials.point_color(point.index())).truncate())
        };
        let colors: Vec<Vec3> = sample.iter().map(color_of).collect();
        Self {
            count,
            center,
            radius,
            unit,
            points,
            sample,
            objects: Objects::new(positions, &colors),
        }
    }

    /// In the sample: its own, or that of the nearest there.
    fn place_of(&self, mesh: &Mesh, point: ElementId) -> Option<usize> {
        let offset = mesh.position(point.0) - self.center;
        if self.sample.len() == self.points.len() || offset.length() > self.radius {
            return self.sample.binary_search(&point).ok();
        }
        self.objects.nearest((offset / self.unit).as_vec3())
    }
}

/// Of the ball that holds about that many points.
fn radius_holding(mesh: &Mesh, center: DVec3, count: usize) -> f64 {
    const SAMPLE: usize = 200_000;
    let distance = |point: u32| mesh.position(point).distance(center);
    let mut distances: Vec<f64> = even_sample(mesh.point_count(), SAMPLE).map(distance).collect();
    let place = count * distances.len() / mesh.point_count();
    distances.retain(|distance| !distance.is_nan());
    if place >= distances.len() {
        return f64::INFINITY;
    }
    *distances.select_nth_unstable_by(place, f64::total_cmp).1
}
