// z = (L σ Lᵀ)⁻¹ r, in place. With X = L₁₁⁻¹ and N = L₂₁ X for each block, a level is one product each way:
//
//     forward, up the tree:     y₁ = X r₁          r₂ -= N r₁
//     backward, down the tree:  z₁ = (σ X)ᵀ y₁ - Nᵀ z₂
//
// A block is stored by rows, and neighbouring threads read neighbouring entries both ways. A sliced factor is applied
// in double-float: its small pivots would magnify the rounding of f32 until they were of no use.
// The second index of a workgroup picks the right-hand side.

@group(0) @binding(1) var<uniform> sizes: Sizes;
@group(0) @binding(2) var<storage, read> control: Control;
@group(0) @binding(3) var<storage, read> blocks: array<Block>;
@group(0) @binding(4) var<storage, read> rows: array<u32>;
@group(0) @binding(5) var<storage, read> owners: array<u32>;
// For each item of `forward`, (where its pieces start, its place in `swept`, with NEGATED where σ = -1). Then the
// pieces of the rows, as (address, first column, length).
@group(0) @binding(6) var<storage, read> pieces: array<u32>;
// One page of closed blocks.
@group(0) @binding(7) var<storage, read> factor: array<f32>;
// r, then z, for both right-hand sides; then y for both.
@group(0) @binding(8) var<storage, read_write> swept: array<vec2f>;

const NEGATED = 0x80000000u;

fn entryAt(address: u32) -> vec2f {
  if (SLICED) { return vec2f(factor[2 * address], factor[2 * address + 1]); }
  return vec2f(factor[address], 0);
}

// An item is a row that the level's blocks touch. Up to plan[0] lanes share a piece, and the rest take others.
@compute @workgroup_size(GROUP)
fn forward(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  if (control.iterations[group.y].running == 0) { return; }
  zero = sizes.zero;
  let base = group.y * sizes.size;
  for (var job = firstJob(group.x); job < firstJob(group.x + 1); job += 2) {
    let share = shareOf(job, thread);
    let lanes = lanesOf(job);
    let along = min(lanes, plan[0]);
    let end = select(0, pieces[2 * share.item + 2], share.busy);
    var sum = vec2f();
    for (var at = pieces[2 * share.item] + 3 * (share.lane / along); at < end; at += 3 * (lanes / along)) {
      let address = pieces[at];
      let first = base + pieces[at + 1];
      let count = pieces[at + 2];
      for (var k = share.lane % along; k < count; k += along) {
        sum = plusTimes(sum, entryAt(address + k), swept[first + k]);
      }
    }
    sum = sumLanes(sum, thread, lanes);
    if (share.busy && share.lane == 0) {
      let word = pieces[2 * share.item + 1];
      let place = word & ~NEGATED;
      if (place < sizes.size) { sum = plus(sum, swept[base + place]); }
      swept[base + place] = select(sum, -sum, word >= NEGATED);
    }
  }
}

var<workgroup> columnSums: array<vec2f, THREADS>;

// An item is a column. Here neighbouring threads take neighbouring items, and an item's lanes are `slots` apart.
@compute @workgroup_size(THREADS)
fn backward(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  if (control.iterations[group.y].running == 0) { return; }
  zero = sizes.zero;
  let base = group.y * sizes.size;
  for (var job = firstJob(group.x); job < firstJob(group.x + 1); job += 2) {
    let lanes = lanesOf(job);
    let slots = THREADS / lanes;
    let share = shareOf(job, (thread % slots) * lanes + thread / slots);
    let block = blocks[owners[share.item]];
    let column = share.item - block.firstColumn;
    var sum = vec2f();
    for (var k = column + share.lane; k < select(0, block.height, share.busy); k += lanes) {
      let place = rows[block.firstRow + k] + select(0, 2 * sizes.size, k < block.width);
      sum = plusTimes(sum, entryAt(block.address + k * block.width + column), swept[base + place]);
    }
    for (var reach = THREADS / 2; reach >= slots; reach >>= 1) {
      if (thread >= reach && thread < 2 * reach) { columnSums[thread] = sum; }
      workgroupBarrier();
      if (thread < reach) { sum = plus(sum, columnSums[thread + reach]); }
    }
    if (lanes > 1) { workgroupBarrier(); }
    if (share.busy && share.lane == 0) { swept[base + share.item] = sum; }
  }
}
