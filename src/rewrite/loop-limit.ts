// Makes the cached length of a counted loop follow the array as it shrinks.
import { ts } from "ts-morph";
import { lengthIn } from "../analysis/collections/counters.js";
import type { Walk } from "../analysis/collections/walks.js";
import { writerOf } from "../analysis/project/operators.js";
import { enclosingRoutine } from "../analysis/project/routines.js";
import {
  type Binding,
  bindingOf,
  lastWriteBefore,
  referencesTo,
  referencesWithin,
} from "../analysis/project/scope.js";
import { hasPart } from "../analysis/project/shapes.js";
import { contains, siblingsOf } from "../analysis/project/tree.js";
import { isDeadOutside } from "../analysis/values/liveness.js";
import { reachingValue } from "../analysis/values/reaching.js";
import { type Edit, insertAt, replace } from "./edit.js";
import { isRereadable } from "./loop-head.js";
import { freshName } from "./names.js";
import type { IndexLoop } from "./step-back.js";

/**
 * The length is counted down if it serves this loop alone. Otherwise it gives way to the live one, if
 * `mayFollowLength`, or to a copy in the loop's head.
 */
export function withMovableLimit(walk: Walk, mayFollowLength: boolean): IndexLoop | undefined {
  const { counter, node, body, collection } = walk;
  const binding = bindingOf(counter?.limit);
  if (!counter?.limit || !binding) return undefined;
  const { limit } = counter;
  const index = counter.index.name;
  const isOwn = isDeadOutside(binding, node) && isSetAnewFor(walk, binding);
  const edits = isOwn && referencesWithin(binding, body).every(writerOf) && madeWritable(binding);
  if (edits) return { index, limit: binding.name, edits };

  const isLength = !lengthIn(limit, limit)?.offset && !allowsForNoArray(reachingValue(binding, limit));
  const staysInUse = referencesTo(binding).some((use) => use !== limit);
  if (mayFollowLength && isLength && staysInUse && isRereadable(collection))
    return { index, edits: [replace(limit, `${collection.getText()}.length`)] };
  return withLimitInHead(walk);
}

/** `xs ? xs.length : 0` and `xs?.length`, where `xs.length` would throw. */
const allowsForNoArray = (value: ts.Expression | undefined): boolean =>
  !!value && hasPart(value, (part) => ts.isConditionalExpression(part) || ts.isOptionalChain(part));

/** An outer loop or a second call would otherwise start from what the last run left. */
function isSetAnewFor({ node, body }: Walk, binding: Binding): boolean {
  const earlier = lastWriteBefore(binding, body.pos);
  return !!earlier && contains(siblingsOf(node) ? node.parent : node, earlier.name);
}

/** Turns `for (let i = 0; i < xs.length; …)` into `for (let i = 0, count = xs.length; i < count; …)`. */
export function withLimitInHead({ node, counter }: Walk): IndexLoop | undefined {
  const head = ts.isForStatement(node) ? node.initializer : undefined;
  const length = counter?.limit;
  if (!head || !length || !ts.isVariableDeclarationList(head) || !isRereadable(length)) return undefined;
  const scope = head.flags & ts.NodeFlags.BlockScoped ? node : enclosingRoutine(node);
  const limit = freshName(["count", "end"], scope);
  const edits = [insertAt(head.end, `, ${limit} = ${length.getText()}`), replace(length, limit)];
  return { index: counter.index.name, limit, edits };
}

/** Turns a lone `const` into a `let`. */
function madeWritable({ kind, declaration }: Binding): Edit[] | undefined {
  const isLonePart = ts.isBindingElement(declaration) && declaration.parent.elements.length === 1;
  const list = (isLonePart ? declaration.parent.parent : declaration).parent;
  if (!ts.isVariableDeclarationList(list)) return undefined;
  if (kind !== "const") return [];
  return list.declarations.length === 1 ? [replace(list.getFirstToken() as ts.Node, "let")] : undefined;
}
