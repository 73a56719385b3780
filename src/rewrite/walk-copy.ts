// Makes any forward walk go through a copy, and if asked, pass over what has left the original.
//
//   for (let i = 0; i < this.bodies.length; i++) {   →   for (const body of this.bodies.slice()) {
//     const body = this.bodies[i];
import { ts } from "ts-morph";
import { accessBy } from "../analysis/collections/counters.js";
import { mutationOf, mutationsIn } from "../analysis/collections/mutations.js";
import { indexUsesIn, isReplacedIn, type Walk } from "../analysis/collections/walks.js";
import { sameExpression } from "../analysis/project/expression-key.js";
import { hasCollections, isOldStyle } from "../analysis/project/language.js";
import { writerOf } from "../analysis/project/operators.js";
import { bindingOf, isConstant, isReference, referencesTo, writesWithin } from "../analysis/project/scope.js";
import {
  callsMethod,
  hasPart,
  isUsed,
  isUsedIn,
  isWrittenIn,
  namesConstant,
  onlyOf,
  variablesIn,
  withAssertion,
} from "../analysis/project/shapes.js";
import { methodCall, numberIn, propertyRead, wrapped } from "../analysis/project/syntax.js";
import { contains, findAll, siblingOf, statementsOf } from "../analysis/project/tree.js";
import { changeBy } from "../analysis/values/arithmetic.js";
import { parameterOf } from "../analysis/values/callers.js";
import { sameCollection } from "../analysis/values/paths.js";
import { typeOf } from "../analysis/values/types/infer.js";
import { isAlways } from "../analysis/values/types/type.js";
import { type Edit, replace } from "./edit.js";
import { asReceiver } from "./expressions.js";
import { declare, headOf, ifLines, semicolonAt } from "./layout.js";
import { canReplaceHead, continueIf, elementAlias, replaceHead, uncheckedMark } from "./loop-head.js";
import { collectionName, elementNames, freshName, scopeBeside } from "./names.js";
import { absenceTest, type CopyOptions, skippingRemoved } from "./skip-removed.js";
import { copiedInHead, copyText } from "./snapshot.js";
import { prependToBody, removeStatement, replaceStatement, surround, withLabels } from "./statements.js";

interface WalkOptions extends CopyOptions {
  /** Elements ahead may be removed, and must then not be visited. */
  skipsRemoved?: boolean;
  /** The code of the copy, where it is not the usual one. */
  copy?: string;
}

/** The `xs[i]` or `xs.item(i)` in which a use of the index reads the current element. */
function readBy(use: ts.Node, walk: Walk): ts.Expression | undefined {
  const read = wrapped(use).parent as ts.Expression;
  const call = callsMethod(read, "item", "at", "key") ? methodCall(read) : undefined;
  const subject = ts.isElementAccessExpression(read) ? read.expression : onlyOf(call?.args) && call?.receiver;
  return subject && sameCollection(subject, walk.collection) && !writerOf(read) ? read : undefined;
}

const isStep = (use: ts.Node): boolean => !!writerOf(use) && ts.isExpressionStatement(use.parent.parent);

const indexUses = (walk: Walk): ts.Identifier[] => indexUsesIn(walk).filter((use) => !isStep(use));

/** `results[i] = …` and `label(i)` mean the same with a copy; `xs[i + 1]` and a list that runs alongside may not. */
function isMereNumber(use: ts.Identifier, walk: Walk): boolean {
  const access = accessBy(use);
  if (access) return !!writerOf(access) && !sameCollection(access.expression, walk.collection);
  const isHolder = (outer: ts.Node): boolean =>
    ts.isStatement(outer) || ts.isElementAccessExpression(outer) || !!mutationOf(outer);
  const holder = ts.findAncestor(use, isHolder);
  if (!holder || writerOf(use) || ts.isIfStatement(holder)) return false;
  return ts.isStatement(holder) || mutationOf(holder)?.method === "push";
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
  if (indexUsesIn(walk).some((use) => readBy(use, walk))) return reads && withNamedCopy(walk, reads, options);
  // With a copy, the callback's last parameter would be the copy too.
  if (walk.syntax === "for-in" || isUsed(walk.self)) return undefined;
  const mayBeSet = options.isArray && mayBeAnyIterable(walk);
  if (options.skipsRemoved) return mayBeSet ? undefined : skippingRemoved(walk, options);
  return copiedInHead(walk, walk.collection, options.isArray && !mayBeSet);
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
  const copy = isBrowsers
    ? `Object.keys(${storage})`
    : `Array.from({ length: ${storage}.length }, (_, i) => ${storage}.key(i))`;
  const options = { isArray: false, copy };
  return (isBrowsers && asForOf(walk, reads, options)) || withNamedCopy(walk, reads, options);
}

