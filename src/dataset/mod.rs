//! A folder of models as one data set.

mod batch;
mod classes;
mod export;
mod opening;
mod scores;
mod standing;

pub use crate::formats::listing::{
    EXPORT_SUFFIX, models_in, require_distinct_stems, require_models, sort_key, stem_of,
};
pub use batch::{for_each_model, with_model_named};
pub use classes::update_classes;
pub use export::{FolderExport, Written};
pub use opening::{Opened, open};
pub use scores::Confusion;
pub use standing::{Standing, first_unfinished};
