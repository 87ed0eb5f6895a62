//! What the commands that find parts are given.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::sync::Arc;

use glam::DVec3;

use crate::error::require;
use crate::labels::TriangleId;
use crate::learn::{Learner, Proposal};
use crate::paint::Paint;
use crate::space::PixelPos;
use crate::space::numbers::number;
use crate::{Error, Result};

/// Beyond this many steps either way, every part has reached its limit.
pub(crate) const LARGEST_SIZE: i32 = 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Place {
    Pixel(PixelPos),
    Triangle(TriangleId),
    /// The shown triangle that is nearest to it, in the file's coordinates.
    Position(DVec3),
}

impl FromStr for Place {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.split(',').count() == 3 {
            return crate::space::numbers::vector(text).map(Self::Position);
        }
        let Some(number) = text.strip_prefix('@') else {
            return text.parse().map(Self::Pixel);
        };
        id(number).map(|id| Self::Triangle(TriangleId(id)))
    }
}

/// What a `wand` command says. It is made by parsing one.
#[derive(Clone, Debug, PartialEq)]
pub struct Wand {
    /// Each with whether it is added.
    pub(super) places: Vec<(Place, bool)>,
    pub(super) size: i32,
    /// For a click that corrects the paint that is there: the clicks that made it.
    pub(super) earlier: Option<Vec<TriangleId>>,
}

impl Wand {
    /// One click in the window. With the label 0 it takes a part from the paint under it.
    pub(crate) fn click(triangle: TriangleId, size: i32, earlier: Vec<TriangleId>) -> Self {
        Self {
            places: vec![(Place::Triangle(triangle), true)],
            size,
            earlier: Some(earlier),
        }
    }

    /// `None` if the words are in another order than the usage says.
    pub(super) fn parse(words: &[&str]) -> Result<Option<Self>> {
        let (words, size) = match words {
            [places @ .., "size", size] => (places, *size),
            places => (places, "0"),
        };
        let steps = size
            .parse()
            .ok()
            .filter(|steps| (-LARGEST_SIZE..=LARGEST_SIZE).contains(steps));
        require!(
            steps.is_some(),
            "'{size}' is not a size; use a whole number from -{LARGEST_SIZE} to {LARGEST_SIZE}"
        );
        let mut places = Vec::new();
        let mut words = words.iter().copied();
        while let Some(word) = words.next() {
            let is_added = word != "not";
            // `not` needs a place after it, and one before it to take from.
            let place = if is_added {
                Some(word)
            } else if places.is_empty() {
                None
            } else {
                words.next()
            };
            match place {
                None | Some("size" | "not") => return Ok(None),
                Some(place) => places.push((place.parse()?, is_added)),
            }
        }
        Ok((!places.is_empty()).then_some(Self {
            places,
            size: steps.unwrap_or(0),
            earlier: None,
        }))
    }
}

/// Which plane of symmetry to look for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MirrorPlane {
    /// Across the X axis.
    X,
    /// Across the Y axis.
    Y,
    /// Across the Z axis.
    Z,
    /// The best one, however it lies.
    Auto,
}

/// Some of a model's objects. Parsing a command makes one from a name.
#[derive(Clone, Debug, PartialEq)]
pub struct Objects(pub(super) ObjectKey);

#[derive(Clone, Debug, PartialEq)]
pub(super) enum ObjectKey {
    /// Every object and node of that name, with all that is inside it.
    Name(String),
    /// By its place in the outline, because names can repeat or be missing.
    Item(usize),
}

impl Objects {
    pub(crate) fn named(name: &str) -> Self {
        Self(ObjectKey::Name(name.into()))
    }

    pub(crate) fn item(place: usize) -> Self {
        Self(ObjectKey::Item(place))
    }
}

/// What to do with some objects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ObjectAction {
    /// Put them out of sight and out of the tools' reach. This is neither saved nor undone.
    Hide,
    /// Show them again.
    Show,
    /// Show them, and hide all others.
    Isolate,
    /// Fit them into the view.
    Frame,
    /// Paint what is shown of them.
    Paint,
}

/// What may follow the model in a `transfer` command. It is made by parsing one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TransferOptions {
    /// Change only what is this near to the other model's paint.
    pub(super) within: Option<f64>,
    /// Move the other model by this, and by nothing else.
    pub(super) offset: Option<DVec3>,
}

impl TransferOptions {
    /// `None` if the words do not have their form.
    pub(super) fn parse(words: &[&str]) -> Result<Option<Self>> {
        let mut options = Self::default();
        for pair in words.chunks(2) {
            match *pair {
                ["within", distance] => {
                    require!(number(distance)? >= 0.0, "the distance {distance} should be 0 or more");
                    options.within = Some(number(distance)?);
                }
                ["offset", shift] if let [x, y, z] = shift.split(',').collect::<Vec<_>>()[..] => {
                    options.offset = Some(DVec3::new(number(x)?, number(y)?, number(z)?));
                }
                _ => return Ok(None),
            }
        }
        Ok(Some(options))
    }
}

/// A model that is no longer open, with its paint.
#[derive(Clone)]
pub struct PaintedModel(pub(crate) Arc<Paint>);

impl PartialEq for PaintedModel {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for PaintedModel {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("PaintedModel")
    }
}

/// A step with the labels that the window proposes. Only the window can make one.
#[derive(Clone)]
pub struct ProposalStep {
    pub(crate) learner: Arc<Learner>,
    pub(crate) shown: Arc<Proposal>,
    pub(crate) accepts: bool,
}

impl PartialEq for ProposalStep {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shown, &other.shown) && self.accepts == other.accepts
    }
}

impl fmt::Debug for ProposalStep {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("ProposalStep")
    }
}

pub(super) fn id(text: &str) -> Result<u32> {
    text.parse()
        .map_err(|_| Error::Usage(format!("'{text}' is not an id; ids are whole numbers from 0")))
}

/// All that lies between two heights, in the file's coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HeightBand {
    direction: DVec3,
    low: f64,
    high: f64,
}

impl HeightBand {
    /// A point's height is its dot product with `direction`. The two heights may come in either order.
    pub fn new(direction: DVec3, first: f64, second: f64) -> Self {
        Self {
            direction,
            low: first.min(second),
            high: first.max(second),
        }
    }

    pub(super) fn direction(&self) -> DVec3 {
        self.direction
    }

    pub(super) fn heights(&self) -> RangeInclusive<f64> {
        self.low..=self.high
    }
}

pub(super) fn check_detail(size: f64) -> Result<f64> {
    require!(
        size > 0.0 && size.is_finite(),
        "the detail {size} should be a length above 0, or 'off'"
    );
    Ok(size)
}

/// A field by its name, perhaps with a range of its values. It is made by parsing `NAME` or `NAME,LOW,HIGH`.
#[derive(Clone, Debug, PartialEq)]
pub struct FieldRange {
    pub(crate) name: String,
    pub(crate) range: Option<[f64; 2]>,
}

impl FromStr for FieldRange {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let &[high, low, name] = text.rsplitn(3, ',').collect::<Vec<_>>().as_slice() else {
            return Ok(Self {
                name: text.into(),
                range: None,
            });
        };
        require!(number(low)? <= number(high)?, "the range {low},{high} runs backwards");
        Ok(Self {
            name: name.into(),
            range: Some([number(low)?, number(high)?]),
        })
    }
}
