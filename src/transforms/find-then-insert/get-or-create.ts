// Asks a Map once, and keeps the answer in a variable.
//
//   if (!groups.has(key)) groups.set(key, []);      let group = groups.get(key);
//   groups.get(key).push(item);                 →   if (group === undefined) {
//                                                     group = [];
//                                                     groups.set(key, group);
//                                                   }
//                                                   group.push(item);
import { ts } from "ts-morph";
import { type Access, accessesIn, accessOf, sameEntry } from "../../analysis/collections/entries.js";
import { statementsAfter } from "../../analysis/collections/presence.js";
import { mayBeWrapped } from "../../analysis/collections/wrapping.js";
import { alwaysLeaves, alwaysRuns, runBefore } from "../../analysis/flow/order.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { namesakesWithin } from "../../analysis/project/file-index.js";
import { allowsSyntaxOf } from "../../analysis/project/language.js";
import { isAssignment, isBinary, operandsOf } from "../../analysis/project/operators.js";
import { enclosingStatement } from "../../analysis/project/routines.js";
import {
  type Binding,
  bindingOf,
  isConstant,
  referencesTo,
  referencesWithin,
  resolveValue,
  soleValue,
  writeAt,
  writesTo,
} from "../../analysis/project/scope.js";
import { type Declared, declaredWith, hasPart, soleExpression } from "../../analysis/project/shapes.js";
import { unwrap, valueNamedBy, wrapped } from "../../analysis/project/syntax.js";
import { ancestors, asStatement, contains, siblingOf, siblingsOf } from "../../analysis/project/tree.js";
import { ANY_FALSY, isFreshObject, NULLISH } from "../../analysis/values/falsiness.js";
import { isPlaceholder } from "../../analysis/values/places.js";
import { annotatedType } from "../../analysis/values/types/annotations.js";
import { isAny } from "../../analysis/values/types/checker.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { isAlways, sameType } from "../../analysis/values/types/type.js";
import { takesDeclaration } from "../../rewrite/anchors.js";
import { afterTrailingComments } from "../../rewrite/comments.js";
import { type Edit, insertAt, replace } from "../../rewrite/edit.js";
import { callText } from "../../rewrite/entries.js";
import { movedText } from "../../rewrite/expressions.js";
import { keywordFor } from "../../rewrite/habits.js";
import { declare, ifLines, layoutAt, semicolonAt } from "../../rewrite/layout.js";
import { freshName, moveName, scopeBeside } from "../../rewrite/names.js";
import { bracedLayout, removeStatement, replaceStatement, surround } from "../../rewrite/statements.js";
import type { Finding } from "../rule.js";
import { neverHolds, valueTypeInSight } from "./collections.js";
import { valueNames } from "./naming.js";
import {
  askedOnce,
  canAskOnce,
  declaredIn,
  isDereferenced,
  keepsAssertion,
  keepsImportInUse,
  losesNarrowing,
  type Reads,
  replaceRead,
  testOf,
  withNeedlessWrappers,
} from "./reads.js";
import { isWhole, partsOf, type Site, soleAction, statementOf } from "./site.js";
import { isInert, mayDisturb, mayRetarget, stableReads } from "./stability.js";

export interface Creation extends Site {
  statement: ts.Statement;
  /** The statements below the check, and the reads in them that find what was found or made. */
  run: ts.Statement[];
  reads: Reads;
}

const isFilled = (reads: Access[]): reads is Reads => reads.length > 0;

