// The text that a live list changing under its loop must leave.
import { memo } from "../../analysis/memo.js";
import { deleting } from "../../analysis/text/changes.js";
import type { Code } from "../../analysis/text/code.js";
import { hasDelete, suspects } from "../../analysis/text/suspects.js";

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
