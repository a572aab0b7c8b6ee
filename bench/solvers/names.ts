export const SOLVERS = ["cpu", "gpu", "highs", "highs-ipm", "clarabel", "glpk", "yalps"] as const;

export type SolverName = (typeof SOLVERS)[number];

export const isOurs = (solver: string) => solver === "cpu" || solver === "gpu";

/** The peers to beat: the fastest of them on each model is a rival of its own. */
export const LEADERS: readonly SolverName[] = ["highs", "highs-ipm", "clarabel"];
