// Picks, from text alone, the loops that are worth a closer look, by the names of what they walk. The screens and
// the rules both ask here, so a screen cannot lose what a rule would find.
import type { Host, Script } from "../../host.js";
import { memo } from "../../memo.js";
import { appending, deleting, leadsIn, prepending, shrinking } from "./changes.js";
import { loopsIn, type TextLoop } from "./loops.js";
import { functionsByName } from "./outline.js";
import { calledNames, chainBefore, tailNames } from "./scan.js";

const namesOf = (loops: TextLoop[]): Set<string> => new Set(loops.flatMap(({ names }) => [...names]));

function suspects(isSuspect: (loop: TextLoop, script: Script, host: Host) => boolean) {
  const answers = memo((host: Host) =>
    memo((script: Script) => namesOf(loopsIn(script).filter((loop) => isSuspect(loop, script, host)))),
  );
  return (script: Script, host: Host): Set<string> => answers(host)(script);
}

/** Loops that call out, over something that is shrunk nearby. */
export const shrunkWalks = suspects(
  (loop, script, host) => leadsIn(loop).length > 0 && shrinking.isNear(loop, script, host),
);

const insertion = /\.(?:push|unshift|splice)\b|\.delete\(/g;

function insertsInto(code: string, names: Set<string>): boolean {
  return [...code.matchAll(insertion)].some(({ index }) =>
    tailNames(chainBefore(code, index)).some((name) => names.has(name)),
  );
}

const leadingFunctions = memo((_: Script) => new Map<string, Set<string>>());

/** The functions of a script that push onto a collection of that name, themselves or through others. */
function pushers(name: string, script: Script): Set<string> {
  const known = leadingFunctions(script);
  let found = known.get(name);
  if (found) return found;
  known.set(name, (found = new Set()));
  if (!script.text.includes(`${name}.push(`)) return found;
  for (const [routine, namesakes] of functionsByName(script))
    if (namesakes.some(({ body }) => body.includes(`${name}.push(`))) found.add(routine);
  for (const pusher of found) for (const caller of callersIn(script).get(pusher) ?? []) found.add(caller);
  return found;
}

const callersIn = memo((script: Script): Map<string, Set<string>> => {
  const callers = new Map<string, Set<string>>();
  for (const [name, namesakes] of functionsByName(script)) {
    for (const callee of namesakes.flatMap(({ body }) => [...calledNames(body)]))
      callers.set(callee, (callers.get(callee) ?? new Set<string>()).add(name));
  }
  return callers;
});

/** Loops that may add to what they walk. */
export const grownWalks = suspects((loop, script, host) => {
  if (insertsInto(loop.body, loop.names)) return true;
  const leads = leadsIn(loop);
  if (leads.length === 0) return false;
  if ([...loop.names].some((name) => leads.some((lead) => pushers(name, script).has(lead)))) return true;
  return (
    appending.isHandedOver(loop, script, host) ||
    prepending.isNear(loop, script, host) ||
    deleting.isNear(loop, script, host)
  );
});

const liveName =
  /^(?:children|childNodes|attributes|classList|style|options|selectedOptions|rows|cells|tBodies|cssRules|rules|forms|images|links|scripts|elements)$/;
const liveSource =
  /\bgetElementsBy|\b(?:HTMLCollection|HTMLOptionsCollection|NamedNodeMap|DOMTokenList|CSSRuleList)|\bchildNodes\b/;
const domOperation =
  /\.(?:remove\(\s*[\w$]*\s*\)|remove(?:Child|Attribute|NamedItem|Property)|replace(?:Child|With)|append(?:Child)?\(|prepend\(|insert(?:Before|Adjacent)|before\(|after\(|adoptNode|delete(?:Row|Cell|Rule)|removeRule|classList\.|outerHTML|selected\s*=)|\]\s*=\s*null/;
const keyedSource = /[sS]earchParams|\bHeaders\b|[fF]ormData|\.headers\b|\.getAll\(/;
const domWord = /\bdocument\b|\b(?:HTML\w*)?Element\b|\bparentNode\b/;

/** Loops over what may be a live list, in a script that may take something out of one. */
export const liveWalks = memo((script: Script): Set<string> => {
  const { text } = script;
  const hasKeyed = text.includes(".delete(") && keyedSource.test(text);
  const hasStorage = text.includes(".key(") && /removeItem|\bdelete\b/.test(text);
  const hasSource = liveSource.test(text);
  const hasOperation = domOperation.test(text);
  if (
    !hasKeyed &&
    !hasStorage &&
    !hasSource &&
    !hasOperation &&
    !(text.includes(".children") && domWord.test(text))
  )
    return new Set();
  const isSuspect = (loop: TextLoop): boolean => {
    const { body } = loop;
    if (hasStorage && body.includes(".key(")) return true;
    const callsOut = leadsIn(loop).length > 0;
    if (hasKeyed && callsOut && [...loop.names].some((name) => deleting.namesIn(script).has(name)))
      return true;
    if (!callsOut && !body.includes("=")) return false;
    return (
      hasSource ||
      [...loop.names].some((name) => liveName.test(name)) ||
      (domOperation.test(body) && /\.(?:children|attributes|options|rows|cssRules|classList)\b/.test(text))
    );
  };
  return namesOf(loopsIn(script).filter(isSuspect));
});
