// The same code, spelled in other ways.
import { expect, it } from "vitest";
import { review } from "../support/review.js";

const drop = "function drop(list, x) { const at = list.indexOf(x); if (at >= 0) list.splice(at, 1); }\n";
const emitter = (off, emit) => `${drop}export class Bus {
  off(topic, fn) {
    ${off}
  }
  emit(topic) {
    ${emit}
  }
}`;

it.each([
  [
    "a way out through a helper of any name",
    "indirect-erase",
    emitter("drop(this.handlers, fn);", "for (const handler of this.handlers) handler();"),
  ],
  [
    "a removal in a method that returns a function",
    "indirect-erase",
    `export class Pool {
  take(job): () => void {
    const at = this.jobs.indexOf(job);
    if (at !== -1) this.jobs.splice(at, 1);
    return () => this.jobs.push(job);
  }
  get(): unknown[] {
    const undo = [];
    for (const job of this.jobs) undo.push(this.take(job));
    return undo;
  }
}`,
  ],
  [
    "an entry that is asserted and handed to a helper",
    "indirect-erase",
    emitter("drop(this.topics[topic]!, fn);", "for (const handler of this.topics[topic]) handler();"),
  ],
  [
    "a stored callback that sounds like output",
    "indirect-erase",
    emitter(
      "drop(this.listeners, fn);",
      "for (const listener of this.listeners) { const logFunction = listener[topic]; logFunction(); }",
    ),
  ],
  [
    "a test of a record that is compared with false",
    "find-then-insert",
    "const lists: Record<string, number[]> = {};\nexport function add(k: string) {\n  if (k in lists === false) lists[k] = [];\n  lists[k].push(1);\n}",
  ],
  [
    "a comment inside a call",
    "find-then-insert",
    "const map = new Map();\nexport function add(k, v) { \nif (map.has(k)) {\n  map.get(k).push(v);\n} else {\n  map. /* new */set(k, [v]);\n}\n}",
  ],
  [
    "a callback's own name for the array",
    "indirect-erase",
    `${drop}export function prune(jobs) { jobs.forEach((job, _, all) => { if (job.done) drop(all, job); }); }`,
  ],
  [
    "a class that is replaced",
    "live-collection",
    `for (const item of document.getElementsByClassName("final")) item.classList.replace("final", "sent");`,
  ],
])("%s is found", (_, rule, text) => {
  expect(review("/a.ts", text).findings).toMatchObject([{ rule }]);
});
