// Arrays that a library watches, against the real packages. Compacting one in place would show the library
// stores that the author never made.
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadModule } from "../support/execute.js";
import { review } from "../support/review.js";

/** Each runs LOOP on `list`, which starts as `input`, and returns what is left and what the library saw. */
const libraries = {
  "Vue 2": `import * as Vue from "vue2";
    export function run(input) {
      const { list } = Vue.reactive({ list: input });
      const seen = [];
      Vue.watch(() => list.join(), (text) => seen.push(text), { flush: "sync" });
      LOOP
      return { left: [...list], seen };
    }`,
  "Vue 3": `import { reactive, watch } from "vue";
    export function run(input) {
      const list = reactive(input);
      const seen = [];
      watch(() => list.join(), (text) => seen.push(text), { flush: "sync" });
      LOOP
      return { left: [...list], seen };
    }`,
  MobX: `import { observable, observe } from "mobx";
    export function run(input) {
      const list = observable(input);
      const seen = [];
      observe(list, ({ type, index, removed }) => seen.push([type, index, removed]));
      LOOP
      return { left: [...list], seen };
    }`,
  Valtio: `import { proxy, subscribe } from "valtio/vanilla";
    export function run(input) {
      const list = proxy(input);
      const seen = [];
      subscribe(list, () => seen.push(list.join()), true);
      LOOP
      return { left: [...list], seen };
    }`,
  Immer: `import { enablePatches, produceWithPatches } from "immer";
    enablePatches();
    export function run(input) {
      const [left, seen] = produceWithPatches(input, (list) => {
        LOOP
      });
      return { left, seen };
    }`,
  // The setter runs again on whatever is stored.
  Mongoose: `import { Mongoose, Schema } from "mongoose";
    export function run(input) {
      const seen = [];
      const set = (amount) => (seen.push(amount), amount);
      const Invoice = new Mongoose().model("Invoice", new Schema({ amounts: [{ type: Number, set }] }));
      const invoice = Invoice.hydrate({ amounts: input });
      const list = invoice.amounts;
      LOOP
      return { left: [...list], seen: [seen, JSON.stringify(invoice.getChanges())] };
    }`,
  Automerge: `import { change, from } from "@automerge/automerge";
    export function run(input) {
      const seen = [];
      const patchCallback = (patches) => seen.push(...patches);
      const doc = change(from({ list: input }), { patchCallback }, ({ list }) => {
        LOOP
      });
      return { left: [...doc.list], seen };
    }`,
};

const SKIPPING = "for (let i = 0; i < list.length; i++) { if (list[i] === 0) list.splice(i, 1); }";
const STEPPING_BACK = SKIPPING.replace("(i, 1)", "(i--, 1)");
const BACKWARD = "for (let i = list.length - 1; i >= 0; i--) { if (list[i] === 0) list.splice(i, 1); }";

// Outside this package, whose own dependencies would show every library.
const path = join(tmpdir(), "wrapped.js");
const run = (text, input) => loadModule(path, text).run([...input]);

describe.each(Object.entries(libraries))("%s", (_, frame) => {
  const around = (loop) => frame.replace("LOOP", loop);

  test("a skipping loop steps back, and the library sees only the author's removals", () => {
    const { findings, output } = review(path, around(SKIPPING));
    expect(findings).toMatchObject([{ level: "bug", fix: { safety: "repair", form: "step-back" } }]);
    const neighbours = [0, 0, 1, 2];
    expect(run(around(SKIPPING), neighbours).left).toEqual([0, 1, 2]);
    expect(run(output, neighbours)).toEqual({ ...run(around(STEPPING_BACK), neighbours), left: [1, 2] });
    for (const input of [
      [0, 1, 0, 2],
      [1, 2],
    ])
      expect(run(output, input)).toEqual(run(around(SKIPPING), input));
  });

  test.each([STEPPING_BACK, BACKWARD])("a correct loop is left alone: %s", (loop) => {
    const { findings, output } = review(path, around(loop));
    expect(output).toBe(around(loop));
    expect(findings.filter(({ level }) => level === "bug")).toEqual([]);
  });
});
