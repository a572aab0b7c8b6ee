// The whole solve of one problem. The narrow kernel runs first. The wide one then takes what is left: for `encode`
// the problems that f32 did not prove, and for `solve` all of them, since an answer in f32 would not pass the host.

const UNSURE = 0u;
const OPTIMAL = 1u;
const INFEASIBLE = 2u;
const UNBOUNDED = 3u;
const INVALID = 4u;

const MAX_ITERATIONS = select(30, 50, IS_WIDE);
const FACE_GAP = select(1e-3, 1e-4, IS_WIDE);
const LEAST_STEP = 1e-4;

// A record holds the verdict, the objective and each kernel's effort; then, in the caller's units, x, the rows' and
// the columns' multipliers. For `solve` a ray follows, and then the low parts of these vectors.
const ROW_DUALS_AT = X_AT + COLS;
const COL_DUALS_AT = ROW_DUALS_AT + ROWS;
const RAY_AT = COL_DUALS_AT + COLS;
const LOWS = 3 * COLS + ROWS;

// The narrow answer is resumed with all products s z at this, for at most this many steps.
const RESUMED_PRODUCT = 1e-6;
const RESUMED_ITERATIONS = 6;

var<private> record: u32;

fn store(at: u32, value: Wide) {
  work[record + at] = rounded(value);
  if (isStrict()) { work[record + at + LOWS] = lowPart(value); }
}

// Where a slot's multiplier lies in the record, or 0.
fn dualAt(t: u32) -> u32 {
  if (t < MY_COLS) { return select(0, COL_DUALS_AT + columnOf(t), columnOf(t) < COLS); }
  return select(0, ROW_DUALS_AT + rowOf(t), rowOf(t) < ROWS);
}

fn storePoint(at: u32) {
  for (var t = 0u; t < MY_COLS; t++) {
    if (columnOf(t) < COLS) { store(at + columnOf(t), point[t].sum * unit[t]); }
  }
}

fn storeAnswer() {
  storePoint(X_AT);
  for (var t = 0u; t < MINE; t++) {
    if (dualAt(t) != 0) { store(dualAt(t), duals[t] * (objectiveUnit * inverse(unit[t]))); }
  }
}

// Starts x and y from the record, or else from nothing.
fn start(resumed: bool) {
  for (var t = 0u; t < MINE; t++) {
    y[t] = Wide();
    if (resumed && dualAt(t) != 0) { y[t] = widen(work[record + dualAt(t)] * (unit[t] * inverse(objectiveUnit))); }
  }
  for (var t = 0u; t < MY_COLS; t++) {
    x[t] = withinBounds(t, Wide());
    if (resumed && columnOf(t) < COLS) { x[t] = widen(work[record + X_AT + columnOf(t)] * inverse(unit[t])); }
  }
}

// What is worth a factor, a bit for each kind. `earlier` is the verdict of the answer that is resumed, if any.
fn plan(outlook: Outlook, iteration: i32, earlier: u32) -> u32 {
  if (earlier == INFEASIBLE) { return 1u << FARKAS; }
  if (earlier == OPTIMAL && iteration == 0) { return (1u << FACE) | (1u << NEWTON); }
  let goesOn = iteration < select(MAX_ITERATIONS, RESUMED_ITERATIONS, earlier == OPTIMAL) && outlook.gap > 0.1 * EPSILON;
  return (u32(outlook.gap < FACE_GAP) << FACE) | (u32(outlook.gap < limits().gap) << INTERIOR) |
    (u32(outlook.seemsInfeasible) << FARKAS) | (u32(outlook.seemsUnbounded) << RAY) | (u32(goesOn) << NEWTON);
}

// UNBOUNDED here means just that there is a ray.
fn run(earlier: u32) -> u32 {
  let product = select(RESUMED_PRODUCT, 1, earlier == UNSURE);
  var progress = Progress(product, product, 1);
  start(earlier != UNSURE);
  for (var iteration = 0; ; iteration++) {
    let outlook = evaluate(select(0, product, iteration == 0));
    if (!isFinite(outlook.gap)) { break; }
    var kind = 0u;
    for (var kinds = plan(outlook, iteration, earlier); kinds != 0; kinds &= kinds - 1) {
      kind = countTrailingZeros(kinds);
      for (var t = 0u; t < MINE; t++) { weight[t] = weightFor(kind, t); }
      factorise(kind != FARKAS);
      if (kind != NEWTON && prove(kind)) { return max(kind, OPTIMAL); }
    }
    if (kind != NEWTON) { break; }
    progress = takeStep(outlook, progress.kappa, progress.lag);
    if (!(progress.stride > LEAST_STEP)) { break; }
  }
  return UNSURE;
}

fn dropObjective() {
  objectiveShare = 0;
  cost = array<Wide, MY_COLS>();
  hessian = array<f32, MY_COLS * N>();
}

fn decide(narrowVerdict: u32) -> u32 {
  let worstFault = load();
  if (worstFault == 2) { return INVALID; }
  scaleToUnits();
  if (QUADRATIC && !IS_WIDE && settings.fields[HESSIAN].x != 0 && !isConvex()) { return INVALID; }
  if (worstFault == 1) { return INFEASIBLE; }
  objectiveShare = 1;
  var earlier = select(UNSURE, narrowVerdict, narrowVerdict < UNBOUNDED);
  var verdict = UNSURE;
  var hasRay = false;
  loop {
    verdict = run(earlier);
    if (verdict == UNBOUNDED && !hasRay) {
      if (isStrict()) { storePoint(RAY_AT); }
      dropObjective();
      hasRay = true;
    } else if (verdict != UNSURE || earlier == UNSURE) {
      break;
    }
    earlier = UNSURE;
  }
  storeAnswer();
  return select(verdict, UNBOUNDED, hasRay && verdict == OPTIMAL);
}

// Lavapipe lets a thread make 65,535 turns of all its loops together, and then cuts each loop short. A test that was
// cut short proves nothing.
fn loopsStillRun() -> bool {
  var value = zero + 1;
  for (var k = 0u; k < zero + 3; k++) { value = value * value + 1; }
  return value == 26;
}

fn solveProblem(index: u32) {
  if (index >= settings.count) { return; }
  problem = index;
  zero = settings.zero;
  record = RECORDS_AT + index * select(RAY_AT, X_AT + 2 * LOWS, settings.tolerance > 0);
  var narrowVerdict = UNSURE;
  if (IS_WIDE) {
    narrowVerdict = u32(reduce(vec4f(), work[record]).peak);
    if (narrowVerdict == INVALID || (narrowVerdict != UNSURE && !isStrict())) { return; }
  }
  let verdict = decide(narrowVerdict);
  if (!loopsStillRun()) { broken = true; }
  sync();
  if (lane != 0) { return; }
  work[record] = f32(select(verdict, UNSURE, broken));
  work[record + 1] = SIGN * objective * objectiveUnit + settings.offset;
  work[record + 3] = 0;
  work[record + 2 + u32(IS_WIDE)] = effort;
}
