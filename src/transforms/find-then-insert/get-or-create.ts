//   if (!groups.has(key)) groups.set(key, []);      let group = groups.get(key);
//   groups.get(key).push(item);                 →   if (group === undefined) {
//                                                     group = [];
//                                                     groups.set(key, group);
//                                                   }
//                                                   group.push(item);
import { ts } from "ts-morph";
import { type Access, accessOf } from "../../analysis/collections/entries.js";
import { statementsAfter } from "../../analysis/collections/presence.js";
import { mayBeWrapped } from "../../analysis/collections/wrapping.js";
import { alwaysLeaves } from "../../analysis/flow/order.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { namesakesWithin } from "../../analysis/project/file-index.js";
import { allowsSyntaxOf } from "../../analysis/project/language.js";
import { isBinary } from "../../analysis/project/operators.js";
import {
  type Binding,
  bindingOf,
  isConstant,
  referencesTo,
  resolveValue,
  soleValue,
} from "../../analysis/project/scope.js";
import { declaredWith, hasPart } from "../../analysis/project/shapes.js";
import { unwrap, wrapped } from "../../analysis/project/syntax.js";
import { asStatement, contains, siblingOf } from "../../analysis/project/tree.js";
import { ANY_FALSY, isFreshObject, NULLISH } from "../../analysis/values/falsiness.js";
import { isPlaceholder } from "../../analysis/values/places.js";
import { annotatedType } from "../../analysis/values/types/annotations.js";
import { isAny } from "../../analysis/values/types/checker.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { isAlways, sameType } from "../../analysis/values/types/type.js";
import type { Edit } from "../../rewrite/edit.js";
import { movedText } from "../../rewrite/expressions.js";
import { ifLines, layoutAt, replace, semicolonAt } from "../../rewrite/layout.js";
import { freshName, moveName, scopeBeside } from "../../rewrite/names.js";
import { bracedLayout, removeStatement, replaceStatement, surround } from "../../rewrite/statements.js";
import type { Finding } from "../rule.js";
import { neverHolds, valueTypeInSight } from "./collections.js";
import { valueNames } from "./naming.js";
import {
  canAskOnce,
  isDereferenced,
  keepsAssertion,
  keepsImportInUse,
  losesNarrowing,
  replaceRead,
  secondLookUp,
  statementsWith,
  testOf,
  withNeedlessWrappers,
} from "./reads.js";
import {
  callOn,
  isWhole,
  keyword,
  partsOf,
  safeFinding,
  type Site,
  soleAction,
  statementOf,
  takesDeclaration,
} from "./site.js";
import { mayDisturb, mayRetarget, stableReads } from "./stability.js";

export interface Creation extends Site {
  statement: ts.Statement;
  value: ts.Expression;
  /** The statements below the check, and the reads in them that find what was found or made. */
  run: ts.Statement[];
  reads: [Access, ...Access[]];
}

export function matchCreation(site: Site): Creation | undefined {
  const { change, check } = site;
  const statement = statementOf(check);
  const { value } = change;
  if (change.via !== "set" || !value || !statement || check.variable || !isWhole(check)) return undefined;
  const parts = partsOf(check.miss);
  const at = parts.findIndex((part) => part === (asStatement(change.node) ?? wrapped(change.node)));
  if (check.hit.length > 0 || at === -1 || !check.miss.every((part) => contains(statement, part)))
    return undefined;
  if (ts.isIfStatement(statement) && alwaysLeaves(statement.thenStatement)) return undefined;
  const run = statementsAfter(statement);
  const [first, ...rest] = stableReads(run, change);
  if (!first) return undefined;
  // cache.set(key, build(key++))
  if ([...parts.slice(0, at), value].some((part) => mayRetarget(part, change))) return undefined;
  // { cache.set(key, value); trim(); }
  if (parts.slice(at + 1).some((part) => mayDisturb(part, change))) return undefined;
  // An observable map keeps a copy of the array that it is given.
  if (mayBeWrapped(change.holder)) return undefined;
  return { ...site, statement, value, run, reads: [first, ...rest] };
}

export function getOrCreate(creation: Creation): Finding | undefined {
  const { change, check, statement, run } = creation;
  if (!takesDeclaration(statement)) return undefined;
  // After `found = JSON.parse(text)`, TypeScript still takes `found` for possibly undefined.
  if (
    isTypeScript(change.node) &&
    !isFreshObject(creation.value) &&
    isAny(creation.value) &&
    valueTypeInSight(change).kind !== "unknown"
  )
    return undefined;
  const local = localValue(creation);
  const declared = declaredBelow(creation, local?.binding);
  const reads = declared && !isConstant(declared.binding) ? [] : creation.reads.slice(declared ? 1 : 0);
  if (reads.some(keepsAssertion) || !canAskOnce(creation, reads, isDereferenced(creation.reads, run)))
    return undefined;

  const ownName =
    !declared && local && moveName(local.binding, statement.parent) ? local.binding.name : undefined;
  const name =
    declared?.binding.name ??
    ownName ??
    freshName(valueNames(change, creation.reads), scopeBeside(statement));
  const short = (!declared || isConstant(declared.binding)) && shortForm(creation, name);
  const isNarrowed = !declared || (!losesNarrowing(declared.binding) && isConstant(declared.binding));
  const assertion = !isNarrowed && wrapped(creation.reads[0].node) !== creation.reads[0].node ? "!" : "";
  const declare = declared?.binding.kind === "var" ? "var" : keyword("let", statement);
  const declaration = `${declare} ${name} = ${callOn(check.lookup, "get")}${assertion}${semicolonAt(statement)}`;
  const edits = [
    ...(short || insertEdits(creation, declaration, name, local)),
    ...(declared ? [removeStatement(declared.statement)] : []),
    ...reads.map((read) => replaceRead(read, name)),
  ];
  const code = [statement, ...statementsWith(creation.reads)];
  return safeFinding(creation, { message: secondLookUp(creation, creation.reads[0]), edits, code });
}

