// `node --import ./scripts/from-source.js FILE.ts` runs TypeScript without a build.
import { register } from "node:module";

register("ts-node/esm", import.meta.url);
