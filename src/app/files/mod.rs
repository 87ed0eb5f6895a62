//! Opening, saving and exporting, and the questions that come with them.

pub(crate) mod export_choice;
pub(crate) mod file_kind;
pub(crate) mod flow;
pub(crate) mod folder;
pub(crate) mod folder_job;
pub(crate) mod folder_list;
pub(crate) mod loading;
pub(crate) mod opening;
pub(crate) mod saving;
