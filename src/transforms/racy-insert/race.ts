// Matches a look-up and an insert that rests on it, with an `await` or a callback between them.
import { ts } from "ts-morph";
import { type Access, accessesIn, accessOf, sameEntry } from "../../analysis/collections/entries.js";
import { asksFor, type Check, checkBefore, checksAt, isIn } from "../../analysis/collections/presence.js";
import { alwaysLeaves, leadsTo } from "../../analysis/flow/order.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { memo } from "../../analysis/project/memo.js";
import { isAssignment, writerOf } from "../../analysis/project/operators.js";
import {
  enclosingRoutine,
  type FunctionNode,
  isAsync,
  isFunction,
  outsideFunctions,
} from "../../analysis/project/routines.js";
import { bindingOf, writesWithin } from "../../analysis/project/scope.js";
import { dottedName, methodCall, unwrap } from "../../analysis/project/syntax.js";
import { contains, findAll, statementsOf, within } from "../../analysis/project/tree.js";
import { parameterOf } from "../../analysis/values/callers.js";
import { latestValue, variablesBehind } from "../../analysis/values/reaching.js";
import { deferralOf } from "./deferral.js";

export interface Race {
  /** `miss`: two calls both find the key absent. `update`: two calls both build on the same old value. */
  kind: "miss" | "update";
  insert: Access;
  /** The look-up whose answer goes stale. For `r[k] += await …` and its kin it is the entry itself. */
  lookup: ts.Expression;
  check?: Check;
  waits: [ts.Node, ...ts.Node[]];
  /** Of the function that makes the look-up. */
  body: ts.Node;
  /** The insert is in a callback. */
  isDeferred?: boolean;
}

const Kind = ts.SyntaxKind;

const waitsIn = memo((body: ts.Node): ts.Node[] =>
  findAll(body, (node) => ts.isAwaitExpression(node) || node.kind === Kind.AwaitKeyword, outsideFunctions),
);

/** The `await`s that control can pass on its way from a look-up to an insert. */
function waitsBetween(lookup: ts.Node, insert: ts.Node, body: ts.Node): ts.Node[] {
  return within(waitsIn(body), { pos: lookup.end, end: insert.end }).filter(
    (wait) => contains(insert, wait) || !ts.isAwaitExpression(wait) || leadsTo(wait, insert),
  );
}

export const raceAt = (insert: Access): Race | undefined => awaitedRace(insert) ?? deferredRace(insert);

function deferredRace(insert: Access): Race | undefined {
  if (!deferralOf(enclosingRoutine(insert.node))) return undefined;
  // The callback checks again, or only changes an entry.
  if (!/^(?:=|set|add|push|unshift)$/.test(insert.via) || checkBefore(insert)) return undefined;
  if (accessesIn(insert.node).some((read) => read.op === "get" && sameEntry(read, insert))) return undefined;
  const waits: ts.Node[] = [];
  for (let at = deferralOf(enclosingRoutine(insert.node)); at; at = deferralOf(enclosingRoutine(at.call))) {
    if (at.work) waits.unshift(at.work);
    const check = checkBefore({ ...insert, node: at.call });
    const { body } = enclosingRoutine(at.call) as FunctionNode;
    if (!body) return undefined;
    const read =
      insert.family === "list"
        ? undefined
        : ingredientsOf(insert.value, false, body).find((one) => sameEntry(one, insert));
    if (read && read.node.end <= at.call.pos && enclosingRoutine(read.node) === body.parent)
      return withWaits({ kind: "update", insert, lookup: read.node, body, isDeferred: true }, waits);
    if (!check) continue;
    // cache.set(key, load(key).then(…)) claims the key at once.
    const isClaimed = accessesIn(body).some(
      (other) => other.op === "insert" && sameEntry(other, insert) && !isIn(check.hit, other.node),
    );
    if (isClaimed || !isIn(check.miss, at.call) || !storesWhatIsSought(insert, check)) return undefined;
    return withWaits(
      { kind: "miss", insert, lookup: check.lookup.node, check, body, isDeferred: true },
      waits,
    );
  }
  return undefined;
}

function awaitedRace(insert: Access): Race | undefined {
  const routine = enclosingRoutine(insert.node);
  const body = isFunction(routine) && isAsync(routine) ? routine.body : undefined;
  if (!body || !insert.value) return undefined;
  const race = shorthandRace(insert, body) ?? missRace(insert, body) ?? updateRace(insert, body);
  if (!race) return undefined;
  const last = race.waits.at(-1) ?? race.waits[0];
  const between = (first: ts.Node, second: ts.Node): Access[] =>
    within(accessNodesIn(body), { pos: first.end, end: second.end }).flatMap((node) => accessOf(node) ?? []);
  // The key is looked up again once the waiting is over.
  if (
    between(last, insert.node).some(
      (access) => access.op !== "insert" && access.op !== "delete" && asksFor(access, insert),
    )
  )
    return undefined;
  // cache.set(key, placeholder) claims the key before the wait.
  const claims = (access: Access): boolean =>
    access.op === "insert" && access.node !== insert.node && sameEntry(access, insert);
  if (between(race.lookup, race.waits[0]).some(claims)) return undefined;
  return race;
}

const accessNodesIn = memo((body: ts.Node): ts.Node[] => accessesIn(body).map(({ node }) => node));

function withWaits(race: Omit<Race, "waits">, waits: ts.Node[]): Race | undefined {
  const [first, ...rest] = waits;
  return first && { ...race, waits: [first, ...rest] };
}

