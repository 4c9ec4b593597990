// A folder in which the test files of one run share the gains that they have learned.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export default function setup(project) {
  let folder;
  const open = () =>
    project.provide("gainsFolder", (folder = mkdtempSync(join(tmpdir(), "ballplate-gains-"))));
  const close = () => rmSync(folder, { recursive: true, force: true });
  open();
  project.onTestsRerun(() => (close(), open()));
  return close;
}
