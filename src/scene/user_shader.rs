//! A user's own WGSL, once it has been checked. Only the GPU renderer can run it.

#[derive(Debug, PartialEq)]
pub(crate) struct UserShader {
    pub source: String,
    /// The same with what it is given, and with names that cannot clash with those of our own shaders.
    pub renamed_source: String,
    pub has_vertex: bool,
    pub has_fragment: bool,
    /// It reads the time.
    pub is_animated: bool,
    /// Never 0, and never the same for two shaders.
    pub revision: u64,
}
