// An emitter whose stored callbacks come from out of sight, and add and remove. The bug strikes when a
// listener that was there at the start of a round is not called once in it.
import fc from "fast-check";
import { any, code, rarely, weighted } from "../grammar.js";

const MEET = "«probe.meet(listener);»";

const head = any(
  `for (const listener of this.listeners) {${MEET}\nBODY\n}`,
  `this.listeners.forEach((listener) => {${MEET}\nBODY\n});`,
  `for (let i = 0; i < this.listeners.length; i++) {\nconst listener = this.listeners[i];${MEET}\nBODY\n}`,
  `for (let i = 0, end = this.listeners.length; i < end; i++) {\nconst listener = this.listeners[i];${MEET}\nBODY\n}`,
);

const call = weighted(
  [5, "listener(event);"],
  [1, "if (listener(event) === false) {\nthis.off(listener);\n}"],
  [1, "this.off(listener);\nlistener(event);"],
  [1, 'try {\nlistener(event);\n} catch {\nconsole.log("caught");\n}'],
);

const extra = rarely("", "console.log(this.listeners.length);", "console.log(event);");

const on = rarely(
  "this.listeners.push(listener);",
  "this.listeners.unshift(listener);",
  "this.listeners = [...this.listeners, listener];",
);

const off = rarely(
  "const at = this.listeners.indexOf(listener);\nif (at !== -1) {\nthis.listeners.splice(at, 1);\n}",
  "this.listeners.splice(«probe.found(»this.listeners.indexOf(listener)«)», 1);",
  "this.listeners = this.listeners.filter((other) => other !== listener);",
);

const clear = any("", "", "clear() {\nthis.listeners = [];\n}", "clear() {\nthis.listeners.length = 0;\n}");

const once = any(
  "",
  "once(listener) {\nconst wrapper = (event) => {\nthis.off(wrapper);\nreturn listener(event);\n};\nthis.on(wrapper);\n}",
);

const loop = fc.tuple(head, code`${call}\n${extra}`).map(([text, body]) => text.replace("BODY", body));

const ACTS = {
  stays: () => {},
  declines: () => false,
  leaves: ({ emitter, self }) => emitter.off(self),
  removesLast: ({ emitter, all }) => emitter.off(all.at(-1)),
  adds: ({ emitter, listen }) => emitter.on(listen("stays")),
  rearms: ({ emitter, self }) => {
    emitter.off(self);
    emitter.on(self);
  },
  clears: ({ emitter }) => emitter.clear?.(),
  throws: () => {
    throw new SyntaxError("odd");
  },
};

export const listeners = {
  sources: code`export class Emitter {\nlisteners‹: ((event: number) => unknown)[]› = [];
    on(listener) {\n${on}\n}\noff(listener) {\n${off}\n}\n${once}\n${clear}
    emit(event‹: number›) {«probe.expect(() => this.listeners);»\n${loop}\n}\n}`,
  inputs: fc.record({
    values: fc.array(any("stays", any(...Object.keys(ACTS))), { minLength: 1, maxLength: 3 }),
    isLastOnce: fc.boolean(),
  }),
  mayThrow: ({ values }) => values.includes("throws"),
  drive({ Emitter }, { values, isLastOnce }, { log }) {
    const emitter = new Emitter();
    const listen = (act, name = "added") =>
      function self(event) {
        log(name, event);
        return ACTS[act]({ emitter, self, all, listen });
      };
    const all = values.map(listen);
    for (const listener of all) {
      if (isLastOnce && emitter.once && listener === all.at(-1)) emitter.once(listener);
      else emitter.on(listener);
    }
    emitter.emit(1);
    emitter.emit(2);
  },
};
