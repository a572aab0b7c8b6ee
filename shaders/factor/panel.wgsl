// Eliminates one panel. A thread holds a row in registers. The first threads of every workgroup hold the
// panel's diagonal block and factor it anew, which spares a dispatch; nothing later needs that block.

// `Control`, of which this kernel only raises `broken`.
@group(0) @binding(2) var<storage, read_write> control: array<atomic<u32>>;
const BROKEN = 2u;

// No sound factor has an entry this large. Below it, nothing that follows can overflow.
const LIMIT = 1e12;

// The diagonal block's column in hand, from the pivot down. Two alternate, so one barrier a column is enough.
var<workgroup> leading: array<vec2f, 2 * PANEL>;

// 1 / √|pivot|, for a pivot that is held above its floor.
fn pivotScale(pivot: vec2f, expected: f32) -> vec2f {
  let least = settings.leastPivot * expected;
  // In exact arithmetic a pivot is at least the shift. Far below it, rounding has taken over.
  let sound = 0.25 * settings.shift * expected;
  if (pivot.x < sound - least) { atomicStore(&control[BROKEN], 1u); }
  let lowest = max(least, sound);
  let held = select(vec2f(lowest, 0), pivot, pivot.x > lowest);
  if (SLICED) { return inverseRoot(held); }
  return vec2f(inverseSqrt(held.x), 0);
}

@compute @workgroup_size(THREADS)
fn factorPanel(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  zero = settings.zero;
  let task = tasks[group.x];
  let block = blocks[task.block];
  let count = min(PANEL, block.width - task.panel);
  let row = select(task.row + thread - count, task.panel + thread, thread < count);
  // Later rows of the identity are still zero here.
  let busy = row < block.height + task.panel + count;
  let below = busy && thread >= count;

  // The row from the column in hand on. It moves up by one at each column, so that every index is constant.
  var rest: array<vec2f, PANEL>;
  for (var k = 0u; k < PANEL; k++) {
    if (k == count || !busy) { break; }
    rest[k] = readFront(block, row, task.panel + k);
  }
  var squares = 0.0;
  for (var c = 0u; c < count; c++) {
    let half = (c & 1) * PANEL;
    if (thread >= c && thread < count) { leading[half + thread - c] = rest[0]; }
    workgroupBarrier();
    if (busy && thread >= c) {
      let expected = scales[block.firstColumn + task.panel + c].pivot;
      let sigma = sign(expected);
      let scale = pivotScale(leading[half] * sigma, abs(expected));
      var entry = times(rest[0], scale) * sigma;
      if (!(abs(entry.x) < LIMIT)) {
        atomicStore(&control[BROKEN], 1u);
        entry = vec2f();
      }
      if (below) { writeFront(block, row, task.panel + c, entry); }
      squares += entry.x * entry.x;
      let multiplier = -times(entry, scale);
      for (var k = 1u; k < PANEL; k++) {
        if (c + k == count) { break; }
        rest[k - 1] = plusTimes(rest[k], multiplier, leading[half + k]);
      }
    }
  }
  if (!below || row >= block.height) { return; }
  squares += front[squaresAt(block, row)];
  front[squaresAt(block, row)] = squares;
  // The products of this row would pass the range of the fixed-point sums.
  if (squares > 5e8 / settings.unit) { atomicStore(&control[BROKEN], 1u); }
}
