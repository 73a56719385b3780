// The live lists of the DOM, HTML, CSSOM, SVG, URL, Fetch and XHR standards, and jQuery's changes to them.
import type { ListModel } from "../list-model.js";

export interface DomList extends ListModel {
  /** `descendants`: elements anywhere below a node that match something. `keyed`: names with values. */
  kind: "children" | "childNodes" | "descendants" | "storage" | "keyed" | "other";
  /** Plain arrays go by these names so often that the owner must be shown to be the DOM's. */
  ambiguous?: readonly string[];
  /** Has `forEach` and `entries`. */
  isIterable?: boolean;
}

/** What is done to a node, in any list. jQuery's names are among them. */
export const nodes = {
  parent: ["parentNode", "parentElement"],
  remove: ["removeChild", "adoptNode"],
  removeSelf: ["remove", "detach", "appendTo", "prependTo"],
  adopt: ["appendChild", "insertBefore", "replaceChild", "moveBefore"],
  adoptAll: ["append", "prepend", "before", "after", "replaceWith", "replaceChildren"],
  siblings: ["nextSibling", "nextElementSibling", "previousSibling", "previousElementSibling"],
  wrappers: ["$", "jQuery"],
} satisfies ListModel & Record<string, string[]>;

export const domLists: readonly DomList[] = [
  { kind: "children", list: ["children"] },
  { kind: "childNodes", list: ["childNodes"], isIterable: true },
  {
    kind: "descendants",
    types: ["HTMLCollection", "HTMLCollectionOf", "HTMLOptionsCollection", "HTMLFormControlsCollection"],
    list: [
      "options",
      "selectedOptions",
      "rows",
      "cells",
      "tBodies",
      "getElementsByTagName()",
      "getElementsByTagNameNS()",
      "getElementsByClassName()",
    ],
    ambiguous: ["elements", "forms", "images", "links", "scripts", "embeds", "plugins", "anchors", "areas"],
    removeAt: ["remove", "deleteRow", "deleteCell"],
  },
  { kind: "descendants", list: ["getElementsByName()"], ambiguous: ["labels"], isIterable: true },
  {
    kind: "other",
    types: ["NamedNodeMap"],
    list: ["attributes"],
    parent: ["ownerElement"],
    remove: [
      "removeAttribute",
      "removeAttributeNS",
      "removeAttributeNode",
      "removeNamedItem",
      "removeNamedItemNS",
      "removeAttr",
    ],
  },
  {
    kind: "other",
    types: ["DOMTokenList"],
    list: ["classList", "relList"],
    ambiguous: ["part", "sandbox", "sizes"],
    remove: ["remove", "toggle", "removeClass"],
    isIterable: true,
  },
  { kind: "other", types: ["CSSStyleDeclaration"], list: ["style"], remove: ["removeProperty"] },
  {
    kind: "other",
    types: ["CSSRuleList"],
    list: ["cssRules"],
    ambiguous: ["rules"],
    parent: ["parentStyleSheet"],
    removeAt: ["deleteRule", "removeRule"],
  },
  { kind: "other", types: ["StyleSheetList"], list: ["styleSheets"], removeSelf: ["ownerNode.remove"] },
  { kind: "other", types: ["MediaList"], list: ["media"], remove: ["deleteMedium"] },
  {
    kind: "other",
    types: ["DataTransferItemList"],
    list: ["dataTransfer.items", "clipboardData.items"],
    removeAt: ["remove"],
  },
  { kind: "other", types: ["TextTrackCueList"], list: ["cues"], parent: ["track"], remove: ["removeCue"] },
  { kind: "other", types: ["SourceBufferList"], list: ["sourceBuffers"], remove: ["removeSourceBuffer"] },
  {
    kind: "other",
    types: ["SVGPointList", "SVGTransformList", "SVGLengthList", "SVGNumberList"],
    list: ["baseVal"],
    ambiguous: ["points"],
    removeAt: ["removeItem"],
  },
  {
    kind: "storage",
    types: ["Storage"],
    globals: ["localStorage", "sessionStorage"],
    remove: ["removeItem"],
  },
  {
    kind: "keyed",
    types: ["URLSearchParams"],
    list: ["searchParams"],
    remove: ["delete"],
    append: ["append"],
  },
  { kind: "keyed", types: ["Headers"], list: ["headers"], remove: ["delete"] },
  { kind: "keyed", types: ["FormData"], list: ["formData()"], remove: ["delete"], append: ["append"] },
];

/** The types of the owners, and the members and calls that give one. */
export const domOwnerTypes =
  /^(?:(?:HTML|SVG)\w*Element|Element|Node|ParentNode|Document|DocumentFragment|ShadowRoot|CSS\w+|Request|Response|URL|TextTrack|MediaSource)$/;
export const domSources = [
  "document",
  "ownerDocument",
  "querySelector",
  "querySelectorAll",
  "getElementById",
  "createElement",
  "createElementNS",
  "closest",
  "parentElement",
  "styleSheets",
];

/** What a custom element calls to get past its own override. */
export const platformPrototype =
  /^(?:window\.)?(?:(?:HTML|SVG)\w*Element|Element|Node|EventTarget)\.prototype$/;
