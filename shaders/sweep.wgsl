// z = (L σ Lᵀ)⁻¹ r in f32, in place. With N = L₂₁ L₁₁⁻¹ for each panel, three sweeps of plain products:
//
//     forward, up the tree:     r₂ -= N r₁
//     middle, all at once:      y₁ = σ L₁₁⁻¹ r₁
//     backward, down the tree:  z₁ = L₁₁⁻ᵀ y₁ - Nᵀ z₂
//
// An item is an index of K, and gathers its terms. Where levels are small, one workgroup runs through many.
// The second index of a workgroup picks the right-hand side.

@group(0) @binding(1) var<uniform> sizes: Sizes;
@group(0) @binding(2) var<storage, read> control: Control;
@group(0) @binding(3) var<storage, read> panels: array<Panel>;
// For each index: (its own panel, the start of its segments).
@group(0) @binding(4) var<storage, read> columns: array<vec2u>;
// The pieces of each row of L, as (panel, address).
@group(0) @binding(5) var<storage, read> segments: array<vec2u>;
@group(0) @binding(6) var<storage, read> rows: array<u32>;
@group(0) @binding(7) var<storage, read> factor: array<f32>;
// r, then z, for both right-hand sides; then y for both.
@group(0) @binding(8) var<storage, read_write> swept: array<f32>;

@compute @workgroup_size(GROUP)
fn forward(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  if (control.iterations[group.y].running == 0) { return; }
  zero = sizes.zero;
  let base = group.y * sizes.size;
  for (var job = firstJob(group.x); job < firstJob(group.x + 1); job += 2) {
    if (waits(job)) { storageBarrier(); }
    let share = shareOf(job, thread);
    let lanes = lanesOf(job);
    let end = select(0, columns[share.item + 1].y, share.busy);
    var sum = 0.0;
    for (var at = columns[share.item].y + share.lane; at < end; at += lanes) {
      let segment = segments[at];
      let panel = panels[segment.x];
      for (var k = 0u; k < panel.width; k++) {
        sum += factor[segment.y + k * panel.height] * swept[base + panel.firstColumn + k];
      }
    }
    sum = sumLanes(vec2f(sum, 0), thread, lanes).x;
    if (share.busy && share.lane == 0) { swept[base + share.item] -= sum; }
  }
}

@compute @workgroup_size(GROUP)
fn middle(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  if (control.iterations[group.y].running == 0) { return; }
  let base = group.y * sizes.size;
  for (var job = firstJob(group.x); job < firstJob(group.x + 1); job += 2) {
    let share = shareOf(job, thread);
    let panel = panels[columns[share.item].x];
    let row = share.item - panel.firstColumn;
    var sum = 0.0;
    for (var k = 0u; k <= row; k++) {
      sum += factor[panel.address + row * panel.height + k] * swept[base + panel.firstColumn + k];
    }
    if (share.busy) { swept[2 * sizes.size + base + share.item] = sum * signOf(panel.signs, row); }
  }
}

@compute @workgroup_size(GROUP)
fn backward(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  if (control.iterations[group.y].running == 0) { return; }
  zero = sizes.zero;
  let base = group.y * sizes.size;
  for (var job = firstJob(group.x); job < firstJob(group.x + 1); job += 2) {
    if (waits(job)) { storageBarrier(); }
    let share = shareOf(job, thread);
    let lanes = lanesOf(job);
    let panel = panels[columns[share.item].x];
    let column = share.item - panel.firstColumn;
    let y = 2 * sizes.size + base + panel.firstColumn;
    var sum = 0.0;
    for (var k = column + share.lane; k < panel.width && share.busy; k += lanes) {
      sum += factor[panel.address + k * panel.height + column] * swept[y + k];
    }
    for (var k = panel.width + share.lane; k < panel.height && share.busy; k += lanes) {
      sum -= factor[panel.address + column * panel.height + k] * swept[base + rows[panel.firstRow + k]];
    }
    sum = sumLanes(vec2f(sum, 0), thread, lanes).x;
    if (share.busy && share.lane == 0) { swept[base + share.item] = sum; }
  }
}
