// The factor of one level's panels, in f32. With σ the signs of the pivots,
//
//     A₁₁ = L₁₁ σ L₁₁ᵀ        L₂₁ = A₂₁ L₁₁⁻ᵀ σ
//
// Once every level is done, `invert` leaves L₁₁⁻ᵀ in the upper triangle and L₂₁ L₁₁⁻¹ below the block,
// which turns the triangular solves into products.

@group(0) @binding(1) var<storage, read_write> control: Control;
@group(0) @binding(2) var<storage, read> scales: array<Scale>;
@group(0) @binding(3) var<storage, read> panels: array<Panel>;
// (panel, row within it): all the rows below diagonal blocks, by level; then those of the blocks.
@group(0) @binding(4) var<storage, read> panelRows: array<vec2u>;
@group(0) @binding(5) var<storage, read_write> factor: array<f32>;
// 1 / L(k, k). Kept apart, so that every lane can work out a pivot while none overwrites its input.
@group(0) @binding(6) var<storage, read_write> reciprocals: array<f32>;

// A(row, column) - Σ L(row, k) σ(k) L(column, k), times σ(column).
fn reduced(panel: Panel, row: u32, column: u32) -> f32 {
  var sum = 0.0;
  for (var k = 0u; k < column; k++) {
    let at = panel.address + k * panel.height;
    sum += factor[at + row] * factor[at + column] * signOf(panel.signs, k);
  }
  return (factor[panel.address + column * panel.height + row] - sum) * signOf(panel.signs, column);
}

fn factorColumn(panel: Panel, column: u32, lane: u32, lanes: u32) {
  let expected = abs(scales[panel.firstColumn + column].pivot);
  let least = control.leastPivot * expected;
  let pivot = reduced(panel, column, column);
  // In exact arithmetic a pivot is at least the shift. Far below it, rounding has taken over.
  if (!isFinite(pivot) || pivot < 0.25 * control.shift * expected - least) { control.broken = 1; }
  let reciprocal = inverseSqrt(max(pivot, max(least, 0.25 * control.shift * expected)));
  if (lane == 0) { reciprocals[panel.firstColumn + column] = reciprocal; }
  for (var row = column + 1 + lane; row < panel.width; row += lanes) {
    factor[panel.address + column * panel.height + row] = reduced(panel, row, column) * reciprocal;
  }
}

// An item is a panel. plan[0] is the greatest width among them.
@compute @workgroup_size(GROUP)
fn factorBlocks(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  for (var job = firstJob(group.x); job < firstJob(group.x + 1); job += 2) {
    let share = shareOf(job, thread);
    let lanes = lanesOf(job);
    let panel = panels[share.item];
    let width = select(0, panel.width, share.busy);
    if (lanes == 1) {
      for (var column = 0u; column < width; column++) { factorColumn(panel, column, 0, 1); }
    } else {
      for (var column = 0u; column < plan[0]; column++) {
        if (column < width) { factorColumn(panel, column, share.lane, lanes); }
        storageBarrier();
      }
    }
  }
}

// By substitution, a thread to a row: a product with the inverse would lose more than the shift covers.
@compute @workgroup_size(GROUP)
fn solveBelow(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  for (var job = firstJob(group.x); job < firstJob(group.x + 1); job += 2) {
    let share = shareOf(job, thread);
    let panel = panels[panelRows[share.item].x];
    let row = panelRows[share.item].y;
    let width = select(0, panel.width, share.busy);
    for (var column = 0u; column < width; column++) {
      let value = reduced(panel, row, column) * reciprocals[panel.firstColumn + column];
      factor[panel.address + column * panel.height + row] = value;
    }
  }
}

// A row of [I; L₂₁] L₁₁⁻¹, from its last entry to its first. A row of the inverse is stored as a column.
@compute @workgroup_size(GROUP)
fn invert(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  for (var job = firstJob(group.x); job < firstJob(group.x + 1); job += 2) {
    let share = shareOf(job, thread);
    let panel = panels[panelRows[share.item].x];
    let row = panelRows[share.item].y;
    let below = row >= panel.width;
    let first = panel.address + select(row * panel.height, row, below);
    let stride = select(1, panel.height, below);
    let count = select(0, min(row + 1, panel.width), share.busy);
    for (var left = count; left > 0; left--) {
      let column = left - 1;
      var value = select(f32(column == row), factor[first + column * stride], below);
      for (var k = left; k < count; k++) {
        value -= factor[first + k * stride] * factor[panel.address + column * panel.height + k];
      }
      factor[first + column * stride] = value * reciprocals[panel.firstColumn + column];
    }
  }
}
