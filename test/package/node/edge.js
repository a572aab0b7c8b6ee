import { readFileSync } from "node:fs";

// Next's edge runtime has a setImmediate, which throws.
globalThis.setImmediate = () => {
  throw new Error("A Node.js API is used (setImmediate) which is not supported in the Edge Runtime.");
};
delete globalThis.MessageChannel;

const { readModel, solve } = await import("dikin");
const model = await readModel(readFileSync("model.lp"));
// A limit of 0 makes sure of a pause.
await solve(model, { timeLimit: 0 });
console.log((await solve(model)).status);