export function matchCreation(site: Site): Creation | undefined {
  const { change, check } = site;
  const statement = statementOf(check);
  if (!statement || check.variable || !isWhole(check)) return undefined;
  const parts = partsOf(check.miss);
  const at = parts.findIndex((part) => part === (asStatement(change.node) ?? wrapped(change.node)));
  if (check.hit.length > 0 || at === -1 || !check.miss.every((part) => contains(statement, part)))
    return undefined;
  if (ts.isIfStatement(statement) && alwaysLeaves(statement.thenStatement)) return undefined;
  const run = statementsAfter(statement);
  const reads = stableReads(run, change);
  if (!isFilled(reads)) return undefined;
  // cache.set(key, build(key++))
  if ([...parts.slice(0, at), change.value].some((part) => mayRetarget(part, change))) return undefined;
  // { cache.set(key, value); trim(); }
  if (parts.slice(at + 1).some((part) => mayDisturb(part, change))) return undefined;
  // An observable map keeps a copy of the array that it is given.
  if (mayBeWrapped(change.holder)) return undefined;
  return { ...site, statement, run, reads };
}

export function getOrCreate(creation: Creation): Finding | undefined {
  const { change, check, statement, run } = creation;
  if (!takesDeclaration(statement)) return undefined;
  // After `found = JSON.parse(text)`, TypeScript still takes `found` for possibly undefined.
  const isTyped = isTypeScript(change.node) && valueTypeInSight(change).kind !== "unknown";
  if (isTyped && !isFreshObject(change.value) && isAny(change.value)) return undefined;
  const local = localValue(creation);
  const declared = declaredBelow(creation, local?.binding);
  const isReassigned = !!declared && !isConstant(declared.binding);
  const reads = isReassigned ? [] : creation.reads.slice(declared ? 1 : 0);
  if (reads.some(keepsAssertion) || !canAskOnce(creation, reads, isDereferenced(creation.reads, run)))
    return undefined;

  const known = declared ?? (local && moveName(local.binding, statement.parent) ? local : undefined);
  const name = known?.binding.name ?? freshName(valueNames(change, creation.reads), scopeBeside(statement));
  const short = !isReassigned && shortForm(creation, name);
  const isNarrowed = !isReassigned && !(declared && losesNarrowing(declared.binding));
  const assertion = !isNarrowed && wrapped(creation.reads[0].node) !== creation.reads[0].node ? "!" : "";
  const keyword = declared?.binding.kind === "var" ? "var" : keywordFor("let", statement);
  const declaration = `${keyword} ${name} = ${callText(check.lookup, "get")}${assertion}${semicolonAt(statement)}`;
  const edits = [
    ...(short || insertEdits(creation, declaration, name, local)),
    ...(declared ? [removeStatement(declared.statement)] : []),
    ...reads.map((read) => replaceRead(read, name)),
  ];
  return askedOnce(creation, creation.reads, edits);
}

