// Everything that is added into the factor's storage before a panel is factored:
//
//     K(i, j) -= Σ L(i, k) σ(k) L(j, k)        over the columns k of a source, with σ = ±1
//
// A source is a finished panel, or a column of G √W with σ = -1, so the same kernels form G W Gᵀ.
// WGSL has no float atomics: each target gathers its terms, from lists that the host made once.

@group(0) @binding(1) var<uniform> sizes: Sizes;
@group(0) @binding(2) var<storage, read> control: Control;
@group(0) @binding(3) var<storage, read> scales: array<Scale>;
@group(0) @binding(4) var<storage, read> panels: array<Panel>;
@group(0) @binding(5) var<storage, read> targets: array<u32>;
@group(0) @binding(6) var<storage, read> terms: array<u32>;
@group(0) @binding(7) var<storage, read_write> factor: array<f32>;

// Scales the diagonal, F and G √W into place. A target is (address, row, column, value).
@compute @workgroup_size(GROUP)
fn load(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  for (var job = firstJob(group.x); job < firstJob(group.x + 1); job += 2) {
    let share = shareOf(job, thread);
    let at = 4 * share.item;
    let row = scales[targets[at + 1]];
    let column = scales[targets[at + 2]];
    var value = bitcast<f32>(targets[at + 3]) * powerOfTwo(row.exponent + column.exponent);
    if (targets[at + 2] >= sizes.size) { value *= sqrt(column.value.x); }
    if (targets[at + 2] == targets[at + 1]) { value = row.value.x + control.shift * row.pivot; }
    if (share.busy) { factor[targets[at]] = value; }
  }
}

// Scattered updates, an entry at a time. A target is (its first term, its address); a term is
// (address of L(i, 0), address of L(j, 0), source). Long sums keep their low part.
@compute @workgroup_size(GROUP)
fn updateEntries(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  if (control.broken != 0) { return; }
  zero = sizes.zero;
  for (var job = firstJob(group.x); job < firstJob(group.x + 1); job += 2) {
    let share = shareOf(job, thread);
    let lanes = lanesOf(job);
    let end = select(0, targets[2 * share.item + 2], share.busy);
    var sum = vec2f();
    for (var at = targets[2 * share.item] + 3 * share.lane; at < end; at += 3 * lanes) {
      let source = panels[terms[at + 2]];
      let i = terms[at];
      let j = terms[at + 1];
      var product = 0.0;
      for (var k = 0u; k < source.width; k++) {
        product += factor[i + k * source.height] * factor[j + k * source.height] * signOf(source.signs, k);
      }
      sum = add(sum, vec2f(pin(product), 0));
    }
    sum = sumLanes(sum, thread, lanes);
    if (share.busy && share.lane == 0) {
      let address = targets[2 * share.item + 1];
      factor[address] = add(vec2f(factor[address], 0), -sum).x;
    }
  }
}

// 32 source columns at a time, spread over the tile's rows (the first half) and columns (the second).
var<workgroup> staged: array<vec4f, 512>;

// Places 4 quad to 4 quad + 3 of a tile. The source has, one after another, those that `mask` names.
fn spread(address: u32, mask: u32, quad: u32) -> vec4f {
  let present = (vec4u(mask >> (4 * quad)) >> vec4u(0, 1, 2, 3)) & vec4u(1);
  let first = address + countOneBits(mask & ((1u << (4 * quad)) - 1));
  let third = first + present.x + present.y;
  let values = vec4f(factor[first], factor[first + present.x], factor[third], factor[third + present.z]);
  return select(vec4f(), values, present != vec4u());
}

// Dense updates, a workgroup to a tile of 32 x 32 and a thread to 4 x 4 of it. A target is (address, the
// panel's height, rows, columns, first term, source columns in all). A term is (row address, column address,
// row mask, column mask, source, source columns up to and with it). Narrow sources share one staging.
@compute @workgroup_size(GROUP)
fn updateTiles(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  if (control.broken != 0) { return; }
  let tile = 6 * group.x;
  let depth = targets[tile + 5];
  let quad = thread & 7;
  let half = (thread >> 3) & 1;
  var term = targets[tile + 4];
  var total = mat4x4f();
  for (var done = 0u; done < depth; done += 32) {
    let count = min(32, depth - done);
    for (var k = thread >> 4; k < count; k += 4) {
      while (terms[term + 5] <= done + k) { term += 6; }
      let source = panels[terms[term + 4]];
      let column = done + k + source.width - terms[term + 5];
      let values = spread(terms[term + half] + column * source.height, terms[term + 2 + half], quad);
      staged[256 * half + 8 * k + quad] = values * signOf(source.signs * half, column);
    }
    workgroupBarrier();
    var sum = mat4x4f();
    for (var k = 0u; k < count; k++) {
      let a = staged[8 * k + quad];
      let b = staged[256 + 8 * k + (thread >> 3)];
      sum += mat4x4f(a * b.x, a * b.y, a * b.z, a * b.w);
    }
    total += sum;
    workgroupBarrier();
  }
  for (var c = 0u; c < 4; c++) {
    let column = 4 * (thread >> 3) + c;
    for (var r = 0u; r < 4; r++) {
      let row = 4 * quad + r;
      if (row < targets[tile + 2] && column < targets[tile + 3]) {
        factor[targets[tile] + column * targets[tile + 1] + row] -= total[c][r];
      }
    }
  }
}
