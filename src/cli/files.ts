/** The command's reading and writing, with the system's errors put in plain words. */
import { constants, createReadStream } from "node:fs";
import { access, readFile, stat, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import type { Readable } from "node:stream";
import { getSystemErrorMap } from "node:util";
import { DikinError } from "../errors.js";
import { LIMITS, tooLarge } from "../formats/limits.js";
import { usageError } from "./arguments.js";

export async function readInput(file: string | undefined): Promise<Uint8Array> {
  if (file === undefined && process.stdin.isTTY) throw usageError("Name a model file, or pipe one in.");
  try {
    if (file === undefined || file === "-") return await readStream(process.stdin);
    const stats = await stat(file);
    if (stats.size > LIMITS.bytes) throw tooLarge(LIMITS.bytes, "bytes");
    return await (stats.isFile() ? readFile(file) : readStream(createReadStream(file)));
  } catch (error) {
    throw explained(error, `Cannot read ${file ?? "standard input"}`);
  }
}

/** Fails before the solve, where `writeOutput` would fail after it. */
export async function checkOutput(file: string): Promise<void> {
  const existing = await stat(file).catch(() => undefined);
  if (existing?.isDirectory())
    throw new DikinError("invalid-option", `Cannot write ${file}: it is a folder.`);
  await access(existing ? file : dirname(file), constants.W_OK).catch((error: unknown) => {
    throw explained(error, `Cannot write ${file}`);
  });
}

export async function writeOutput(file: string, lines: Iterable<string>): Promise<void> {
  await writeFile(file, inBatches(lines)).catch((error: unknown) => {
    throw explained(error, `Cannot write ${file}`);
  });
}

/** A write per line would take seconds for a million variables, and one string could pass the engine's limit. */
export function* inBatches(lines: Iterable<string>): Generator<string> {
  let batch = "";
  for (const line of lines) {
    batch += line;
    if (batch.length < 1 << 20) continue;
    yield batch;
    batch = "";
  }
  yield batch;
}

async function readStream(stream: Readable): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > LIMITS.bytes) throw tooLarge(LIMITS.bytes, "bytes");
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function explained(error: unknown, action: string): unknown {
  const { errno, code } = error as NodeJS.ErrnoException;
  if (errno === undefined) return error;
  const reason = code === "EISDIR" ? "it is a folder" : (getSystemErrorMap().get(errno)?.[1] ?? code);
  return new DikinError("read", `${action}: ${reason}.`, { cause: error });
}
