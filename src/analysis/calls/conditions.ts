// What must hold for a call to be made, and what its function has set up before it.
import { ts } from "ts-morph";
import { runsInPlace } from "../flow/callback-loops.js";
import { fixedTruth } from "../flow/facts.js";
import type { Guard } from "../flow/graph.js";
import { consequences, guardsAt } from "../flow/guards.js";
import { dominates, isUnderOtherControl } from "../flow/order.js";
import { memo } from "../project/memo.js";
import { equalSides, isAssignment, isBinary, isEquality, isUpdate } from "../project/operators.js";
import { returnsIn } from "../project/routines.js";
import { bindingOf, resolveValue, writesTo } from "../project/scope.js";
import { methodCall, numberIn, unwrap } from "../project/syntax.js";
import { ancestors, contains, findAll, statementsOf } from "../project/tree.js";
import { changeBy } from "../values/arithmetic.js";
import { isBindingRoot } from "../values/paths.js";
import { nearPlaceOf } from "../values/places.js";
import { type Frame, isCollection, isCurrent, matchOf, roleOf, roleOfRoot } from "./roles.js";
import { stepName } from "./target.js";

const Kind = ts.SyntaxKind;

/** A flag and a value, as in `busy=true`, `state=State.Closing`, or `.parent=false` for the element's own. */
export type Setting = string;

const ANYTHING = "*";

function flagOf(expression: ts.Expression, frame: Frame): string | undefined {
  const node = unwrap(expression);
  const role = roleOf(node, frame);
  if (role?.kind === "element" && role.via.length === 1) return `.${role.via[0]}`;
  const place = nearPlaceOf(node);
  const last = place?.steps.at(-1);
  if (last) return stepName(last);
  return place && isBindingRoot(place.root) && place.root.kind !== "parameter" ? place.root.name : undefined;
}

/** A guard as "`subject` is truthy, or is not" or "`subject` equals `value`, or does not". */
function claimOf({ test, holds }: Guard): { subject: ts.Expression; holds: boolean; value?: ts.Expression } {
  if (!ts.isBinaryExpression(test)) return { subject: test, holds };
  const { left: subject, right } = test;
  if (isBinary(test, ">") && numberIn(right) === 0) return { subject, holds };
  if (!isEquality(test)) return { subject: test, holds };
  const isEqual = equalSides(test, holds).length > 0;
  const truth = fixedTruth(right);
  return truth === false || unwrap(right).kind === Kind.TrueKeyword
    ? { subject, holds: isEqual === truth }
    : { subject, holds: isEqual, value: right };
}

/** Guards with `const isBusy = this.depth > 0` seen through. */
const guardsOf = (node: ts.Node, limit: ts.Node): Guard[] =>
  guardsAt(node, limit).flatMap(({ test, holds }) =>
    consequences(nearPlaceOf(test) ? test : resolveValue(test), holds),
  );

/** Whether an argument rules the node out: `destroy(false)`, and `if (detach) …` inside. */
export function isRuledOut(node: ts.Node, code: ts.Node, frame: Frame, followsLocals = true): boolean {
  return guardsOf(node, code).some((guard) => {
    const { subject, holds, value } = claimOf(guard);
    const role = roleOf(subject, frame);
    // `if (target === source) return`
    if (value && isCollection(role, frame)) return !holds && isCollection(roleOf(value, frame), frame);
    if (value)
      return (
        role?.kind === "constant" &&
        role.text !== undefined &&
        ts.isStringLiteralLike(value) &&
        (role.text === value.text) !== holds
      );
    // `let host; if (isRoot) host = …; if (host) …`
    const local = followsLocals && holds ? bindingOf(subject) : undefined;
    const writes = local && contains(code, local.declaration) ? writesTo(local) : [];
    if (writes.length > 0 && writes.every(({ name }) => isRuledOut(name, code, frame, false))) return true;
    // `options.keep !== false` also holds for undefined.
    const isLoose =
      subject !== guard.test &&
      holds &&
      role?.kind === "constant" &&
      (guard.test as ts.BinaryExpression).right.kind === Kind.FalseKeyword;
    return role?.kind === "constant" && role.truth !== holds && !isLoose;
  });
}

