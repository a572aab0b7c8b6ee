/** The answer by name, as JSON or CSV. Both list one record for each variable and constraint, in the model's order. */
import { printable } from "../formats/text.js";
import type { PackedModel } from "../model/packed.js";
import type { Result } from "../result.js";
import { toJson } from "./json.js";

type Names = Pick<PackedModel, "colNames" | "rowNames">;

export function* solutionJson({ colNames, rowNames }: Names, result: Result): Generator<string> {
  const { status, objective, residuals, iterations, warnings } = result;
  yield "{\n";
  for (const [key, value] of Object.entries({ status, objective, residuals, iterations, warnings })) {
    yield `  "${key}": ${toJson(value)},\n`;
  }
  yield* jsonList("variables", colNames, (j) => ({
    value: result.x[j],
    reducedCost: result.reducedCosts[j],
    ray: result.ray?.[j],
  }));
  yield ",\n";
  yield* jsonList("constraints", rowNames, (i) => ({
    value: result.rowValues[i],
    dual: result.rowDuals[i],
    farkas: result.farkas?.[i],
  }));
  yield "\n}\n";
}

function* jsonList(key: string, names: string[], fields: (k: number) => object): Generator<string> {
  yield `  "${key}": [`;
  for (let k = 0; k < names.length; k++)
    yield `${k > 0 ? "," : ""}\n    ${toJson({ name: names[k], ...fields(k) })}`;
  yield "\n  ]";
}

/** The `certificate` column holds `ray` for a variable and `farkas` for a constraint. */
export function* solutionCsv({ colNames, rowNames }: Names, result: Result): Generator<string> {
  // Without a byte-order mark Excel misreads UTF-8. Plain ASCII goes without, which suits other programs.
  const beyondAscii = (name: string) => /\P{ASCII}/u.test(name);
  if (colNames.some(beyondAscii) || rowNames.some(beyondAscii)) yield "\ufeff";
  yield "kind,name,value,dual,certificate\n";
  yield `objective,${result.status},${result.objective},,\n`;
  for (let j = 0; j < colNames.length; j++) {
    yield `variable,${csvText(colNames[j])},${result.x[j]},${result.reducedCosts[j]},${result.ray?.[j] ?? ""}\n`;
  }
  for (let i = 0; i < rowNames.length; i++) {
    yield `constraint,${csvText(rowNames[i])},${result.rowValues[i]},${result.rowDuals[i]},${result.farkas?.[i] ?? ""}\n`;
  }
}

/**
 * A spreadsheet runs a cell that starts with =, +, - or @ as a formula, and an apostrophe before it prevents that.
 * A name's own leading apostrophe gets one too, so that dropping the first always gives the name back.
 */
function csvText(name: string): string {
  const text = printable(name).replace(/^(?=\s*[-=+@'])/, "'");
  return /[",; ]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
