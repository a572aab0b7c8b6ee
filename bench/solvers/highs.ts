import loadHighs, { type ModelData } from "highs";
import type { Model } from "../../src/index.js";
import { bound, isMaximized } from "../model.js";
import { type Contender, declinesQuadratic, type RunSettings, timed, type TimedAnswer } from "./types.js";

function toModelData(model: Model): ModelData {
  const { numRows, numCols, matrix, hessian } = model;
  const compressed = ({ starts, indices, values }: Omit<Model["matrix"], "format">) => ({
    starts: Int32Array.from(starts),
    indices: Int32Array.from(indices),
    values: Float64Array.from(values),
  });
  return {
    numRows,
    numCols,
    sense: (isMaximized(model) ? -1 : 1) as ModelData["sense"],
    offset: model.offset ?? 0,
    colCost: Float64Array.from(model.colCost),
    colLower: Float64Array.from(model.colLower, bound),
    colUpper: Float64Array.from(model.colUpper, bound),
    rowLower: Float64Array.from(model.rowLower, bound),
    rowUpper: Float64Array.from(model.rowUpper, bound),
    matrix: { format: matrix.format, numRows, numCols, ...compressed(matrix) },
    ...(hessian && { hessian: { format: hessian.format, dimension: numCols, ...compressed(hessian) } }),
  };
}

/** npm `highs`, with its default method or with its interior-point method and no crossover. */
export async function highs(method: "default" | "ipm"): Promise<Contender> {
  const library = await loadHighs();
  const codes = Object.entries(library.constants.modelStatus);
  const statusOf = (code: number) =>
    (codes.find((entry) => entry[1] === code)?.[0] ?? "unknown").replace(/[A-Z]/g, "-$&").toLowerCase();

  async function solveSeries(model: Model, costs: Float64Array[], { timeLimit }: RunSettings) {
    const instance = library.createModel();
    try {
      instance.options.set({ output_flag: false, time_limit: timeLimit });
      if (method === "ipm") instance.options.set({ solver: "ipm", run_crossover: "off" });
      instance.passModel(toModelData(model));
      const answers: TimedAnswer[] = [];
      for (const cost of [undefined, ...costs]) {
        if (cost) instance.changeColsCost({ kind: "range", from: 0, to: model.numCols - 1 }, cost);
        instance.zeroAllClocks();
        const { value, seconds } = await timed(() => instance.run());
        const { colValue: x, rowDual: rowDuals } = instance.getSolution();
        const objective = instance.getObjectiveValue();
        answers.push({ status: statusOf(value.modelStatus), objective, x, rowDuals, seconds });
      }
      return answers;
    } finally {
      instance.dispose();
    }
  }

  return {
    declines: method === "ipm" ? declinesQuadratic : undefined,
    solve: async (model, settings) => (await solveSeries(model, [], settings))[0],
    solveSeries,
  };
}
