// Makes any forward walk go through a copy, and if asked, pass over what has left the original.
//
//   for (let i = 0; i < this.bodies.length; i++) {   →   for (const body of this.bodies.slice()) {
//     const body = this.bodies[i];
import { ts } from "ts-morph";
import { accessBy } from "../analysis/collections/counters.js";
import { mutationOf, mutationsIn } from "../analysis/collections/mutations.js";
import { indexUsesIn, isReplacedIn, type Walk } from "../analysis/collections/walks.js";
import { hasCollections, isOldStyle } from "../analysis/project/language.js";
import { writerOf } from "../analysis/project/operators.js";
import {
  type Binding,
  bindingOf,
  isConstant,
  referencesTo,
  referencesWithin,
  writesTo,
  writesWithin,
} from "../analysis/project/scope.js";
import { methodCall, numberIn, propertyRead, unwrap, wrapped } from "../analysis/project/syntax.js";
import { contains, findAll, siblingOf, statementsOf } from "../analysis/project/tree.js";
import { changeBy } from "../analysis/values/arithmetic.js";
import { parameterOf } from "../analysis/values/callers.js";
import { sameCollection } from "../analysis/values/paths.js";
import { typeOf } from "../analysis/values/types/infer.js";
import { isAlways } from "../analysis/values/types/type.js";
import { hasComments } from "./comments.js";
import type { Edit } from "./edit.js";
import { asReceiver } from "./expressions.js";
import { headOf, ifLines, layoutAt, replace } from "./layout.js";
import { canReplaceHead, constantKeyword, replaceHead, uncheckedMark } from "./loop-head.js";
import { collectionName, elementNames, freshName, scopeBeside } from "./names.js";
import { absenceTest, type CopyOptions, skippingRemoved } from "./skip-removed.js";
import { copiedInHead, prependToBody } from "./snapshot.js";
import { removeStatement, replaceStatement, surround, withLabels } from "./statements.js";

interface WalkOptions extends CopyOptions {
  /** Elements ahead may be removed, and must then not be visited. */
  skipsRemoved?: boolean;
  /** The code of the copy, where it is not the usual one. */
  copy?: string;
}

/** The `xs[i]` or `xs.item(i)` in which a use of the index reads the current element. */
function readBy(use: ts.Node, walk: Walk): ts.Expression | undefined {
  const { parent } = wrapped(use);
  const call = methodCall(parent);
  const isItem = call && /^(?:item|at|key)$/.test(call.name) && call.args.length === 1;
  const subject = ts.isElementAccessExpression(parent)
    ? parent.expression
    : isItem
      ? call.receiver
      : undefined;
  return subject && sameCollection(subject, walk.collection) && !writerOf(parent)
    ? (parent as ts.Expression)
    : undefined;
}

const isStep = (use: ts.Node): boolean => !!writerOf(use) && ts.isExpressionStatement(use.parent.parent);

const indexUses = ({ index, body }: Walk): ts.Identifier[] =>
  index ? referencesWithin(index, body).filter((use) => !isStep(use)) : [];

/** `results[i] = …` and `label(i)` mean the same with a copy; `xs[i + 1]` and a list that runs alongside may not. */
function isMereNumber(use: ts.Identifier, walk: Walk): boolean {
  const access = accessBy(use);
  if (access) return !!writerOf(access) && !sameCollection(access.expression, walk.collection);
  const holder = ts.findAncestor(
    use,
    (outer) => ts.isStatement(outer) || ts.isElementAccessExpression(outer) || !!mutationOf(outer),
  );
  return (
    !writerOf(use) &&
    !!holder &&
    (ts.isStatement(holder) || mutationOf(holder)?.method === "push") &&
    !ts.isIfStatement(holder)
  );
}

/** The body's reads of the current element; undefined if a copy would change what its other uses of the index mean. */
export function elementReads(walk: Walk): ts.Expression[] | undefined {
  const uses = indexUses(walk);
  const isKept = uses.every((use) => readBy(use, walk) ?? isMereNumber(use, walk));
  return isKept ? uses.flatMap((use) => readBy(use, walk) ?? []) : undefined;
}

export function walkCopy(walk: Walk, options: WalkOptions): Edit[] | undefined {
  const reads = elementReads(walk);
  if (walk.counter) {
    if (!reads || isReplacedIn(walk)) return undefined;
    return (
      copyAtDeclaration(walk, options) ?? asForOf(walk, reads, options) ?? withNamedCopy(walk, reads, options)
    );
  }
  const uses = indexUsesIn(walk);
  if (uses.some((use) => readBy(use, walk))) return reads && withNamedCopy(walk, reads, options);
  // With a copy, the callback's last parameter would be the copy too.
  if (walk.syntax === "for-in" || (walk.self && referencesTo(walk.self).length > 0)) return undefined;
  if (options.isArray && mayBeAnyIterable(walk))
    return options.skipsRemoved ? undefined : copiedInHead(walk, walk.collection, false);
  return options.skipsRemoved
    ? skippingRemoved(walk, options)
    : copiedInHead(walk, walk.collection, options.isArray);
}

