// The host puts `const SLICED` before this text: whether the factor is made and applied in double-float, with
// sliced products in its tiles, or in plain f32.

// sum + a b, in the factor's precision.
fn plusTimes(sum: vec2f, a: vec2f, b: vec2f) -> vec2f {
  if (SLICED) { return addProduct(sum, a, b); }
  return vec2f(sum.x + a.x * b.x, 0);
}

fn times(a: vec2f, b: vec2f) -> vec2f {
  return plusTimes(vec2f(), a, b);
}

fn plus(a: vec2f, b: vec2f) -> vec2f {
  if (SLICED) { return add(a, b); }
  return vec2f(a.x + b.x, 0);
}
