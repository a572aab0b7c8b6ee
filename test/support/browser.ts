/** Headless Chromium with WebGPU, and a static server on localhost for it to visit. */
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import puppeteer, { type Browser, type Page } from "puppeteer";
import { ensureChrome, isRoot } from "./install.js";

const QUIET_NETWORK = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--no-first-run",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
];

/** Without the last three, drawing on a canvas loses the software device. */
const SWIFTSHADER = [
  "--use-webgpu-adapter=swiftshader",
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-angle=swiftshader",
];

/** `"software"` is the same on every machine, so tests use it. `"any"` prefers the machine's own GPU. */
export type Adapter = "software" | "any" | "none";

const ADAPTER_FLAGS: Record<Adapter, string[]> = {
  software: ["--enable-unsafe-webgpu", ...SWIFTSHADER],
  any: [
    "--enable-unsafe-webgpu",
    "--enable-gpu",
    ...(process.platform === "linux" ? ["--enable-features=Vulkan"] : []),
  ],
  none: ["--disable-gpu", "--disable-features=WebGPUService"],
};

export function launchBrowser(adapter: Adapter = "software"): Promise<Browser> {
  return puppeteer.launch({
    executablePath: ensureChrome(),
    args: [...QUIET_NETWORK, ...ADAPTER_FLAGS[adapter], ...(isRoot ? ["--no-sandbox"] : [])],
    timeout: 120_000,
    protocolTimeout: 0,
  });
}

/** A list that grows with the page's uncaught errors, console errors and WebGPU validation messages. */
export function watchErrors(page: Page): string[] {
  const errors: string[] = [];
  page.on("pageerror", (error) => errors.push(String(error)));
  page.on("console", (message) => {
    // Chromium reports an uncaptured WebGPU error as a warning that names the call or the object.
    const invalid = message.type() === "warn" && /\n - While |\[Invalid \w+|WGSL/.test(message.text());
    if (invalid || message.type() === "error") errors.push(message.text());
  });
  return errors;
}

const MEDIA_TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".mjs": "text/javascript",
  ".css": "text/css",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".wasm": "application/wasm",
};

export interface Site {
  /** Ends in a slash. */
  readonly url: string;
  close(): Promise<void>;
}

/** Serves a folder on the loopback address, with `headers` on every response. */
export async function serve(folder: string, headers: Record<string, string> = {}): Promise<Site> {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url ?? "/", "http://localhost");
    const file = join(folder, pathname.endsWith("/") ? `${pathname}index.html` : pathname);
    try {
      const body = await readFile(file);
      const type = MEDIA_TYPES[extname(file)] ?? "application/octet-stream";
      response.writeHead(200, { "content-type": type, ...headers }).end(body);
    } catch {
      // Browsers ask for an icon unbidden, and log a 404 as an error.
      response.writeHead(pathname === "/favicon.ico" ? 204 : 404).end();
    }
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(() => resolve()));
    },
  };
}