/** A `Storage` may reorder its keys when one goes, so they are all read first. */
export function copyOfKeys(walk: Walk): Edit[] | undefined {
  const reads = elementReads(walk);
  const storage = asReceiver(walk.collection);
  if (!reads || isOldStyle(walk.node) || !ts.isForStatement(walk.node) || storage === "i") return undefined;
  // A stand-in for a `Storage` need not keep its entries as properties.
  const isBrowsers =
    /^(?:window\.)?(?:local|session)Storage$/.test(storage) &&
    !bindingOf(findAll(walk.collection, ts.isIdentifier)[0]);
  if (!isBrowsers)
    return withNamedCopy(walk, reads, {
      isArray: false,
      copy: `Array.from({ length: ${storage}.length }, (_, i) => ${storage}.key(i))`,
    });
  const options = { isArray: false, copy: `Object.keys(${storage})` };
  return asForOf(walk, reads, options) ?? withNamedCopy(walk, reads, options);
}

export const copyText = (collection: ts.Expression, isArray: boolean): string =>
  isArray
    ? `${asReceiver(collection)}.slice()`
    : isOldStyle(collection)
      ? `Array.prototype.slice.call(${collection.getText()})`
      : `Array.from(${collection.getText()})`;

/** `const items = list.children;` just before the loop, where the loop alone reads `items`. */
function copyAtDeclaration(walk: Walk, { isArray, skipsRemoved }: WalkOptions): Edit[] | undefined {
  const binding = bindingOf(walk.collection);
  const declaration = binding?.declaration;
  if (
    skipsRemoved ||
    !binding ||
    !declaration ||
    !isConstant(binding) ||
    !ts.isVariableDeclaration(declaration)
  )
    return undefined;
  const { initializer, type } = declaration;
  const holder = declaration.parent.parent;
  const isAdjacent = holder === walk.node || holder === siblingOf(withLabels(walk.node as ts.Statement), -1);
  if (
    !initializer ||
    type ||
    !isAdjacent ||
    ts.isOptionalChain(initializer) ||
    ts.isSourceFile(binding.scope)
  )
    return undefined;
  const isPlainRead = (use: ts.Node): boolean =>
    (contains(walk.node, use) || contains(holder, use)) &&
    (ts.isElementAccessExpression(use.parent)
      ? !writerOf(use.parent)
      : propertyRead(use.parent)?.name === "length" && !contains(walk.body, use));
  const isOnlyValue = !ts.isArrayLiteralExpression(initializer) && !ts.isIdentifier(initializer);
  return isOnlyValue && referencesTo(binding).every(isPlainRead)
    ? [replace(initializer, copyText(initializer, isArray))]
    : undefined;
}

function isFixedName(collection: ts.Expression): boolean {
  const binding = bindingOf(collection);
  return !!binding && isConstant(binding);
}

/** Whether a `for` visits each element in order, and its head declares nothing that is used elsewhere. */
function isPlainCount(walk: Walk): boolean {
  const { node, counter, body } = walk;
  if (!ts.isForStatement(node) || !counter || counter.test !== node.condition || counter.margin !== 0)
    return false;
  if (numberIn(counter.start) !== 0 || !node.incrementor || changeBy(node.incrementor)?.amount !== 1)
    return false;
  const list =
    node.initializer && ts.isVariableDeclarationList(node.initializer) ? node.initializer : undefined;
  const declared = list?.declarations.map(({ name }) => bindingOf(name)) ?? [];
  const isPrivate = (binding: Binding | undefined): boolean =>
    !!binding &&
    writesWithin(binding, body).length === 0 &&
    referencesTo(binding).every(
      (use) => contains(node, use) && (binding === counter.index || !contains(body, use)),
    );
  // A length that is cached above the loop would be left unused.
  const limit = bindingOf(counter.limit);
  return (
    declared.includes(counter.index) && declared.every(isPrivate) && (!limit || declared.includes(limit))
  );
}

