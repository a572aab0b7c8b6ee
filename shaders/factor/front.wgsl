// The work area of the blocks in hand. A block of the factor gets the identity under its rows, and the
// elimination that turns A₂₁ into L₂₁ turns that into the inverse of the diagonal block:
//
//     ⎡ A₁₁ ⎤     ⎡ L₁₁ ⎤
//     ⎢ A₂₁ ⎥  =  ⎢ L₂₁ ⎥ σ L₁₁ᵀ         Y = L₁₁⁻ᵀ σ
//     ⎣  I  ⎦     ⎣  Y  ⎦
//
// It is stored by columns: the high halves, the low halves, and then each row's sum of squares so far.

// A workgroup's part of a block starts at this row and column. `panel` is the first column of the panel in hand.
struct Task {
  block: u32,
  row: u32,
  column: u32,
  panel: u32,
}

@group(0) @binding(0) var<storage, read> tasks: array<Task>;
@group(0) @binding(1) var<storage, read_write> front: array<f32>;

// Columns that are eliminated together.
const PANEL = 32u;

fn frontHeight(block: Block) -> u32 {
  return block.height + block.top;
}

fn frontAt(block: Block, row: u32, column: u32) -> u32 {
  return block.front + column * frontHeight(block) + row;
}

fn squaresAt(block: Block, row: u32) -> u32 {
  return frontAt(block, row, 2 * block.width);
}

fn readFront(block: Block, row: u32, column: u32) -> vec2f {
  var value = vec2f(front[frontAt(block, row, column)], 0);
  if (SLICED) { value.y = front[frontAt(block, row, block.width + column)]; }
  return value;
}

fn writeFront(block: Block, row: u32, column: u32, value: vec2f) {
  front[frontAt(block, row, column)] = value.x;
  if (SLICED) { front[frontAt(block, row, block.width + column)] = value.y; }
}
