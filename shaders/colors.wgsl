// Files and screens hold colours in sRGB. Light adds and multiplies in linear values. Alpha is linear in both.
// The formulas are those of IEC 61966-2-1: a straight line near black, and a power curve above it.

fn linear_from_srgb(srgb: vec4f) -> vec4f {
    let on_line = srgb.rgb / 12.92;
    let on_curve = pow((srgb.rgb + 0.055) / 1.055, vec3f(2.4));
    return vec4f(select(on_curve, on_line, srgb.rgb <= vec3f(0.04045)), srgb.a);
}

fn srgb_from_linear(linear: vec4f) -> vec4f {
    let on_line = linear.rgb * 12.92;
    let on_curve = 1.055 * pow(linear.rgb, vec3f(1.0 / 2.4)) - 0.055;
    return vec4f(select(on_curve, on_line, linear.rgb <= vec3f(0.0031308)), linear.a);
}
