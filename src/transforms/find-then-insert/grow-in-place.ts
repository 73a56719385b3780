//   all = [...all, item];                                 →   all.push(item);
//   groups.set(key, [...(groups.get(key) ?? []), id]);    →   const ids = groups.get(key) ?? [];
//                                                             ids.push(id);
//                                                             groups.set(key, ids);
import { ts } from "ts-morph";
import { isDense, showsHoles } from "../../analysis/collections/contents.js";
import { type Access, accessOf } from "../../analysis/collections/entries.js";
import { loopsAround, reductionOf } from "../../analysis/collections/long-loops.js";
import { checksAt, statementsAfter } from "../../analysis/collections/presence.js";
import { walksOf } from "../../analysis/collections/walks.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { allowsSyntaxOf } from "../../analysis/project/language.js";
import { writerOf } from "../../analysis/project/operators.js";
import { enclosingStatement, isFunction } from "../../analysis/project/routines.js";
import {
  type Binding,
  bindingOf,
  isConstant,
  referencesTo,
  resolveValue,
  writesTo,
} from "../../analysis/project/scope.js";
import { importsInSight } from "../../analysis/project/sight.js";
import { methodCall, unwrap, wrapped } from "../../analysis/project/syntax.js";
import { ancestors, asStatement, contains, siblingsOf } from "../../analysis/project/tree.js";
import { destinationsOf, isBareObject } from "../../analysis/values/aliases.js";
import { isNewArray } from "../../analysis/values/escape.js";
import { isPlaceholder } from "../../analysis/values/places.js";
import { literalType } from "../../analysis/values/types/annotations.js";
import { baseTypes } from "../../analysis/values/types/infer.js";
import { alternatives, isAlways } from "../../analysis/values/types/type.js";
import { isOfPackage } from "../../models/list-model.js";
import { streamPackages } from "../../models/wrappers.js";
import { hasComments } from "../../rewrite/comments.js";
import type { Edit } from "../../rewrite/edit.js";
import { movedText, negated } from "../../rewrite/expressions.js";
import { headOf, ifLines, layoutAt, type Lines, render } from "../../rewrite/layout.js";
import { elementNames, freshName, scopeBeside } from "../../rewrite/names.js";
import { replaceStatement } from "../../rewrite/statements.js";
import type { Fix, NoFix } from "../rule.js";
import { fullType, kindOf } from "./collections.js";
import { valueNames } from "./naming.js";
import { armsOf, initialOf, resultsOf, usesUpTo, writtenElement, writtenTypeOf } from "./ownership.js";
import { callOn, entryText, keyword, takesDeclaration } from "./site.js";
import { isRepeatableEntry, mayRetarget } from "./stability.js";

export interface Copy {
  node: ts.Expression;
  /** The old value, as written. */
  source: ts.Expression;
  /** The other elements, properties or arguments. */
  added: readonly ts.Node[];
  isAppended: boolean;
}

export interface Accumulation {
  copy: Copy;
  /** What holds the old value and then the copy; for an entry, the Map or the record. */
  holder: ts.Expression;
  loop: ts.Node;
  /** The assignment or the `set`; none where a reducer returns the copy. */
  store?: ts.Expression;
  entry?: Access;
}

export function growInPlace(accumulation: Accumulation): Fix | NoFix {
  const { copy, holder, store, entry } = accumulation;
  const variable = bindingOf(holder);
  if (!variable || !isUnshared(accumulation, variable))
    return {
      whyNoFix: "Other code may hold one of the copies. Collect the items in place first, and copy once.",
    };
  const written = writtenTypeOf(variable);
  const [computed] = copy.added
    .filter(ts.isPropertyAssignment)
    .map(({ name }) => name)
    .filter(ts.isComputedPropertyName);
  const type = entry ? valueTypeIn(written) : written;
  const isChangeable =
    !isTypeScript(holder) ||
    (computed ? !!valueTypeIn(type) : !!writtenElement(type) || isUnannotated(variable, accumulation));
  const edits =
    isChangeable &&
    copy.isAppended &&
    (store ? storeEdits(accumulation, store, variable) : resultEdits(copy));
  if (!edits)
    return {
      whyNoFix:
        "There is no one call that is sure to add the same in place. Use `push`, `add`, `set` or an assignment.",
    };
  const whyUnsafe =
    computed && !isAlways(fullType(computed.expression), "number")
      ? "For the key `__proto__`, an assignment sets the prototype, where the literal made a property."
      : mayBeStream(variable)
        ? "The `reduce` of a stream gives its one initial value to every subscriber."
        : undefined;
  return { safety: whyUnsafe ? "unsafe" : "safe", whyUnsafe, form: "upsert", edits };
}