function asForOf(walk: Walk, reads: ts.Expression[], options: WalkOptions): Edit[] | undefined {
  const { node, body, collection } = walk;
  if (isOldStyle(node) || !isPlainCount(walk) || !canReplaceHead(walk) || reads.length === 0)
    return undefined;
  if (reads.length < indexUses(walk).length) return undefined;
  if (options.skipsRemoved && (!hasCollections(node) || (options.isReplaceable && !isFixedName(collection))))
    return undefined;
  const [first, second] = statementsOf(body as ts.Statement);
  const [declaration, another] =
    first && ts.isVariableStatement(first) ? first.declarationList.declarations : [];
  const binding =
    declaration?.initializer && unwrap(declaration.initializer) === reads[0]
      ? bindingOf(declaration.name)
      : undefined;
  const isCast = declaration?.initializer && ts.isAssertionExpression(declaration.initializer);
  const isNamed =
    !!binding &&
    !!second &&
    !another &&
    !isCast &&
    !declaration?.type &&
    !hasComments(first as ts.Node) &&
    writesTo(binding).length === 1 &&
    referencesTo(binding).every((use) => contains(body, use)) &&
    !findAll(collection, ts.isIdentifier).some(({ text }) => text === binding.name);
  const name = isNamed
    ? binding.name
    : freshName(options.copy ? ["key", "name"] : elementNames(collection), node);
  const rest = (isNamed ? reads.slice(1) : reads).map((read) =>
    replace(ts.isNonNullExpression(read.parent) ? read.parent : read, name),
  );
  const index = options.skipsRemoved ? walk.index?.name : undefined;
  const copy = options.copy ?? copyText(collection, options.isArray);
  const head = index ? `const [${index}, ${name}] of ${copy}.entries()` : `const ${name} of ${copy}`;
  const edits = [...replaceHead(walk, headOf("for", head, node)), ...rest];
  const skip =
    index &&
    ifLines(
      absenceTest(asReceiver(collection), name, node, index),
      [`continue${layoutAt(node).semi}`],
      node,
      1,
    );
  if (isNamed)
    return [
      ...edits,
      ...(skip ? replaceStatement(first as ts.Statement, skip, 1) : [removeStatement(first as ts.Statement)]),
    ];
  const guard = skip ? prependToBody(walk, skip) : [];
  return guard && [...guard, ...edits];
}

/** The statements that go on to the next element. A `while` must take the step that ends its body. */
function nextIteration({ node, body, index }: Walk): string[] | undefined {
  const jump = `continue${layoutAt(node).semi}`;
  if (!ts.isWhileStatement(node) && !ts.isDoStatement(node)) return [jump];
  const last = statementsOf(body as ts.Statement).at(-1);
  const [step, another] = index ? writesWithin(index, node) : [];
  return last && step && !another && isStep(step.name) && step.name.parent.parent === last
    ? [last.getText(), jump]
    : undefined;
}

/** Declares the copy above the loop, and reads the length and the elements from it. */
function withNamedCopy(walk: Walk, reads: ts.Expression[], options: WalkOptions): Edit[] | undefined {
  const { node, body, collection, index } = walk;
  const { isArray, skipsRemoved, isReplaceable } = options;
  const skip = skipsRemoved ? nextIteration(walk) : [];
  if (ts.isCallExpression(node) || !index || !skip) return undefined;
  const isDeclaredInHead = findAll(collection, ts.isIdentifier).some((name) =>
    writesTo(bindingOf(name) ?? index).some((write) => bindingOf(name) && contains(node, write.name)),
  );
  if (isDeclaredInHead || ts.isOptionalChain(wrapped(collection).parent)) return undefined;
  const statement = withLabels(node);

  const scope = scopeBeside(statement);
  const { semi } = layoutAt(node);
  const keyword = constantKeyword(node);
  const stem = options.copy ? "keys" : (collectionName(collection) ?? "items");
  const original =
    skipsRemoved && isReplaceable && !isFixedName(collection) ? freshName([stem, "live"], scope) : undefined;
  const copy = freshName(
    skipsRemoved ? ["snapshot", `${stem}Copy`] : [stem, "snapshot", `${stem}Copy`],
    scope,
  );
  const before = original
    ? [
        `${keyword} ${original} = ${collection.getText()}${semi}`,
        `${keyword} ${copy} = ${original}.slice()${semi}`,
      ]
    : [`${keyword} ${copy} = ${options.copy ?? copyText(collection, isArray)}${semi}`];
  const isMention = (part: ts.Node): boolean =>
    part.kind === collection.kind && part.getText() === collection.getText();
  const inHead = findAll(node, isMention, (part) => part !== body).filter((part) => !contains(body, part));
  const current = `${copy}[${index.name}]`;
  const test = absenceTest(
    original ?? asReceiver(collection),
    current + uncheckedMark(node),
    node,
    index.name,
  );
  const guard = skipsRemoved ? prependToBody(walk, ifLines(test, skip, node, 1)) : [];
  return (
    guard && [
      ...surround(statement, { before }),
      ...guard,
      ...inHead.map((part) => replace(part, copy)),
      ...reads.map((read) => replace(read, current)),
    ]
  );
}

/** A parameter that is only walked with `for…of` may be given a Set by other callers. */
function mayBeAnyIterable({ syntax, collection }: Walk): boolean {
  const routine = syntax === "for-of" ? parameterOf(collection)?.routine : undefined;
  return (
    !!routine &&
    !isAlways(typeOf(collection), "Array") &&
    !mutationsIn(routine).some((mutation) => sameCollection(mutation.collection, collection))
  );
}
