// Picks, from text alone, the loops that are worth a closer look, by the names of what they walk. The screens and
// the rules both ask here, so a screen cannot lose what a rule would find.
import type { Host, Script } from "../../host.js";
import { memo, memoByName } from "../../memo.js";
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
import { loopsIn, type TextLoop } from "./loops.js";
import { basesOf, importCount, isImported } from "./neighbours.js";
import { functionsNamed } from "./outline.js";
import { isLead, positionsOf } from "./scan.js";
import { isFollowedBy, occurrences, occurrencesBefore } from "./words.js";

const namesOf = (loops: TextLoop[]): Set<string> => new Set(loops.flatMap(({ names }) => [...names]));

function suspects(isSuspect: (loop: TextLoop, script: Script, host: Host) => boolean) {
  const answers = memo((host: Host) =>
    memo((script: Script) => namesOf(loopsIn(script).filter((loop) => isSuspect(loop, script, host)))),
  );
  return (script: Script, host: Host): Set<string> => answers(host)(script);
}

const callsInScript = memoByName((script: Script, name: string) =>
  callsGiven(name, script.text, occurrences(script, name)).filter((call) => isLead(call.name)),
);

/** Whether the collection is given to a function that changes it: in the loop, or if it is a field, anywhere. */
function isHandedOver(change: TextChange, name: string, loop: TextLoop, script: Script, host: Host): boolean {
  const isField = loop.head.includes(`this.${name}`) && loop.body.includes("this.");
  const calls = isField
    ? callsInScript(script, name)
    : callsGiven(name, loop.body).filter((call) => isLead(call.name));
  return calls.some((call) =>
    functionsNamed(script, call.name).length > 0
      ? change.hasHelper(script)
      : change.changesArgument(call, script, host),
  );
}

