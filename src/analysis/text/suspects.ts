// Picks, from text alone, the loops that are worth a closer look, by the names of what they walk.
import type { Host } from "../host.js";
import { memo, memoByName } from "../memo.js";
import { callsGiven, type TextChange } from "./changes.js";
import { type Code, placeInScript } from "./code.js";
import { loopsIn, type TextLoop } from "./loops.js";
import { functionsNamed } from "./outline.js";
import { isFollowedBy, isLead, positionsOf } from "./scan.js";
import { occurrences } from "./words.js";

export interface Picked {
  /** What the suspect loops walk. */
  names: ReadonlySet<string>;
  /** Where the script has a loop over something of such a name, in rising order. */
  places: readonly number[];
}

export type Suspects = (code: Code, host: Host) => Picked;

const NOTHING: Picked = { names: new Set(), places: [] };

export function suspects(isSuspect: (loop: TextLoop, code: Code, host: Host) => boolean): Suspects {
  function pick(code: Code, host: Host): Picked {
    const loops = loopsIn(code);
    const picked = loops.filter((loop) => isSuspect(loop, code, host));
    if (picked.length === 0) return NOTHING;
    const names = new Set(picked.flatMap((loop) => [...loop.names]));
    const alike = loops.filter((loop) => [...loop.names].some((name) => names.has(name)));
    return { names, places: alike.map(({ at }) => placeInScript(code, at)) };
  }
  const answers = memo((host: Host) => memo((code: Code) => pick(code, host)));
  return (code, host) => (loopsIn(code).length === 0 ? NOTHING : answers(host)(code));
}

const callsInScript = memoByName((code: Code, name: string) =>
  callsGiven(name, code.text, occurrences(code, name)).filter((call) => isLead(call.name)),
);

/** Whether the collection is given to a function that changes it: in the loop, or anywhere if a turn may get there. */
export function isHandedOver(
  change: TextChange,
  name: string,
  loop: TextLoop,
  code: Code,
  host: Host,
): boolean {
  const isField =
    loop.head.includes(`.${name}`) && /\bthis\s*\./.test(loop.head) && loop.body.includes("this.");
  const calls =
    isField || callsElement(loop)
      ? callsInScript(code, name)
      : callsGiven(name, loop.body).filter((call) => isLead(call.name));
  return calls.some((call) =>
    functionsNamed(code, call.name).length > 0
      ? change.hasHelper(code)
      : change.changesArgument(call, code, host),
  );
}

export const afterName = (name: string, snippet: string, pattern: RegExp): boolean =>
  positionsOf(name, snippet).some((at) => isFollowedBy(snippet, at + name.length, pattern));

export const hasDelete = memo(({ text }: Code): boolean => text.includes(".delete("));

export const elementOf = memo(
  ({ head, body }: TextLoop): string =>
    /^\(\s*(?:const|let|var)\s+([\w$]+)\s+of\b/.exec(head)?.[1] ??
    /^\(\s*(?:async\s*)?(?:function\s*)?\(?\s*([\w$]+)/.exec(body)?.[1] ??
    /^\s*\{\s*(?:const|let|var)\s+([\w$]+)\s*=\s*[\w$.#]+\[\s*[\w$]+\s*\]/.exec(body)?.[1] ??
    "",
);

/** `for (const effect of effects) effect()` or `effect.run()`. */
export const runsElement = (loop: TextLoop): boolean =>
  afterName(
    elementOf(loop),
    loop.body,
    /(?:\.(?:call|apply|run|update|notify|execute|fn|callback|handler|listener))?\(/y,
  );

/** The same, or `effects[i]()`. */
export const callsElement = memo((loop: TextLoop): boolean => loop.leads.includes("") || runsElement(loop));
