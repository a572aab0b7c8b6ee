import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/setup.ts",
    // Limits against a hang, not measures of speed: software GPUs compile shaders slowly.
    testTimeout: 120_000,
    hookTimeout: 240_000,
    maxWorkers: "100%",
    expect: { requireAssertions: true },
  },
});
