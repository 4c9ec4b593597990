// Compiles the source into a clean dist/, makes the program executable, and bundles the pages.
import { execSync } from "node:child_process";
import { chmodSync, existsSync, rmSync } from "node:fs";

// For a global install, npm runs this without installing the dependencies first.
if (!existsSync("node_modules")) {
  // From a git URL, it also links the global folder to its temporary clone, which it then deletes.
  if (process.env._PACOTE_NO_PREPARE_ && process.env.npm_config_install_links !== "true") {
    console.error("npm needs a flag to install from git. Add --install-links to your command.");
    process.exit(1);
  }
  execSync("npm ci --include=dev --ignore-scripts --global=false --prefix=.", { stdio: "inherit" });
}

rmSync("dist", { recursive: true, force: true });
execSync("tsc -p tsconfig.build.json", { stdio: "inherit" });
chmodSync("dist/host-trainer/cli/main.js", 0o755);
(await import("../dist/host-trainer/report/bundle.js")).writeBundles();
