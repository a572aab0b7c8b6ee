/** The kernels' text for one shape. */
import factor from "../../../shaders/batch/factor.wgsl?raw";
import iterate from "../../../shaders/batch/iterate.wgsl?raw";
import judge from "../../../shaders/batch/judge.wgsl?raw";
import narrow from "../../../shaders/batch/narrow.wgsl?raw";
import problem from "../../../shaders/batch/problem.wgsl?raw";
import products from "../../../shaders/batch/products.wgsl?raw";
import refine from "../../../shaders/batch/refine.wgsl?raw";
import scatter from "../../../shaders/batch/scatter.wgsl?raw";
import solve from "../../../shaders/batch/solve.wgsl?raw";
import thread from "../../../shaders/batch/thread.wgsl?raw";
import units from "../../../shaders/batch/units.wgsl?raw";
import wide from "../../../shaders/batch/wide.wgsl?raw";
import workgroup from "../../../shaders/batch/workgroup.wgsl?raw";
import double from "../../../shaders/double.wgsl?raw";
import type { Shape } from "../dense/types.js";

/** Workgroups side by side in a dispatch. WebGPU allows 65,535. */
export const GRID_WIDTH = 2 ** 15;

/** How a shape is laid on the GPU. shaders/batch/problem.wgsl and solve.wgsl describe the buffer. */
export interface Layout {
  /** Threads for each problem, and in a workgroup. */
  readonly lanes: number;
  readonly group: number;
  /** Where the records start. */
  readonly recordsAt: number;
  /** The length of a record for `encode`, and for `solve`, where its vectors' low parts lie `lows` further on. */
  readonly record: number;
  readonly wideRecord: number;
  readonly lows: number;
}

/** The verdict, the objective and the two kernels' efforts come before a record's vectors. */
export const RECORD_HEAD = 4;

export function layoutOf({ numCols, numRows, hessianEntries }: Shape): Layout {
  // Past this a thread's numbers no longer fit in its registers. A workgroup is one warp where that has lanes enough.
  const isTiny = numCols <= 6 && numRows <= 32 && numCols * numRows <= 64;
  const group = !isTiny && numCols <= 32 && numRows <= 64 ? 32 : 64;
  const lows = 3 * numCols + numRows;
  return {
    lanes: isTiny ? 1 : group,
    group,
    recordsAt: numCols * (numRows + (hessianEntries.length > 0 ? numCols : 0)),
    record: RECORD_HEAD + 2 * numCols + numRows,
    wideRecord: RECORD_HEAD + 2 * lows,
    lows,
  };
}

/**
 * Writes the body of each `@unroll for (var k = a; …; k++) { … }` out `step` times, for a loop that starts at a
 * multiple of `step` and may run on to the next. That saves turns, of which lavapipe allows only 65,535 in all.
 */
export function unroll(code: string, step: number): string {
  const head = /@unroll for \(var (\w+) = ([^;]+); ([^;]+); \1\+\+\) (?=\{)/.exec(code);
  if (!head) return code;
  const [whole, name, first, condition] = head;
  const open = head.index + whole.length;
  let close = open + 1;
  for (let depth = 1; depth > 0; close++) depth += Number(code[close] === "{") - Number(code[close] === "}");
  const body = unroll(code.slice(open, close), step);
  const loop = `for (var ${name} = ${first}; ${condition}; ) {${`${body} ${name}++;`.repeat(step)}}`;
  return code.slice(0, head.index) + loop + unroll(code.slice(close), step);
}

/**
 * Hides from the compiler how long the loops over the shape are. Left to unroll every short loop, some of them round
 * barriers, lavapipe takes half a minute to compile a kernel.
 */
function keepLoops(code: string, lanes: number): string {
  const sizes = `N|M|COLS|ROWS|${lanes === 1 ? "MINE|MY_COLS" : "LANES / 2"}`;
  return code.replace(new RegExp(`(?<=for \\([^{]*[<=] )(${sizes})(?=;| &&)`, "g"), "$& + settings.zero");
}

/** The narrow kernel, the wide one, and the one that hands out the answers. */
export function sourcesOf(shape: Shape): [string, string, string] {
  const { numCols, numRows } = shape;
  const { lanes, group, recordsAt } = layoutOf(shape);
  // No more is unrolled than the shape needs, as the time to compile grows with it.
  const step = Math.ceil(lanes / 16);
  const [width, height] = [numCols, numRows].map((size) => step * Math.ceil(Math.max(size, 1) / step));
  // prettier-ignore
  const sizes = {
    COLS: numCols, ROWS: numRows, N: width, M: height, STEP: step, LANES: lanes, GROUP: group, GRID_WIDTH,
    MY_COLS: Math.ceil(width / lanes), MY_ROWS: Math.ceil(height / lanes), RECORDS_AT: recordsAt, X_AT: RECORD_HEAD,
  };
  const constants = [
    ...Object.entries(sizes).map(([name, size]) => `const ${name} = ${size}u;`),
    `const SIGN = ${shape.sign}f;`,
    `const QUADRATIC = ${shape.hessianEntries.length > 0};`,
    `const SQUARE = ${shape.square};\n`,
  ].join("\n");
  const parts = [
    lanes === 1 ? thread : workgroup,
    problem,
    units,
    products,
    factor,
    iterate,
    judge,
    refine,
    solve,
  ];
  const kernel = constants + keepLoops(unroll(parts.join(""), step), lanes);
  return [narrow + kernel, double + wide + kernel, constants + scatter];
}
