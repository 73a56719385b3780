// Which collections a script changes, by name, as far as its text shows.
import type { Host, Script } from "../../host.js";
import { memo } from "../../memo.js";
import type { TextLoop } from "./loops.js";
import { neighboursOf, originsOf } from "./neighbours.js";
import { functionsByName, functionsIn, type TextFunction } from "./outline.js";
import { afterCloser, calledNames, chainBefore, isOnCommentLine, namesBehind, tailNames } from "./scan.js";

const words = (list: string): Set<string> => new Set(list.split(" "));

/** Called so often on built-in values that a call of one is no lead. */
const builtinNames = words(
  "push unshift splice slice concat join indexOf lastIndexOf includes has hasOwnProperty isArray keys values entries " +
    "forEach map filter some every find findIndex reduce sort test match replace split trim startsWith endsWith " +
    "toString toLowerCase toUpperCase charAt charCodeAt substring substr min max abs floor ceil round sqrt sin cos " +
    "String Number Boolean Error TypeError parseInt parseFloat stringify expect toBe toEqual",
);

export function leadsIn(loop: TextLoop): string[] {
  const names = [...calledNames(loop.body)].filter((name) => !builtinNames.has(name));
  return loop.callbackName && !builtinNames.has(loop.callbackName) ? [...names, loop.callbackName] : names;
}

interface TextCall {
  name: string;
  /** `lists` in `lists.remove(…)`; the name itself in a plain call. */
  subject: string;
  given: string[];
}

