// A workgroup for each problem. Each lane keeps its own column, rows and row of the factor, so that the workgroup's
// 16 KiB hold only what is being handed round.

var<private> lane: u32;

// A vector that every lane can read: the columns' entries, and from ROWS_AT on the rows'.
var<workgroup> board: array<Wide, LANES * MINE>;
// STEP rows of A.
var<workgroup> tile: array<f32, STEP * LANES>;
// The largest entry of A in each column and row.
var<workgroup> largest: array<f32, LANES * MINE>;
// Whether a lane's loops were cut short.
var<workgroup> broken: bool;
var<workgroup> parts: array<Totals, LANES>;

fn sync() {
  workgroupBarrier();
}

// The sums and the largest peak over the lanes. The result is uniform, so it may decide whether a barrier is reached.
fn reduce(sum: vec4f, peak: f32) -> Totals {
  var totals = Totals(sum, peak);
  parts[lane] = totals;
  for (var reach = LANES / 2; reach > 0; reach /= 2) {
    sync();
    if (lane < reach) {
      let other = parts[lane + reach];
      totals = Totals(totals.sum + other.sum, max(totals.peak, other.peak));
      parts[lane] = totals;
    }
  }
  return workgroupUniformLoad(&parts[0]);
}

@compute @workgroup_size(GROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  lane = thread;
  solveProblem(group.y * GRID_WIDTH + group.x);
}