type Declared = NonNullable<ReturnType<typeof declaredWith>>;

/** `const made = …; m.set(k, made)`, whose variable can be the one that holds the value. */
function localValue({ change, check, value }: Creation): Declared | undefined {
  const binding = ts.isIdentifier(value) ? bindingOf(value) : undefined;
  const initial = binding?.kind === "const" ? soleValue(binding) : undefined;
  const local = initial && declaredWith(initial);
  if (!initial || !local || !partsOf(check.miss).includes(local.statement)) return undefined;
  const { type } = local.binding.declaration as ts.VariableDeclaration;
  const isLiteral = isTypeScript(initial) && hasPart(initial, ts.isObjectLiteralExpression);
  // Given straight to the typed variable, a literal may have no property that the type lacks.
  if (isLiteral && !(type && sameType(annotatedType(type), valueTypeInSight(change)))) return undefined;
  // const list: Imported[] = [];
  if (type && keepsImportInUse(type)) return undefined;
  const isOnlyStored = referencesTo(local.binding).length === 1;
  // Its own type may say more than the Map's does.
  const isTyped =
    isTypeScript(change.node) || /\*\/\s*$/.test(local.statement.getFullText().split("const")[0] ?? "");
  return isOnlyStored || !isTyped ? local : undefined;
}

/** `const x = m.get(k)` right below the check, which can move above it. */
function declaredBelow(
  { statement, reads: [read] }: Creation,
  local: Binding | undefined,
): Declared | undefined {
  const declared = declaredWith(read.node);
  if (!declared || declared.statement !== siblingOf(statement, 1)) return undefined;
  const { binding } = declared;
  if (
    (binding.declaration as ts.VariableDeclaration).type ||
    withNeedlessWrappers(read) !== wrapped(read.node)
  )
    return undefined;
  const isOtherUse = (name: ts.Node): boolean =>
    !(ts.isPropertyAccessExpression(name.parent) && name.parent.name === name) && bindingOf(name) !== local;
  // if (!m.has(k)) m.set(k, () => list); const list = m.get(k);
  if (namesakesWithin(statement.getSourceFile(), binding.name, statement).some(isOtherUse)) return undefined;
  // { const list = []; later(() => list); m.set(k, list); } let list = m.get(k); list = …
  if (local?.name === binding.name && !isConstant(binding)) return undefined;
  return declared;
}

function insertEdits(
  creation: Creation,
  declaration: string,
  name: string,
  local: Declared | undefined,
): Edit[] {
  const { change, check, statement, value } = creation;
  const { semi, indent, unit } = layoutAt(statement);
  const store = `${callOn(change, "set", name)}${semi}`;
  const inner = asStatement(change.node);
  if (!inner || !ts.isIfStatement(statement)) {
    const comparison = check.misses === "nullish" ? "== null" : "=== undefined";
    const test = check.misses === "falsy" ? `!${name}` : `${name} ${comparison}`;
    const made = `${name} = ${movedText(value, indent + unit)}${semi}`;
    return replaceStatement(statement, [declaration, ...ifLines(test, [made, store], statement)], 2);
  }
  const frame = [...surround(statement, { before: [declaration] }), testOf(creation, name)];
  const initial = local && soleValue(local.binding);
  if (local && initial && (local.binding.name === name || referencesTo(local.binding).length === 1)) {
    const assign = { start: local.statement.getStart(), end: initial.pos, text: `${name} =` };
    return [...frame, assign, replace(value, name)];
  }
  const made = `${name} = ${movedText(value, bracedLayout(inner).indent)}${semi}`;
  return [...frame, ...replaceStatement(inner, [made, store])];
}

/** Each level of nested maps takes two lines: `const inner = m.get(k) ?? new Map(); m.set(k, inner);` */
function shortForm({ change, check, statement, value }: Creation, name: string): Edit[] | undefined {
  const outer = resolveValue(change.holder);
  const isInner = accessOf(unwrap(isBinary(outer, "??", "||") ? outer.left : outer))?.via === "get";
  if (!isInner && !isAlways(typeOf(value), "Map", "WeakMap")) return undefined;
  const operator = check.misses !== "falsy" && allowsSyntaxOf(2020, value) ? "??" : "||";
  if (soleAction(check.miss) !== change.node || !isPlaceholder(value) || !isFreshObject(unwrap(value)))
    return undefined;
  if (check.misses !== "falsy" && !neverHolds(change, operator === "??" ? NULLISH : ANY_FALSY, true))
    return undefined;
  const semi = semicolonAt(statement);
  const declaration = `${keyword("const", statement)} ${name} = ${callOn(check.lookup, "get")} ${operator} ${value.getText()}${semi}`;
  return replaceStatement(statement, [declaration, callOn(change, "set", name) + semi]);
}
