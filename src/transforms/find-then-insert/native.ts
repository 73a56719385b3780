//   if (!groups.has(key)) groups.set(key, []);   →   groups.getOrInsertComputed(key, () => []).push(item);
//   groups.get(key).push(item);
import { ts } from "ts-morph";
import type { Check } from "../../analysis/collections/presence.js";
import { mayBeWrapped } from "../../analysis/collections/wrapping.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { alwaysRuns, runBefore } from "../../analysis/flow/order.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { isOldStyle } from "../../analysis/project/language.js";
import { isBinary } from "../../analysis/project/operators.js";
import { outsideFunctions } from "../../analysis/project/routines.js";
import { bindingOf, isReference, writesTo } from "../../analysis/project/scope.js";
import {
  declaredWith,
  hasPart,
  isUsedIn,
  namesConstant,
  soleExpression,
} from "../../analysis/project/shapes.js";
import { excerpt, unwrap } from "../../analysis/project/syntax.js";
import { contains, findAll, siblingOf } from "../../analysis/project/tree.js";
import { ANY_FALSY, NULLISH, UNDEFINED } from "../../analysis/values/falsiness.js";
import { isRootedIn } from "../../analysis/values/paths.js";
import { literalType } from "../../analysis/values/types/annotations.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { takesDeclaration } from "../../rewrite/anchors.js";
import { callText } from "../../rewrite/entries.js";
import { movedText } from "../../rewrite/expressions.js";
import { declare, indentOf } from "../../rewrite/layout.js";
import { freshName, scopeBeside } from "../../rewrite/names.js";
import { removeKeepingComments, rewriteStatement } from "../../rewrite/statements.js";
import type { Finding } from "../rule.js";
import { kindOf, neverHolds } from "./collections.js";
import type { Creation } from "./get-or-create.js";
import { valueNames } from "./naming.js";
import { askedOnce, replaceRead, upsetsTypes } from "./reads.js";
import {
  isWhole,
  matchAppend,
  partsOf,
  replacing,
  safeFinding,
  type Site,
  soleAction,
  statementOf,
} from "./site.js";
import { isInert, mayChange, mayRetarget } from "./stability.js";

/** The falsy values that each kind of test takes for a miss, though the key is there. */
const mistaken = { absent: 0, undefined: UNDEFINED, nullish: NULLISH, falsy: ANY_FALSY };

/** The call that finds the entry or inserts `value`, or `code` in its place, if it can stand for the check. May ask the checker. */
function upsertCall({ change, check }: Site, value: ts.Expression, code?: string): string | undefined {
  const suspends = (node: ts.Node): boolean => ts.isAwaitExpression(node) || ts.isYieldExpression(node);
  // A callback cannot await or yield for its caller, and an ES5 file has no arrows.
  if (hasPart(value, suspends, outsideFunctions) || isOldStyle(value)) return undefined;
  // In a callback the compiler forgets what `if (user.name)` showed.
  if (isTypeScript(value) && reliesOnNarrowing(value, check)) return undefined;
  // A look-alike has no `getOrInsert`, and a subclass's own `set` would be passed by.
  if (kindOf(change.holder) !== "map") return undefined;
  // `getOrInsert` counts a stored `undefined` or `0` as present, where the test did not.
  if (mistaken[check.misses] && !neverHolds(change, mistaken[check.misses])) return undefined;
  const text = code ?? movedText(value, indentOf(statementOf(check) ?? value));
  if (literalType(unwrap(value))) return callText(change, "getOrInsert", text);
  const needsParentheses = text.startsWith("{") || isBinary(value, ",");
  return callText(change, "getOrInsertComputed", `() => ${needsParentheses ? `(${text})` : text}`);
}

