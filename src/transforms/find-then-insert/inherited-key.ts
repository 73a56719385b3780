//   const counts = {};                                    →   const counts = Object.create(null);
//   for (const word of text.split(" "))
//     counts[word] = (counts[word] || 0) + 1;   // finds Object's own `constructor`
import { ts } from "ts-morph";
import { type Access, sameEntry } from "../../analysis/collections/entries.js";
import { type Check, checksAt } from "../../analysis/collections/presence.js";
import type { Guard } from "../../analysis/flow/graph.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { isEquality, operatorOf } from "../../analysis/project/operators.js";
import { enclosingRoutine } from "../../analysis/project/routines.js";
import { bindingOf } from "../../analysis/project/scope.js";
import { excerpt, propertyRead, wrapped } from "../../analysis/project/syntax.js";
import { findAll } from "../../analysis/project/tree.js";
import { aliasesOf } from "../../analysis/values/aliases.js";
import { isFreeText } from "../../analysis/values/free-text.js";
import { commentsIn } from "../../rewrite/comments.js";
import { replace } from "../../rewrite/layout.js";
import type { Finding } from "../rule.js";

export function inheritedKey(insert: Access, check: Check | undefined): Finding | undefined {
  const { node, holder, key, via, value } = insert;
  if (insert.family !== "record" || !value) return undefined;
  const inValue = findAll(value, ts.isExpression)
    .flatMap(checksAt)
    .find(({ lookup }) => sameEntry(lookup, insert));
  const lookup =
    via === "||=" || via === "??=" ? (node as ts.BinaryExpression).left : (check ?? inValue)?.lookup.node;
  if (!lookup || !isFreeText(key) || isMindful(insert)) return undefined;
  const { sources, mentions, escapes, isForeign } = aliasesOf(holder);
  const inherits = (source: ts.Expression): boolean =>
    ts.isObjectLiteralExpression(source) &&
    !source.properties.some(({ name }) => name?.getText().includes("__proto__"));
  if (isForeign || !sources.every(inherits)) return undefined;
  const message = `${excerpt(key)} is free text, and for \`"constructor"\` ${excerpt(lookup)} finds what every object inherits before anything was stored`;
  const finding = { level: "bug", node, context: check?.branching, message } as const;
  if (
    sources.some(
      (source) =>
        (source as ts.ObjectLiteralExpression).properties.length > 0 || commentsIn(source).length > 0,
    )
  )
    return {
      ...finding,
      remedy: { whyNoFix: "The object starts with content. Use a `Map`, or test with `Object.hasOwn`." },
    };
  const needsPrototype = (mention: ts.Node): boolean => {
    const { parent } = wrapped(mention);
    return (
      (propertyRead(parent)?.name ?? "") in Object.prototype ||
      ts.isTemplateSpan(parent) ||
      /^(?:\+|instanceof)$/.test(operatorOf(parent))
    );
  };
  const isOwn =
    escapes.length === 0 &&
    !!bindingOf(holder) &&
    mentions.every((mention) => bindingOf(mention) && !needsPrototype(mention));
  const whyUnsafe = isOwn
    ? undefined
    : "Other code gets the object, and may call `hasOwnProperty` or `toString` on it.";
  const edits = sources.map((source) => replace(source, "Object.create(null)"));
  return { ...finding, remedy: { safety: isOwn ? "repair" : "unsafe", whyUnsafe, form: "guard", edits } };
}

/** The function asks for own keys, names an inherited one, or lets only some keys through. */
function isMindful(insert: Access): boolean {
  const routine = enclosingRoutine(insert.node);
  const tests = guardsAt(insert.node);
  const picksKeys = ({ test, holds }: Guard): boolean =>
    holds &&
    findAll(test, (part) => sameExpression(part, insert.key)).some((key) => {
      const { parent } = wrapped(key);
      return (
        ts.isCallExpression(parent) || (isEquality(parent) && parent.operatorToken.getText().startsWith("="))
      );
    });
  return (
    tests.some(picksKeys) ||
    findAll(
      routine,
      (node) =>
        (ts.isStringLiteralLike(node) || ts.isIdentifier(node)) &&
        /^(?:hasOwn\w*|constructor|__proto__)$/.test(node.text),
    ).length > 0
  );
}
