import { createRequire } from "node:module";
import * as imported from "dikin";
import * as worker from "dikin/worker";

const required = createRequire(import.meta.url)("dikin");
const errors = await Promise.all(
  [imported, required, worker].map(({ solve }) => solve({}).catch((error) => error)),
);
class Mine extends imported.DikinError {}

console.log(
  JSON.stringify({
    twoClasses: imported.DikinError !== required.DikinError,
    recognised: errors.flatMap((error) => [
      error instanceof imported.DikinError,
      error instanceof required.DikinError,
    ]),
    others: [
      new Error() instanceof imported.DikinError,
      null instanceof imported.DikinError,
      errors[0] instanceof Mine,
      new Mine("read", "") instanceof Mine,
    ],
  }),
);
