// Decides how a loop's cached length follows the array as it shrinks.
import { ts } from "ts-morph";
import type { Erasure } from "../../analysis/collections/erasures.js";
import { interferenceWith } from "../../analysis/collections/interference.js";
import { withOffset, writerOf } from "../../analysis/project/operators.js";
import { isFunction } from "../../analysis/project/routines.js";
import {
  type Binding,
  bindingOf,
  lastWriteBefore,
  referencesTo,
  referencesWithin,
} from "../../analysis/project/scope.js";
import { excerpt } from "../../analysis/project/syntax.js";
import { contains, siblingOf } from "../../analysis/project/tree.js";
import { isDeadOutside } from "../../analysis/values/liveness.js";
import { reachingValue } from "../../analysis/values/reaching.js";
import { type Edit, insertAt } from "../../rewrite/edit.js";
import { replace } from "../../rewrite/layout.js";
import { isRereadable } from "../../rewrite/loop-head.js";
import { freshName } from "../../rewrite/names.js";
import type { IndexLoop } from "../../rewrite/step-back.js";
import type { NoFix } from "../rule.js";
import type { Fault } from "./match.js";

/** A counted loop, with a limit that may be counted down or else none that needs it. */
export function withWorkableBound(erasure: Erasure, faults: Fault[]): IndexLoop | NoFix {
  const { walk, mutations } = erasure;
  const { counter, node, bound, collection } = walk;
  const index = counter?.index.name ?? "";
  const limit = counter?.limit;
  const isKeptUp = faults.every(({ bodyPath, kind }) => bodyPath.boundChange !== 0 || kind === "twice");
  if (!limit || bound === "live" || isKeptUp) return { index, edits: [] };
  if (bound === "fixed")
    return {
      whyNoFix: `The loop runs up to ${excerpt(limit)}, and nothing shows whether that should shrink with the array.`,
    };
  const { mayAdd } = interferenceWith(walk);
  const binding = bindingOf(limit);
  const isOwn =
    !!binding &&
    isDeadOutside(binding, node) &&
    isSetAnewFor(node, binding) &&
    referencesWithin(binding, walk.body).every(writerOf);
  const unfrozen = isOwn ? madeWritable(binding) : undefined;
  if (unfrozen) return { index, limit: binding?.name, edits: unfrozen };
  const value = reachingValue(binding, limit);
  const isLength = !value || withOffset(value).offset === 0;
  const staysInUse = !!binding && referencesTo(binding).some((use) => use !== limit);
  const mayGrow = mayAdd || mutations.some(({ inserts }) => inserts !== 0);
  if (isLength && staysInUse && isRereadable(collection) && !mayGrow)
    return { index, edits: [replace(limit, `${collection.getText()}.length`)] };
  const own = cachedLimit(erasure);
  return own
    ? { index, ...own }
    : { whyNoFix: `${excerpt(limit)} holds the old length, and other code relies on it.` };
}

/** Turns a lone `const` into a `let`. */
function madeWritable({ kind, declaration }: Binding): Edit[] | undefined {
  const isLonePart = ts.isBindingElement(declaration) && declaration.parent.elements.length === 1;
  const variable = isLonePart ? declaration.parent.parent : declaration;
  if (!ts.isVariableDeclaration(variable) || !ts.isVariableDeclarationList(variable.parent)) return undefined;
  if (kind !== "const") return [];
  const list = variable.parent;
  return list.declarations.length === 1 ? [replace(list.getFirstToken() as ts.Node, "let")] : undefined;
}

/** An outer loop or a second call would otherwise start from what the last run left. */
function isSetAnewFor(loop: ts.Node, binding: Binding): boolean {
  const earlier = lastWriteBefore(binding, (loop as ts.IterationStatement).statement.pos);
  const holder = siblingOf(loop, 0) ? loop.parent : loop;
  return !!earlier && contains(holder, earlier.name);
}

/** Turns `for (let i = 0; i < xs.length; …)` into `for (let i = 0, count = xs.length; i < count; …)`. */
export function cachedLimit({
  walk: { node, counter },
}: Erasure): { limit: string; edits: Edit[] } | undefined {
  const head = ts.isForStatement(node) ? node.initializer : undefined;
  const length = counter?.limit;
  if (!head || !length || !ts.isVariableDeclarationList(head) || !isRereadable(length)) return undefined;
  const scope =
    head.flags & ts.NodeFlags.BlockScoped
      ? node
      : (ts.findAncestor(node, isFunction) ?? node.getSourceFile());
  const limit = freshName(["count", "end"], scope);
  return { limit, edits: [insertAt(head.end, `, ${limit} = ${length.getText()}`), replace(length, limit)] };
}
