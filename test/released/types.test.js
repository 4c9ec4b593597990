// The first promise, for TypeScript: a program that compiled against a release compiles against today's declarations.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import ts from "typescript";
import { beforeAll, expect, test } from "vitest";
import { tempFolder } from "../support/cli.js";
import { describeReleases, FIRST } from "./release.js";

const today = (name) => resolve(`dist/host-trainer/${name}.d.ts`);
const OPTIONS = {
  strict: true,
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2022,
  lib: ["lib.es2023.d.ts", "lib.dom.d.ts"],
  types: ["node"],
  typeRoots: [resolve("node_modules/@types")],
};

/** Most of the time goes on parsing the standard declarations, so each file is parsed once. */
const parsed = new Map();
function compile(files) {
  const host = ts.createCompilerHost(OPTIONS);
  // A program builds an `AxisTraining` as an object literal. Unlike an interface, that fits an index signature.
  host.readFile = (name) =>
    ts.sys.readFile(name)?.replace(/(?<=^export )interface AxisTraining \{/m, "type AxisTraining = {");
  const getSourceFile = (name, ...rest) =>
    parsed.get(name) ?? parsed.set(name, host.getSourceFile(name, ...rest)).get(name);
  return ts.createProgram(files, OPTIONS, { ...host, getSourceFile });
}

/** What stops code that was written for the type `old` from compiling with `now`. Each break is a line of text. */
class Comparison {
  breaks = [];
  /** How many members were compared. */
  members = 0;
  #checker;
  #visited = new Map();

  constructor(checker) {
    this.#checker = checker;
  }

  /** A value that the user built goes in: it fits, and no key that it may have has become unknown. */
  goesIn(old, now, path) {
    if (!this.#checker.isTypeAssignableTo(old, now)) this.breaks.push(`${path} no longer takes what it did`);
    this.#eachPart(old, now, path, "in", (...part) => this.goesIn(...part));
  }

  /** A value comes out, and all that the user read of it is there. A list of choices may have grown. */
  comesOut(old, now, path) {
    const kinds = (type) => new Set((type.isUnion() ? type.types : [type]).map((one) => this.#kindOf(one)));
    const added = [...kinds(now)].filter((kind) => !kinds(old).has(kind));
    if (added.length > 0 && !kinds(old).has("unknown"))
      this.breaks.push(`${path} may now be ${added.join(" or ")}`);
    const [then, call] = [old, now].map((type) => this.#checker.getNonNullableType(type));
    for (const signatures of ["getCallSignatures", "getConstructSignatures"])
      for (const signature of then[signatures]())
        this.#compareCalls(signature, call[signatures]().at(-1), path);
    this.#eachPart(old, now, path, "out", (...part) => this.comesOut(...part));
  }

  #kindOf(type) {
    const checker = this.#checker;
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)))
      return checker.typeToString(checker.getBaseTypeOfLiteralType(type));
    if (!checker.isArrayType(type))
      return this.#isOurs(type) || checker.isTupleType(type) ? "an object" : type.symbol.name;
    return type.symbol.name === "ReadonlyArray" ? "a read-only list" : "a list";
  }

  /** The standard types, such as Float64Array, are the same on both sides. */
  #isOurs(type) {
    const symbol = type.getSymbol();
    const standard = /node_modules\/(typescript|@types)\//;
    return (
      !symbol || symbol.name === "__type" || !standard.test(symbol.declarations[0].getSourceFile().fileName)
    );
  }

  #compareCalls(old, now, path) {
    if (
      !now ||
      now.minArgumentCount > old.minArgumentCount ||
      now.parameters.length < old.parameters.length
    ) {
      this.breaks.push(`${path} can no longer be called as it was`);
      return;
    }
    old.parameters.forEach(({ name }, i) =>
      this.goesIn(old.getTypeParameterAtPosition(i), now.getTypeParameterAtPosition(i), `${path}(${name})`),
    );
    this.comesOut(old.getReturnType(), now.getReturnType(), `${path}()`);
  }

  #eachPart(oldOrNone, nowOrNone, path, direction, compare) {
    const checker = this.#checker;
    const [old, now] = [oldOrNone, nowOrNone].map((type) => checker.getNonNullableType(type));
    const visits = this.#visited.get(old) ?? this.#visited.set(old, []).get(old);
    if (old === now || visits.some((visit) => visit.now === now && visit.direction === direction)) return;
    visits.push({ now, direction });
    if (!(old.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return;
    const [items, itemsNow] = [old, now].map((type) => type.getNumberIndexType());
    if (items && itemsNow) compare(items, itemsNow, `${path}[]`);
    if (items || !this.#isOurs(old)) return;
    for (const property of checker.getPropertiesOfType(old)) {
      const { name } = property;
      if (name.startsWith("#")) continue;
      const member = this.#memberOf(now, name);
      this.members++;
      if (member) compare(checker.getTypeOfSymbol(property), member, `${path}.${name}`);
      else this.breaks.push(`${path}.${name} is gone`);
    }
  }

  #memberOf(type, name) {
    const checker = this.#checker;
    const property = checker.getPropertyOfType(type, name);
    if (property) return checker.getTypeOfSymbol(property);
    const key = checker.getStringLiteralType(name);
    return checker.getIndexInfosOfType(type).find(({ keyType }) => checker.isTypeAssignableTo(key, keyType))
      ?.type;
  }
}

