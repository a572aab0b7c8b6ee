import { DikinError } from "../errors.js";
import type { PackedModel } from "../model/packed.js";
import { toUtf8, type ModelSource } from "./decode.js";
import { LIMITS, type Limits } from "./limits.js";
import { readLp } from "./lp/read.js";
import { readMps } from "./mps/read.js";
import { SPACE, Text } from "./text.js";

const OPENS_LP = /^((max|min)(imi[sz]e|imum)?|subject|such|st|s\.t)(?![\w.]\w|\w)/i;
const OPENS_MPS = /^(name|rows|objsense?|objname)(\s|$)/i;

/** Reads the contents of an MPS, QPS or CPLEX LP file, gzipped or not. The format is told from the contents. */
export function readModel(source: ModelSource): Promise<PackedModel> {
  return readWithin(source, LIMITS);
}

export async function readWithin(source: ModelSource, limits: Limits): Promise<PackedModel> {
  const bytes = await toUtf8(source, limits.bytes);
  const text = new Text(bytes);
  const start = firstWord(text);
  if (start === bytes.length) throw new DikinError("read", "The file is empty, or holds only comments.");
  const opening = text.slice(start, start + 16);
  if (OPENS_LP.test(opening)) return readLp(bytes, limits);
  if (OPENS_MPS.test(opening)) return readMps(bytes, limits);
  const isPath = typeof source === "string" && source.length < 1000 && /^.*\.(mps|qps|lp|gz)$/i.test(source);
  if (isPath) throw text.error(start, "readModel takes a file's contents, not its name");
  throw text.error(
    start,
    "this is neither MPS, which starts with NAME or ROWS, nor LP, which starts with Minimize or Maximize",
  );
}

/** The position of the first text that is no comment in either format. */
function firstWord(text: Text): number {
  const { bytes } = text;
  let p = 0;
  while (p < bytes.length) {
    if (bytes[p] <= SPACE) p++;
    else if ("*\\".includes(String.fromCharCode(bytes[p]))) p = text.endOfLine(p);
    else break;
  }
  return p;
}
