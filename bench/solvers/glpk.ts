import type { LP } from "glpk.js";
import type { Model } from "../../src/index.js";
import { bound, forEachEntry, isMaximized } from "../model.js";
import { type Contender, declinesQuadratic, inBrowser } from "./types.js";

export async function glpk(): Promise<Contender> {
  const library = await (inBrowser ? await import("glpk.js") : await import("glpk.js/node")).default();
  const statuses = {
    [library.GLP_OPT]: "optimal",
    [library.GLP_NOFEAS]: "infeasible",
    [library.GLP_UNBND]: "unbounded",
  };

  function range(lower: number, upper: number) {
    const [hasLower, hasUpper] = [bound(lower) > -Infinity, bound(upper) < Infinity];
    const both = lower === upper ? library.GLP_FX : library.GLP_DB;
    const type = hasLower ? (hasUpper ? both : library.GLP_LO) : hasUpper ? library.GLP_UP : library.GLP_FR;
    return { type, lb: hasLower ? lower : 0, ub: hasUpper ? upper : 0 };
  }

  function toLp(model: Model, names: string[]): LP {
    const subjectTo: LP["subjectTo"] = Array.from(model.rowLower, (lower, i) => ({
      name: `r${i}`,
      vars: [],
      bnds: range(lower, model.rowUpper[i]),
    }));
    forEachEntry(model.matrix, (i, j, coef) => subjectTo[i].vars.push({ name: names[j], coef }));
    const direction = isMaximized(model) ? library.GLP_MAX : library.GLP_MIN;
    return {
      name: "model",
      objective: {
        direction,
        name: "cost",
        vars: names.map((name, j) => ({ name, coef: model.colCost[j] })),
      },
      subjectTo,
      bounds: names.map((name, j) => ({ name, ...range(model.colLower[j], model.colUpper[j]) })),
    };
  }

  return {
    declines: declinesQuadratic,
    async solve(model, { timeLimit }) {
      const names = Array.from(model.colCost, (_, j) => `x${j}`);
      const options = { msglev: library.GLP_MSG_OFF, tmlim: timeLimit };
      const lp = toLp(model, names);
      // Its own clock leaves out the building of its problem from JavaScript objects.
      let { result, time } = await library.solve(lp, options);
      if (!statuses[result.status] && time < timeLimit) {
        // With its presolver on, it does not say that a model is infeasible or unbounded.
        const again = await library.solve(lp, { ...options, presol: false, tmlim: timeLimit - time });
        [result, time] = [again.result, time + again.time];
      }
      return {
        status: statuses[result.status] ?? (time < timeLimit ? "unknown" : "time-limit"),
        objective: result.z + (model.offset ?? 0),
        x: names.map((name) => result.vars[name]),
        seconds: time,
      };
    },
  };
}
