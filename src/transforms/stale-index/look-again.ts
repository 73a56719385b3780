// Replaces a stale index by a new search for the element that it stood for.
//
//   const index = listeners.push(listener) - 1;      listeners.push(listener);
//   return () => {                              →    return () => {
//     listeners.splice(index, 1);                      const index = listeners.indexOf(listener);
//   };                                                 if (index !== -1) listeners.splice(index, 1);
//                                                    };
import { ts } from "ts-morph";
import { accessBy } from "../../analysis/collections/counters.js";
import { lookupIn, type Mutation, mutationOf } from "../../analysis/collections/mutations.js";
import type { Walk } from "../../analysis/collections/walks.js";
import { withOffset, writerOf } from "../../analysis/project/operators.js";
import { enclosingStatement } from "../../analysis/project/routines.js";
import {
  type Binding,
  bindingOf,
  isConstant,
  lookUp,
  referencesWithin,
  soleValue,
} from "../../analysis/project/scope.js";
import { declaredWith } from "../../analysis/project/shapes.js";
import { excerpt, methodCall, propertyRead, wrapped } from "../../analysis/project/syntax.js";
import { ancestors, isLoop, siblingOf } from "../../analysis/project/tree.js";
import { sameCollection } from "../../analysis/values/paths.js";
import { hasComments } from "../../rewrite/comments.js";
import type { Edit } from "../../rewrite/edit.js";
import { indexGuard } from "../../rewrite/index-guard.js";
import { semicolonAt } from "../../rewrite/layout.js";
import { isRereadable, uncheckedMark, withoutLastParameter } from "../../rewrite/loop-head.js";
import { removeStatement, replaceStatement } from "../../rewrite/statements.js";
import { chooseRepair } from "../requirements/choose.js";
import { identityUnmet } from "../requirements/indices.js";
import type { Fix, NoFix } from "../rule.js";

/** `staleFrom` is the position in the source from which the index can no longer be trusted. */
export function lookAgain(splice: Mutation, walk: Walk | undefined, staleFrom: number): Fix | NoFix {
  const { node, collection, position, removes } = splice;
  const refusal = { whyNoFix: `Look the element up in ${excerpt(collection)} just before removing it.` };
  const index = bindingOf(position);
  if (!index || removes !== 1 || !isRereadable(collection)) return refusal;
  const end = walk?.node.end ?? index.scope.end;
  const uses = referencesWithin(index, { pos: walk?.node.pos ?? 0, end }).filter((use) => use !== position);
  // `names.splice(index, 1)` would no longer match, and after `xs[index] = …` the element is another.
  if (uses.some((use) => use.pos >= staleFrom || writerOf(accessBy(use) ?? node))) return refusal;
  const element = [
    ...elementsAt(index, uses, walk?.collection ?? collection),
    ...(walk ? [walk.element] : [elementBehind(index, splice)]),
  ]
    .map(bindingOf)
    .find((binding) => binding && keepsItsValue(binding, node));
  const cleanUp = uses.length > 0 ? [] : withoutVariable(index, walk);
  const guard = element && cleanUp && indexGuard(splice, `${collection.getText()}.indexOf(${element.name})`);
  const unmet = identityUnmet(collection, !walk && !!lookupIn(position as ts.Expression));
  const edits = (): Edit[] | undefined => guard && [...cleanUp, ...guard];
  return chooseRepair([{ form: "guard", unmet, edits }], { otherwise: refusal.whyNoFix });
}

/** The `job` of `const job = jobs[index]`. */
const elementsAt = (index: Binding, uses: ts.Identifier[], array: ts.Expression): ts.Node[] =>
  uses.flatMap((use) => {
    const slot = accessBy(use);
    if (!slot || bindingOf(slot.argumentExpression) !== index || !sameCollection(slot.expression, array))
      return [];
    const holder = wrapped(slot).parent;
    const mayBeMissing = uncheckedMark(slot) !== "" && wrapped(slot) === slot;
    return ts.isVariableDeclaration(holder) && !mayBeMissing ? holder.name : [];
  });

/** The `job` of `jobs.indexOf(job)`, of `jobs.push(job) - 1`, and of `jobs.length` just before `jobs.push(job)`. */
function elementBehind(index: Binding, { collection }: Mutation): ts.Expression | undefined {
  const value = soleValue(index);
  if (!value) return undefined;
  const { base, offset } = withOffset(value);
  const statement = enclosingStatement(value);
  const neighbour =
    statement && propertyRead(base)?.name === "length"
      ? siblingOf(statement, offset === 0 ? 1 : -1)
      : undefined;
  const call = methodCall(neighbour && ts.isExpressionStatement(neighbour) ? neighbour.expression : base);
  if (call?.args.length !== 1 || !sameCollection(call.receiver, collection)) return undefined;
  const isPosition =
    call.name === "push"
      ? offset === -1 || (!!neighbour && offset === 0)
      : call.name === "indexOf" && offset === 0 && !neighbour;
  return isPosition ? call.args[0] : undefined;
}

/** A `var` in a loop is shared by all its iterations. */
const keepsItsValue = (binding: Binding, at: ts.Node): boolean =>
  isConstant(binding) &&
  lookUp(binding.name, at) === binding &&
  !(binding.kind === "var" && ancestors(binding.declaration, binding.scope).some(isLoop));

/** Takes out the declaration of an index that nothing uses any more. */
function withoutVariable({ declaration, kind }: Binding, walk: Walk | undefined): Edit[] | undefined {
  if (kind === "parameter" && walk) {
    const edit = withoutLastParameter(declaration);
    return edit ? [edit] : [];
  }
  const initial = ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
  const statement = initial && declaredWith(initial)?.statement;
  if (!statement || hasComments(statement)) return undefined;
  const { base } = withOffset(initial);
  return mutationOf(base)
    ? replaceStatement(statement, [base.getText() + semicolonAt(statement)])
    : [removeStatement(statement)];
}
