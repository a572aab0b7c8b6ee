import { expect } from "vitest";
import { DikinError } from "../../src/errors.js";
import { readModel } from "../../src/formats/read.js";

/** A matrix by columns as rows of numbers. */
export function dense({ starts, indices, values }, numRows) {
  const rows = Array.from({ length: numRows }, () => Array.from({ length: starts.length - 1 }, () => 0));
  for (let j = 0; j + 1 < starts.length; j++) {
    for (let p = starts[j]; p < starts[j + 1]; p++) rows[indices[p]][j] = values[p];
  }
  return rows;
}

/** A packed model by name, so that a test can state it in a few lines. */
export function outline(model) {
  const byName = (names, entry) => Object.fromEntries(names.map((name, k) => [name, entry(k)]));
  return {
    sense: model.sense,
    offset: model.offset,
    cost: [...model.colCost],
    columns: byName(model.colNames, (j) => [model.colLower[j], model.colUpper[j]]),
    rows: byName(model.rowNames, (i) => [model.rowLower[i], model.rowUpper[i]]),
    matrix: dense(model.matrix, model.numRows),
    hessian: model.hessian && dense(model.hessian, model.numCols),
    integers: model.colNames.filter((_, j) => model.integrality?.[j]),
    warnings: model.warnings,
  };
}

export const read = async (source) => outline(await readModel(source));

/** Reading must fail at `line`, with a message that holds the line's number, its text and `cause`. */
export async function expectReadError(text, line, cause) {
  const error = await readModel(text).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(DikinError);
  expect(error.message).toMatch(cause);
  expect(error).toMatchObject({ code: "read", line });
  expect(error.message).toContain(`Line ${line}: `);
  expect(error.message).toContain(text.split("\n")[line - 1].trim());
}

/** One model in both formats, with most features of each. */
export const MPS = `NAME          DEMO
OBJSENSE
    MAX
ROWS
 N  gain
 L  cap
 G  Größe
 E  link
COLUMNS
    x         gain               3.5   cap                  1
    x         link                 1
    MARKER    'MARKER'                 'INTORG'
    y€        gain                 2   cap                  1
    y€        Größe             1e-2
    MARKER    'MARKER'                 'INTEND'
    z         link                -1
RHS
    RHS       cap                 10   gain                -7
    RHS       Größe              0.5
RANGES
    RNG       cap                  4
BOUNDS
 UP BND       y€                  80
 FR BND       z
QUADOBJ
    x         x                   -2
    x         z                    1
    z         z                   -4
ENDATA
`;

export const LP = `\\ demo
Maximize
 gain: 3.5 x + 2 y€ + 7 - [ 2 x^2 - 2 x * z + 4 z^2 ] / 2
Subject To
 cap: 6 <= x + y€ <= 10
 Größe: 1e-2 y€ >= 0.5
 link: x - z = 0
Bounds
 y€ <= 80
 z free
Generals
 y€
End
`;
