/** Runs the exported functions of a TypeScript module in another process: Chromium, Deno or Node. */
import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { type Adapter, launchBrowser, serve, watchErrors } from "./browser.js";
import { bundle } from "./bundle.js";
import { ensureLavapipe } from "./install.js";
import { decode, encode, REPLY, type Reply } from "./wire.js";

export type Runtime = "chromium" | "deno" | "node";

export interface RuntimeOptions {
  /** Default `"software"`: SwiftShader in Chromium, lavapipe in Deno. */
  readonly adapter?: Adapter;
  /** Added to the page's response, in Chromium. */
  readonly headers?: Record<string, string>;
  /** Files to serve beside the page, in Chromium: each name with its bytes. */
  readonly assets?: Record<string, Uint8Array>;
}

export interface Session {
  /** Calls run one at a time, in order. A crash rejects, as does an error logged by the page. */
  call<T>(name: string, ...args: unknown[]): Promise<T>;
  /** The processes that run the module. */
  processIds(): Promise<number[]>;
  /** Ends the process, even in mid-call. */
  close(): Promise<void>;
}

interface Connection extends Omit<Session, "call"> {
  send(request: string): Promise<string>;
}

const here = fileURLToPath(new URL(".", import.meta.url));

async function connectToPage(imports: string, folder: string, options: RuntimeOptions): Promise<Connection> {
  const entry = `${imports} globalThis.answer = (request) => answer(functions, request);`;
  await bundle(entry, here, join(folder, "main.js"), "browser");
  writeFileSync(join(folder, "index.html"), '<!doctype html><script type="module" src="main.js"></script>');
  for (const [name, bytes] of Object.entries(options.assets ?? {})) writeFileSync(join(folder, name), bytes);
  const browser = await launchBrowser(options.adapter);
  const site = await serve(folder, options.headers);
  const page = await browser.newPage();
  const errors = watchErrors(page);
  page.on("console", (message) => message.type() === "log" && console.log(message.text()));
  const crash = new Promise<never>((_, reject) => page.on("error", reject));
  crash.catch(() => {});
  await page.goto(site.url, { timeout: 0 });
  return {
    async send(request) {
      const call = page.evaluate((text) => Reflect.get(globalThis, "answer")?.(text), request);
      const reply = await Promise.race([call, crash]);
      if (errors.length > 0) throw new Error(`The page reported:\n${errors.splice(0).join("\n")}`);
      return reply;
    },
    async processIds() {
      const protocol = await browser.target().createCDPSession();
      const { processInfo } = await protocol.send("SystemInfo.getProcessInfo");
      await protocol.detach();
      return processInfo.filter(({ type }) => type === "renderer").map(({ id }) => id);
    },
    async close() {
      await Promise.all([browser.close(), site.close()]);
    },
  };
}

/** The command that runs a script in Deno with WebGPU. */
export function denoCommand(adapter: Adapter = "software") {
  const command: string = createRequire(import.meta.url)("deno/install_api.cjs").runInstall();
  const driver = adapter === "software" ? { VK_ICD_FILENAMES: ensureLavapipe() } : {};
  return {
    command,
    args: [
      "run",
      "--allow-all",
      "--no-config",
      "--no-lock",
      "--node-modules-dir=manual",
      "--unstable-webgpu",
    ],
    env: { XDG_RUNTIME_DIR: "/tmp", ...process.env, ...driver, DENO_NO_UPDATE_CHECK: "1", NO_COLOR: "1" },
  };
}

async function connectToProcess(
  imports: string,
  folder: string,
  { command, args, env }: { command: string; args: string[]; env: NodeJS.ProcessEnv },
): Promise<Connection> {
  const entry = `${imports}
    import { createInterface } from "node:readline";
    import process from "node:process";
    for await (const line of createInterface({ input: process.stdin })) {
      process.stdout.write("\\n" + ${JSON.stringify(REPLY)} + (await answer(functions, line)) + "\\n");
    }
    process.exit();`;
  const script = join(folder, "main.mjs");
  await bundle(entry, here, script, "node");
  const child = spawn(command, [...args, script], { env });
  let lastWords = "";
  child.stderr.on("data", (chunk) => (lastWords = (lastWords + chunk).slice(-4000)));
  child.stdin.on("error", () => {}); // A broken pipe is reported as the exit that caused it.
  const ended = new Promise<string>((resolve) => {
    child.on("error", (error) => resolve(error.message));
    child.on("close", (code, signal) => resolve(`The process ended with ${signal ?? code}.\n${lastWords}`));
  });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    async send(request) {
      child.stdin.write(`${request}\n`);
      for (let line = await lines.next(); !line.done; line = await lines.next()) {
        if (line.value.startsWith(REPLY)) return line.value.slice(REPLY.length);
        if (line.value) console.log(line.value);
      }
      throw new Error(await ended);
    },
    processIds: async () => (child.pid ? [child.pid] : []),
    async close() {
      child.kill("SIGKILL");
      await ended;
    },
  };
}

function connect(runtime: Runtime, module: URL, folder: string, options: RuntimeOptions) {
  const imports = `
    import * as exported from ${JSON.stringify(fileURLToPath(module))};
    import { answer } from "./wire.js";
    const functions = { ...exported, $hasAdapter: async () => !!(await navigator.gpu?.requestAdapter()) };`;
  if (runtime === "chromium") return connectToPage(imports, folder, options);
  const node = { command: process.execPath, args: [], env: process.env };
  return connectToProcess(imports, folder, runtime === "deno" ? denoCommand(options.adapter) : node);
}

export async function openRuntime(
  runtime: Runtime,
  module: URL,
  options: RuntimeOptions = {},
): Promise<Session> {
  const folder = mkdtempSync(join(tmpdir(), `dikin-${runtime}-`));
  const removeFolder = () => rmSync(folder, { recursive: true, force: true });
  const connection = await connect(runtime, module, folder, options).catch((error) => {
    removeFolder();
    throw error;
  });
  let queue: Promise<unknown> = Promise.resolve();
  return {
    async call<T>(name: string, ...args: unknown[]) {
      const request = encode({ name, args });
      const sent = queue.then(() => connection.send(request));
      queue = sent.catch(() => {});
      const reply = decode<Reply>(await sent);
      if ("thrown" in reply) throw reply.thrown;
      return reply.value as T;
    },
    processIds: connection.processIds,
    close: () => connection.close().finally(removeFolder),
  };
}
