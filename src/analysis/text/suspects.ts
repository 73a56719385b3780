// Picks, from text alone, the loops that are worth a closer look, by the names of what they walk. The screens and
// the rules both ask here, so a screen cannot lose what a rule would find.
import type { Host } from "../host.js";
import { memo, memoByName } from "../memo.js";
import {
  appending,
  callsGiven,
  deleting,
  isLeadingTo,
  prepending,
  shrinking,
  splicing,
  type TextChange,
} from "./changes.js";
import { type Code, placeInScript } from "./code.js";
import { loopsIn, type TextLoop } from "./loops.js";
import { basesOf, importCount, isImported } from "./neighbours.js";
import { functionsNamed } from "./outline.js";
import { isFollowedBy, isLead, matchesOf, positionsOf } from "./scan.js";
import { occurrences, occurrencesBefore } from "./words.js";

export interface Picked {
  /** What the suspect loops walk. */
  names: ReadonlySet<string>;
  /** Where the script has a loop over something of such a name, in rising order. */
  places: readonly number[];
}

export type Suspects = (code: Code, host: Host) => Picked;

const NOTHING: Picked = { names: new Set(), places: [] };

function suspects(isSuspect: (loop: TextLoop, code: Code, host: Host) => boolean): Suspects {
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
function isHandedOver(change: TextChange, name: string, loop: TextLoop, code: Code, host: Host): boolean {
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

/** A call whose result is dropped, handed back or only tested: what else is called in a loop is called for its value. */
const command =
  /(?:^|[;{})\n]|=>|else|await|void|return|&&|\|\||\s[?:]|if\s*\(\s*!?)\s*(?:[\w$#]+(?:\[\s*[\w$]+\s*\])*[?!]?\.)*([\w$#]+)(?:\?\.)?\(/g;
const query = /^(?:get|is|has|to|create|compare|set|copy|add(?!(?:Child)?$))(?![a-z])/;
const output = /^(?:write|render|draw|call|apply|log|warn|error|debug|info|emit)(?![a-z])/;

const FEW_IMPORTS = 4;
const endingVerb =
  /remove|delete|destroy|dispose|detach|dismiss|discard|drop|close|kill|die|stop|cancel|release|leave|evict|expire|despawn|teardown|^(?:_?un(?!der|i[qot])|off|end|update$|tick$|step$|addChild$)/i;

/** Whether a command in the loop may lead into an imported script that shrinks the collection. */
function isShrunkNextDoor(name: string, loop: TextLoop, code: Code, host: Host): boolean {
  // Reading many imports is only worth it for a call that sounds as if it ends something.
  const isTelling = (lead: string): boolean =>
    (endingVerb.test(lead) || importCount(code) <= FEW_IMPORTS) && !query.test(lead) && !output.test(lead);
  return (
    loop.leads.some(isTelling) &&
    (loop.isProperty(name) || isImported(name, code)) &&
    commandsOf(loop).some((lead) => isTelling(lead) && shrinking.leadingNamesNear(name, code, host).has(lead))
  );
}

const commandsOf = memo(({ leads, body }: TextLoop): string[] => {
  const found = body.includes("(", 1) ? matchesOf(command, body).map(([, lead]) => lead) : leads;
  return leads.filter((lead) => found.includes(lead));
});

const extendsArrays = memo(
  ({ text }: Code): boolean => text.includes("Array.prototype.") && /this[!?]?\.splice\(/.test(text),
);

function isShrunkInScript(alias: string, loop: TextLoop, code: Code): boolean {
  const name = shrinking.changedAs(alias, code);
  if (name === undefined)
    return extendsArrays(code) && loop.leads.some((lead) => functionsNamed(code, lead).length > 0);
  if (loop.leads.some((lead) => shrinking.isReachedBy(lead, name, code))) return true;
  // A stored callback, or a method in another file, may come back to a function that takes an element out.
  const mayCallBack =
    commandsOf(loop).some((lead) => !query.test(lead)) ||
    runsElement(loop) ||
    loop.leads.some((lead) => /^(?:call|apply|emit|)$/.test(lead));
  return mayCallBack && splicing.isOffered(name, code);
}

/** Stored callbacks whose way out is a method of a base class. */
const isLeftThroughBase = (name: string, loop: TextLoop, code: Code, host: Host): boolean =>
  callsElement(loop) &&
  loop.isProperty(name) &&
  basesOf(code, host).some((base) => splicing.isOffered(name, base));

/** Loops that call out, over something that is shrunk nearby. */
export const shrunkWalks = suspects(
  (loop, code, host) =>
    loop.leads.length > 0 &&
    [...loop.names].some(
      (name) =>
        isShrunkInScript(name, loop, code) ||
        isHandedOver(shrinking, name, loop, code, host) ||
        isShrunkNextDoor(name, loop, code, host) ||
        isLeftThroughBase(name, loop, code, host),
    ),
);

const afterName = (name: string, snippet: string, pattern: RegExp): boolean =>
  positionsOf(name, snippet).some((at) => isFollowedBy(snippet, at + name.length, pattern));

const ENTRY = String.raw`(?:\[[^\]]*\]|\.get\([^()]*\))?[!?]?\s*`;
const prepend = new RegExp(String.raw`${ENTRY}\.(?:unshift\b|splice\((?:[^,;]*,){2})`, "y");
const push = new RegExp(String.raw`${ENTRY}\.push\((?!\.\.\.)`, "y");
const addition = new RegExp(String.raw`${ENTRY}\.(?:add|set)\(`, "y");
const deletion = new RegExp(String.raw`${ENTRY}\.delete\(`, "y");

const leadsToPush = memoByName((code: Code, name: string) =>
  isLeadingTo(occurrencesBefore(code, name, push), code),
);
const leadsToAddition = memoByName((code: Code, name: string) =>
  isLeadingTo(occurrencesBefore(code, name, addition), code),
);
const isAddedIn = memoByName(
  (code: Code, name: string) => occurrencesBefore(code, name, addition).length > 0,
);
const hasDelete = memo(({ text }: Code): boolean => text.includes(".delete("));

const elementOf = memo(
  ({ head, body }: TextLoop): string =>
    /^\(\s*(?:const|let|var)\s+([\w$]+)\s+of\b/.exec(head)?.[1] ??
    /^\(\s*(?:async\s*)?(?:function\s*)?\(?\s*([\w$]+)/.exec(body)?.[1] ??
    /^\s*\{\s*(?:const|let|var)\s+([\w$]+)\s*=\s*[\w$.#]+\[\s*[\w$]+\s*\]/.exec(body)?.[1] ??
    "",
);

/** `for (const effect of effects) effect()` or `effect.run()`. */
const runsElement = (loop: TextLoop): boolean =>
  afterName(
    elementOf(loop),
    loop.body,
    /(?:\.(?:call|apply|run|update|notify|execute|fn|callback|handler|listener))?\(/y,
  );

/** The same, or `effects[i]()`. */
const callsElement = memo((loop: TextLoop): boolean => loop.leads.includes("") || runsElement(loop));

const fuse = /if\s*\([^()]*>=?\s*[\dA-Z_]+\s*\)/g;

/** Whether no branch or inner loop stands before the first mention of `word` in the body. */
const isOnEveryTurn = (word: string, { body }: TextLoop): boolean =>
  !/\b(?:for|while|switch|continue)\b|\bif\b[^}]*$/.test(body.slice(0, body.indexOf(word)).replace(fuse, ""));

const reachesAppended = ({ head }: TextLoop): boolean => /\sof\s|<=?[^;]*\.length|\]\s*[;)]/.test(head);

const isReached = (change: TextChange, name: string, { leads }: TextLoop, code: Code): boolean =>
  change.sitesIn(code).has(name) && leads.some((lead) => change.isReachedBy(lead, name, code));

/** Loops whose own body may add to the array that they walk. */
export const grownWalks = suspects((loop) => {
  const { body } = loop;
  if (!/\.(?:push|unshift|splice)\b/.test(body)) return false;
  const isPushedOnto = (name: string): boolean =>
    afterName(name, body, push) &&
    reachesAppended(loop) &&
    (isOnEveryTurn(".push(", loop) ||
      body.replaceAll("( ", "(").includes(`.push(${elementOf(loop) || name}`));
  return [...loop.names].some((name) => afterName(name, body, prepend) || isPushedOnto(name));
});

/** Loops that call a function that may do so. */
export const walksGrownByCalls = suspects((loop, code, host) => {
  const { body, leads } = loop;
  if (leads.length === 0) return false;
  const always = reachesAppended(loop) ? leads.filter((lead) => isOnEveryTurn(`${lead}(`, loop)) : [];
  const isPushedOnto = (name: string): boolean =>
    always.some(leadsToPush(code, name)) ||
    (callsGiven(name, body).some((call) => always.includes(call.name)) &&
      isHandedOver(appending, name, loop, code, host));
  return [...loop.names].some(
    (name) => (always.length > 0 && isPushedOnto(name)) || isReached(prepending, name, loop, code),
  );
});

/** Loops over what may be a Map or a Set, whose entries may leave it and come back. */
export const refilledWalks = suspects((loop, code) => {
  const { body, leads } = loop;
  if (!hasDelete(code) || leads.length === 0) return false;
  return [...loop.names].some((name) => {
    if (!isAddedIn(code, name)) return false;
    const isDeleted = afterName(name, body, deletion) || isReached(deleting, name, loop, code);
    return (
      runsElement(loop) ||
      (isDeleted && (afterName(name, body, addition) || leads.some(leadsToAddition(code, name))))
    );
  });
});

const liveName =
  /^(?:children|childNodes|attributes|classList|style|options|selectedOptions|rows|cells|tBodies|cssRules|rules|forms|images|links|codes|elements)$/;
const liveSources = [
  "ElementsBy",
  "childNodes",
  "HTMLCollection",
  "HTMLOptionsCollection",
  "NamedNodeMap",
  "DOMTokenList",
  "CSSRuleList",
];
const domOperation =
  /\.(?:remove\(\s*[\w$.]*\s*\)|remove(?:Child|Attribute|NamedItem|Property|Rule)|replace(?:Child|With)|append(?:Child|To)?\(|prepend\(|insert(?:Before|Adjacent)|before\(|after\(|adoptNode|delete(?:Row|Cell|Rule)|classList[!?]?\.|outerHTML|selected\s*=|options\[\w+\]\s*=)/;
const domStore =
  /(?:className|name|outerHTML|selected|\])\s*=\s*(?:["'`]|null|false|[\w$.[\]]+\.replace)|outerHTML|classList[!?]?\.replace/;
const keyedSource = /earchParams|Headers\b|ormData|\.headers\b|\.getAll\(/;

/** Loops over what may be a live list, in a script that may take something out of one. */
export const liveWalks = suspects((loop, code) => {
  const { body, leads } = loop;
  if (body.includes(".key(") && code.text.includes("removeItem")) return true;
  if (leads.length === 0 && !domStore.test(body)) return false;
  const isKeyChanged = (name: string): boolean =>
    deleting.sitesIn(code).has(name) || body.includes(`${name}.append(`);
  if (leads.length > 0 && hasKeyedList(code) && [...loop.names].some(isKeyChanged)) return true;
  if (hasLiveSource(code)) return true;
  if (![...loop.names].some((name) => liveName.test(name)))
    return domOperation.test(body) && isGivenLiveList(code);
  return domOperation.test(body) || (leads.length > 0 && isAboutDom(code));
});

// A JSDoc type may be all that shows what a list is.
const hasLiveSource = memo(({ script }: Code): boolean =>
  liveSources.some((word) => script.text.includes(word)),
);
const hasKeyedList = memo(
  (code: Code): boolean =>
    (hasDelete(code) || code.text.includes(".append(")) && keyedSource.test(code.script.text),
);
const isGivenLiveList = memo(({ text }: Code): boolean =>
  /\.(?:children|attributes|options|rows|cssRules|classList)\s*[,);]/.test(text),
);
const isAboutDom = memo(({ text }: Code): boolean =>
  /\bdocument\.|: (?:HTML\w*)?Element\b|\.(?:parentNode|removeChild|appendChild|removeAttribute|remove\(\))/.test(
    text,
  ),
);
