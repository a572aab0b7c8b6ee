// Forms the sparse part of K, from the matrices that product.wgsl multiplies by, and with the same `plan`.

@group(0) @binding(1) var<storage, read> starts: array<u32>;
@group(0) @binding(2) var<storage, read> entries: array<Entry>;

fn addToEntry(i: u32, j: u32, a: vec2f, b: vec2f) {
  let column = min(i, j);
  if (!isInPage(column)) { return; }
  let block = blocks[owners[column]];
  accumulate(columnAddress(block, column) + placeOf(block, max(i, j)), times(a, b));
}

// The shifted diagonal, and F, whose entries come first in a row.
@compute @workgroup_size(GROUP)
fn formRows(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  zero = settings.zero;
  for (var job = firstJob(group.x); job < firstJob(group.x + 1); job += 2) {
    let share = shareOf(job, thread);
    if (!share.busy) { continue; }
    let row = plan[0] + share.item;
    let scale = scales[row];
    if (share.lane == 0) {
      addToEntry(row, row, add(scale.value, vec2f(pin(settings.shift * scale.pivot), 0)), vec2f(1, 0));
    }
    for (var at = starts[share.item] + share.lane; at < starts[share.item + 1]; at += lanesOf(job)) {
      let entry = entries[at];
      if (entry.index >= settings.size) { break; }
      if (entry.index < row) { addToEntry(row, entry.index, entry.value * entry.scale, vec2f(1, 0)); }
    }
  }
}

// w g gᵀ for each column g of at most LONGEST entries. The longer ones go in groups.
@compute @workgroup_size(GROUP)
fn formColumns(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  zero = settings.zero;
  for (var job = firstJob(group.x); job < firstJob(group.x + 1); job += 2) {
    let share = shareOf(job, thread);
    let first = starts[share.item];
    let end = starts[share.item + 1];
    if (!share.busy || end - first > LONGEST) { continue; }
    let weight = scales[plan[0] + share.item].value;
    for (var p = first + share.lane; p < end; p += lanesOf(job)) {
      let a = entries[p];
      let weighted = times(weight, a.value * a.scale);
      for (var q = first; q <= p; q++) {
        let b = entries[q];
        addToEntry(a.index, b.index, weighted, b.value * b.scale);
      }
    }
  }
}
