/** Runs once before all tests, so that no two of them install the same thing at once. */
import { ensureChrome, ensureLavapipe } from "./install.js";

export function setup(): void {
  ensureChrome();
  if (process.env.CI) ensureLavapipe();
}
