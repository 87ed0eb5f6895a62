//! Putting a shader's text together. A line that ends in `//? names` is kept only when all those switches are on.

const FRAME: &str = include_str!("../../../shaders/frame.wgsl");
pub const MESH: &str = include_str!("../../../shaders/mesh.wgsl");
pub const PRIMITIVES: &str = include_str!("../../../shaders/primitives.wgsl");
const GIVEN_TO_USERS: &str = include_str!("../../../shaders/user.wgsl");
pub const EFFECTS: &str = include_str!("../../../shaders/effects.wgsl");

/// With what all shaders share before it.
pub fn assemble(shader: &str, switches: &[(&str, bool)]) -> String {
    let is_on = |line: &&str| {
        line.split_once(" //? ").is_none_or(|(_, names)| names.split(' ').all(|name| switches.contains(&(name, true))))
    };
    FRAME.lines().chain(shader.lines()).filter(is_on).collect::<Vec<_>>().join("\n")
}

/// Before each of our own names, so that a user may choose any.
pub const OUR_PREFIX: &str = "facepaint_";

/// The user's text comes first, so that its lines keep their numbers.
pub fn after_users(users: &str, ours: &str) -> String {
    let is_in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let names: Vec<&str> = ours.lines().filter_map(declared_name).collect();
    let mut text = format!("{users}\n{GIVEN_TO_USERS}\n");
    for piece in ours.split_inclusive(|letter| !is_in_word(letter)) {
        if names.contains(&piece.trim_end_matches(|letter| !is_in_word(letter))) {
            text += OUR_PREFIX;
        }
        text += piece;
    }
    text
}

/// Of a function, structure, constant or binding at the top level.
fn declared_name(line: &str) -> Option<&str> {
    let rest = match line.split_once(' ')? {
        ("fn" | "struct" | "const", rest) => rest,
        _ if line.starts_with("@group") => line.split_once(" var")?.1.split_once(' ')?.1,
        _ => return None,
    };
    rest.split([' ', '(', ':']).next()
}