/** A call whose result is dropped or only tested: what else is called in a loop is called for its value. */
const command =
  /(?:^|[;{})\n]|=>|else|await|&&|if\s*\(\s*!?)\s*(?:[\w$#]+(?:\[\s*[\w$]+\s*\])*[?!]?\.)*([\w$#]+)(?:\?\.)?\(/g;
const query =
  /^(?:get|is|has|to|create|compare|add|set|write|render|draw|call|apply|copy|log|warn|error|debug|info|emit)(?![a-z])/;

const FEW_IMPORTS = 4;
const endingVerb =
  /remove|delete|destroy|dispose|detach|dismiss|discard|drop|close|kill|die|stop|cancel|release|leave|evict|expire|despawn|teardown|^(?:_?un(?!der|i[qot])|off|end|update$|tick$|step$|addChild$)/i;

/** Whether a command in the loop may lead into an imported script that shrinks the collection. */
function isShrunkNextDoor(name: string, loop: TextLoop, script: Script, host: Host): boolean {
  // Reading many imports is only worth it for a call that sounds as if it ends something.
  const commands = commandsOf(loop).filter(
    (lead) => endingVerb.test(lead) || importCount(script) <= FEW_IMPORTS,
  );
  return (
    commands.length > 0 &&
    (loop.isProperty(name) || isImported(name, script)) &&
    commands.some((lead) => shrinking.leadingNamesNear(name, script, host).has(lead))
  );
}

const commandsOf = memo((loop: TextLoop): string[] => {
  const names = loop.leads.filter((lead) => !query.test(lead) || /^add(?:Child)?$/.test(lead));
  const found =
    names.length > 0 && loop.body.includes("(", 1)
      ? [...loop.body.matchAll(command)].map(([, lead]) => lead)
      : names;
  return names.filter((lead) => found.includes(lead));
});

const extendsArrays = memo(
  ({ text }: Script): boolean => text.includes("this.splice(") && text.includes("Array.prototype."),
);

function isShrunkInScript(alias: string, loop: TextLoop, script: Script): boolean {
  const name = shrinking.changedAs(alias, script);
  if (name === undefined)
    return extendsArrays(script) && loop.leads.some((lead) => functionsNamed(script, lead).length > 0);
  if (loop.leads.some((lead) => shrinking.isReachedBy(lead, name, script))) return true;
  // A stored callback, or a method in another file, may come back to a function that takes an element out.
  const mayCallBack =
    commandsOf(loop).length > 0 ||
    runsElement(loop) ||
    loop.leads.some((lead) => /^(?:call|apply|emit|)$/.test(lead));
  return mayCallBack && splicing.isOffered(name, script);
}

/** Stored callbacks whose way out is a method of a base class. */
const isLeftThroughBase = (name: string, loop: TextLoop, script: Script, host: Host): boolean =>
  (runsElement(loop) || loop.leads.includes("")) &&
  loop.isProperty(name) &&
  basesOf(script, host).some((base) => splicing.isOffered(name, base));

/** Loops that call out, over something that is shrunk nearby. */
export const shrunkWalks = suspects(
  (loop, script, host) =>
    loop.leads.length > 0 &&
    [...loop.names].some(
      (name) =>
        isShrunkInScript(name, loop, script) ||
        isHandedOver(shrinking, name, loop, script, host) ||
        isShrunkNextDoor(name, loop, script, host) ||
        isLeftThroughBase(name, loop, script, host),
    ),
);

const afterName = (name: string, code: string, pattern: RegExp): boolean =>
  positionsOf(name, code).some((at) => isFollowedBy(code, at + name.length, pattern));

const ENTRY = String.raw`(?:\[[^\]]*\]|\.get\([^()]*\))?[!?]?\s*`;
const prepend = new RegExp(String.raw`${ENTRY}\.(?:unshift\b|splice\((?:[^,;]*,){2})`, "y");
const push = new RegExp(String.raw`${ENTRY}\.push\((?!\.\.\.)`, "y");
const addition = new RegExp(String.raw`${ENTRY}\.(?:add|set)\(`, "y");
const deletion = new RegExp(String.raw`${ENTRY}\.delete\(`, "y");

const leadsToPush = memoByName((script: Script, name: string) =>
  isLeadingTo(occurrencesBefore(script, name, push), script),
);
const leadsToAddition = memoByName((script: Script, name: string) =>
  isLeadingTo(occurrencesBefore(script, name, addition), script),
);
const isAddedIn = memoByName(
  (script: Script, name: string) => occurrencesBefore(script, name, addition).length > 0,
);
const hasDelete = memo(({ text }: Script): boolean => text.includes(".delete("));

const elementOf = ({ head, body }: TextLoop): string =>
  /^\(\s*(?:const|let|var)\s+([\w$]+)\s+of\b/.exec(head)?.[1] ??
  /^\(\s*(?:async\s*)?(?:function\s*)?\(?\s*([\w$]+)/.exec(body)?.[1] ??
  "";

/** `for (const effect of effects) effect()` or `effect.run()`. */
const runsElement = (loop: TextLoop): boolean =>
  afterName(
    elementOf(loop),
    loop.body,
    /(?:\.(?:call|apply|run|update|notify|execute|fn|callback|handler|listener))?\(/y,
  );

const fuse = /if\s*\([^()]*>=?\s*[\dA-Z_]+\s*\)/g;

/** Whether no branch or inner loop stands before the first mention of `word` in the body. */
const isOnEveryTurn = (word: string, { body }: TextLoop): boolean =>
  !/\b(?:for|while|switch|continue)\b|\bif\b[^}]*$/.test(body.slice(0, body.indexOf(word)).replace(fuse, ""));

function isPushedOnto(name: string, loop: TextLoop, script: Script, host: Host): boolean {
  const { head, body, leads } = loop;
  if (!/\sof\s|<=?[^;]*\.length|\]\s*[;)]/.test(head)) return false;
  if (
    body.includes(".push(") &&
    afterName(name, body, push) &&
    (isOnEveryTurn(".push(", loop) || body.includes(`.push(${elementOf(loop) || name}`))
  )
    return true;
  const always = leads.filter((lead) => isOnEveryTurn(`${lead}(`, loop));
  if (always.length === 0) return false;
  if (always.some(leadsToPush(script, name))) return true;
  return (
    callsGiven(name, body).some((call) => always.includes(call.name)) &&
    isHandedOver(appending, name, loop, script, host)
  );
}

/** Loops that may add to what they walk. */
export const grownWalks = suspects((loop, script, host) => {
  const { body, leads } = loop;
  const insertsDirectly = /\.(?:push|unshift|splice)\b/.test(body);
  if (leads.length === 0 && !insertsDirectly) return false;
  const isReached = (change: TextChange, name: string): boolean =>
    change.sitesIn(script).has(name) && leads.some((lead) => change.isReachedBy(lead, name, script));
  return [...loop.names].some((name) => {
    if (
      (insertsDirectly && afterName(name, body, prepend)) ||
      isPushedOnto(name, loop, script, host) ||
      isReached(prepending, name)
    )
      return true;
    if (!hasDelete(script) || !isAddedIn(script, name)) return false;
    const isDeleted = afterName(name, body, deletion) || isReached(deleting, name);
    return (
      runsElement(loop) ||
      (isDeleted && (afterName(name, body, addition) || leads.some(leadsToAddition(script, name))))
    );
  });
});

const liveName =
  /^(?:children|childNodes|attributes|classList|style|options|selectedOptions|rows|cells|tBodies|cssRules|rules|forms|images|links|scripts|elements)$/;
const liveSource =
  /getElementsBy|childNodes|HTML(?:Options)?Collection|NamedNodeMap|DOMTokenList|CSSRuleList/;
const domOperation =
  /\.(?:remove\(\s*[\w$.]*\s*\)|remove(?:Child|Attribute|NamedItem|Property|Rule)|replace(?:Child|With)|append(?:Child|To)?\(|prepend\(|insert(?:Before|Adjacent)|before\(|after\(|adoptNode|delete(?:Row|Cell|Rule)|classList\.|outerHTML|selected\s*=|options\[\w+\]\s*=)/;
const keyedSource = /earchParams|Headers\b|ormData|\.headers\b|\.getAll\(/;

/** Loops over what may be a live list, in a script that may take something out of one. */
export const liveWalks = memo((script: Script): Set<string> => {
  const { text } = script;
  const loops = loopsIn(script);
  if (loops.length === 0) return new Set();
  const hasKeyed = (text.includes(".delete(") || text.includes(".append(")) && keyedSource.test(text);
  const isSuspect = (loop: TextLoop): boolean => {
    const { body, leads } = loop;
    if (body.includes(".key(") && text.includes("removeItem")) return true;
    if (
      hasKeyed &&
      leads.length > 0 &&
      [...loop.names].some((name) => deleting.sitesIn(script).has(name) || body.includes(`${name}.append(`))
    )
      return true;
    if (
      leads.length === 0 &&
      !/(?:className|name|outerHTML|selected|\])\s*=\s*(?:["'`]|null|false|[\w$.[\]]+\.replace)|outerHTML/.test(
        body,
      )
    )
      return false;
    if (hasLiveSource(script)) return true;
    if (![...loop.names].some((name) => liveName.test(name)))
      return domOperation.test(body) && isGivenLiveList(script);
    return domOperation.test(body) || (leads.length > 0 && isAboutDom(script));
  };
  return namesOf(loops.filter(isSuspect));
});

const hasLiveSource = memo(({ text }: Script): boolean => liveSource.test(text));
const isGivenLiveList = memo(({ text }: Script): boolean =>
  /\.(?:children|attributes|options|rows|cssRules|classList)\s*[,);]/.test(text),
);
const isAboutDom = memo(({ text }: Script): boolean =>
  /\bdocument\.|: (?:HTML\w*)?Element\b|\.(?:parentNode|removeChild|appendChild|removeAttribute|remove\(\))/.test(
    text,
  ),
);