function callsIn(code: string): TextCall[] {
  const pattern =
    /(?<![\w$])(?:([\w$]+)\.(?:[\w$]+\.)*)?([\w$]+)(?:<[\w$, ]*>)?\((?=((?:[^();]|\([^();]*\)){1,200}))/g;
  return [...code.matchAll(pattern)].flatMap(([, subject, name = "", list = ""]) =>
    builtinNames.has(name) || name === "if" || name === "for"
      ? []
      : { name, subject: subject ?? name, given: tailNames(list) },
  );
}

const returnedValue = /(?:\breturn\b|^\s*(?=[^\s{]))([^;\n]{1,200})/g;

/** One kind of change to a collection, as text shows it. */
export class TextChange {
  constructor(
    /** Matches the method call from its dot on. */
    private readonly method: RegExp,
    /** Matches a call, up to its parenthesis, of a function whose name says that it makes the change. */
    private readonly helper?: RegExp,
  ) {}

  private directlyIn(text: string): Set<string> {
    const names = new Set<string>();
    const add = (code: string, at: number): void => {
      if (!isOnCommentLine(text, at)) for (const name of namesBehind(code, text, at)) names.add(name);
    };
    for (const { index } of text.matchAll(this.method)) {
      const borrower = /^\.\w+\.(?:call|apply)\(([^,]*)/.exec(text.slice(index, index + 200))?.[1];
      add(borrower ?? chainBefore(text, index), index);
    }
    for (const { 0: start, index } of this.helper ? text.matchAll(this.helper) : []) {
      const open = index + start.length - 1;
      const list = text.slice(open, Math.min(afterCloser(text, open), open + 200));
      if (list.includes(",") && !/^\([\w$\s]*:/.test(list)) add(list.slice(0, list.indexOf(",")), index);
    }
    return names;
  }

  /** The names that a script changes collections under, those of the getters that hand them out included. */
  readonly namesIn = memo((script: Script): Set<string> => {
    const names = this.directlyIn(script.text);
    if (names.size === 0) return names;
    const routines = functionsIn(script);
    const helpers = routines.filter(({ parameters }) => parameters.some((name) => names.has(name)));
    if (helpers.length > 0) {
      const helperNames = new Set(helpers.map(({ name }) => name));
      for (const { name, given } of callsIn(script.text))
        if (helperNames.has(name)) given.forEach((one) => names.add(one));
    }
    for (const { name, body } of routines) {
      const values = body.length < 600 ? [...body.matchAll(returnedValue)] : [];
      if (values.some(([, value = ""]) => tailNames(value).some((tail) => names.has(tail)))) names.add(name);
    }
    return names;
  });

  /** Of those, the ones that another script can reach: properties, methods and top-level variables. */
  private readonly sharedNamesIn = memo((script: Script): Set<string> => {
    const names = this.namesIn(script);
    if (names.size === 0) return names;
    const shared = new Set(
      script.text.match(/(?<=\bthis\.#?|[\w\])]\.(?=[\w$]+\.)|^(?:export )?(?:const|let|var) )[\w$]+/gm),
    );
    return new Set([...names].filter((name) => shared.has(name) || functionsByName(script).has(name)));
  });

  private readonly changesParameter = new WeakMap<TextFunction, boolean>();

  /** Whether a call may change one of its arguments, following it from function to function. */
  private changesArgument(start: TextCall, from: Script, host: Host): boolean {
    const seen = new Map<TextFunction, Script>();
    const enter = ({ name, subject }: TextCall, script: Script): void => {
      const { scripts, names } = originsOf(subject, script, host);
      for (const source of [script, ...scripts]) {
        for (const wanted of source === script || subject !== name ? [name] : names) {
          if (source !== script && !source.text.includes(wanted)) continue;
          for (const routine of functionsByName(source).get(wanted) ?? []) seen.set(routine, source);
        }
      }
    };
    enter(start, from);
    const first = [...seen.keys()];
    for (const [routine, script] of seen) {
      const known = this.changesParameter.get(routine);
      if (known === false) continue;
      const changed = known ? undefined : this.directlyIn(routine.body);
      if (!changed || routine.parameters.some((name) => changed.has(name))) {
        for (const entry of first) this.changesParameter.set(entry, true);
        return true;
      }
      for (const call of callsIn(routine.body))
        if (call.given.some((name) => routine.parameters.includes(name))) enter(call, script);
    }
    for (const routine of seen.keys()) this.changesParameter.set(routine, false);
    return false;
  }

  /** Whether a loop, or a method of its script, hands the walked collection to a function that changes it. */
  isHandedOver(loop: TextLoop, script: Script, host: Host): boolean {
    const calls = [...loop.names].flatMap((name) => callsGivenField(script).get(name) ?? []);
    const own = [...loop.names].some(
      (name) =>
        loop.body.includes(`${name},`) || loop.body.includes(`${name})`) || loop.body.includes(`${name} )`),
    )
      ? callsIn(loop.body)
      : [];
    return [...own.filter(({ given }) => given.some((name) => loop.names.has(name))), ...calls].some((call) =>
      this.changesArgument(call, script, host),
    );
  }

  /** Whether the collection that a loop walks is changed like this in its script or a neighbour. */
  isNear(loop: TextLoop, script: Script, host: Host): boolean {
    const names = [...loop.names];
    if (names.length === 0) return false;
    if (names.some((name) => this.namesIn(script).has(name)) || this.isHandedOver(loop, script, host))
      return true;
    return neighboursOf(script, host).some((neighbour) => {
      const shared = this.sharedNamesIn(neighbour);
      return shared.size > 0 && names.some((name) => shared.has(name));
    });
  }
}

/** A script's calls like `drop(this.items, item)`, by the field's name. */
const callsGivenField = memo(({ text }: Script): Map<string, TextCall[]> => {
  const byName = new Map<string, TextCall[]>();
  for (const { 1: field = "", index } of text.matchAll(/\(\s*this\.#?([\w$]+)\s*,/g)) {
    const [subject = "", ...rest] = chainBefore(text, index).split(".");
    const call = { subject, name: rest.at(-1) ?? subject, given: [field] };
    const calls = byName.get(field) ?? [];
    if (/^[\w$]+$/.test(subject) && !calls.some(({ name }) => name === call.name))
      byName.set(field, [...calls, call]);
  }
  return byName;
});

export const shrinking = new TextChange(
  /\.(?:splice|shift|pop)\b/g,
  /(?:[rR]emove|[sS]plice|\bpull|[eE]rase|[dD]iscard)\w*\s*\(/g,
);

export const prepending = new TextChange(/\.unshift\b|\.splice\([^,()]*,\s*0\s*,/g);

export const appending = new TextChange(/\.push\b/g);

export const deleting = new TextChange(/\.delete\(/g);
