import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

/** These replace a module, which only the source allows. */
const MOCKING = ["host-trainer/cli/learn", "host-trainer/cli/one-holder", "released/promises"].map(
  (name) => `test/${name}.test.js`,
);
/** `npm test` has just built, and the build runs faster than the source does here. `npx vitest` takes the source. */
const TO_BUILD = {
  find: /^(?:\.\.\/)+((?:host-trainer|firmware|shared)\/(?!pages\/|boards\/).*\.js)$/,
  replacement: `${fileURLToPath(new URL("dist/", import.meta.url))}$1`,
};

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The default leaves one core idle, which on a small machine doubles the time.
    maxWorkers: availableParallelism(),
    // Built modules run just as they are, here as in a worker thread.
    server: { deps: { external: [/\/dist\/(host-trainer|firmware|shared)\//] } },
    projects: [
      {
        extends: true,
        resolve: { alias: process.env.npm_lifecycle_event === "test" ? [TO_BUILD] : [] },
        test: {
          name: "main",
          include: ["test/**/*.test.js"],
          exclude: MOCKING,
          // A worker keeps its modules from file to file, which spares loading and warming them up again.
          isolate: false,
          globalSetup: "test/support/gains-folder.js",
        },
      },
      { extends: true, test: { name: "mocking", include: MOCKING } },
    ],
  },
});