function mayBeStream(accumulator: Binding): boolean {
  const call = reductionOf(accumulator)?.call;
  const isImported = (name: string): boolean =>
    !!call && importsInSight(call.getSourceFile()).some((one) => isOfPackage(one, name));
  return !!call && kindOf(methodCall(call)?.receiver ?? call) !== "array" && streamPackages.some(isImported);
}

/** The `V` of `Map<K, V>`, `Record<K, V>` or `{ [key: K]: V }`. */
function valueTypeIn(type: ts.Node | undefined): ts.TypeNode | undefined {
  if (type && ts.isTypeLiteralNode(type))
    return type.members.filter(ts.isIndexSignatureDeclaration).find(({ modifiers }) => !modifiers)?.type;
  return /^(?:new\s+)?(?:Map|Record)\b/.test(type?.getText() ?? "")
    ? (type as ts.NodeWithTypeArguments).typeArguments?.[1]
    : undefined;
}

/** The type of `let all = []` grows with a `push` too, and `new Map()` holds anything. */
const isUnannotated = (variable: Binding, { entry }: Accumulation): boolean =>
  !writtenTypeOf(variable) && !reductionOf(variable) && entry?.family !== "record";

/** Whether nothing but the variable leads to the old value, so that nobody can see it change. */
function isUnshared({ copy, loop, store, entry }: Accumulation, variable: Binding): boolean {
  const [outermost = loop] = loopsAround(copy.node, variable.declaration.parent.parent.parent);
  const uses = usesUpTo(variable, reductionOf(variable) ? loop : outermost);
  const isNew = (value: ts.Expression | undefined): boolean => {
    const node = value && unwrap(value);
    if (!node || entry) return !!node && (isPlaceholder(node) || isBareObject(node));
    const call = methodCall(node);
    return (
      isNewArray(node) ||
      (ts.isObjectLiteralExpression(node) && !node.properties.some(isFunction)) ||
      (call?.name === "concat" && bindingOf(call.receiver) === variable)
    );
  };
  const values = [
    initialOf(variable),
    ...writesTo(variable)
      .slice(1)
      .map(({ value }) => value),
    ...(reductionOf(variable) ? resultsOf(variable.scope) : []),
  ];
  const staysNew = (value: ts.Expression | undefined): boolean =>
    !!value && armsOf(value).every((arm) => bindingOf(arm) === variable || isNew(arm));
  if (!uses || !values.every(staysNew) || (!entry && showsHoles(copy.source) && isNewArray(copy.node)))
    return false;
  // for (const x of all) all = [...all, x] walks the old array, and `[...all, all.pop()]` has copied it already.
  const isUnderWay = (use: ts.Node): boolean =>
    copy.added.some(
      (part) =>
        contains(part, use) &&
        (ts.isSpreadElement(part) ||
          (ts.isCallExpression(copy.node) && part === wrapped(use)) ||
          !!writerOf(use) ||
          !!methodCall(wrapped(use).parent.parent)),
    ) ||
    loopsAround(copy.node).some((outer) =>
      walksOf(outer).some(({ counter, collection }) => !counter && contains(collection, use)),
    );
  if (entry) return uses.every((use) => keepsBucketsIn(use, copy, store));
  return uses.every(
    (use) =>
      !isUnderWay(use) &&
      (writerOf(use)
        ? !!asStatement(wrapped(use).parent)
        : destinationsOf(use).length === 0 || values.some((value) => value && armsOf(value).includes(use))),
  );
}