/** `r[k] ??= await load(k)` and `r[k] += await count(k)` read the entry before they wait. */
function shorthandRace(insert: Access, body: ts.Node): Race | undefined {
  const { node, via } = insert;
  if (!isAssignment(node) || via === "=" || via === "&&=") return undefined;
  const kind = via === "??=" || via === "||=" ? "miss" : "update";
  return withWaits({ kind, insert, lookup: node.left, body }, waitsBetween(node.left, node, body));
}

function missRace(insert: Access, body: ts.Node): Race | undefined {
  const check = checkBefore(insert);
  const race = check ? guardedRace(insert, check, body) : undefined;
  return race ?? fallbackRace(insert, body) ?? optionalRace(insert, body);
}

function guardedRace(insert: Access, check: Check, body: ts.Node): Race | undefined {
  const waits = waitsBetween(check.lookup.node, insert.node, body).filter((wait) => !isIn(check.hit, wait));
  const isFilledOnMiss =
    !!check.variable &&
    check.variable === bindingOf(insert.value) &&
    waits.some((wait) => isIn(check.miss, wait));
  // if (!cache.has(key)) log("miss"); decides nothing about the insert.
  if (!isIn(check.miss, insert.node) && !isFilledOnMiss) return undefined;
  if (!storesWhatIsSought(insert, check)) return undefined;
  return withWaits({ kind: "miss", insert, lookup: check.lookup.node, check, body }, waits);
}

/** `if (cache) { if (cache.has(key)) return …; }` above the wait. */
function optionalRace(insert: Access, body: ts.Node): Race | undefined {
  const check = findAll(body, ts.isIfStatement, outsideFunctions)
    .filter(({ expression, end }) => end <= insert.node.pos && sameExpression(expression, insert.holder))
    .flatMap(({ thenStatement }) => statementsOf(thenStatement).flatMap(checksAt))
    .find(
      ({ lookup, hit }) =>
        sameEntry(lookup, insert) && hit.some((part) => ts.isStatement(part) && alwaysLeaves(part)),
    );
  const lookup = check?.lookup.node;
  return lookup && withWaits({ kind: "miss", insert, lookup, body }, waitsBetween(lookup, insert.node, body));
}

/** `const user = users.get(id) ?? (await load(id)); users.set(id, user);` */
function fallbackRace(insert: Access, body: ts.Node): Race | undefined {
  const value = insert.value && unwrap(latestValue(insert.value) ?? insert.value);
  const check = value && checksAt(value).find(({ lookup }) => sameEntry(lookup, insert));
  if (!check) return undefined;
  const waits = waitsBetween(check.lookup.node, insert.node, body);
  return waits.some((wait) => isIn(check.miss, wait))
    ? withWaits({ kind: "miss", insert, lookup: check.lookup.node, check, body }, waits)
    : undefined;
}

/** Not so `if (!users.some((user) => user.id === id)) users.push(await somebodyElse())`. */
function storesWhatIsSought({ key: element }: Access, { lookup }: Check): boolean {
  const sought = lookup.search ? variablesBehind(lookup.key) : undefined;
  const taker = parameterOf(element)?.routine;
  const source = (taker && deferralOf(taker)?.work) ?? element;
  return !sought || variablesBehind(source).some((variable) => sought.includes(variable));
}

function updateRace(insert: Access, body: ts.Node): Race | undefined {
  const read =
    insert.family === "list"
      ? undefined
      : ingredientsOf(insert.value, false, body).find((one) => sameEntry(one, insert));
  return (
    read &&
    withWaits({ kind: "update", insert, lookup: read.node, body }, waitsBetween(read.node, insert.node, body))
  );
}

/**
 * The look-ups that a value is built from, by arithmetic, spreading, merging or a fallback. A value that is
 * only put back, or that a function turns into something else, accumulates nothing.
 */
function ingredientsOf(value: ts.Expression | undefined, isBuilt: boolean, body: ts.Node): Access[] {
  const node = value && unwrap(value);
  if (!node) return [];
  const from = (parts: readonly (ts.Expression | undefined)[]): Access[] =>
    parts.flatMap((part) => ingredientsOf(part, true, body));
  const access = accessOf(node);
  if (access?.op === "get") return isBuilt ? [access] : [];
  if (ts.isIdentifier(node)) {
    const binding = bindingOf(node);
    const writes = binding ? writesWithin(binding, { pos: body.pos, end: node.pos }) : [];
    const latest = writes.findLast((write) => write.value && write.value.end <= node.pos);
    const isUpdated = writes.at(-1) !== latest && !!writerOf(writes.at(-1)?.name ?? node);
    return ingredientsOf(latest?.value, isBuilt || isUpdated, body);
  }
  if (ts.isBinaryExpression(node)) return from([node.left, node.right]);
  if (ts.isConditionalExpression(node)) return from([node.whenTrue, node.whenFalse]);
  if (ts.isSpreadElement(node) || (ts.isPropertyAccessExpression(node) && isBuilt))
    return from([node.expression]);
  if (ts.isArrayLiteralExpression(node)) return from(node.elements);
  if (ts.isObjectLiteralExpression(node))
    return from(node.properties.map((part) => (ts.isSpreadAssignment(part) ? part.expression : undefined)));
  const call = methodCall(node);
  if (call && /^Math\.|^Object\.assign$/.test(dottedName(call.node.expression) ?? "")) return from(call.args);
  return call && /^(?:concat|filter)$/.test(call.name) ? from([call.receiver]) : [];
}
