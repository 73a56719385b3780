// Holds every method in every library's rows against the real package.
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { JSDOM } from "jsdom";
import mongoose from "mongoose";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { libraryLists } from "../../src/models/libraries.js";
import { lodash } from "../../src/models/lists/arrays.js";
import { orms } from "../../src/models/orms.js";

const folder = mkdtempSync(join(tmpdir(), "iterfix-lists-"));
const files = Object.values(import.meta.glob("../../src/models/lists/*.ts", { eager: true }));
const rows = files
  .flatMap(Object.entries)
  .flatMap(([library, models]) =>
    libraryLists.includes(models[0]) ? models.map((model, at) => ({ library, at, model })) : [],
  );
let real;

beforeAll(() => {
  cpSync(join(import.meta.dirname, "lists"), folder, { recursive: true });
  execFileSync("npm", ["ci", "--ignore-scripts", "--omit=optional"], { cwd: folder });
  const { outputFiles } = buildSync({
    entryPoints: [join(folder, "owners.js")],
    nodePaths: [join(folder, "node_modules/ember-source/dist/packages")],
    alias: { "@embroider/macros": join(folder, "ember-macros.js") },
    define: { "process.env": "{}" },
    bundle: true,
    globalName: "real",
    write: false,
    logLevel: "error",
  });
  const { window } = new JSDOM("", { runScripts: "outside-only", pretendToBeVisual: true });
  // Nothing is drawn, so any call on a canvas may give anything.
  const anything = new Proxy(() => {}, {
    get: (_, key) => (key === Symbol.toPrimitive ? () => 0 : anything),
    apply: () => anything,
  });
  window.HTMLCanvasElement.prototype.getContext = () => anything;
  Object.assign(window, { TextDecoder, TextEncoder });
  window.ResizeObserver = class {
    observe() {}
    unobserve() {}
  };
  real = window.eval(`${outputFiles[0].text}; real`);
});

afterAll(() => rmSync(folder, { recursive: true }));

const read = (object, path) =>
  (path?.split(".") ?? []).reduce(
    (value, step) =>
      step === "()" ? value() : step.endsWith("()") ? value[step.slice(0, -2)]() : value[step],
    object,
  );

describe.each(rows)("$library $at", ({ library, at, model }) => {
  function setUp(way = model.list?.[0]) {
    const made = real.owners[library][at]();
    const list = read(made.owner, way);
    const array = read(list, model.array);
    const call = (name, ...args) => (made.owner[name] ? made.owner : list)[name](...args);
    return { ...made, list, array, call, first: array[0] };
  }
  const removals = {
    remove: (name, { call, first }) => call(name, first),
    removeAt: (name, { call }) => (name === "splice" ? call(name, 0, 1) : call(name, 0)),
    removeSelf: (name, { first, other }) => (name === "moveTo" ? first[name](other) : first[name]()),
    adopt: (name, { first, other }) => (name.endsWith("At") ? other[name](first, 0) : other[name](first)),
  };
  const methods = Object.keys(removals).flatMap((kind) => (model[kind] ?? []).map((name) => [name, kind]));

  test.each(methods)("%s shortens the array that was handed out", (name, kind) => {
    for (const way of model.list ?? [undefined]) {
      const state = setUp(way);
      removals[kind](name, state);
      expect([state.array.length, state.array.includes(state.first)]).toEqual([2, false]);
    }
  });

  test.each(model.append ?? [])("%s lengthens it", (name) => {
    const { call, make, array } = setUp();
    call(name, make());
    expect(array.length).toBe(4);
  });

  test.each([...(model.walk ?? []), ...(model.traverse ?? [])])(
    "%s misses an element after a removal",
    (name) => {
      const { call, array } = setUp();
      const [first, second] = array;
      const seen = [];
      const visit = (element) => {
        seen.push(element);
        if (element === first) call(model.remove[0], first);
      };
      try {
        call(name, visit);
      } catch {
        // A loop that runs to the old length ends in an error.
      }
      expect([seen.includes(first), seen.includes(second)]).toEqual([true, false]);
    },
  );
});

test.each(lodash.remove)("lodash's %s changes the array in place", (name) => {
  const array = [1, 2];
  real._[name](array, { pull: 1, pullAll: [1], remove: (n) => n === 1 }[name]);
  expect(array).toEqual([2]);
});

test.each(["remove", "detach", "appendTo", "prependTo"])(
  "jQuery's %s takes a node out of a live list",
  (name) => {
    const [list] = real.jQuery("<ul><li></li><li></li></ul>");
    real.jQuery(list.children[0])[name](...(name.endsWith("To") ? [real.jQuery("<ol>")] : []));
    expect(list.children.length).toBe(1);
  },
);

test("a unist visitor that splices its parent skips a node, unless it returns the index", () => {
  const left = (goOn) => {
    const tree = { type: "root", children: [{ type: "leaf" }, { type: "leaf" }] };
    real.visit(tree, "leaf", (_, index, parent) => parent.children.splice(index, 1) && goOn(index));
    return tree.children.length;
  };
  expect([left(() => undefined), left(() => "skip"), left((index) => index)]).toEqual([1, 1, 0]);
});

test("Babel copes with a visitor that splices its parent, but the keys of a list of paths go stale", () => {
  const left = (visitor) => {
    const file = real.parse("a; b; c");
    (real.traverse.default ?? real.traverse)(file, visitor);
    return file.program.body.length;
  };
  expect(left({ ExpressionStatement: (path) => void path.container.splice(path.key, 1) })).toBe(0);
  expect(
    left({ Program: (path) => path.get("body").forEach(({ key }) => path.node.body.splice(key, 1)) }),
  ).toBe(1);
});

test.each(orms)("the row of $name names methods that a model has", ({ name, find, create, upsert }) => {
  const load = createRequire(join(folder, "package.json"));
  const model = {
    Sequelize: () => load("sequelize").Model,
    TypeORM: () => load("typeorm").Repository.prototype,
    // A client is generated from a schema; these are the methods that each of its models gets.
    Prisma: () => load("@prisma/client/runtime/library").DMMF.ModelAction,
    Mongoose: () => mongoose.model("Row", new mongoose.Schema({})),
  }[name]();
  const [, advised] = /`(\w+)`/.exec(upsert);
  for (const method of [...find, ...create, advised]) expect(model[method], method).toBeDefined();
});
