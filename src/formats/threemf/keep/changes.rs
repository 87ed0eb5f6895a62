//! Which of the file's triangles get new paint. The instances of a mesh share its triangles, and so their paint.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use crate::formats::threemf::annotation::Annotation;
use crate::formats::threemf::model::{Model, Object, Reference};
use crate::formats::threemf::project::Project;
use crate::formats::threemf::rewinding::{is_inside_out, rewound};
use crate::formats::threemf::spelling::Spelling;
use crate::formats::writing::painted::Painted;
use crate::labels::{Label, Pieces, TriangleId};

/// One placing of a mesh.
struct Instance<'a> {
    part: &'a str,
    object: &'a Object,
    /// The id that PrusaSlicer 3 files its paint under.
    volume: u32,
    /// The id of its first triangle.
    first: usize,
}

impl Instance<'_> {
    /// Each with its place in the object.
    fn triangles(&self) -> impl Iterator<Item = (usize, TriangleId)> + use<> {
        (self.first..self.first + self.object.triangles.len())
            .map(|id| TriangleId(id as u32))
            .enumerate()
    }
}

#[derive(Clone, Copy)]
pub struct Repaint {
    /// The triangle of the model whose paint it takes.
    pub from: TriangleId,
    /// Its last two corners are swapped too.
    pub is_turned: bool,
}

/// By the triangles' places in their object.
pub type Repainted = BTreeMap<usize, Repaint>;

pub struct Changes<'a> {
    model: &'a Painted<'a>,
    instances: Vec<Instance<'a>>,
    /// By part, and by the id of an object in it.
    repainted: BTreeMap<&'a str, HashMap<u32, Repainted>>,
}

impl<'a> Changes<'a> {
    /// Where instances are edited in different ways, the first wins.
    pub fn of_edits(
        model: &'a Painted,
        models: &'a BTreeMap<String, Model>,
        root: &str,
        project: &Project,
        notes: &mut Vec<String>,
    ) -> Self {
        let mut changes = Self {
            model,
            instances: instances(models, root, project),
            repainted: BTreeMap::new(),
        };
        let is_edited = |triangle| model.labelling.pieces(triangle) != own_pieces(model, triangle);
        changes.add(is_edited);

        let painted_helpers = model
            .mesh
            .triangle_ids()
            .filter(|&triangle| model.is_helper(triangle) && is_edited(triangle))
            .count();
        if painted_helpers > 0 {
            notes.push(format!(
                "helper volumes are not printed, so the paint on {painted_helpers} of their triangles is left out"
            ));
        }
        let overruled: usize = changes
            .instances
            .iter()
            .map(|instance| changes.overruled_in(instance))
            .sum();
        if overruled > 0 {
            notes.push(format!(
                "instances of one mesh share their paint, so {overruled} triangles will read back with another label"
            ));
        }
        changes
    }

    /// Also writes the triangles anew that have paint, or whose part has a filament of its own.
    pub fn add_all_paint(&mut self) {
        let model = self.model;
        self.add(|triangle| {
            model.labelling.pieces(triangle) != Pieces::Whole(Label::NONE)
                || model.mesh.objects.filament_of(triangle) > Some(1)
        });
    }

    /// Turns each volume that gets finer paint and is inside out. Returns how many triangles that is.
    pub fn turn_outwards(&mut self, project: &Project) -> usize {
        let mut count = 0;
        let mut seen = HashSet::new();
        for Instance {
            part, object, first, ..
        } in self
            .instances
            .iter()
            .filter(|one| seen.insert((one.part, one.object.id)))
        {
            let Some(repainted) = self.repainted.get_mut(part).and_then(|all| all.get_mut(&object.id)) else {
                continue;
            };
            let volumes = project
                .objects
                .get(&object.id)
                .map(|own| own.volumes(object.triangles.len()))
                .unwrap_or_default();
            let mut ranges: Vec<Range<usize>> = volumes.into_iter().map(|(range, _)| range).collect();
            if ranges.is_empty() {
                ranges.push(0..object.triangles.len());
            }
            for range in ranges {
                let has_pieces = repainted
                    .range(range.clone())
                    .any(|(_, repaint)| self.model.labelling.split.contains_key(&repaint.from));
                if has_pieces
                    && is_inside_out(object.triangles[range.clone()].iter().copied(), |vertex| {
                        object.vertices[vertex as usize]
                    })
                {
                    count += range.len();
                    for place in range {
                        let own = Repaint {
                            from: TriangleId((first + place) as u32),
                            is_turned: true,
                        };
                        repainted.entry(place).or_insert(own).is_turned = true;
                    }
                }
            }
        }
        count
    }