/** `const made = …; m.set(k, made)`, whose variable can be the one that holds the value. */
function localValue({ change, check }: Creation): Declared | undefined {
  const binding = ts.isIdentifier(change.value) ? bindingOf(change.value) : undefined;
  const initial = binding?.kind === "const" ? soleValue(binding) : undefined;
  const local = initial && declaredWith(initial);
  if (!initial || !local || !partsOf(check.miss).includes(local.statement)) return undefined;
  const { type } = local;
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
function declaredBelow({ statement, reads }: Creation, local: Binding | undefined): Declared | undefined {
  const declared = declaredIn(siblingOf(statement, 1), reads[0]);
  if (!declared) return undefined;
  const { binding } = declared;
  const isOtherUse = (name: ts.MemberName): boolean =>
    valueNamedBy(name) === name && bindingOf(name) !== local;
  // if (!m.has(k)) m.set(k, () => list); const list = m.get(k);
  if (namesakesWithin(statement.getSourceFile(), binding.name, statement).some(isOtherUse)) return undefined;
  // { const list = []; later(() => list); m.set(k, list); } let list = m.get(k); list = …
  if (local?.name === binding.name && !isConstant(binding)) return undefined;
  return declared;
}

function insertEdits(creation: Creation, declaration: string, name: string, local?: Declared): Edit[] {
  const { change, check, statement } = creation;
  const { value } = change;
  const { semi, indent, unit } = layoutAt(statement);
  const store = `${callText(change, "set", name)}${semi}`;
  const inner = asStatement(change.node);
  if (!inner || !ts.isIfStatement(statement)) {
    const comparison = check.misses === "nullish" ? "== null" : "=== undefined";
    const test = check.misses === "falsy" ? `!${name}` : `${name} ${comparison}`;
    const made = `${name} = ${movedText(value, indent + unit)}${semi}`;
    return replaceStatement(statement, [declaration, ...ifLines(test, [made, store], statement)], 2);
  }
  const frame = [...surround(statement, { before: [declaration] }), testOf(creation, name)];
  if (local && (local.binding.name === name || referencesTo(local.binding).length === 1)) {
    const assign = { start: local.statement.getStart(), end: local.value.pos, text: `${name} =` };
    return [...frame, assign, replace(value, name)];
  }
  const made = `${name} = ${movedText(value, bracedLayout(inner).indent)}${semi}`;
  return [...frame, ...replaceStatement(inner, [made, store])];
}

/** Each level of nested maps takes two lines: `const inner = m.get(k) ?? new Map(); m.set(k, inner);` */
function shortForm({ change, check, statement }: Creation, name: string): Edit[] | undefined {
  const { value } = change;
  const outer = resolveValue(change.holder);
  const isInner = accessOf(unwrap(isBinary(outer, "??", "||") ? outer.left : outer))?.via === "get";
  if (!isInner && !isAlways(typeOf(value), "Map", "WeakMap")) return undefined;
  const operator = check.misses !== "falsy" && allowsSyntaxOf(2020, value) ? "??" : "||";
  if (soleAction(check.miss) !== change.node || !isPlaceholder(value) || !isFreshObject(unwrap(value)))
    return undefined;
  if (check.misses !== "falsy" && !neverHolds(change, operator === "??" ? NULLISH : ANY_FALSY, true))
    return undefined;
  const found = `${callText(check.lookup, "get")} ${operator} ${value.getText()}`;
  const store = callText(change, "set", name) + semicolonAt(statement);
  return replaceStatement(statement, [declare("const", name, found, statement), store]);
}

/** `if (rooms.has(id)) rooms.get(id).join(guest); else …` tests a variable instead, which the hit then uses. */
export function eitherBranch(site: Site): Finding | undefined {
  const { change, check } = site;
  const statement = enclosingStatement(check.branching);
  if (check.variable || !statement || !takesDeclaration(statement)) return undefined;
  const rest = isWhole(check) ? [] : restOfCondition(site);
  // A hit that only returns early inserts nothing.
  if (!rest || !contains(statement, change.node)) return undefined;
  const run = [...rest, ...partsOf(check.hit)];
  const reads = stableReads(run, change);
  if (!isFilled(reads)) return undefined;
  const [first] = reads;
  // ready && m.has(k), or f(evict(), m.has(k) ? … : …)
  const isIdle = (part: ts.Node): boolean => isInert(part, change) && !ts.isVariableDeclaration(part);
  if (!alwaysRuns(check.test, statement) || !runBefore(check.test, statement).every(isIdle)) return undefined;
  // Of a longer condition, only the first operand is sure to run on a hit.
  if (!canAskOnce(site, reads, isDereferenced(reads, rest.length > 0 ? rest.slice(0, 1) : run)))
    return undefined;

  const assigned = rest.length === 0 && assignedBothWays(site, statement, reads);
  if (assigned) return askedOnce(site, reads, assigned, [siblingOf(statement, -1) as ts.Node, statement]);
  // `existing` would only be copied to the variable that is there, or keep its `!`.
  const { parent } = wrapped(first.node);
  if ((isAssignment(parent) && bindingOf(parent.left)) || reads.some(keepsAssertion)) return undefined;
  const declared = declaredOnHit(site, statement, first);
  const name = declared?.binding.name ?? freshName(valueNames(change, reads, true), scopeBeside(statement));
  const edits = [
    ...surround(statement, { before: [declare("const", name, callText(check.lookup, "get"), statement)] }),
    testOf(site, name),
    ...(declared ? [removeStatement(declared.statement)] : []),
    ...reads.slice(declared ? 1 : 0).map((read) => replaceRead(read, name)),
  ];
  return askedOnce(site, reads, edits);
}

/** What follows the check in `!lows.has(k) || price < lows.get(k)`. Where that asks about another entry, only a part would change. */
function restOfCondition({ change, check }: Site): ts.Expression[] | undefined {
  const [first, ...rest] = operandsOf(check.condition, check.isHit ? "&&" : "||");
  const accesses = rest.flatMap(accessesIn);
  const isOwn = (access: Access): boolean => access.op === "get" && sameEntry(access, change);
  return first === unwrap(check.test) && accesses.length > 0 && accesses.every(isOwn) ? rest : undefined;
}

/** `const x = m.get(k)` at the start of the hit's branch, which can move above the check. */
function declaredOnHit({ check }: Site, statement: ts.Statement, read: Access): Declared | undefined {
  const [first, second] = partsOf(check.hit);
  const declared = second && siblingsOf(statement) && declaredIn(first, read);
  if (declared?.binding.kind !== "const") return undefined;
  const { binding } = declared;
  const isHoisted = (use: ts.Node): boolean =>
    ancestors(use, binding.scope).some((node) => ts.isFunctionDeclaration(node) || ts.isClassLike(node));
  // In a hoisted function the compiler does not know what the check showed.
  if (isTypeScript(statement) && referencesTo(binding).some(isHoisted)) return undefined;
  // The miss's branch has a variable of the same name.
  if (binding.scope !== statement.parent && !moveName(binding, statement.parent)) return undefined;
  return declared;
}

/** `let x; if (m.has(k)) x = m.get(k); else x = …` needs no assignment on a hit. */
function assignedBothWays(
  { check }: Site,
  statement: ts.Statement,
  [read, another]: Reads,
): Edit[] | undefined {
  const [opening, more] = partsOf(check.hit);
  const action = another || check.hit.length > 1 ? undefined : soleExpression(opening);
  if (!action || !isBinary(action, "=") || action.right !== withNeedlessWrappers(read)) return undefined;
  const binding = bindingOf(action.left);
  if (!binding || !ts.isIfStatement(statement) || !statement.elseStatement) return undefined;
  const { declaration } = binding;
  const above = siblingOf(statement, -1);
  if (!ts.isVariableDeclaration(declaration) || declaration.initializer || declaration.exclamationToken)
    return undefined;
  if (declaration.parent.parent !== above || declaration.parent.end !== declaration.end) return undefined;
  const { type } = declaration;
  if (binding.kind === "const" || losesNarrowing(binding) || (type && /=>|\?/.test(type.getText())))
    return undefined;
  // With a first value, TypeScript no longer lets an untyped variable take any other type.
  if (isTypeScript(statement) && !type && writesTo(binding).length > 2) return undefined;
  if (more && afterTrailingComments(statement.getSourceFile().text, action.parent.end) > action.parent.end)
    return undefined;
  const { thenStatement, elseStatement } = statement;
  const [firstUse] = referencesWithin(binding, check.isHit ? elseStatement : thenStatement);
  if (check.misses !== "absent" || !firstUse || !writeAt(firstUse) || ts.isIfStatement(elseStatement))
    return undefined;
  const widened = type && !/\b(?:undefined|any|unknown)$/.test(type.getText()) ? " | undefined" : "";
  const test = `${binding.name} === undefined`;
  const found = insertAt(declaration.end, `${widened} = ${callText(check.lookup, "get")}`);
  const { condition, isHit } = check;
  if (more)
    return [
      found,
      replace(condition, isHit ? `${binding.name} !== undefined` : test),
      removeStatement(opening as ts.Statement),
    ];
  if (isHit) return [found, { start: condition.getStart(), end: elseStatement.pos, text: `${test})` }];
  return [found, replace(condition, test), { start: thenStatement.end, end: elseStatement.end, text: "" }];
}