/** `const items = list.children;` just before the loop, where the loop alone reads `items`. */
function copyAtDeclaration(walk: Walk, { isArray, skipsRemoved }: WalkOptions): Edit[] | undefined {
  const binding = bindingOf(walk.collection);
  if (skipsRemoved || !binding || !isConstant(binding) || ts.isSourceFile(binding.scope)) return undefined;
  const { declaration } = binding;
  if (!ts.isVariableDeclaration(declaration)) return undefined;
  const { initializer, type } = declaration;
  const holder = declaration.parent.parent;
  const isAdjacent = holder === walk.node || holder === siblingOf(withLabels(walk.node as ts.Statement), -1);
  if (!initializer || type || !isAdjacent || ts.isOptionalChain(initializer)) return undefined;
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

/** Whether a `for` visits each element in order, and its head declares nothing that is used elsewhere. */
function isPlainCount(walk: Walk): boolean {
  const { node, counter, body } = walk;
  if (!ts.isForStatement(node) || !counter || counter.test !== node.condition || counter.margin !== 0)
    return false;
  if (numberIn(counter.start) !== 0 || !node.incrementor || changeBy(node.incrementor)?.amount !== 1)
    return false;
  const list = node.initializer;
  if (!list || !ts.isVariableDeclarationList(list)) return false;
  const declared = list.declarations.map(({ name }) => bindingOf(name));
  // A length that is cached above the loop would be left unused.
  const limit = bindingOf(counter.limit);
  if (!declared.includes(counter.index) || (limit && !declared.includes(limit))) return false;
  return declared.every((binding) => {
    if (!binding || !referencesTo(binding).every((use) => contains(node, use))) return false;
    return !isWrittenIn(binding, body) && (binding === counter.index || !isUsedIn(binding, body));
  });
}

/** Whether the original needs a variable of its own, in which to look for what has left it. */
const needsOriginal = ({ collection }: Walk, { skipsRemoved, isReplaceable }: WalkOptions): boolean =>
  !!skipsRemoved && !!isReplaceable && !namesConstant(collection);

function asForOf(walk: Walk, reads: ts.Expression[], options: WalkOptions): Edit[] | undefined {
  const { node, body, collection } = walk;
  if (isOldStyle(node) || !isPlainCount(walk) || !canReplaceHead(walk) || reads.length === 0)
    return undefined;
  if (reads.length < indexUses(walk).length) return undefined;
  if (needsOriginal(walk, options) || (options.skipsRemoved && !hasCollections(node))) return undefined;
  const [first, second] = statementsOf(body as ts.Statement);
  const alias = second && elementAlias(first, reads);
  const isNamed =
    !!alias &&
    referencesTo(alias.binding).every((use) => contains(body, use)) &&
    !hasPart(collection, (part) => ts.isIdentifier(part) && part.text === alias.binding.name);
  const name = isNamed
    ? alias.binding.name
    : freshName(options.copy ? ["key", "name"] : elementNames(collection), node);
  const rest = reads.slice(isNamed ? 1 : 0).map((read) => replace(withAssertion(read), name));
  const index = options.skipsRemoved ? walk.index?.name : undefined;
  const copy = options.copy ?? copyText(collection, options.isArray);
  const head = index ? `const [${index}, ${name}] of ${copy}.entries()` : `const ${name} of ${copy}`;
  const edits = [...replaceHead(walk, headOf("for", head, node)), ...rest];
  if (!index) return isNamed ? [...edits, removeStatement(alias.statement)] : edits;

  const skip = continueIf(absenceTest(asReceiver(collection), name, node, index), node);
  if (isNamed) return [...edits, ...replaceStatement(alias.statement, skip, 1)];
  const guard = prependToBody(body, skip);
  return guard && [...guard, ...edits];
}

/** The statements that go on to the next element. A `while` must take the step that ends its body. */
function nextIteration({ node, body, index }: Walk): string[] | undefined {
  const jump = `continue${semicolonAt(node)}`;
  if (!ts.isWhileStatement(node) && !ts.isDoStatement(node)) return [jump];
  const last = statementsOf(body as ts.Statement).at(-1);
  const step = index && onlyOf(writesWithin(index, node))?.name;
  return last && step && isStep(step) && step.parent.parent === last ? [last.getText(), jump] : undefined;
}

/** Declares the copy above the loop, and reads the length and the elements from it. */
function withNamedCopy(walk: Walk, reads: ts.Expression[], options: WalkOptions): Edit[] | undefined {
  const { node, body, collection, index } = walk;
  const { isArray, skipsRemoved } = options;
  const skip = skipsRemoved ? nextIteration(walk) : [];
  if (ts.isCallExpression(node) || !index || !skip) return undefined;
  const isSetByLoop = variablesIn(collection).some((variable) => isWrittenIn(variable, node));
  if (isSetByLoop || ts.isOptionalChain(wrapped(collection).parent)) return undefined;

  const statement = withLabels(node);
  const scope = scopeBeside(statement);
  const stem = options.copy ? "keys" : (collectionName(collection) ?? "items");
  const original = needsOriginal(walk, options) ? freshName([stem, "live"], scope) : undefined;
  const copy = freshName([...(skipsRemoved ? [] : [stem]), "snapshot", `${stem}Copy`], scope);
  const value = original ? `${original}.slice()` : (options.copy ?? copyText(collection, isArray));
  const before = [declare("const", copy, value, node)];
  if (original) before.unshift(declare("const", original, collection.getText(), node));

  const inHead = spellingsOf(collection, node).filter((part) => !contains(body, part));
  const current = `${copy}[${index.name}]`;
  const array = original ?? asReceiver(collection);
  const test = absenceTest(array, current + uncheckedMark(node), node, index.name);
  const guard = skipsRemoved ? prependToBody(body, ifLines(test, skip, node, 1)) : [];
  const edits = [...inHead.map((part) => replace(part, copy)), ...reads.map((one) => replace(one, current))];
  return guard && [...surround(statement, { before }), ...guard, ...edits];
}

/** The places in some code that spell the collection as its loop's head does. */
export const spellingsOf = (collection: ts.Expression, code: ts.Node): ts.Node[] =>
  findAll(code, (part) => part.kind === collection.kind).filter(
    (part) => (!ts.isIdentifier(part) || isReference(part)) && sameExpression(part, collection),
  );

/** A parameter that is only walked with `for…of` may be given a Set by other callers. */
function mayBeAnyIterable({ syntax, collection }: Walk): boolean {
  const routine = syntax === "for-of" ? parameterOf(collection)?.routine : undefined;
  if (!routine || isAlways(typeOf(collection), "Array")) return false;
  return !mutationsIn(routine).some((mutation) => sameCollection(mutation.collection, collection));
}
