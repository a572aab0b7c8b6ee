// A workgroup for each problem. Each lane keeps its own column, rows and row of the factor, so that the workgroup's
// 16 KiB hold only what is being handed round.

var<private> lane: u32;

// A vector that every lane can read: the columns' entries, and from ROWS_AT on the rows'.
var<workgroup> board: array<Wide, LANES * MINE>;
// STEP rows of A.
var<workgroup> tile: array<f32, STEP * LANES>;
var<workgroup> broken: bool;
var<workgroup> parts: array<Totals, LANES>;
var<workgroup> whole: Totals;

fn sync() {
  workgroupBarrier();
}

// The sums and the largest peak over the lanes. The result is uniform, so it may decide whether a barrier is reached.
fn reduce(sum: vec4f, peak: f32) -> Totals {
  parts[lane] = Totals(sum, peak);
  sync();
  if (lane == 0) {
    var totals = Totals(vec4f(), peak);
    @unroll for (var other = 0u; other < LANES; other++) {
      totals = Totals(totals.sum + parts[other].sum, max(totals.peak, parts[other].peak));
    }
    whole = totals;
  }
  return workgroupUniformLoad(&whole);
}

@compute @workgroup_size(GROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  lane = thread;
  solveProblem(group.y * GRID_WIDTH + group.x);
}
