//! Putting a shader's text together. A line that ends in `//? name` is kept only when that switch is on.

const FRAME: &str = include_str!("../../shaders/frame.wgsl");
pub const MESH: &str = include_str!("../../shaders/mesh.wgsl");
pub const PRIMITIVES: &str = include_str!("../../shaders/primitives.wgsl");
pub const EFFECTS: &str = include_str!("../../shaders/effects.wgsl");

/// With what all shaders share before it.
pub fn assemble(shader: &str, switches: &[(&str, bool)]) -> String {
    let is_on = |line: &&str| line.split_once(" //? ").is_none_or(|(_, name)| switches.contains(&(name, true)));
    FRAME.lines().chain(shader.lines()).filter(is_on).collect::<Vec<_>>().join("\n")
}