/** A test of presence, the read that is copied, or the store of a new array. */
function keepsBucketsIn(use: ts.Node, { source }: Copy, store: ts.Node | undefined): boolean {
  const around = ancestors(use);
  const access = around.map(accessOf).find((one) => one?.holder === wrapped(use));
  if (!access || access.family === "list") return false;
  if (access.op === "insert")
    return (
      !!asStatement(access.node) && (access.node === store || (!!access.value && isNewArray(access.value)))
    );
  const named = bindingOf(source);
  const isOnlyCopied =
    named && isConstant(named) && referencesTo(named).length === 1 && contains(named.declaration, use);
  const isTested = around.some((node) =>
    (ts.isIfStatement(node) ? checksAt(node) : []).some(
      (check) =>
        check.lookup.node === access.node && !check.variable && ts.isPrefixUnaryExpression(check.test),
    ),
  );
  return (
    access.op !== "get" ||
    contains(source, use) ||
    !!isOnlyCopied ||
    isTested ||
    around.some((node) => ts.isIfStatement(node) && node.expression === access.node)
  );
}

/** The statement that adds to `target` what the copy adds. */
function addition({ node, added }: Copy, target: string, at: ts.Node): string | undefined {
  const { semi, indent } = layoutAt(at);
  const [only] = added;
  const text = (part: ts.Node): string => movedText(part, indent);
  if (ts.isObjectLiteralExpression(node))
    return only && added.length === 1 && ts.isPropertyAssignment(only)
      ? `${target}${only.name.getText()} = ${text(only.initializer)}${semi}`
      : undefined;
  if (!ts.isArrayLiteralExpression(node) && methodCall(node)?.name !== "concat") return undefined;
  const items = ts.isCallExpression(node)
    ? added.flatMap((part) => (ts.isArrayLiteralExpression(part) ? part.elements : part))
    : added;
  const isFlattened = (item: ts.Node): boolean => ts.isCallExpression(node) && item.parent === node;
  const isSingle = (item: ts.Node): boolean =>
    !ts.isSpreadElement(item) &&
    !ts.isOmittedExpression(item) &&
    (!isFlattened(item) || isNeverArray(item as ts.Expression));
  if (items.every(isSingle)) return `${target}.push(${items.map(text).join(", ")})${semi}`;
  if (!only || items.length > 1 || items[0] !== only || !allowsSyntaxOf(2015, at)) return undefined;
  const list = ts.isSpreadElement(only) ? only.expression : (only as ts.Expression);
  const isList =
    (isTypeScript(list)
      ? alternatives(fullType(list)).every((type) => isAlways(type, "Array"))
      : isNewArray(resolveValue(list))) &&
    (!isFlattened(only) || (list === only && isDense(list)));
  // `push(...items)` overflows the stack on a long list.
  const item = isList && freshName(elementNames(list), node);
  return item
    ? `${headOf("for", `const ${item} of ${text(list)}`, at)} ${target}.push(${item})${semi}`
    : undefined;
}

/** What is inferred for JavaScript can miss a value, so there only the expression itself counts. */
export function isNeverArray(item: ts.Expression): boolean {
  const made = resolveValue(item);
  if (!isTypeScript(item))
    return !!literalType(made) || ts.isTemplateExpression(made) || ts.isObjectLiteralExpression(made);
  return alternatives(fullType(item)).every(
    (type) => type.kind === "primitive" || (type.kind === "object" && baseTypes(type).length === 0),
  );
}

/** The addition, under the condition of `known ? all : [...all, x]` if there is one. */
function additionFor(copy: Copy, value: ts.Expression, target: string, at: ts.Node): Lines | undefined {
  const whole = unwrap(value);
  const line = addition(copy, target, at);
  if (!line || !ts.isConditionalExpression(whole)) return line && whole === copy.node ? [line] : undefined;
  const isOnTrue = unwrap(whole.whenTrue) === copy.node;
  const [own, other] = isOnTrue ? [whole.whenTrue, whole.whenFalse] : [whole.whenFalse, whole.whenTrue];
  if (unwrap(own) !== copy.node || !bindingOf(other) || bindingOf(other) !== bindingOf(copy.source))
    return undefined;
  return ifLines(isOnTrue ? whole.condition.getText() : negated(whole.condition), [line], at, 1);
}

