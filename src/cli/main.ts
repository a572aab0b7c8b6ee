#!/usr/bin/env node
import { run } from "./run.js";

const { argv, stdout, stderr } = process;

// A reader that has seen enough, such as `head`, is no fault of the solve.
for (const stream of [stdout, stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
}

// Dawn keeps the event loop alive, so the process must be ended, but only once a pipe has taken all the output.
void run(argv.slice(2), stdout, stderr).then(async (code) => {
  await Promise.all([stdout, stderr].map((stream) => new Promise((resolve) => stream.write("", resolve))));
  process.exit(code);
});
