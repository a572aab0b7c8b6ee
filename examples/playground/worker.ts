/** Reads, solves and keeps the model. Nothing of the model's size ever reaches the page. */
import {
  readModel,
  solve,
  type Iteration,
  type Model,
  type Progress,
  type Result,
  type SolveOptions,
} from "dikin";
import { families } from "../../bench/families.js";
import { expose } from "../shared/remote.js";
import { toCsv, toJson } from "./export.js";
import type { Source } from "./source-picker.js";
import { measureSparsity, type Sparsity } from "./sparsity.js";
import { buildTables, readPage, type Page, type Query, type Table, type TableName } from "./tables.js";

export type Settings = Pick<SolveOptions, "method" | "backend" | "relaxIntegers">;

export interface Summary extends Pick<
  Result,
  "objective" | "residuals" | "iterations" | "warnings" | "stats"
> {
  status: Result["status"] | "stopped";
}

export interface Outcome {
  summary: Summary;
  tables: TableName[];
}

let model: Model;
let summary: Summary;
let tables = new Map<TableName, Table>();
let stopper = new AbortController();

function keep(result: Result, status: Summary["status"]): Outcome {
  const { objective, residuals, iterations, warnings, stats } = result;
  summary = { status, objective, residuals, iterations, warnings, stats };
  tables = buildTables(model, result);
  return { summary, tables: [...tables.keys()] };
}

const api = {
  async load(source: Source): Promise<Sparsity> {
    tables.clear();
    model =
      source.kind === "generate"
        ? families[source.family].generate(source.variables)
        : await readModel(source.contents);
    return measureSparsity(model);
  },

  /** A stop gives the last iterate, or undefined if there was none yet. */
  async solve(settings: Settings, report: (progress: Progress) => void): Promise<Outcome | undefined> {
    const { signal } = (stopper = new AbortController());
    let last: Iteration | undefined;
    const onIteration = (current: Iteration): void => {
      const { iteration, phase, objective, residuals, step, seconds } = (last = current);
      report({ iteration, phase, objective, residuals, step, seconds });
    };
    try {
      const result = await solve(model, { ...settings, signal, onIteration });
      return keep(result, result.status);
    } catch (error) {
      if (!signal.aborted) throw error;
      return last && keep(last.snapshot(), "stopped");
    }
  },

  stop: (): void => stopper.abort(),

  page: (query: Query): Page => readPage(tables.get(query.table)!, query),

  export: (format: "csv" | "json"): Blob => (format === "csv" ? toCsv(tables) : toJson(summary, tables)),
};

export type PlaygroundApi = typeof api;

expose(api);
