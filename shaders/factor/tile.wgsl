// A tile of L σ Lᵀ. A workgroup of SIDE x SIDE threads stages DEPTH columns at a time in workgroup memory, and a
// thread holds 4 x 4 sums in registers. Its rows are SIDE apart, so neighbouring threads touch neighbouring words.
//
// The sliced product scales each row to a norm near 1 and cuts its entries at fixed binary places:
// l = h + m + r, with h a multiple of 2⁻¹¹ and m one of 2⁻¹⁹. Then Σ h h′ and Σ (h m′ + m h′) are exact in f32 in
// any order, so no compiler can spoil them, and the three other products are 2⁻²⁰ times smaller than the norms.
// That is accurate beside the rows' norms. But a row of Y has entries of any size, and the sweeps need the small
// ones too, so a product with Y is made term by term in double-float.

// DEPTH columns, each with SIDE quads of the tile's rows and SIDE of its columns; that again for m and r.
const SLICE = 2 * SIDE * DEPTH;
var<workgroup> staged: array<vec4f, SLICES * SLICE>;

// The first and the end of a range of the front's rows, or of its columns.
alias Range = vec2u;

struct Tile {
  // The front's rows that are this thread's rows, and its columns. They may pass the end of their range.
  rows: vec4u,
  columns: vec4u,
  high: mat4x4f,
  middle: mat4x4f,
  low: mat4x4f,
  rowNorms: vec4f,
  columnNorms: vec4f,
}

fn outer(a: vec4f, b: vec4f) -> mat4x4f {
  return mat4x4f(a * b.x, a * b.y, a * b.z, a * b.w);
}

fn gather(start: u32, places: vec4u) -> vec4f {
  let at = start + places;
  return vec4f(front[at.x], front[at.y], front[at.z], front[at.w]);
}

fn pinned(x: vec4f) -> vec4f {
  return bitcast<vec4f>(bitcast<vec4u>(x) | vec4u(zero));
}

// Powers of two that the rows' norms are 0.9 to 1.8 times.
fn normsOf(block: Block, places: vec4u) -> vec4f {
  let norms = sqrt(max(gather(squaresAt(block, 0), places), vec4f(1e-30))) / 0.9;
  return bitcast<vec4f>(bitcast<vec4u>(norms) & vec4u(0x7f800000u));
}

// Adds a b to the double-floats (high, low), for four a. Each factor comes as (upper half, lower half, low part).
// The sum is not renormalised: its low part stays small over one block.
fn addExactly(high: vec4f, low: vec4f, a: mat3x4f, b: vec3f) -> mat2x4f {
  let whole = pinned(a[0] + a[1]);
  let wholeB = pin(b.x + b.y);
  let product = pinned(whole * wholeB);
  let error = pinned(pinned(pinned(pinned(a[0] * b.x - product) + a[0] * b.y) + a[1] * b.x) + a[1] * b.y);
  let sum = pinned(high + product);
  let fromProduct = pinned(sum - high);
  let lost = pinned(pinned(high - pinned(sum - fromProduct)) + pinned(product - fromProduct));
  return mat2x4f(sum, low + pinned(lost + error + whole * b.z + a[2] * wholeB));
}

fn stage(block: Block, places: vec4u, column: u32, scale: vec4f, at: u32, termwise: bool) {
  let value = pinned(gather(frontAt(block, 0, column), places) * scale);
  if (!SLICED) {
    staged[at] = value;
    return;
  }
  let low = gather(frontAt(block, 0, block.width + column), places) * scale;
  if (termwise) {
    let upper = bitcast<vec4f>(bitcast<vec4u>(value) & vec4u(0xfffff000u));
    staged[at] = upper;
    staged[SLICE + at] = value - upper;
    staged[2 * SLICE + at] = low;
    return;
  }
  let high = pinned(round(value * 0x1p11f) * 0x1p-11f);
  let rest = pinned(value - high);
  let middle = pinned(round(rest * 0x1p19f) * 0x1p-19f);
  staged[at] = high;
  staged[SLICE + at] = middle;
  staged[2 * SLICE + at] = pinned(rest - middle) + low;
}