function reliesOnNarrowing(value: ts.Expression, { branching }: Check): boolean {
  const isNarrowable = (name: ts.Identifier): boolean =>
    !!bindingOf(name) &&
    !namesConstant(name) &&
    !isRootedIn(name, value) &&
    typeOf(name).kind !== "primitive";
  const tested = guardsAt(branching).flatMap(({ test }) => findAll(test, ts.isPropertyAccessExpression));
  const isTested = (node: ts.Node): boolean => tested.some((other) => sameExpression(node, other));
  return (
    findAll(value, isReference).some(isNarrowable) ||
    findAll(value, ts.isPropertyAccessExpression).some(isTested)
  );
}

export function nativeCreation(creation: Creation): Finding | undefined {
  const { change, check, statement, reads, run } = creation;
  const { value } = change;
  const [read] = reads;
  const [next] = run;
  if (soleAction(check.miss) !== change.node || !next || upsetsTypes(change, reads)) return undefined;
  const staysAlike = (part: ts.Node): boolean =>
    !ts.isExpression(part) || (isInert(part, change) && !mayChange(change.node, part, change));
  const isFirst = contains(next, read.node) && alwaysRuns(read.node, next);
  const isInline = isFirst && reads.length === 1 && runBefore(read.node, next).every(staysAlike);
  if (!isInline && !takesDeclaration(statement)) return undefined;
  const call = upsertCall(creation, value);
  if (!call) return undefined;
  const name = isInline ? undefined : freshName(valueNames(change, reads), scopeBeside(statement));
  const edits = name
    ? rewriteStatement(statement, [declare("const", name, call, statement)], [value])
    : removeKeepingComments(statement, [value]);
  edits.push(...reads.map((one) => replaceRead(one, name ?? call)));
  return askedOnce(creation, reads, edits);
}

/** `if (m.has(k)) m.get(k).push(x); else m.set(k, [x]);` */
export function nativeAppend(site: Site): Finding | undefined {
  const { change, check } = site;
  const append = mayBeWrapped(change.holder) ? undefined : matchAppend(site);
  const call = append && upsertCall(site, change.value, append.empty);
  if (!append || !call) return undefined;
  // The `!` of `m.get(k)!.push(x)` would be lost.
  if (!neverHolds(change, NULLISH, true)) return undefined;

  const message = `${excerpt(check.lookup.node)} and its two branches can be one \`getOrInsertComputed\``;
  return replacing(site, message, [call + append.action]);
}

/** `let x = m.get(k); if (x === undefined) { x = …; m.set(k, x); }`, which is as good as it gets without the method. */
export function nativeFromPortable(site: Site): Finding | undefined {
  const { change, check } = site;
  const { variable } = check;
  const statement = statementOf(check);
  const declared = declaredWith(check.lookup.node);
  if (!variable || !statement || !declared || !isWhole(check) || check.hit.length > 0) return undefined;
  const [, write, ...later] = writesTo(variable);
  const parts = partsOf(check.miss).map(soleExpression);
  const assignment = write?.name.parent;
  const stored = unwrap(change.value);
  const isMadeAndStored =
    parts.at(-1) === change.node &&
    (parts.length === 1
      ? stored === assignment
      : parts.length === 2 && parts[0] === assignment && bindingOf(stored) === variable);
  if (!write?.value || !isMadeAndStored || later.length > 0) return undefined;
  if (siblingOf(statement, -1) !== declared.statement || variable.kind !== "let") return undefined;
  // x = wrap(x) reads the variable before it would be there.
  if (isUsedIn(variable, write.value)) return undefined;
  // x = build(key++); m.set(key, x);
  if (mayRetarget(write.value, change)) return undefined;
  // An observable map keeps a copy of the array that it is given.
  if (mayBeWrapped(change.holder)) return undefined;
  const call = upsertCall(site, write.value);
  if (!call) return undefined;
  const name = declared.type ? `${variable.name}: ${declared.type.getText()}` : variable.name;
  const upsert = rewriteStatement(statement, [declare("const", name, call, statement)], [write.value]);
  const edits = [...removeKeepingComments(declared.statement), ...upsert];
  const message = `${excerpt(check.lookup.node)} and ${excerpt(change.node)} can be one \`getOrInsertComputed\``;
  return safeFinding(site, message, edits, [declared.statement, statement]);
}
