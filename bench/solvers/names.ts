export const SOLVERS = ["cpu", "gpu", "highs", "highs-ipm", "glpk", "yalps"] as const;

export type SolverName = (typeof SOLVERS)[number];

export const isOurs = (solver: string) => solver === "cpu" || solver === "gpu";