    fn add(&mut self, is_wanted: impl Fn(TriangleId) -> bool) {
        for instance in &self.instances {
            for (place, triangle) in instance
                .triangles()
                .filter(|&(_, id)| !self.model.is_helper(id) && is_wanted(id))
            {
                let of_object = self
                    .repainted
                    .entry(instance.part)
                    .or_default()
                    .entry(instance.object.id)
                    .or_default();
                of_object.entry(place).or_insert(Repaint {
                    from: triangle,
                    is_turned: false,
                });
            }
        }
    }

    fn of_instance(&self, instance: &Instance) -> Option<&Repainted> {
        self.repainted.get(instance.part)?.get(&instance.object.id)
    }

    fn overruled_in(&self, instance: &Instance) -> usize {
        let is_overruled = |&(place, winner): &(&usize, &Repaint)| {
            let own = TriangleId((instance.first + place) as u32);
            !self.model.is_helper(own)
                && self.volume_of(winner.from) == instance.volume
                && self.model.labelling.pieces(own) != self.model.labelling.pieces(winner.from)
        };
        self.of_instance(instance)
            .into_iter()
            .flatten()
            .filter(is_overruled)
            .count()
    }

    /// Gives each volume with a change all of its paint.
    pub fn annotate(&self, annotation: &mut Annotation, spelling: &Spelling) {
        let mut seen = HashSet::new();
        for instance in self
            .instances
            .iter()
            .filter(|one| !one.object.triangles.is_empty() && seen.insert(one.volume))
        {
            let Some(repainted) = self.of_instance(instance) else {
                continue;
            };
            let slots = |(place, triangle): (usize, TriangleId)| {
                let pieces = match repainted.get(&place) {
                    // Volumes may share a mesh and still have paint of their own.
                    Some(repaint) if self.volume_of(repaint.from) == instance.volume => repaint.pieces(self.model),
                    Some(&repaint) => Repaint {
                        from: triangle,
                        ..repaint
                    }
                    .pieces(self.model),
                    None => self.model.labelling.pieces(triangle),
                };
                spelling.in_slots(&pieces, 0)
            };
            annotation.set_paint(instance.volume, instance.triangles().map(slots));
        }
    }

    fn volume_of(&self, triangle: TriangleId) -> u32 {
        self.instances[self
            .instances
            .partition_point(|instance| instance.first <= triangle.index())
            - 1]
        .volume
    }

    pub fn touches(&self, part: &str) -> bool {
        self.repainted.contains_key(part)
    }

    pub fn in_part(&self, part: &str) -> Option<&HashMap<u32, Repainted>> {
        self.repainted.get(part)
    }
}

fn own_pieces(model: &Painted, triangle: TriangleId) -> Pieces {
    model
        .mesh
        .labelling()
        .map_or(Pieces::Whole(Label::NONE), |own| own.pieces(triangle))
}

/// In the order of the model's triangles.
fn instances<'a>(models: &'a BTreeMap<String, Model>, root: &str, project: &Project) -> Vec<Instance<'a>> {
    let objects = models.iter().flat_map(|(part, model)| {
        model
            .objects
            .iter()
            .map(move |object| ((part.as_str(), object.id), object))
    });
    let objects: HashMap<(&str, u32), &Object> = objects.collect();
    let mut instances = Vec::new();
    let mut first = 0;
    // Each with the volume that it is in.
    let mut pending: Vec<(&Reference, Option<u32>)> =
        models[root].build.iter().rev().map(|item| (item, None)).collect();
    while let Some((reference, outer)) = pending.pop() {
        let volume = if reference.part == root && project.is_volume(reference.object) {
            Some(reference.object)
        } else {
            outer
        };
        let object = objects[&(reference.part.as_str(), reference.object)];
        instances.push(Instance {
            part: &reference.part,
            object,
            volume: volume.unwrap_or(object.id),
            first,
        });
        first += object.triangles.len();
        pending.extend(object.components.iter().rev().map(|component| (component, volume)));
    }
    instances
}

impl Repaint {
    /// For the corners in the order in which they are written.
    pub fn pieces(self, model: &Painted) -> Pieces {
        let pieces = model.labelling.pieces(self.from);
        if self.is_turned { rewound(&pieces) } else { pieces }
    }
}
