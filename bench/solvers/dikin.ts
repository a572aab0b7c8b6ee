import { solve } from "../../src/index.js";
import { type Contender, timed } from "./types.js";

export function dikin(backend: "cpu" | "gpu"): Contender {
  return {
    async solve(model, settings) {
      const { value, seconds } = await timed(() => solve(model, { ...settings, backend }));
      return { ...value, seconds };
    },
  };
}
