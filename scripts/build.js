// Compiles the source into a clean dist/ and makes the program executable.
import { execSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";

rmSync("dist", { recursive: true, force: true });
execSync("tsc -p tsconfig.build.json", { stdio: "inherit" });
chmodSync("dist/host-trainer/cli/main.js", 0o755);
