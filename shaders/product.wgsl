// Sparse products in double-float. With B = S G V, the matrix scaled by powers of two on both sides,
//
//     t = w ∘ Bᵀ p                    (multiplyColumns; also Q v, with Q in place of B)
//     q = [S F S  B] [p; t] + h ∘ p   (multiplyRows, which also sums pᵀq)
//
// A dispatch sees one part of a matrix, whose first row has index plan[0] in `operand`.

@group(0) @binding(1) var<uniform> sizes: Sizes;
@group(0) @binding(2) var<storage, read> control: Control;
@group(0) @binding(3) var<storage, read> starts: array<u32>;
@group(0) @binding(4) var<storage, read_write> entries: array<Entry>;
@group(0) @binding(5) var<storage, read> scales: array<Scale>;
// [p; t] for each right-hand side.
@group(0) @binding(6) var<storage, read_write> operand: array<vec2f>;
@group(0) @binding(7) var<storage, read_write> image: array<vec2f>;
@group(0) @binding(8) var<storage, read_write> partials: array<vec4f>;

@compute @workgroup_size(GROUP)
fn rescale(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  for (var job = firstJob(group.x); job < firstJob(group.x + 1); job += 2) {
    let share = shareOf(job, thread);
    let lanes = lanesOf(job);
    let exponent = scales[plan[0] + share.item].exponent;
    let end = select(0, starts[share.item + 1], share.busy);
    for (var at = starts[share.item] + share.lane; at < end; at += lanes) {
      entries[at].scale = powerOfTwo(exponent + scales[entries[at].index].exponent);
    }
  }
}

fn rowProduct(share: Share, lanes: u32, thread: u32, base: u32) -> vec2f {
  var sum = vec2f();
  let end = select(0, starts[share.item + 1], share.busy);
  for (var at = starts[share.item] + share.lane; at < end; at += lanes) {
    let entry = entries[at];
    sum = addProduct(sum, entry.value * entry.scale, operand[base + entry.index]);
  }
  return sumLanes(sum, thread, lanes);
}

@compute @workgroup_size(GROUP)
fn multiplyColumns(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  if (control.iterations[group.y].running == 0) { return; }
  zero = sizes.zero;
  let base = group.y * sizes.extended;
  for (var job = firstJob(group.x); job < firstJob(group.x + 1); job += 2) {
    let share = shareOf(job, thread);
    let sum = rowProduct(share, lanesOf(job), thread, base);
    let index = plan[0] + share.item;
    if (share.busy && share.lane == 0) { operand[base + index] = multiply(scales[index].value, sum); }
  }
}

// plan[1] is the place of this dispatch's first partial sum.
@compute @workgroup_size(GROUP)
fn multiplyRows(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  if (control.iterations[group.y].running == 0) { return; }
  zero = sizes.zero;
  let base = group.y * sizes.extended;
  var curvature = vec2f();
  for (var job = firstJob(group.x); job < firstJob(group.x + 1); job += 2) {
    let share = shareOf(job, thread);
    let sum = rowProduct(share, lanesOf(job), thread, base);
    if (share.busy && share.lane == 0) {
      let row = plan[0] + share.item;
      let p = operand[base + row];
      let q = addProduct(sum, scales[row].value, p);
      image[group.y * sizes.size + row] = q;
      curvature = addProduct(curvature, p, q);
    }
  }
  curvature = sumLanes(curvature, thread, GROUP);
  if (thread == 0) { partials[2 * (plan[1] + group.x) + group.y] = vec4f(curvature, 0, 0); }
}
