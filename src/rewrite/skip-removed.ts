// Walks a copy with `for…of` or a callback, and passes over the elements that have left the array meanwhile.
//
//   for (const listener of this.listeners) listener();   →   for (const listener of this.listeners.slice()) {
//                                                              if (!this.listeners.includes(listener)) continue;
//                                                              listener();
//                                                            }
import { ts } from "ts-morph";
import type { Walk } from "../analysis/collections/walks.js";
import { stoppingResult } from "../analysis/flow/callback-loops.js";
import { thisHolder } from "../analysis/project/expression-key.js";
import { hasCollections, isOldStyle } from "../analysis/project/language.js";
import {
  enclosingRoutine,
  enclosingStatement,
  isInlineFunction,
  parametersOf,
} from "../analysis/project/routines.js";
import { bindingOf, isConstant, isReference, lookUp } from "../analysis/project/scope.js";
import { declaredBy, hasPart, isWrittenIn } from "../analysis/project/shapes.js";
import { isThis, unwrap, wrapped } from "../analysis/project/syntax.js";
import { ancestors, asStatement, isLoop } from "../analysis/project/tree.js";
import { typeOf } from "../analysis/values/types/infer.js";
import { alternatives, isNullish } from "../analysis/values/types/type.js";
import { followsComment } from "./comments.js";
import { type Edit, insertAt, replace } from "./edit.js";
import { asOperand, asReceiver } from "./expressions.js";
import { declare, ifLines, indentOf, layoutAt, reindent, render } from "./layout.js";
import { collectionName, elementNames, freshName, INDEX_NAMES, scopeBeside } from "./names.js";
import { copied } from "./snapshot.js";
import { prependToBody, surround, withLabels } from "./statements.js";

export interface CopyOptions {
  /** Only an array has `slice`. Anything else whose removed elements are skipped must be a Set. */
  isArray: boolean;
  /** The collection's name may come to stand for another during the walk. */
  isReplaceable?: boolean;
}

/** With its `index` in the copy, an element that has not moved is found at once, so the usual walk stays linear. */
export function absenceTest(array: string, element: string, at: ts.Node, index?: string): string {
  const search = isOldStyle(at) ? `${array}.indexOf(${element}) === -1` : `!${array}.includes(${element})`;
  return index ? `${array.replace(/\?$/, "?.")}[${index}] !== ${element} && ${search}` : search;
}

/** Gives a walk over a copy an index, and its element the name `name`. */
function withIndex(walk: Walk, name: string): { index?: string; edits: Edit[] } {
  const { node, routine, index, view, body } = walk;
  const element = walk.element as ts.Node;
  const renamed = ts.isIdentifier(element) ? [] : [replace(element, name)];
  if (index) return { index: isWrittenIn(index, body) ? undefined : index.name, edits: renamed };
  const declares =
    ts.isForOfStatement(node) && !node.awaitModifier && ts.isVariableDeclarationList(node.initializer);
  const hasRoom = routine ? parametersOf(routine).length <= 1 : declares && !view && hasCollections(node);
  if (!hasRoom) return { edits: renamed };
  const isHoisted = bindingOf(element)?.kind === "var";
  const fresh = freshName(INDEX_NAMES, routine ?? (isHoisted ? enclosingRoutine(node) : node));
  if (!routine) {
    const entries = insertAt((node as ts.ForOfStatement).expression.end, ".entries()");
    return { index: fresh, edits: [replace(element, `[${fresh}, ${name}]`), entries] };
  }
  const isBare =
    routine.getSourceFile().text[routine.parameters.pos - 1] !== "(" ||
    routine.getStart() === element.getStart();
  if (isBare) return { index: fresh, edits: [replace(element, `(${name}, ${fresh})`)] };
  return { index: fresh, edits: [...renamed, insertAt(element.parent.end, `, ${fresh}`)] };
}

/** `await Promise.all(…);` */
function isOnlyAwaited({ parent }: ts.Node): boolean {
  const isGathered =
    ts.isCallExpression(parent) && /^Promise\.all(?:Settled)?$/.test(parent.expression.getText());
  return isGathered && ts.isAwaitExpression(parent.parent) && !!asStatement(parent.parent);
}

/** What a callback returns for an element that is passed over; undefined where no result means "nothing". */
function neutralResult({ callbackLoop, node }: Walk): string | undefined {
  const method = callbackLoop?.method ?? "";
  if (method === "forEach" || method === "each" || (method === "map" && asStatement(node))) return "";
  if (method === "map" && isOnlyAwaited(node)) return " undefined";
  if (method === "filter" || stoppingResult(method) === "truthy") return " false";
  return method === "every" ? " true" : undefined;
}

/** Whether the body can spell the collection as the head does and get the same array. */
function canRepeat(walk: Walk, isReplaceable: boolean): boolean {
  const collection = unwrap(walk.collection);
  const binding = bindingOf(collection);
  const differsInBody = (part: ts.Node): boolean =>
    isThis(part)
      ? thisHolder(part) !== thisHolder(walk.body)
      : isReference(part) && lookUp(part.text, walk.body) !== bindingOf(part);
  if (hasPart(collection, differsInBody)) return false;
  if (binding) return isConstant(binding) || !isReplaceable;
  if (isReplaceable || !ts.isPropertyAccessExpression(collection) || hasPart(collection, ts.isCallExpression))
    return false;
  return !alternatives(typeOf(collection)).some(isNullish) && !ts.isOptionalChain(wrapped(collection).parent);
}

