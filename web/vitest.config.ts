import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    // The twin runs in real time, so each browser needs a core.
    maxWorkers: 2,
    isolate: false,
    testTimeout: 90_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 20_000, interval: 40 } },
  },
});
