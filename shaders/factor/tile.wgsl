// A tile of L σ Lᵀ. A workgroup of SIDE x SIDE threads stages DEPTH columns at a time in workgroup memory, and a
// thread holds 4 x 4 sums in registers. Its rows are SIDE apart, so neighbouring threads touch neighbouring words.
//
// The sliced product scales each row to a norm near 1 and cuts its entries at fixed binary places:
// l = h + m + r, with h a multiple of 2⁻¹¹ and m one of 2⁻¹⁹. Then Σ h h′ and Σ (h m′ + m h′) are exact in f32 in
// any order, so no compiler can spoil them, and the three other products are 2⁻²⁰ times smaller than the norms.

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
fn normsOf(block: Block, places: vec4u, balanced: bool) -> vec4f {
  let norms = sqrt(max(gather(squaresAt(block, 0, balanced), places), vec4f(1e-30))) / 0.9;
  return bitcast<vec4f>(bitcast<vec4u>(norms) & vec4u(0x7f800000u));
}

fn stage(block: Block, places: vec4u, column: u32, scale: vec4f, at: u32) {
  let value = pinned(gather(frontAt(block, 0, column), places) * scale);
  if (!SLICED) {
    staged[at] = value;
    return;
  }
  let high = pinned(round(value * 0x1p11f) * 0x1p-11f);
  let rest = pinned(value - high);
  let middle = pinned(round(rest * 0x1p19f) * 0x1p-19f);
  staged[at] = high;
  staged[SLICE + at] = middle;
  staged[2 * SLICE + at] = pinned(rest - middle) + gather(frontAt(block, 0, block.width + column), places) * scale;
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
  let balanced = SLICED && max(down.x, across.x) >= block.height;
  var scale = vec4f(1);
  if (SLICED) { scale = bitcast<vec4f>(vec4u(0x7f000000u) - bitcast<vec4u>(normsOf(block, places, balanced))); }

  var high = mat4x4f();
  var middle = mat4x4f();
  var low = mat4x4f();
  for (var first = depth.x; first < depth.y; first += DEPTH) {
    let count = min(DEPTH, depth.y - first);
    for (var k = line >> 1; k < count; k += SIDE / 2) {
      var factor = select(1.0, signOf(block, first + k), stagesColumns);
      if (balanced) {
        let balance = front[balanceAt(block, first + k)];
        factor *= select(balance, reciprocalOf(balance), places.x >= block.height);
      }
      stage(block, places, first + k, scale * factor, (2 * k + (line & 1)) * SIDE + quad);
    }
    workgroupBarrier();
    // Rounding grows with the length of a sum, so the inexact one starts anew at each staging.
    var part = mat4x4f();
    for (var k = 0u; k < select(0, count, busy); k++) {
      let i = 2 * k * SIDE + quad;
      let j = (2 * k + 1) * SIDE + line;
      let a = staged[i];
      let b = staged[j];
      if (SLICED) {
        let am = staged[SLICE + i];
        let bm = staged[SLICE + j];
        let ar = staged[2 * SLICE + i];
        let br = staged[2 * SLICE + j];
        high += outer(a, b);
        middle = middle + outer(a, bm) + outer(am, b);
        part = part + outer(a, br) + outer(ar, b) + outer(am + ar, bm + br);
      } else {
        part += outer(a, b);
      }
    }
    low += part;
    workgroupBarrier();
  }
  var tile = Tile(ownRows, ownColumns, high, middle, low, vec4f(), vec4f());
  if (SLICED) {
    tile.rowNorms = normsOf(block, min(ownRows, lastRow), balanced);
    tile.columnNorms = normsOf(block, min(ownColumns, lastColumn), balanced);
  }
  return tile;
}

fn entryOf(tile: ptr<function, Tile>, r: u32, c: u32) -> vec2f {
  let low = vec2f(pin((*tile).low[c][r]), 0);
  if (!SLICED) { return low; }
  let exact = add(vec2f(pin((*tile).high[c][r]), 0), vec2f(pin((*tile).middle[c][r]), 0));
  return add(exact, low) * ((*tile).rowNorms[r] * (*tile).columnNorms[c]);
}