/** The settings under which the node is not reached. */
export function blockersOf(node: ts.Node, code: ts.Node, frame: Frame): Setting[] {
  return guardsOf(node, code).flatMap((guard) => {
    const { subject, holds, value } = claimOf(guard);
    const flag = flagOf(subject, frame);
    if (!flag) return [];
    if (!value) return `${flag}=${!holds}`;
    return holds ? [`${flag}=false`, `${flag}!=${value.getText()}`] : `${flag}=${value.getText()}`;
  });
}

/** The settings under which the element no longer leads to these operands, as after `child.parent = null`. */
export function linksFollowed(operands: readonly ts.Expression[], frame: Frame): Setting[] {
  return operands.flatMap((operand) => {
    const role = roleOf(operand, frame);
    const root = nearPlaceOf(operand)?.root;
    const startsAtElement =
      !!root && (isCurrent(frame.roles.get(root)) || roleOfRoot(root, frame)?.kind === "holder");
    return role?.kind === "element" && role.via.length > 0 && startsAtElement
      ? `.${role.via[0]}=${ANYTHING}`
      : [];
  });
}

export function isBlocked(blockers: readonly Setting[], settings: ReadonlyMap<string, string[]>): boolean {
  return blockers.some((blocker) => {
    const [, flag = "", not, value = ""] = /^(.*?)(!?)=(.*)$/s.exec(blocker) ?? [];
    const values = settings.get(flag);
    // Only two constants of one family are known to differ: `State.Open` and `State.Closing`, or two strings.
    const isKin = (other: string): boolean => /^["']|^[A-Z]/.test(other) && other[0] === value[0];
    return not ? !!values?.some((other) => other !== value && isKin(other)) : !!values?.includes(value);
  });
}

const storesIn = memo((code: ts.Node): ts.Node[] =>
  findAll(code, (node) => isAssignment(node) || isUpdate(node) || ts.isDeleteExpression(node), runsInPlace),
);

/** The values that `code` has given to flags when it arrives at `node`. */
export function settingsAt(node: ts.Node, code: ts.Node, frame: Frame): Map<string, string[]> {
  const settings = new Map<string, string[]>();

  for (const store of storesIn(code).filter(
    (store) => (node === code || store.end < node.end) && dominates(store, node),
  )) {
    const change = changeBy(store);
    const flag = flagOf(change?.target ?? (store as ts.DeleteExpression).expression, frame);
    if (!flag) continue;
    const value = isBinary(store, "=") ? store.right : undefined;
    const truth = !change ? false : change.amount > 0 ? true : value && fixedTruth(value);
    settings.set(flag, [ANYTHING, String(truth), ...(value ? [value.getText()] : [])]);
  }
  return settings;
}

/** `if-present`: only look-ups in the collection, and checks that a value is there, stand in the way. */
export type Certainty = "always" | "if-present" | "maybe";

export const weaker = (a: Certainty, b: Certainty): Certainty =>
  a === "maybe" || b === "maybe" ? "maybe" : a === "always" ? b : a;

function isPresenceCheck(guard: Guard, frame: Frame): boolean {
  const { subject, holds, value } = claimOf(guard);
  const role = value ? undefined : roleOf(subject, frame);
  if (role?.kind === "constant" || role?.kind === "holder") return true;
  if (role?.kind === "element" && role.via.length === 0) return holds;
  const operand = resolveValue(ts.isBinaryExpression(subject) ? subject.left : subject);
  const call = methodCall(operand);
  return !!call && /^(?:has|get|includes|indexOf|delete)$/.test(call.name) && !!matchOf(call.receiver, frame);
}

/** A test that throws when it fails decides nothing about a run that goes on. */
function isValidation({ test }: Guard): boolean {
  const statement = ts.findAncestor(test, ts.isStatement);
  return (
    !!statement &&
    ts.isIfStatement(statement) &&
    statementsOf(statement.thenStatement).some(ts.isThrowStatement)
  );
}

const exitsOf = memo(returnsIn);

/** Whether every run of `code` gets to `node`. */
export function certaintyOf(node: ts.Node, code: ts.Node, frame: Frame): Certainty {
  if (isUnderOtherControl(node, code) || ancestors(node, code).some((outer) => isBinary(outer, "??")))
    return "maybe";
  const exits = exitsOf(code).filter(({ end }) => end <= node.pos);
  const guards = guardsOf(node, code).filter((guard) => !isValidation(guard));
  // Each early return must be one of the guards.
  if (exits.length > guards.length || !guards.every((guard) => isPresenceCheck(guard, frame))) return "maybe";
  return guards.length === 0 ? "always" : "if-present";
}