fn slicesAt(at: u32) -> mat3x4f {
  return mat3x4f(staged[at], staged[SLICE + at], staged[2 * SLICE + at]);
}

// Σ front(i, k) σ(k) front(j, k) over the k of `depth`, for the tile at the start of `down` and `across`. Each of
// those two lies within L or within Y.
fn multiplyTile(block: Block, down: Range, across: Range, depth: Range, thread: u32) -> Tile {
  let quad = thread % SIDE;
  let line = thread / SIDE;
  let ownRows = down.x + quad + SIDE * vec4u(0, 1, 2, 3);
  let ownColumns = across.x + 4 * line + vec4u(0, 1, 2, 3);
  let lastRow = vec4u(down.y - 1);
  let lastColumn = vec4u(across.y - 1);
  let busy = ownRows.x < down.y && ownColumns.x < across.y;

  // Even lines of threads stage the tile's rows, and odd ones its columns.
  let stagesColumns = (line & 1) == 1;
  let places = select(min(ownRows, lastRow), min(across.x + 4 * quad + vec4u(0, 1, 2, 3), lastColumn), stagesColumns);
  let termwise = SLICED && max(down.x, across.x) >= block.height;
  var scale = vec4f(1);
  if (SLICED && !termwise) { scale = bitcast<vec4f>(vec4u(0x7f000000u) - bitcast<vec4u>(normsOf(block, places))); }

  var high = mat4x4f();
  var middle = mat4x4f();
  var low = mat4x4f();
  for (var first = depth.x; first < depth.y; first += DEPTH) {
    let count = min(DEPTH, depth.y - first);
    for (var k = line >> 1; k < count; k += SIDE / 2) {
      let sigma = select(1.0, signOf(block, first + k), stagesColumns);
      stage(block, places, first + k, scale * sigma, (2 * k + (line & 1)) * SIDE + quad, termwise);
    }
    workgroupBarrier();
    // Rounding grows with the length of a sum, so the inexact one starts anew at each staging.
    var part = mat4x4f();
    for (var k = 0u; k < select(0, count, busy && !termwise); k++) {
      let i = 2 * k * SIDE + quad;
      let j = (2 * k + 1) * SIDE + line;
      if (SLICED) {
        let a = slicesAt(i);
        let b = slicesAt(j);
        high += outer(a[0], b[0]);
        middle = middle + outer(a[0], b[1]) + outer(a[1], b[0]);
        part = part + outer(a[0], b[2]) + outer(a[2], b[0]) + outer(a[1] + a[2], b[1] + b[2]);
      } else {
        part += outer(staged[i], staged[j]);
      }
    }
    for (var k = 0u; k < select(0, count, busy && termwise); k++) {
      let a = slicesAt(2 * k * SIDE + quad);
      let b = transpose(slicesAt((2 * k + 1) * SIDE + line));
      let x = addExactly(high[0], part[0], a, b[0]);
      let y = addExactly(high[1], part[1], a, b[1]);
      let z = addExactly(high[2], part[2], a, b[2]);
      let w = addExactly(high[3], part[3], a, b[3]);
      high = mat4x4f(x[0], y[0], z[0], w[0]);
      part = mat4x4f(x[1], y[1], z[1], w[1]);
    }
    low += part;
    workgroupBarrier();
  }
  var tile = Tile(ownRows, ownColumns, high, middle, low, vec4f(1), vec4f(1));
  if (SLICED && !termwise) {
    tile.rowNorms = normsOf(block, min(ownRows, lastRow));
    tile.columnNorms = normsOf(block, min(ownColumns, lastColumn));
  }
  return tile;
}

fn entryOf(tile: ptr<function, Tile>, r: u32, c: u32) -> vec2f {
  let low = vec2f(pin((*tile).low[c][r]), 0);
  if (!SLICED) { return low; }
  let exact = add(vec2f(pin((*tile).high[c][r]), 0), vec2f(pin((*tile).middle[c][r]), 0));
  return add(exact, low) * ((*tile).rowNorms[r] * (*tile).columnNorms[c]);
}
