// Brings groups of long columns of G √W into the front, from where they scatter like blocks of the factor.

@group(0) @binding(2) var<storage, read> values: array<vec2f>;

// The exponent and √w of each of the task's columns.
var<workgroup> exponents: array<i32, PANEL>;
var<workgroup> roots: array<vec2f, PANEL>;

@compute @workgroup_size(GROUP)
fn openGroups(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  zero = settings.zero;
  let task = tasks[group.x];
  let block = blocks[task.block];
  let count = min(PANEL, block.width - task.column);
  if (thread < count) {
    let scale = scales[settings.size + rows[block.firstRow + block.height + task.column + thread]];
    exponents[thread] = scale.exponent;
    roots[thread] = multiply(scale.value, inverseRoot(select(vec2f(1, 0), scale.value, scale.value.x > 0)));
  }
  workgroupBarrier();
  let row = task.row + thread;
  if (row >= block.height) { return; }
  let scale = scales[rows[block.firstRow + row]];
  // A row's sum of squares is a part of K's diagonal, which is at most this.
  if (task.column == 0) { front[squaresAt(block, row)] = abs(scale.pivot); }
  for (var k = 0u; k < count; k++) {
    let value = values[block.address + (task.column + k) * block.height + row];
    writeFront(block, row, task.column + k, times(value * powerOfTwo(scale.exponent + exponents[k]), roots[k]));
  }
}
