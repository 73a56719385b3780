// The text that a removal behind a call must leave.
import type { Host } from "../../analysis/host.js";
import { memo } from "../../analysis/memo.js";
import { shrinking, splicing } from "../../analysis/text/changes.js";
import type { Code } from "../../analysis/text/code.js";
import type { TextLoop } from "../../analysis/text/loops.js";
import { basesOf, importCount, isImported } from "../../analysis/text/neighbours.js";
import { functionsNamed } from "../../analysis/text/outline.js";
import { matchesOf } from "../../analysis/text/scan.js";
import { callsElement, isHandedOver, runsElement, suspects } from "../../analysis/text/suspects.js";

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
