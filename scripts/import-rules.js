// ESLint rules that follow imports from file to file: no cycle, none upward, and no Node.js under the core.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const NODE_MODULES = /^(node:|(serialport|koffi|minizlib|ws|commander)$)/;
const NODE_GLOBALS = ["Buffer", "process", "setImmediate"];

const nameOf = (file) => relative(ROOT, file).replaceAll(sep, "/");

function resolve(file, specifier) {
  if (!specifier.startsWith(".")) return undefined;
  const stem = join(dirname(file), specifier).replace(/\.js$/, "");
  return [`${stem}.ts`, `${stem}.tsx`].find(existsSync);
}

/** A file's imports, and the first thing of Node.js that it uses itself. */
function scan(file, text) {
  const found = { imports: [], node: undefined };
  (function visit(node) {
    const dynamic = ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
    const specifier = dynamic ? node.arguments[0] : node.moduleSpecifier;
    if (specifier?.text) {
      const typeOnly = node.isTypeOnly || node.importClause?.isTypeOnly;
      found.imports.push({ target: resolve(file, specifier.text), typeOnly, at: specifier.end });
      if (!typeOnly && NODE_MODULES.test(specifier.text)) found.node ??= specifier.text;
    }
    if (node.expression && NODE_GLOBALS.includes(node.expression.text)) found.node ??= node.expression.text;
    ts.forEachChild(node, visit);
  })(ts.createSourceFile(file, text, ts.ScriptTarget.Latest));
  return { ...found, imports: found.imports.filter(({ target }) => target) };
}

const scans = new Map();
function scanOf(file) {
  if (!scans.has(file)) scans.set(file, scan(file, readFileSync(file, "utf8")));
  return scans.get(file);
}

/** The chain of imports from `file` to one that is `wanted`, if there is one. */
function chainTo(file, wanted, follows, seen = new Set()) {
  if (seen.has(file)) return undefined;
  seen.add(file);
  if (wanted(file)) return [file];
  for (const { target } of scanOf(file).imports.filter(follows)) {
    const rest = chainTo(target, wanted, follows, seen);
    if (rest) return [file, ...rest];
  }
  return undefined;
}

/** `problemOf` is asked about each import of the linted file, and `ownProblem` about the file itself. */
const rule = (problemOf, ownProblem) => ({
  meta: { schema: false },
  create: (context) => ({
    Program() {
      const { filename, sourceCode, options } = context;
      const own = scan(filename, sourceCode.text);
      scans.set(filename, own);
      const report = (message, at) =>
        message && context.report({ message, loc: sourceCode.getLocFromIndex(at) });
      report(ownProblem?.(own), 0);
      for (const each of own.imports) report(problemOf(each, filename, options), each.at - 1);
    },
  }),
});

const words = (chain) => chain.map(nameOf).join(" → ");

export default {
  rules: {
    "no-cycle": rule(({ target }, file) => {
      const chain = chainTo(target, (other) => other === file, Boolean);
      return chain && `This import comes back here: ${words(chain)}.`;
    }),
    // The options are the layers, lowest first, as the starts of paths. The longest that fits is a file's.
    layers: rule(({ target }, file, layers) => {
      const layerOf = (path) =>
        layers
          .filter((start) => nameOf(path).startsWith(start))
          .sort()
          .at(-1);
      const [from, to] = [file, target].map(layerOf);
      return layers.indexOf(to) > layers.indexOf(from) && `${from} may not import ${to}, which is above it.`;
    }),
    "no-node": rule(
      ({ target, typeOnly }) => {
        const chain =
          !typeOnly &&
          chainTo(
            target,
            (file) => scanOf(file).node,
            (each) => !each.typeOnly,
          );
        return chain && `This must run in a browser, but ${words(chain)} uses ${scanOf(chain.at(-1)).node}.`;
      },
      ({ node }) => node && `This must run in a browser, so have ${node} handed in.`,
    ),
  },
};
