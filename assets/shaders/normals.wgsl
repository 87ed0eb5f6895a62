// Shows the normal's x, y and z as red, green and blue.
fn fragment(in: FragmentIn) -> vec4f {
    return vec4f(0.5 + 0.5 * in.normal, 1.0);
}
