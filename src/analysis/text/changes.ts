// Which collections a script changes, by name, and which of its functions lead there, as far as its text shows.
import type { Host } from "../host.js";
import { memo, memoByName } from "../memo.js";
import { type Code } from "./code.js";
import { neighboursOf, originsOf } from "./neighbours.js";
import { functionsAround, functionsNamed, type TextFunction } from "./outline.js";
import {
  afterCloser,
  chainBefore,
  isFollowedBy,
  isOnCommentLine,
  matchesOf,
  namesBehind,
  positionsOf,
  tailNames,
} from "./scan.js";
import { occurrencesBefore } from "./words.js";

const MOST_LEADING_NAMES = 60;
const MOST_SITES = 20;
const UNNAMED = "(unnamed)";

export interface TextCall {
  name: string;
  /** `lists` in `lists.remove(…)`; the name itself in a plain call. */
  subject: string;
}

const endsArgument = /!?\s*(?:[,)]|as\s)/y;

/** The calls in a piece of code that have `name` or `….name` as a whole argument. */
export function callsGiven(
  name: string,
  snippet: string,
  positions: readonly number[] = positionsOf(name, snippet),
): TextCall[] {
  return positions.flatMap((at) => {
    if (!isFollowedBy(snippet, at + name.length, endsArgument)) return [];
    const before = /\((?:[^();]*,)?\s*[\w$.#!?]*$/.exec(snippet.slice(Math.max(0, at - 80), at));
    const callee = before && chainBefore(snippet, at - before[0].length).trim();
    const [subject = "", ...rest] = callee?.split(/[!?]?\s*\./) ?? [];
    return /^[\w$]+$/.test(subject) ? { subject, name: rest.at(-1) ?? subject } : [];
  });
}

const callSites = memoByName((code: Code, name: string): number[] =>
  occurrencesBefore(code, name, /\(|\.call\(/y)
    .slice(0, MOST_SITES)
    .filter((at) => !isOnCommentLine(code.text, at)),
);

/** The functions of a script around the calls of a name. */
const callersOf = memoByName((code: Code, name: string): string[] =>
  callSites(code, name).flatMap((at) => functionsAround(code, at).map((routine) => routine.name)),
);

/** The functions of a script that return something of that name. */
function gettersOf(code: Code, name: string): string[] {
  const { text } = code;
  return occurrencesBefore(code, name, /!?(?:\s*[;}\n|?[]|\.get\()/y)
    .filter((at) => /(?:\breturn|\)\s*=>)\s*\(?[\w$.#]*$/.test(text.slice(Math.max(0, at - 40), at)))
    .slice(0, MOST_SITES)
    .flatMap((at) => functionsAround(code, at)[0]?.name ?? []);
}

function withCallers(names: Set<string>, codes: readonly Code[]): Set<string> {
  const changers = [...names];
  // Further up, only a script that has to do with the collection counts: `update` is called everywhere.
  const callers = codes.filter((code) => changers.some((changer) => callSites(code, changer).length > 0));
  for (const callee of names) {
    if (names.size > MOST_LEADING_NAMES) break;
    for (const code of callers) for (const caller of callersOf(code, callee)) names.add(caller);
  }
  return names;
}

/** Whether a call of `lead` may get to one of these places without leaving the script. */
export function isLeadingTo(sites: readonly number[], code: Code): (lead: string) => boolean {
  const around = sites.slice(0, MOST_SITES).flatMap((at) => functionsAround(code, at));
  return isAmong(withCallers(new Set(around.map(({ name }) => name)), [code]), code);
}

/** A list that was cut short may have missed any function. */
const isAmong =
  (names: Set<string>, code: Code) =>
  (lead: string): boolean =>
    names.has(lead) || (names.size > MOST_LEADING_NAMES && functionsNamed(code, lead).length > 0);

/** What the script's own calls give its functions for the parameters that they change: `xs` in `drop(xs, x)`. */
function argumentsChanged(sites: Map<string, number[]>, code: Code): [argument: string, at: number][] {
  const { text } = code;
  return [...sites].flatMap(([name, [site = 0]]) => {
    // A parameter is no property.
    const routine = text[site - name.length - 1] === "." ? undefined : functionsAround(code, site)[0];
    const position = routine?.parameters.indexOf(name) ?? -1;
    if (!routine || position === -1) return [];
    return callSites(code, routine.name).map((at): [string, number] => {
      const open = at + routine.name.length;
      return [text.slice(open + 1, afterCloser(text, open) - 1).split(",")[position] ?? "", at];
    });
  });
}

/** One kind of change to a collection, as text shows it. */
export class TextChange {
  constructor(
    /** Matches the method call from its dot on. */
    private readonly method: RegExp,
    /** Matches the end of a function's name that says that it makes the change, and its first argument. */
    private readonly helper?: RegExp,
  ) {}

  /** Where a script makes the change, by each name that the collection may go by. */
  readonly sitesIn = memo((code: Code): Map<string, number[]> => {
    const { text } = code;
    const sites = new Map<string, number[]>();
    const add = (snippet: string, at: number): void => {
      if (isOnCommentLine(text, at)) return;
      for (const name of namesBehind(snippet, text, at)) {
        const known = sites.get(name);
        if (!known) sites.set(name, [at]);
        else if (known.length < MOST_SITES) known.push(at);
      }
    };
    for (const { index } of matchesOf(this.method, text))
      add(
        /^\.\w+\.(?:call|apply)\(([^,]*)/.exec(text.slice(index, index + 100))?.[1] ??
          chainBefore(text, index),
        index,
      );
    for (const { 1: first = "", index } of this.helper ? matchesOf(this.helper, text) : []) add(first, index);
    if (this.helper) for (const [argument, at] of argumentsChanged(sites, code)) add(argument, at);
    return sites;
  });

  /** Whether some function of a script makes the change to one of its parameters. */
  readonly hasHelper = memo((code: Code): boolean =>
    [...this.sitesIn(code)].some(([name, sites]) =>
      sites.some((at) => functionsAround(code, at).some(({ parameters }) => parameters.includes(name))),
    ),
  );

  /** The names under which a script hands out what it changes: `entries` for `get entries() { return this.list }`. */
  private readonly gettersIn = memo(
    (code: Code): Map<string, string> =>
      new Map(
        [...this.sitesIn(code).keys()].flatMap((name) =>
          gettersOf(code, name).map((getter) => [getter, name] as const),
        ),
      ),
  );

  /** The reverse: `topics` for `this.listOf(topic).splice(…)`, where `listOf` returns `this.topics[topic]`. */
  private readonly sourcesIn = memo((code: Code): Map<string, string> => {
    const sources = new Map<string, string>();
    for (const name of this.sitesIn(code).keys()) {
      for (const { start, end } of name.length > 2 ? functionsNamed(code, name) : []) {
        const value = /\breturn\b([^;\n]*)/.exec(code.text.slice(start, end))?.[1] ?? "";
        for (const source of tailNames(value)) sources.set(source, name);
      }
    }
    return sources;
  });

  /** The name under which a script changes what others know as `name`, if it does. */
  changedAs(name: string, code: Code): string | undefined {
    const sites = this.sitesIn(code);
    return sites.has(name)
      ? name
      : sites.size > 0
        ? (this.gettersIn(code).get(name) ?? this.sourcesIn(code).get(name))
        : undefined;
  }

  private readonly changesParameter = new WeakMap<TextFunction, boolean>();

  /** Whether a call of an imported function may change one of its arguments, following it from file to file. */
  changesArgument(start: TextCall, from: Code, host: Host): boolean {
    const seen = new Map<TextFunction, Code>();
    const enter = ({ name, subject }: TextCall, code: Code): void => {
      const { codes, names } = originsOf(subject, code, host);
      for (const source of codes)
        for (const wanted of subject === name ? names : [name])
          for (const routine of functionsNamed(source, wanted)) seen.set(routine, source);
    };
    enter(start, from);
    const first = [...seen.keys()];
    for (const [routine, code] of seen) {
      const known = this.changesParameter.get(routine);
      if (known === false) continue;
      const body = code.text.slice(routine.start, routine.end);
      const calls = routine.parameters.flatMap((name) => callsGiven(name, body));
      const isChanged = (name: string): boolean =>
        !!this.sitesIn(code)
          .get(name)
          ?.some((at) => routine.start <= at && at <= routine.end);
      const isLocal = ({ name }: TextCall): boolean => functionsNamed(code, name).length > 0;
      if (
        known ||
        routine.parameters.some(isChanged) ||
        (this.sitesIn(code).size > 0 && calls.some(isLocal) && this.hasHelper(code))
      ) {
        for (const entry of first) this.changesParameter.set(entry, true);
        return true;
      }
      for (const call of calls) enter(call, code);
    }
    for (const routine of seen.keys()) this.changesParameter.set(routine, false);
    return false;
  }

  /** The functions in `scripts` that make the change to a collection of that name, and those that call them. */
  leadingNames(name: string, codes: readonly Code[]): Set<string> {
    const names = new Set<string>();
    for (const code of codes) {
      const own = this.changedAs(name, code);
      for (const at of own === undefined ? [] : (this.sitesIn(code).get(own) ?? [])) {
        const around = functionsAround(code, at);
        if (isLocalTo(around[0], own as string, code) && !isInCallback(around[0], at, code)) continue;
        for (const routine of around) names.add(routine.name);
        if (around.length === 0) names.add(UNNAMED);
      }
    }
    return names.size > 0 ? withCallers(names, codes) : names;
  }

  private readonly nearby = memo((host: Host) =>
    memoByName((code: Code, name: string) => this.leadingNames(name, [code, ...neighboursOf(code, host)])),
  );

  /** Whether a call of `lead` may get to the change without leaving the script. */
  isReachedBy(lead: string, name: string, code: Code): boolean {
    return isAmong(this.own(code, name), code)(lead);
  }

  private readonly own = memoByName((code: Code, name: string) => this.leadingNames(name, [code]));

  /** Whether a function in the script changes a collection of that name that is not its own local. */
  isOffered(name: string, code: Code): boolean {
    return this.own(code, name).size > 0;
  }

  /** `leadingNames` for a script and its neighbours. */
  leadingNamesNear = (name: string, code: Code, host: Host): Set<string> => this.nearby(host)(code, name);
}

/** `return () => list.splice(…)` outlives the function that declares `list`. */
const isInCallback = (routine: TextFunction | undefined, at: number, { text }: Code): boolean =>
  /(?:=>|function\b[^{]*)\s*(?:\{[^}]*|[^;{}]*)$/.test(
    text.slice(Math.max((routine?.start ?? 0) + 1, at - 400), at),
  );

/** `const stack = []` inside the function that pops it. */
function isLocalTo(routine: TextFunction | undefined, name: string, { text }: Code): boolean {
  const body = routine ? text.slice(routine.start, routine.end) : "";
  return positionsOf(name, body).some((at) => {
    const value = /^\s*(?::[^=;\n]+)?=([^;\n]*)/.exec(
      body.slice(at + name.length, at + name.length + 200),
    )?.[1];
    return (
      value !== undefined &&
      /\b(?:const|let|var)\s+$/.test(body.slice(Math.max(0, at - 8), at)) &&
      !tailNames(value).includes(name)
    );
  });
}

const removingHelper = /(?:emove|plice|pull)\w*\(\s*((?:[\w$.#[\]!?]|\([^()]*\))+)(?: as [^,()]+)?\s*,/g;

export const shrinking = new TextChange(/\.(?:splice|shift|pop)\b/g, removingHelper);
/** Of those, the ones that take out a chosen element, as unsubscribing does. */
export const splicing = new TextChange(
  /\.(?:splice\b|pop(?<=\] = [^;]*;?\s*[\w$.#]+\.pop))/g,
  removingHelper,
);
export const appending = new TextChange(/\.push\b/g);
export const prepending = new TextChange(/\.(?:unshift\b|splice\([^,()]*,\s*0\s*,)/g);
export const deleting = new TextChange(/\.delete\(/g);
