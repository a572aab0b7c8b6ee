// Preconditioned conjugate gradients in double-float, with every scalar and the stop flag on the GPU:
//
//     q = K p        α = ρ / pᵀq     x += α p          r -= α q
//     z = M⁻¹ r      ρ = rᵀz         β = -zᵀq / pᵀq    p = z + β p
//
// This β keeps p conjugate to its predecessor even though M⁻¹, applied in f32, is not exactly linear.
// Beside x runs an average y, with residual s:
//
//     η = τ / (τ + ‖r‖²)     τ = η ‖r‖²     y += η (x - y)     s += η (r - s)
//
// y is the iterate of symmetric QMR, which converges smoothly when K is indefinite, and is what a stall
// leaves behind. The iteration ends when either r or s is small enough, with the answer in y.
//
// The second index of a workgroup picks the right-hand side.

@group(0) @binding(0) var<uniform> sizes: Sizes;
@group(0) @binding(1) var<storage, read_write> control: Control;
@group(0) @binding(2) var<storage, read> scales: array<Scale>;
// p
@group(0) @binding(3) var<storage, read_write> operand: array<vec2f>;
// q; at the start, the right-hand side.
@group(0) @binding(4) var<storage, read_write> image: array<vec2f>;
// (x, r)
@group(0) @binding(5) var<storage, read_write> iterate: array<vec4f>;
// y for both right-hand sides, then s for both.
@group(0) @binding(6) var<storage, read_write> average: array<vec2f>;
// z. The factor's sweeps turn r into z in place.
@group(0) @binding(7) var<storage, read_write> swept: array<f32>;
// What each workgroup has summed: pᵀq, then the norms, then (rᵀz, zᵀq). Right-hand sides alternate.
@group(0) @binding(8) var<storage, read_write> partials: array<vec4f>;

// Whether M is the diagonal. Otherwise the sweeps run between `advance` and `measure`.
override DIAGONAL: bool;

// Relative residuals are cut off here, so that the sum of their squares is finite.
const HUGE = 1e15;

var<private> side: u32;
var<private> block: u32;
var<workgroup> laneNorms: array<vec3f, GROUP>;

fn enter(group: vec3u) {
  zero = sizes.zero;
  block = group.x;
  side = group.y;
}

fn running() -> bool {
  return control.iterations[side].running != 0;
}

// Loops shrink to nothing after the stop. Returning instead would put barriers under a condition.
fn whileRunning(count: u32) -> u32 {
  return select(0, count, running());
}

fn normsAt(group: u32) -> u32 {
  return 2 * (sizes.productGroups + group) + side;
}

fn dotsAt(group: u32) -> u32 {
  return normsAt(sizes.vectorGroups + group);
}

fn offerResidual(i: u32, r: f32) {
  swept[side * sizes.size + i] = select(r, r / scales[i].pivot, DIAGONAL);
}

// Norms are (‖r‖², ‖r‖∞, ‖s‖∞).
fn joinNorms(a: vec3f, b: vec3f) -> vec3f {
  return vec3f(a.x + b.x, max(a.yz, b.yz));
}

fn groupNorms(value: vec3f, thread: u32) -> vec3f {
  var norms = value;
  for (var reach = GROUP >> 1; reach > 0; reach >>= 1) {
    if (thread >= reach && thread < 2 * reach) { laneNorms[thread] = norms; }
    workgroupBarrier();
    if (thread < reach) { norms = joinNorms(norms, laneNorms[thread + reach]); }
  }
  workgroupBarrier();
  return norms;
}

fn findAlpha(thread: u32) {
  var sum = vec2f();
  let end = whileRunning(sizes.productGroups);
  for (var g = thread; g < end; g += GROUP) { sum = add(sum, partials[2 * g + side].xy); }
  sum = sumLanes(sum, thread, GROUP);
  if (thread == 0 && running()) {
    let it = &control.iterations[side];
    let alpha = divide((*it).rho, sum);
    (*it).curvature = sum;
    (*it).alpha = alpha;
    if (sum.x == 0 || alpha.x == 0 || !isFinite(alpha.x)) { (*it).running = 0; }
  }
}

fn advance(thread: u32) {
  let alpha = control.iterations[side].alpha;
  let exponent = control.iterations[side].exponent;
  let end = whileRunning(sizes.size);
  var norms = vec3f();
  for (var i = block * GROUP + thread; i < end; i += sizes.vectorGroups * GROUP) {
    let at = side * sizes.size + i;
    let old = iterate[at];
    let x = addProduct(old.xy, alpha, operand[side * sizes.extended + i]);
    let r = addProduct(old.zw, -alpha, image[at]);
    iterate[at] = vec4f(x, r);
    offerResidual(i, r.x);
    let unscale = powerOfTwo(exponent - scales[i].exponent);
    let error = select(HUGE, min(abs(r.x) * unscale, HUGE), isFinite(r.x) && isFinite(x.x));
    norms = joinNorms(norms, vec3f(error * error, error, abs(average[2 * sizes.size + at].x) * unscale));
  }
  norms = groupNorms(norms, thread);
  if (thread == 0) { partials[normsAt(block)] = vec4f(norms, 0); }
}

