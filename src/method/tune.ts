export const P: Record<string, number> = {
  ga: 1.5,
  gb: 0.1,
  enough: 0.9,
  gain: 0.02,
  same: 1,
  maxCor: 5,
  minCor: 1,
  addCor: 0,
  log: 0,
  polish: 1,
  sort: 1,
  ...JSON.parse(globalThis.process?.env.P ?? "{}"),
};
