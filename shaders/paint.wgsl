// Paint is four bytes for each triangle: an sRGB colour, and a code where alpha would be.
// Twin: src/gpu/model/paint_texels.rs.
//
//   Code 0:      no paint. If red is 255, the triangle is hidden.
//   Code 1:      no paint, but a preview in this colour: what a tool would paint, or what learning proposes.
//   Code 2 up:   a label. The code tells labels apart, so that effects.wgsl can outline them.

// A preview is striped, so that it is never taken for paint. These are how much of the model's own colour it covers
// on a stripe and between two, and the pixels from one stripe to the next.
const COVER_ON_STRIPE = 0.85;
const COVER_BETWEEN_STRIPES = 0.3;
const STRIPE_PERIOD = 10.0;
// Above any threshold that a material can have, so that paint is never cut out or blended.
const ALWAYS_OPAQUE = 2.0;

// In 255ths, as all four bytes arrive.
fn label_code(paint: vec4f) -> f32 {
    return paint.a;
}

fn is_hidden(paint: vec4f) -> bool {
    return label_code(paint) == 0.0 && paint.r > 0.5;
}

fn painted(own_color: vec4f, paint: vec4f, paint_opacity: f32, pixel: vec2f) -> vec4f {
    if label_code(paint) > 1.5 / 255.0 {
        return vec4f(mix(own_color.rgb, paint.rgb, paint_opacity), ALWAYS_OPAQUE);
    }
    if label_code(paint) > 0.0 {
        let is_on_stripe = fract((pixel.x + pixel.y) / STRIPE_PERIOD) < 0.55;
        let cover = select(COVER_BETWEEN_STRIPES, COVER_ON_STRIPE, is_on_stripe);
        return mix(own_color, vec4f(paint.rgb, 1.0), cover);
    }
    return own_color;
}