/** Compares each export of one file with that of another. A user may both build and read a value of any exported type. */
function compareExports(program, oldFile, newFile, { only, onlyRead } = {}) {
  const checker = program.getTypeChecker();
  const [old, now] = [oldFile, newFile].map((file) => {
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
    const resolved = (symbol) =>
      symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    return new Map(symbols.map((symbol) => [symbol.name, resolved(symbol)]));
  });
  const comparison = new Comparison(checker);
  for (const name of only ?? old.keys()) {
    const pair = [old.get(name), now.get(name)];
    const meaning = pair[0].flags & ts.SymbolFlags.Value ? ts.SymbolFlags.Value : ts.SymbolFlags.Type;
    if (!(pair[1]?.flags & meaning)) comparison.breaks.push(`${name} is gone`);
    else if (meaning === ts.SymbolFlags.Value)
      comparison.comesOut(...pair.map((symbol) => checker.getTypeOfSymbol(symbol)), name);
    else {
      const types = pair.map((symbol) => checker.getDeclaredTypeOfSymbol(symbol));
      if (!onlyRead) comparison.goesIn(...types, name);
      comparison.comesOut(...types, name);
    }
  }
  return comparison;
}

test("the comparison finds each kind of break, and passes what only adds", () => {
  const folder = tempFolder();
  const sources = {
    "old.mts": `export interface A { kept: "a"; lost?: 1; read: number; list: { n: number }[] }
      export declare function f(a: { x?: number }): { y: number };
      export declare function g(): void;`,
    "new.mts": `export interface A { kept: "a" | "b"; read?: number; list: { n: number; needed: 1 }[]; extra?: 1 }
      export declare function f(a: { z?: number; x?: number }, more?: 1): { y: string };`,
  };
  const files = Object.entries(sources).map(([name, text]) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  });
  expect(new Set(compareExports(compile(files), ...files).breaks)).toEqual(
    new Set([
      "A no longer takes what it did",
      "A.lost is gone",
      "A.list no longer takes what it did",
      "A.list[] no longer takes what it did",
      "A.read may now be undefined",
      "f().y may now be string",
      "g is gone",
    ]),
  );
});

describeReleases((release) => {
  const isFirst = release === FIRST;
  const then = (name) => release.at(`host-trainer/${name}.ts`);
  let program;
  beforeAll(() => {
    program = compile(
      (isFirst ? ["index"] : ["index", "monitor/events"]).flatMap((name) => [then(name), today(name)]),
    );
  });

  test("each export takes what it took, and gives what it gave", () => {
    const { breaks, members } = compareExports(program, then("index"), today("index"));
    expect(breaks).toEqual([]);
    expect(members).toBeGreaterThan(300);
  });

  test.skipIf(isFirst)("the live page's events have every key that they could have", () => {
    const files = [then("monitor/events"), today("monitor/events")];
    expect(compareExports(program, ...files, { only: ["LiveEvent"], onlyRead: true }).breaks).toEqual([]);
  });

  test("its manual's example, and programs that build and read its types, compile then and now", () => {
    const manual = execFileSync("git", ["show", `${release.commit}:docs/library.md`], { encoding: "utf8" });
    const samples = isFirst ? ["released-rig", "released-training"] : ["released-reading"];
    const sources = [
      /```ts\n([^]*?)```/.exec(manual)[1],
      ...samples.map((name) => readFileSync(`test/slips/${name}.ts`, "utf8")),
    ];
    const folder = tempFolder();
    const files = [then("index"), today("index")].flatMap((entry, side) =>
      sources.map((source, i) => {
        const file = join(folder, `${side === 0 ? "then" : "now"}-${i}.mts`);
        writeFileSync(
          file,
          source.replaceAll('"ballplate"', JSON.stringify(entry.replace(/(\.d)?\.ts$/, ".js"))),
        );
        return file;
      }),
    );
    const compiled = compile(files);
    const errors = files.flatMap((file) => compiled.getSemanticDiagnostics(compiled.getSourceFile(file)));
    expect(
      errors.map(
        ({ file, messageText }) => `${file.fileName}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`,
      ),
    ).toEqual([]);
  });
});
