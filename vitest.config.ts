import { defineConfig } from "vitest/config";

/** These test the build, which their set-up makes, packs and installs once. */
const BUILT = ["test/package/*.test.ts", "test/worker/*.test.ts"];

const common = {
  // Limits against a hang, not measures of speed: software GPUs compile shaders slowly.
  testTimeout: 120_000,
  hookTimeout: 240_000,
  expect: { requireAssertions: true },
};

export default defineConfig({
  test: {
    globalSetup: "test/support/setup.ts",
    maxWorkers: "100%",
    projects: [
      { test: { ...common, name: "source", include: ["test/**/*.test.ts"], exclude: BUILT } },
      { test: { ...common, name: "package", include: BUILT, globalSetup: "test/package/setup.ts" } },
    ],
  },
});