fn judge(thread: u32) {
  var norms = vec3f();
  let end = whileRunning(sizes.vectorGroups);
  for (var g = thread; g < end; g += GROUP) { norms = joinNorms(norms, partials[normsAt(g)].xyz); }
  norms = groupNorms(norms, thread);
  if (thread != 0) { return; }
  if (side == 0) { control.reply = control.request; }
  let it = &control.iterations[side];
  (*it).eta = 0;
  if (!running()) { return; }
  (*it).count++;
  let least = min(norms.y, norms.z);
  if (least < 0.5 * (*it).best) {
    (*it).best = least;
    (*it).lastGain = (*it).count;
  }
  if (norms.y <= (*it).tolerance) {
    (*it).eta = 1;
    (*it).running = 0;
  } else if (norms.z <= (*it).tolerance || norms.y >= HUGE) {
    (*it).running = 0;
  } else {
    (*it).eta = (*it).tau / ((*it).tau + norms.x);
    (*it).tau = (*it).eta * norms.x;
    (*it).running = u32((*it).count < 2 * (*it).lastGain + (*it).patience);
  }
}

fn measure(thread: u32) {
  var rz = vec2f();
  var zq = vec2f();
  let end = whileRunning(sizes.size);
  for (var i = block * GROUP + thread; i < end; i += sizes.vectorGroups * GROUP) {
    let at = side * sizes.size + i;
    let z = vec2f(swept[at], 0);
    rz = addProduct(rz, z, iterate[at].zw);
    zq = addProduct(zq, z, image[at]);
  }
  let sums = vec4f(sumLanes(rz, thread, GROUP), sumLanes(zq, thread, GROUP));
  if (thread == 0) { partials[dotsAt(block)] = sums; }
}

fn findBeta(thread: u32) {
  var rz = vec2f();
  var zq = vec2f();
  // A single workgroup has its sums already, and the barriers are the larger cost of a small system.
  if (sizes.vectorGroups == 1) {
    rz = partials[dotsAt(0)].xy;
    zq = partials[dotsAt(0)].zw;
  } else {
    for (var g = thread; g < sizes.vectorGroups; g += GROUP) {
      rz = add(rz, partials[dotsAt(g)].xy);
      zq = add(zq, partials[dotsAt(g)].zw);
    }
    rz = sumLanes(rz, thread, GROUP);
    zq = sumLanes(zq, thread, GROUP);
  }
  if (thread == 0 && running()) {
    let it = &control.iterations[side];
    (*it).rho = rz;
    (*it).beta = divide(-zq, (*it).curvature);
  }
}

// Also moves the average, which it does once more after the stop.
fn redirect(thread: u32) {
  let beta = control.iterations[side].beta;
  let eta = vec2f(control.iterations[side].eta, 0);
  let end = select(0, sizes.size, running() || eta.x != 0);
  for (var i = block * GROUP + thread; i < end; i += sizes.vectorGroups * GROUP) {
    let at = side * sizes.size + i;
    let p = side * sizes.extended + i;
    operand[p] = addProduct(vec2f(swept[at], 0), beta, operand[p]);
    let y = average[at];
    let s = average[2 * sizes.size + at];
    average[at] = addProduct(y, eta, add(iterate[at].xy, -y));
    average[2 * sizes.size + at] = addProduct(s, eta, add(iterate[at].zw, -s));
  }
}

// x = y = p = q = 0 and r = s = the right-hand side.
@compute @workgroup_size(GROUP)
fn begin(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  enter(group);
  if (block == 0 && thread == 0 && control.broken != 0) { control.iterations[side].running = 0; }
  for (var i = block * GROUP + thread; i < sizes.size; i += sizes.vectorGroups * GROUP) {
    let at = side * sizes.size + i;
    let r = image[at];
    iterate[at] = vec4f(0, 0, r);
    average[at] = vec2f();
    average[2 * sizes.size + at] = r;
    operand[side * sizes.extended + i] = vec2f();
    image[at] = vec2f();
    offerResidual(i, r.x);
  }
}

// The stages of an iteration, as bits. A pipeline runs those in STAGES, so one dispatch takes in as many
// as need no wait for another workgroup: all of them, when one workgroup covers the vectors.
override STAGES: u32;

@compute @workgroup_size(GROUP)
fn iterateStages(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  enter(group);
  if ((STAGES & 1) != 0) { findAlpha(thread); storageBarrier(); }
  if ((STAGES & 2) != 0) { advance(thread); storageBarrier(); }
  if ((STAGES & 4) != 0) { judge(thread); storageBarrier(); }
  if ((STAGES & 8) != 0) { measure(thread); storageBarrier(); }
  if ((STAGES & 16) != 0) { findBeta(thread); storageBarrier(); }
  if ((STAGES & 32) != 0) { redirect(thread); }
}