/** The parts whose text, and so whose comments, the rewrite keeps. */
const keptOf = ({ added }: Copy): ts.Node[] =>
  added.filter((part) => ts.isObjectLiteralExpression(part) || ts.isCallExpression(part));

function resultEdits(copy: Copy): Edit[] | undefined {
  const name = unwrap(copy.source).getText();
  const exit = ts.findAncestor(
    copy.node,
    (node) => ts.isReturnStatement(node) || ts.isArrowFunction(node),
  ) as ts.ReturnStatement | ts.ArrowFunction;
  const value = (ts.isReturnStatement(exit) ? exit.expression : exit.body) as ts.Expression;
  const lines = additionFor(copy, value, name, exit);
  if (!lines || hasComments(ts.isReturnStatement(exit) ? exit : exit.body, keptOf(copy))) return undefined;
  const body = [...lines, `return ${name}${layoutAt(exit).semi}`];
  if (ts.isReturnStatement(exit)) return replaceStatement(exit, body);
  const start = exit.equalsGreaterThanToken.end;
  const block = render(["{", body, "}"], layoutAt(exit));
  return /\S/.test(exit.getSourceFile().text.slice(start, value.getStart()))
    ? undefined
    : [{ start, end: value.end, text: ` ${block}` }];
}

function storeEdits(
  { copy, entry }: Accumulation,
  store: ts.Expression,
  variable: Binding,
): Edit[] | undefined {
  const statement = asStatement(store);
  if (!statement || hasComments(statement, keptOf(copy))) return undefined;
  if (entry) return bucketEdits(copy, entry, statement);
  const lines = additionFor(copy, (store as ts.BinaryExpression).right, variable.name, statement);
  if (!lines) return undefined;
  const list = variable.declaration.parent as ts.VariableDeclarationList;
  const isNowConstant =
    variable.kind === "let" && writesTo(variable).length === 2 && list.declarations.length === 1;
  const constant = isNowConstant
    ? [{ start: list.getStart(), end: list.declarations.pos, text: "const" }]
    : [];
  // A new `if` needs braces around it where an `else` may follow.
  return [
    ...constant,
    ...replaceStatement(statement, lines, unwrap((store as ts.BinaryExpression).right) === copy.node ? 1 : 2),
  ];
}

function bucketEdits(copy: Copy, entry: Access, statement: ts.Statement): Edit[] | undefined {
  const source = unwrap(copy.source);
  if (!entry.value || unwrap(entry.value) !== copy.node || ts.isObjectLiteralExpression(copy.node))
    return undefined;
  if (!isRepeatableEntry(entry) || copy.added.some((part) => mayRetarget(part, entry))) return undefined;
  if (accessOf(source)) {
    const line = addition(copy, copy.source.getText(), statement);
    return line && !line.startsWith("(") ? replaceStatement(statement, [line]) : undefined;
  }
  const named = bindingOf(source);
  const read = named && enclosingStatement(named.declaration);
  // The variable must still be the entry's own list, and be used once.
  const isFresh =
    !!read &&
    read.parent === statement.parent &&
    !writtenTypeOf(named) &&
    !statementsAfter(read).some((part) => part.end <= statement.pos && mayRetarget(part, entry));
  if (named ? !isFresh : !takesDeclaration(statement) && siblingsOf(statement)) return undefined;
  const name =
    named?.name ??
    freshName(valueNames({ ...entry, value: copy.node }, [], false, copy.added[0]), scopeBeside(statement));
  const line = addition(copy, name, statement);
  const { semi } = layoutAt(statement);
  const declaration = named ? [] : [`${keyword("const", statement)} ${name} = ${source.getText()}${semi}`];
  const stored = entry.family === "keyed" ? callOn(entry, "set", name) : `${entryText(entry)} = ${name}`;
  return line ? replaceStatement(statement, [...declaration, line, stored + semi]) : undefined;
}
