const { readFileSync } = require("node:fs");
const { gzipSync } = require("node:zlib");
const dikin = require("dikin");
const worker = require("dikin/worker");

const bytes = readFileSync(require.resolve("./model.lp"));
const optimum = { status: "optimal", objective: expect.closeTo(51780) };

test("this is jsdom, which lacks much of a browser", () => {
  const wanted = ["document", "TextDecoder", "structuredClone", "MessageChannel", "setImmediate"];
  expect(wanted.filter((name) => name in globalThis)).toEqual(["document"]);
});

test("reads, solves and writes", async () => {
  const model = await dikin.readModel(bytes.toString());
  for (const source of [
    bytes,
    gzipSync(bytes),
    new Blob([bytes]),
    dikin.writeModel(model, { format: "mps" }),
  ]) {
    expect(await dikin.solve(await dikin.readModel(source))).toMatchObject(optimum);
  }
  expect(dikin.fromJson(dikin.toJson(model))).toEqual(model);
});

test("gives the event loop turns, and solves again", async () => {
  const model = await dikin.readModel(bytes);
  const snapshots = [];
  const solver = dikin.createSolver(model, {
    method: "primal-dual",
    onIteration: (step) => snapshots.push(step.snapshot()),
  });
  expect((await solver.solve({}, { timeLimit: 0 })).status).toBe("time-limit");
  expect(await solver.solve()).toMatchObject(optimum);
  solver.dispose();
  expect(snapshots.length).toBeGreaterThan(1);
});

test("solves on a thread", async () => {
  expect(await worker.solve(await worker.readModel(bytes))).toMatchObject(optimum);
  await expect(worker.readModel("")).rejects.toBeInstanceOf(dikin.DikinError);
});
