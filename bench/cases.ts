/** The models of a run: a folder's, or generated ones. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type ApplicationName, applications } from "./applications/index.js";
import type { Source } from "./child.js";
import { families, type FamilyName } from "./families.js";
import { type Options, UsageError } from "./options.js";

export interface Expected {
  readonly status: string;
  /** A generated model has none listed: its optimum is that of the first answer whose duals prove it. */
  readonly objective?: number;
}

export interface Case {
  readonly name: string;
  readonly expected: Expected;
  source(): Source;
}

function linesOf(file: string): string[] {
  if (!existsSync(file)) throw new UsageError(`There is no file ${file}.`);
  return readFileSync(file, "utf8")
    .split(/\r?\n/)
    .filter((line) => line.trim() !== "");
}

export function folderCases(folder: string, list?: string): (Case & { readonly file: string })[] {
  const table = new Map(
    linesOf(join(folder, "expected.tsv"))
      .slice(1)
      .map((line) => line.split("\t"))
      .map(([file, ...rest]) => [file, rest]),
  );
  const files = list
    ? linesOf(existsSync(list) ? list : join(folder, list)).map((line) => line.trim())
    : [...table.keys()];
  return files.map((file) => {
    const [status, objective] = table.get(file) ?? [];
    if (!status) throw new UsageError(`expected.tsv gives no status for ${file}.`);
    if (!existsSync(join(folder, file))) throw new UsageError(`There is no file ${join(folder, file)}.`);
    return {
      name: file.replace(/\.(mps|qps)\.gz$/, ""),
      file: join(folder, file),
      expected: { status, objective: objective ? Number(objective) : undefined },
      source: () => ({ bytes: readFileSync(join(folder, file)) }),
    };
  });
}

function generatedCases(names: (FamilyName | ApplicationName)[], sizes: number[]): Case[] {
  return sizes.flatMap((variables) =>
    names.map((family) => ({
      name: `${family}-${variables}`,
      expected: { status: "optimal" },
      source: () => ({ family, variables }),
    })),
  );
}

function applicationCases(sizes: number[]): Case[] {
  return sizes.flatMap((variables) => {
    const names = Object.keys(applications) as ApplicationName[];
    const usual = names.filter((name) => variables <= applications[name].largest);
    return generatedCases(usual, [variables]);
  });
}

export function listCases({ folder, list, filter, mode, sizes }: Options): Case[] {
  const names: FamilyName[] = mode === "scaling" ? ["transport"] : (Object.keys(families) as FamilyName[]);
  const generated = mode === "applications" ? applicationCases(sizes) : generatedCases(names, sizes);
  const all = folder ? folderCases(folder, list) : generated;
  const cases = all.filter(({ name }) => filter.test(name));
  if (cases.length === 0) throw new UsageError("No model is left to solve.");
  return cases;
}
