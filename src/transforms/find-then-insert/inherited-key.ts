//   const counts = {};                                    →   const counts = Object.create(null);
//   for (const word of text.split(" "))
//     counts[word] = (counts[word] || 0) + 1;   // finds Object's own `constructor`
import { ts } from "ts-morph";
import { invocationsIn } from "../../analysis/calls/summaries.js";
import { walksOver } from "../../analysis/collections/contents.js";
import { type Access, sameEntry } from "../../analysis/collections/entries.js";
import { type Check, checksAt } from "../../analysis/collections/presence.js";
import { isCurrentElement } from "../../analysis/collections/walks.js";
import type { Guard } from "../../analysis/flow/graph.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { equalSides, operatorOf } from "../../analysis/project/operators.js";
import { enclosingRoutine } from "../../analysis/project/routines.js";
import { bindingOf } from "../../analysis/project/scope.js";
import { hasPart } from "../../analysis/project/shapes.js";
import { excerpt, propertyOf, propertyRead, wrapped } from "../../analysis/project/syntax.js";
import { findAll } from "../../analysis/project/tree.js";
import { aliasesOf, type AliasSet } from "../../analysis/values/aliases.js";
import { isFreeText } from "../../analysis/values/free-text.js";
import { hasComments } from "../../rewrite/comments.js";
import { replace } from "../../rewrite/edit.js";
import type { Finding, Fix, NoFix } from "../rule.js";

export function inheritedKey(insert: Access, check: Check | undefined): Finding | undefined {
  const { node, holder, key, via, value } = insert;
  if (insert.family !== "record" || !value) return undefined;
  const inValue = findAll(value, ts.isExpression)
    .flatMap(checksAt)
    .find(({ lookup }) => sameEntry(lookup, insert));
  const lookup =
    via === "||=" || via === "??=" ? (node as ts.BinaryExpression).left : (check ?? inValue)?.lookup.node;
  if (!lookup || !isFreeText(key) || isMindful(insert) || keepsCallbacks(lookup)) return undefined;
  const aliases = aliasesOf(holder);
  const literals = aliases.sources
    .filter(ts.isObjectLiteralExpression)
    .filter((source) => !propertyOf(source, "__proto__"));
  if (aliases.isForeign || literals.length < aliases.sources.length) return undefined;
  const message = `${excerpt(key)} is free text, and for \`"constructor"\` ${excerpt(lookup)} finds what every object inherits before anything was stored`;
  return {
    level: "bug",
    node,
    context: check?.branching,
    message,
    remedy: withoutPrototype(literals, aliases),
  };
}

function withoutPrototype(
  literals: ts.ObjectLiteralExpression[],
  { mentions, escapes }: AliasSet,
): Fix | NoFix {
  if (literals.some((literal) => literal.properties.length > 0 || hasComments(literal)))
    return { whyNoFix: "The object starts with content. Use a `Map`, or test with `Object.hasOwn`." };
  const needsPrototype = (mention: ts.Node): boolean => {
    const { parent } = wrapped(mention);
    const isConverted = ts.isTemplateSpan(parent) || /^(?:\+=?|instanceof)$/.test(operatorOf(parent));
    return isConverted || (propertyRead(parent)?.name ?? "") in Object.prototype;
  };
  const isOwn =
    escapes.length === 0 && mentions.every((mention) => bindingOf(mention) && !needsPrototype(mention));
  const whyUnsafe = isOwn
    ? undefined
    : "Other code gets the object, and may call `hasOwnProperty` or `toString` on it.";
  const edits = literals.map((literal) => replace(literal, "Object.create(null)"));
  return { safety: isOwn ? "repair" : "unsafe", whyUnsafe, form: "guard", edits };
}

/** The function asks for own keys, names an inherited one, or lets only some keys through. */
function isMindful({ node, key }: Access): boolean {
  const picksKeys = ({ test, holds }: Guard): boolean =>
    equalSides(test, holds).some(([side]) => sameExpression(side, key)) ||
    (holds && ts.isCallExpression(test) && test.arguments.some((argument) => sameExpression(argument, key)));
  const namesIt = (part: ts.Node): boolean =>
    (ts.isStringLiteralLike(part) || ts.isIdentifier(part)) &&
    /^(?:hasOwn\w*|constructor|__proto__)$/.test(part.text);
  return guardsAt(node).some(picksKeys) || hasPart(enclosingRoutine(node), namesIt);
}

/** The entries are lists of functions. Who passes a function to keep is a programmer, and chooses the names too. */
const keepsCallbacks = (entry: ts.Expression): boolean =>
  walksOver(entry).some((walk) =>
    invocationsIn(walk.body).some(({ callee }) => isCurrentElement(callee, walk)),
  );
