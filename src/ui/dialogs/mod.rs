//! What opens over the window and waits for an answer.

pub(crate) mod chooser;
pub(crate) mod export;
pub(crate) mod help;
pub(crate) mod prompts;
