import { expect, test } from "vitest";
import { families } from "../../bench/families.js";
import { checkingModel, checkModel } from "../../src/model/check.js";
import { transpose } from "../../src/sparse/csc.js";

test("a large matrix, by rows, unsorted and with a stored zero, is checked in steps to the same matrix", () => {
  const model = families.transport.generate(250_000);
  const { matrix } = checkModel(model, false).problem;
  const { starts, indices, values } = transpose(matrix);
  for (const array of [indices, values]) array.subarray(0, starts[1]).reverse();
  // The last row has no entry in column 0.
  starts[starts.length - 1]++;
  const rows = { format: "csr", starts, indices: [...indices, 0], values: [...values, 0] };

  const steps = checkingModel({ ...model, matrix: rows }, false);
  let step = steps.next();
  let count = 0;
  for (; !step.done; count++) step = steps.next();
  expect(count).toBeGreaterThan(30);
  for (const part of ["starts", "indices", "values"]) {
    const found = step.value.problem.matrix[part];
    expect(found.length).toBe(matrix[part].length);
    expect(found.every((entry, k) => entry === matrix[part][k])).toBe(true);
  }
});
