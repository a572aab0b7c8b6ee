// What every kernel family shares. src/gpu/control.ts and scaling.ts write these layouts.

// Threads in a workgroup.
const GROUP = 64u;

struct Sizes {
  // The order of K; then that plus the columns of G.
  size: u32,
  extended: u32,
  // How many workgroups leave a partial sum in the product, and in a vector kernel.
  productGroups: u32,
  vectorGroups: u32,
  zero: u32,
}

// One for each index of K, then one for each column of G.
struct Scale {
  // The scaled h, or the scaled weight.
  value: vec2f,
  // The index is scaled by 2^exponent.
  exponent: i32,
  // The size to expect of the scaled pivot, near 1, with the sign of h.
  pivot: f32,
}

// The iteration on one right-hand side. Residuals are unscaled, and relative to the right-hand side.
struct Iteration {
  running: u32,
  count: u32,
  // It has stalled when `count` passes twice `lastGain`, the last step that halved `best`, by `patience`.
  lastGain: u32,
  patience: u32,
  best: f32,
  tolerance: f32,
  // 2^(exponent - the index's own exponent) unscales a residual.
  exponent: i32,
  // The squared quasi-residual of QMR, and the weight of the newest iterate in its average.
  tau: f32,
  eta: f32,
  rho: vec2f,
  curvature: vec2f,
  alpha: vec2f,
  beta: vec2f,
}

struct Control {
  // Kernels copy `request` to `reply`, which shows the host that what it reads is fresh.
  request: u32,
  reply: u32,
  // Set by a pivot of the wrong sign. Every later kernel then has nothing to do.
  broken: u32,
  // Added to the diagonal before it is factored, and the least pivot; both relative to `Scale.pivot`.
  shift: f32,
  leastPivot: f32,
  iterations: array<Iteration, 2>,
}

// Up to 32 columns of the factor, stored by columns, the diagonal block on top.
struct Panel {
  address: u32,
  height: u32,
  width: u32,
  firstColumn: u32,
  firstRow: u32,
  // Bit k is set where column k has a negative pivot.
  signs: u32,
}

fn signOf(signs: u32, column: u32) -> f32 {
  return select(1.0, -1.0, ((signs >> column) & 1) != 0);
}

// 2^exponent, held to the range of f32: zero below it, and never infinite.
fn powerOfTwo(exponent: i32) -> f32 {
  return bitcast<f32>(u32(clamp(exponent + 127, 0, 254)) << 23);
}

// Read from the bits, because a compiler may assume that every float is finite.
fn isFinite(x: f32) -> bool {
  return (bitcast<u32>(x) & 0x7f800000u) != 0x7f800000u;
}
