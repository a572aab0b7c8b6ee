// What the kernels that form and factor K share.

struct Settings {
  zero: u32,
  // The order of K.
  size: u32,
  // Added to the diagonal before it is factored, and the least pivot; both relative to `Scale.pivot`.
  shift: f32,
  leastPivot: f32,
  // The power of two that stands for 1 in the high word of a fixed-point sum.
  unit: f32,
}

@group(0) @binding(10) var<uniform> settings: Settings;
@group(0) @binding(11) var<storage, read> scales: array<Scale>;
@group(0) @binding(12) var<storage, read> blocks: array<Block>;
@group(0) @binding(13) var<storage, read> rows: array<u32>;

// σ in K = L σ Lᵀ. A column of G √W has -1, so that the update which it makes is its part of G W Gᵀ.
fn signOf(block: Block, column: u32) -> f32 {
  return select(-1.0, 1.0, block.top > 0 && scales[block.firstColumn + column].pivot > 0);
}