/** The statement above which the collection can be read, with nothing evaluated in between. */
function statementStartingWith({ node }: Walk): ts.Statement | undefined {
  if (!ts.isCallExpression(node)) return withLabels(node);
  const statement = enclosingStatement(node);
  const isTransparent = (outer: ts.Node): boolean =>
    ts.isParenthesizedExpression(outer) ||
    ts.isAwaitExpression(outer) ||
    (outer === node.parent && isOnlyAwaited(node)) ||
    (ts.isVariableDeclarationList(outer) ? outer.declarations.length === 1 : ts.isVariableDeclaration(outer));
  const isFirst = statement && !isLoop(statement) && ancestors(node, statement).every(isTransparent);
  return isFirst ? statement : undefined;
}

/** The edits that make the head walk a copy, and how the body names the original. */
function copyAndOriginal(walk: Walk, options: CopyOptions): { edits: Edit[]; original: string } | undefined {
  const { collection, node } = walk;
  const { isArray, isReplaceable = false } = options;
  const inPlace = { edits: [copied(collection, isArray)], original: asReceiver(collection) };
  if (canRepeat(walk, isReplaceable)) return inPlace;
  const statement = statementStartingWith(walk);
  if (!statement) {
    // `emit = (name) => table[name]?.forEach(…)` has no room for a variable.
    const isSpelled =
      isArray && ts.isArrowFunction(walk.routine ?? node) && !hasPart(collection, ts.isBinaryExpression);
    return isSpelled ? { ...inPlace, original: `${inPlace.original}?` } : undefined;
  }

  const name = bindingOf(walk.element)?.name ?? "";
  const candidates = [name.length > 2 ? `${name}s` : [], collectionName(collection) ?? [], "list"].flat();
  const original = freshName(candidates, scopeBeside(statement));
  const value = ts.isParenthesizedExpression(collection) ? collection.expression : collection;
  const edits = surround(statement, { before: [declare("const", original, value.getText(), node)] });
  const isOptional = ts.isOptionalChain(collection.parent);
  const copy = isArray
    ? `${original}${isOptional ? "?." : "."}slice()`
    : `Array.from(${original}${isOptional ? " ?? []" : ""})`;
  edits.push(replace(collection, copy));
  // The `?.` moves from before the method to before `slice`.
  const mark = (collection.parent as ts.PropertyAccessExpression).questionDotToken;
  if (mark) edits.push(replace(mark, "."));
  return { edits, original: isOptional && !isArray ? `${original}?` : original };
}

export function skippingRemoved(walk: Walk, options: CopyOptions): Edit[] | undefined {
  const { element, body, node, callbackLoop, routine } = walk;
  const result = callbackLoop ? neutralResult(walk) : "";
  if (!element || result === undefined || (callbackLoop && !isInlineFunction(unwrap(callbackLoop.callback))))
    return undefined;
  const isPattern = ts.isObjectBindingPattern(element) || ts.isArrayBindingPattern(element);
  const isExpression = !!routine && !ts.isBlock(body);
  if (isPattern ? isExpression && result !== "" : !ts.isIdentifier(element)) return undefined;
  const found = copyAndOriginal(walk, options);
  if (!found) return undefined;
  const { edits, original } = found;
  const { semi, eol, unit } = layoutAt(node);
  const name = isPattern ? freshName(elementNames(walk.collection), routine ?? node) : element.getText();
  const isConst = isExpression || declaredBy(element).every(isConstant);
  const unpack = isPattern ? [`${isConst ? "const" : "let"} ${element.getText()} = ${name}${semi}`] : [];
  const { index, edits: head } = options.isArray
    ? withIndex(walk, name)
    : { edits: isPattern ? [replace(element, name)] : [] };
  edits.push(...head);
  const isMember = `${original}.${options.isArray ? "includes" : "has"}(${name})`;
  const isThere = index ? `${original.replace(/\?$/, "?.")}[${index}] === ${name} || ${isMember}` : isMember;
  const isPresent = index ? `(${isThere})` : isMember;
  const isGone = options.isArray ? absenceTest(original, name, node, index) : `!${isMember}`;
  const skip = ifLines(isGone, [`${callbackLoop ? `return${result}` : "continue"}${semi}`], node, 1);
  if (!isExpression) {
    const guard = prependToBody(body, [...skip, ...unpack]);
    return guard && [...edits, ...guard];
  }
  if (result === " undefined") return [...edits, replace(body, `${isThere} ? ${body.getText()} : undefined`)];
  if (result !== "") {
    const test = result === " true" ? `!${isPresent} || ` : `${isPresent} && `;
    return [...edits, replace(body, test + asOperand(body as ts.Expression))];
  }
  if (followsComment(body)) return undefined;
  const outer = indentOf((routine as ts.ArrowFunction).equalsGreaterThanToken);
  const inner = eol + outer + unit;
  const opening = render([...skip, ...unpack], { ...layoutAt(node), indent: outer + unit }) + inner;
  return [
    ...edits,
    { start: body.pos, end: body.getStart(), text: ` {${inner}${opening}` },
    ...reindent(body, indentOf(body), outer + unit),
    insertAt(body.end, `${semi}${eol}${outer}}`),
  ];
}
