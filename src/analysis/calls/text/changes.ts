// Which collections a script changes, by name, and which of its functions lead there, as far as its text shows.
import type { Host, Script } from "../../host.js";
import { memo, memoByName } from "../../memo.js";
import { neighboursOf, originsOf } from "./neighbours.js";
import { functionsAround, functionsNamed, type TextFunction } from "./outline.js";
import { chainBefore, isOnCommentLine, namesBehind, positionsOf, tailNames } from "./scan.js";
import { occurrencesBefore } from "./words.js";

const MOST_LEADING_NAMES = 60;
const MOST_SITES = 20;
const UNNAMED = "(unnamed)";

export interface TextCall {
  name: string;
  /** `lists` in `lists.remove(…)`; the name itself in a plain call. */
  subject: string;
}

/** The calls in a piece of code that have `name` or `….name` as a whole argument. */
export function callsGiven(
  name: string,
  code: string,
  positions: readonly number[] = positionsOf(name, code),
): TextCall[] {
  return positions.flatMap((at) => {
    if (!/^!?\s*[,)]/.test(code.slice(at + name.length, at + name.length + 4))) return [];
    const before = /\((?:[^();]*,)?\s*[\w$.#]*$/.exec(code.slice(Math.max(0, at - 80), at));
    const callee = before && chainBefore(code, at - before[0].length).trim();
    const [subject = "", ...rest] = callee?.split(".") ?? [];
    return /^[\w$]+$/.test(subject) ? { subject, name: rest.at(-1) ?? subject } : [];
  });
}

const callSites = memoByName((script: Script, name: string): number[] =>
  occurrencesBefore(script, name, /\(|\.call\(/y)
    .slice(0, MOST_SITES)
    .filter((at) => !isOnCommentLine(script.text, at)),
);

/** The functions of a script around the calls of a name. */
const callersOf = memoByName((script: Script, name: string): string[] =>
  callSites(script, name).flatMap((at) => functionsAround(script.text, at).map((routine) => routine.name)),
);

/** The functions of a script that return something of that name. */
function gettersOf(script: Script, name: string): string[] {
  const { text } = script;
  return occurrencesBefore(script, name, /!?(?:\s*[;}\n|?[]|\.get\()/y)
    .filter((at) => /(?:\breturn|\)\s*=>)\s*\(?[\w$.#]*$/.test(text.slice(Math.max(0, at - 40), at)))
    .slice(0, MOST_SITES)
    .flatMap((at) => functionsAround(text, at)[0]?.name ?? []);
}

function withCallers(names: Set<string>, scripts: readonly Script[]): Set<string> {
  const changers = [...names];
  // Further up, only a script that has to do with the collection counts: `update` is called everywhere.
  const callers = scripts.filter((script) =>
    changers.some((changer) => callSites(script, changer).length > 0),
  );
  for (const callee of names) {
    if (names.size > MOST_LEADING_NAMES) break;
    for (const script of callers) for (const caller of callersOf(script, callee)) names.add(caller);
  }
  return names;
}

/** Whether a call of `lead` may get to one of these places without leaving the script. */
export function isLeadingTo(sites: readonly number[], script: Script): (lead: string) => boolean {
  const around = sites.slice(0, MOST_SITES).flatMap((at) => functionsAround(script.text, at));
  return isAmong(withCallers(new Set(around.map(({ name }) => name)), [script]), script);
}

/** A list that was cut short may have missed any function. */
const isAmong =
  (names: Set<string>, script: Script) =>
  (lead: string): boolean =>
    names.has(lead) || (names.size > MOST_LEADING_NAMES && functionsNamed(script, lead).length > 0);

/** One kind of change to a collection, as text shows it. */
export class TextChange {
  constructor(
    /** Matches the method call from its dot on. */
    private readonly method: RegExp,
    /** Matches the end of a function's name that says that it makes the change, and its first argument. */
    private readonly helper?: RegExp,
  ) {}

  /** Where a script makes the change, by each name that the collection may go by. */
  readonly sitesIn = memo(({ text }: Script): Map<string, number[]> => {
    const sites = new Map<string, number[]>();
    const add = (code: string, at: number): void => {
      if (isOnCommentLine(text, at)) return;
      for (const name of namesBehind(code, text, at)) {
        const known = sites.get(name);
        if (!known) sites.set(name, [at]);
        else if (known.length < MOST_SITES) known.push(at);
      }
    };
    for (const { index } of text.matchAll(this.method))
      add(
        /^\.\w+\.(?:call|apply)\(([^,]*)/.exec(text.slice(index, index + 100))?.[1] ??
          chainBefore(text, index),
        index,
      );
    for (const { 1: first = "", index } of this.helper ? text.matchAll(this.helper) : []) add(first, index);
    return sites;
  });

  /** Whether some function of a script makes the change to one of its parameters. */
  readonly hasHelper = memo((script: Script): boolean =>
    [...this.sitesIn(script)].some(([name, sites]) =>
      sites.some((at) =>
        functionsAround(script.text, at).some(({ parameters }) => parameters.includes(name)),
      ),
    ),
  );

  /** The names under which a script hands out what it changes: `entries` for `get entries() { return this.list }`. */
  private readonly gettersIn = memo(
    (script: Script): Map<string, string> =>
      new Map(
        [...this.sitesIn(script).keys()].flatMap((name) =>
          gettersOf(script, name).map((getter) => [getter, name] as const),
        ),
      ),
  );

  /** The reverse: `topics` for `this.listOf(topic).splice(…)`, where `listOf` returns `this.topics[topic]`. */
  private readonly sourcesIn = memo((script: Script): Map<string, string> => {
    const sources = new Map<string, string>();
    for (const name of this.sitesIn(script).keys()) {
      for (const { start, end } of name.length > 2 ? functionsNamed(script, name) : []) {
        const value = /\breturn\b([^;\n]*)/.exec(script.text.slice(start, end))?.[1] ?? "";
        for (const source of tailNames(value)) sources.set(source, name);
      }
    }
    return sources;
  });

  /** The name under which a script changes what others know as `name`, if it does. */
  changedAs(name: string, script: Script): string | undefined {
    const sites = this.sitesIn(script);
    return sites.has(name)
      ? name
      : sites.size > 0
        ? (this.gettersIn(script).get(name) ?? this.sourcesIn(script).get(name))
        : undefined;
  }

  private readonly changesParameter = new WeakMap<TextFunction, boolean>();

  /** Whether a call of an imported function may change one of its arguments, following it from file to file. */
  changesArgument(start: TextCall, from: Script, host: Host): boolean {
    const seen = new Map<TextFunction, Script>();
    const enter = ({ name, subject }: TextCall, script: Script): void => {
      const { scripts, names } = originsOf(subject, script, host);
      for (const source of scripts)
        for (const wanted of subject === name ? names : [name])
          for (const routine of functionsNamed(source, wanted)) seen.set(routine, source);
    };
    enter(start, from);
    const first = [...seen.keys()];
    for (const [routine, script] of seen) {
      const known = this.changesParameter.get(routine);
      if (known === false) continue;
      const body = script.text.slice(routine.start, routine.end);
      const calls = routine.parameters.flatMap((name) => callsGiven(name, body));
      const isChanged = (name: string): boolean =>
        !!this.sitesIn(script)
          .get(name)
          ?.some((at) => routine.start <= at && at <= routine.end);
      const isLocal = ({ name }: TextCall): boolean => functionsNamed(script, name).length > 0;
      if (
        known ||
        routine.parameters.some(isChanged) ||
        (this.sitesIn(script).size > 0 && calls.some(isLocal) && this.hasHelper(script))
      ) {
        for (const entry of first) this.changesParameter.set(entry, true);
        return true;
      }
      for (const call of calls) enter(call, script);
    }
    for (const routine of seen.keys()) this.changesParameter.set(routine, false);
    return false;
  }

  /** The functions in `scripts` that make the change to a collection of that name, and those that call them. */
  leadingNames(name: string, scripts: readonly Script[]): Set<string> {
    const names = new Set<string>();
    for (const script of scripts) {
      const own = this.changedAs(name, script);
      for (const at of own === undefined ? [] : (this.sitesIn(script).get(own) ?? [])) {
        const around = functionsAround(script.text, at);
        if (isLocalTo(around[0], own as string, script) && !isInCallback(around[0], at, script)) continue;
        for (const routine of around) names.add(routine.name);
        if (around.length === 0) names.add(UNNAMED);
      }
    }
    return names.size > 0 ? withCallers(names, scripts) : names;
  }

  private readonly nearby = memo((host: Host) =>
    memoByName((script: Script, name: string) =>
      this.leadingNames(name, [script, ...neighboursOf(script, host)]),
    ),
  );

  /** Whether a call of `lead` may get to the change without leaving the script. */
  isReachedBy(lead: string, name: string, script: Script): boolean {
    return isAmong(this.own(script, name), script)(lead);
  }

  private readonly own = memoByName((script: Script, name: string) => this.leadingNames(name, [script]));

  /** Whether a function in the script changes a collection of that name that is not its own local. */
  isOffered(name: string, script: Script): boolean {
    return this.own(script, name).size > 0;
  }

  /** `leadingNames` for a script and its neighbours. */
  leadingNamesNear = (name: string, script: Script, host: Host): Set<string> =>
    this.nearby(host)(script, name);
}

/** `return () => list.splice(…)` outlives the function that declares `list`. */
const isInCallback = (routine: TextFunction | undefined, at: number, { text }: Script): boolean =>
  /(?:=>|function\b[^{]*)\s*(?:\{[^}]*|[^;{}]*)$/.test(
    text.slice(Math.max((routine?.start ?? 0) + 1, at - 400), at),
  );

/** `const stack = []` inside the function that pops it. */
function isLocalTo(routine: TextFunction | undefined, name: string, { text }: Script): boolean {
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

const removingHelper = /(?:emove|plice|pull)\w*\(\s*([\w$.#[\]]+)\s*,/g;

export const shrinking = new TextChange(/\.(?:splice|shift|pop)\b/g, removingHelper);
/** Of those, the ones that take out a chosen element, as unsubscribing does. */
export const splicing = new TextChange(
  /\.(?:splice\b|pop(?<=\] = [^;]*;?\s*[\w$.#]+\.pop))/g,
  removingHelper,
);
export const appending = new TextChange(/\.push\b/g);
export const prepending = new TextChange(/\.(?:unshift\b|splice\([^,()]*,\s*0\s*,)/g);
export const deleting = new TextChange(/\.delete\(/g);
