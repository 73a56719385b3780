// The text that a collection growing under its loop must leave.
import { memoByName } from "../../analysis/memo.js";
import {
  appending,
  callsGiven,
  deleting,
  isLeadingTo,
  prepending,
  type TextChange,
} from "../../analysis/text/changes.js";
import type { Code } from "../../analysis/text/code.js";
import type { TextLoop } from "../../analysis/text/loops.js";
import {
  afterName,
  elementOf,
  hasDelete,
  isHandedOver,
  runsElement,
  suspects,
} from "../../analysis/text/suspects.js";
import { occurrencesBefore } from "../../analysis/text/words.js";

const ENTRY = String.raw`(?:\[[^\]]*\]|\.get\([^()]*\))?\)?[!?]?\s*`;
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
