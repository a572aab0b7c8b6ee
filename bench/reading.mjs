/**
 * `node bench/reading.mjs FILE...`, after a build: the processor time of `readModel` beside that of npm highs'
 * reader, on each file as it is (after gunzip) and on the same model rewritten as LP.
 */
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { readModel, writeModel } from "dikin";
import loadHighs from "highs";

const files = process.argv.slice(2);
if (files.length === 0) {
  console.error("Usage: node bench/reading.mjs FILE.mps[.gz]...");
  process.exit(2);
}

async function timed(work) {
  const before = process.cpuUsage();
  const value = await work();
  const { user, system } = process.cpuUsage(before);
  return { value, seconds: (user + system) / 1e6 };
}

const highs = await loadHighs();
const totals = { mps: { bytes: 0, ours: 0, theirs: 0 }, lp: { bytes: 0, ours: 0, theirs: 0 } };

async function compare(file, format, data) {
  const ours = await timed(() => readModel(data));
  const theirs = await timed(() => highs.createModel({ format, data }));
  const { numRows, numCols } = theirs.value.getModel();
  theirs.value.dispose();
  if (numRows !== ours.value.numRows || numCols !== ours.value.numCols) {
    throw new Error(`The readers disagree on the size of ${file} as ${format}.`);
  }
  totals[format].bytes += data.length;
  totals[format].ours += ours.seconds;
  totals[format].theirs += theirs.seconds;
  return ours.value;
}

for (const file of files) {
  const stored = readFileSync(file);
  const model = await compare(file, "mps", file.endsWith(".gz") ? gunzipSync(stored) : stored);
  await compare(file, "lp", Buffer.from(writeModel(model, { format: "lp" })));
}

for (const [format, { bytes, ours, theirs }] of Object.entries(totals)) {
  const times = `dikin ${ours.toFixed(2)} s, highs ${theirs.toFixed(2)} s`;
  console.log(`${format}: ${(bytes / 1e6).toFixed(0)} MB, ${times}, ${(theirs / ours).toFixed(1)}x`);
}
