/** Reads, solves and keeps the model. Nothing of the model's size ever reaches the page. */
import {
  readModel,
  solve,
  writeModel,
  type Iteration,
  type Model,
  type Progress,
  type Result,
  type SolveOptions,
} from "dikin";
import { families } from "../../bench/families.js";
import { expose } from "../shared/remote.js";
import { findClash, isSmall, type Clash } from "./explain.js";
import { toCsv, toJson } from "./export.js";
import type { Source } from "./source-picker.js";
import { measureSparsity, type Sparsity } from "./sparsity.js";
import { buildTables, readPage, type Page, type Query, type Table, type TableName } from "./tables.js";

export interface Settings extends Pick<
  SolveOptions,
  "method" | "backend" | "relaxIntegers" | "tolerance" | "timeLimit"
> {
  /** Ranges and conflicts whatever the model's size. */
  thorough: boolean;
}

export interface Summary extends Pick<
  Result,
  "objective" | "residuals" | "iterations" | "warnings" | "stats"
> {
  status: Result["status"] | "stopped";
}

export interface Outcome {
  summary: Summary;
  tables: TableName[];
  clash?: Clash;
}

let source: Source;
let model: Model;
let summary: Summary;
let tables = new Map<TableName, Table>();
let stopper = new AbortController();

function keep(result: Result, status: Summary["status"], clash?: Clash): Outcome {
  const { objective, residuals, iterations, warnings, stats } = result;
  summary = { status, objective, residuals, iterations, warnings, stats };
  tables = buildTables(model, result, clash);
  return { summary, tables: [...tables.keys()], clash };
}

async function modelOf(from: Source): Promise<Model> {
  return from.kind === "generate" ? families[from.family].generate(from.variables) : readModel(from.contents);
}

const api = {
  async load(from: Source): Promise<Sparsity> {
    tables.clear();
    model = await modelOf((source = from));
    return measureSparsity(model);
  },

  /** A stop gives the last iterate, or undefined if there was none yet. */
  async solve(
    { thorough, ...settings }: Settings,
    report: (progress: Progress) => void,
  ): Promise<Outcome | undefined> {
    const { signal } = (stopper = new AbortController());
    let last: Iteration | undefined;
    const onIteration = (current: Iteration): void => {
      const { iteration, phase, objective, residuals, step, seconds } = (last = current);
      report({ iteration, phase, objective, residuals, step, seconds });
    };
    try {
      const explains = thorough || isSmall(model);
      const ranging = explains && !model.hessian;
      const result = await solve(model, { ...settings, ranging, signal, onIteration });
      const clashes = explains && result.status === "infeasible";
      return keep(
        result,
        result.status,
        clashes ? await findClash(model, source, { ...settings, signal }) : undefined,
      );
    } catch (error) {
      if (!signal.aborted) throw error;
      return last && keep(last.snapshot(), "stopped");
    }
  },

  stop: (): void => stopper.abort(),

  page: (query: Query): Page => readPage(tables.get(query.table)!, query),

  write: async (what: { source: Source; format: "lp" | "mps" }): Promise<Blob> =>
    new Blob([writeModel(await modelOf(what.source), { format: what.format })]),

  export: (format: "csv" | "json"): Blob =>
    format === "csv" ? toCsv(summary, tables) : toJson(summary, tables),
};

export type PlaygroundApi = typeof api;

expose(api);
