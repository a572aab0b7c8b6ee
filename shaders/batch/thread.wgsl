// A thread for each problem: the only lane shares its numbers with itself. workgroup.wgsl says what each name is for.

const lane = 0u;

var<private> board: array<Wide, MINE>;
var<private> tile: array<f32, STEP * N>;
var<private> largest: array<f32, MINE>;
var<private> broken: bool;

fn sync() {}

fn reduce(sum: vec4f, peak: f32) -> Totals {
  return Totals(sum, peak);
}

@compute @workgroup_size(GROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  solveProblem((group.y * GRID_WIDTH + group.x) * GROUP + thread);
}
