//! A mesh learns from meshes, and a cloud from clouds.

use std::sync::Arc;

use super::cloud::{CloudExample, CloudLearner};
use super::description;
use super::learner::MeshLearner;
use super::proposal::Proposal;
use crate::Result;
use crate::paint::Paint;
use crate::select::PartFinder;

#[derive(Clone)]
pub enum Example {
    Mesh(Arc<description::Example>),
    Cloud(Arc<CloudExample>),
}

pub enum Learner {
    Mesh(MeshLearner),
    Cloud(CloudLearner),
}

impl Example {
    pub fn of_mesh(self) -> Option<Arc<description::Example>> {
        if let Self::Mesh(example) = self {
            Some(example)
        } else {
            None
        }
    }

    pub fn of_cloud(self) -> Option<Arc<CloudExample>> {
        if let Self::Cloud(example) = self {
            Some(example)
        } else {
            None
        }
    }
}

impl Learner {
    pub fn example_count(&self) -> usize {
        match self {
            Self::Mesh(learner) => learner.example_count(),
            Self::Cloud(learner) => learner.example_count(),
        }
    }

    pub fn propose(&self, finder: &PartFinder, paint: &Paint) -> Result<Proposal> {
        match self {
            Self::Mesh(learner) => learner.propose(finder, paint),
            Self::Cloud(learner) => learner.propose(paint),
        }
    }
}
