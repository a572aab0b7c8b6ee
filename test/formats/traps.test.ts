/** The traps that lie in reading. The numerical ones in the same folder are tested with the solver. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readModel, solve } from "../../src/index.js";
import { expectReadError } from "./helpers.js";

const contents = (name) => readFileSync(new URL(`../traps/${name}`, import.meta.url), "utf8");

test.each([
  ["gurobi_angle_labels_a.lp", 23],
  ["gurobi_hyphen_brackets_a.lp", 46],
  ["gurobi_hyphen_names_a.lp", 34],
  ["late_column_a.mps", 37],
  ["no_plus_signs_a.lp", 0.0685714285714],
  ["pulp_sense_a.mps", 56],
])("%s is optimal at %d, with or without its LP comments", async (name, objective) => {
  for (const text of [contents(name), contents(name).replace(/^\\.*\n/gm, "")]) {
    const result = await solve(await readModel(text), { backend: "cpu" });
    expect(result).toMatchObject({ status: "optimal", objective: expect.closeTo(objective, 6) });
  }
});

test.each([
  ["lp_solve_header_b.lp", 1, "lp_solve"],
  ["typed_comma_list_b.lp", 6, "a line of its own"],
  ["typed_divide_a.lp", 5, "0.5 x"],
  ["typed_parens_a.lp", 5, "2 x + 2 y"],
  ["typed_product_a.lp", 5, "not linear"],
  ["typed_star_after_a.lp", 5, "2 x"],
  ["typed_star_parens_a.lp", 5, "2 x + 2 y"],
  ["typed_unicode_times_a.lp", 5, "2 x"],
])("%s is refused at line %d", async (name, line, advice) => {
  await expectReadError(contents(name), line, advice);
});
