// Hands the roles of a call's receiver and arguments to the functions that it may run.
import { ts } from "ts-morph";
import { callbackLoopOf, runsInPlace, thisArgumentOf } from "../flow/callback-loops.js";
import { fixedTruth } from "../flow/facts.js";
import { thisHolder } from "../project/expression-key.js";
import { idOf, memo } from "../project/memo.js";
import { importOf } from "../project/modules.js";
import { writerOf } from "../project/operators.js";
import { type FunctionNode, isInlineFunction, parametersOf } from "../project/routines.js";
import { bindingOf, isVisibleOutside, referencesTo, soleValue } from "../project/scope.js";
import { propertyOf, unwrap } from "../project/syntax.js";
import { contains } from "../project/tree.js";
import { isBindingRoot, type Path } from "../values/paths.js";
import { nearPlaceOf } from "../values/places.js";
import { filesLeadingBy } from "./namesakes.js";
import { arrayExtensions, calleesOf, type Invocation } from "./resolve.js";
import { ELEMENT, type Frame, isCollection, isLead, matchOf, type Role, roleOf, widened } from "./roles.js";
import { rootKey, type Target } from "./target.js";

export const scopeOfRoot = (root: Path["root"]): ts.Node | undefined =>
  typeof root === "string"
    ? undefined
    : isBindingRoot(root)
      ? root.scope
      : ts.isParameter(root)
        ? root.parent
        : root;

const isInside = (node: ts.Node, scope: ts.Node): boolean =>
  node !== scope && contains(scope, node) && node.getSourceFile() === scope.getSourceFile();

const holdsClosure = (node: ts.Node): boolean => !runsInPlace(node) || !!ts.forEachChild(node, holdsClosure);

/** Whether a function that others may call is declared in a scope. */
export const hasClosures = memo(
  (scope: ts.Node): boolean => ts.isSourceFile(scope) || !!ts.forEachChild(scope, holdsClosure),
);

/** Whether a function can name the target's root, and means by it what the walk does. */
function seesRoot(routine: FunctionNode, call: ts.Node, { seesRoot, target }: Frame): boolean {
  const scope = scopeOfRoot(target.root);
  if (!scope || ts.isSourceFile(scope)) return true;
  // An element that calls back into the closure from outside is taken to mean the one that holds it.
  const comesBack = isBindingRoot(target.root) && !isInside(call, scope);
  return isInside(routine, scope) && (seesRoot || comesBack);
}

/** Whether a call that is handed nothing of the walk may still get at it, through a variable. */
function mayShareRoot({ callee }: Invocation, frame: Frame): boolean {
  const { root } = frame.target;
  const subject = nearPlaceOf(callee)?.root;
  if (!subject || typeof subject === "string") return false;
  const isShared = ts.isSourceFile(scopeOfRoot(root) ?? frame.target.home);
  if (!isBindingRoot(subject)) return isShared;
  if (!importOf(subject)) {
    const value = soleValue(subject);
    return isShared || ts.isIdentifier(callee) || (!!value && ts.isObjectLiteralExpression(unwrap(value)));
  }
  return isBindingRoot(root) && (!!importOf(root) || isVisibleOutside(root));
}

/** The roles of a call's arguments. A function that `forEach` calls is given an element and its index. */
function argumentRoles(
  { node, args, leading = [] }: Invocation,
  frame: Frame,
): (Role | undefined)[] | undefined {
  const callbackLoop = callbackLoopOf(node.parent);
  const isCallback = callbackLoop?.callback === node;
  const written = isCallback ? leading : args;
  if (!written || written.some(ts.isSpreadElement)) return undefined;
  const roles = written.map((value) => roleOf(value, frame) ?? bundleRole(value, frame));
  if (!isCallback) return roles;
  const whole: Role = { kind: "holder", depth: frame.target.steps.length };
  if (frame.roles.has(callbackLoop.call))
    return callbackLoop.via === "jquery"
      ? [...roles, { kind: "index" }, ELEMENT]
      : [...roles, ELEMENT, { kind: "index" }, whole];
  return matchOf(callbackLoop.collection, frame) === "sure"
    ? [...roles, { kind: "sibling", via: [] }]
    : undefined;
}

/** `{ list, item }`, if the collection is among its values. */
function bundleRole(value: ts.Expression, frame: Frame): Role | undefined {
  if (!ts.isObjectLiteralExpression(value)) return undefined;
  // A spread may replace any property before it.
  const names = value.properties
    .slice(value.properties.findLastIndex(ts.isSpreadAssignment) + 1)
    .map(({ name }) => name?.getText() ?? "");
  const fields = names.flatMap((name): [string, Role][] => {
    const field = propertyOf(value, name);
    const role = field && roleOf(field, frame);
    if (role?.kind === "constant") return [[name, { kind: "constant", truth: role.truth }]];
    return role ? [[name, widened(role, frame.target)]] : [];
  });
  return fields.some(([, role]) => isCollection(role, frame))
    ? { kind: "bundle", fields: new Map(fields) }
    : undefined;
}

/** The functions that a callee may be, with those of its name that may lead to the target. */
export const calleesNear = (callee: ts.Expression, target: Target): FunctionNode[] =>
  calleesOf(callee, (name) => filesLeadingBy(name, target));

/** A call that is handed something of the walk, or may get at it through a variable. */
export interface Entry {
  node: ts.Node;
  frame: Frame;
  /** The functions that it may run. */
  routines: FunctionNode[];
  self: Role | undefined;
  given: (Role | undefined)[] | undefined;
}

/** `follows` may turn down a role that the call is handed or, asked without one, a way in through a shared variable. */
export function entryOf(
  call: Invocation,
  frame: Frame,
  follows: (lead?: Role) => boolean = () => true,
): Entry | undefined {
  const { node, callee } = call;
  const callbackLoop = callbackLoopOf(node.parent);
  const receiver = (callbackLoop?.callback === node && thisArgumentOf(callbackLoop)) || call.receiver;
  const self = receiver && !ts.isNewExpression(node) ? roleOf(receiver, frame) : undefined;
  const given = argumentRoles(call, frame);
  const isFollowed = (role: Role | undefined): boolean => isLead(role) && follows(role);
  const isHanded = isFollowed(self) || given?.some(isFollowed);
  if (!isHanded && !isInlineFunction(callee) && !(mayShareRoot(call, frame) && follows())) return undefined;

  // The collection's own methods are built in, unless the file adds one, or it is the `this` of a subclass.
  const isBuiltIn =
    isCollection(self, frame) && receiver?.kind !== ts.SyntaxKind.ThisKeyword && !ts.isIdentifier(callee);
  const routines = isBuiltIn ? arrayExtensions(callee) : calleesNear(callee, frame.target);
  const handed = (role: Role | undefined): Role | undefined => role && widened(role, frame.target);
  return { node, frame, routines, self: handed(self), given: given?.map(handed) };
}

/** Equal for the calls that may run the same functions. */
export const nameOfList = memo((routines: readonly ts.Node[]): string => routines.map(idOf).join());

/** What a call hands to its functions, with one part for each role that `keyOf` gives a key. */
export function entryParts(
  { node, frame, routines, self, given }: Entry,
  keyOf: (role: Role) => string | undefined,
): string[] {
  const { target, roles, seesRoot } = frame;
  const scope = scopeOfRoot(target.root);
  const start = `${seesRoot} ${scope && isInside(node, scope)} ${given?.length}`;
  const parts = [start];
  [self, ...(given ?? [])].forEach((role, at) => {
    const key = role && keyOf(role);
    if (key) parts.push(`${start} @${at}=${key}`);
  });
  roles.forEach((role, root) => {
    const holder = scopeOfRoot(root);
    if (holder && routines.some((routine) => isInside(routine, holder)))
      parts.push(`${start} ${rootKey(root)}=${keyOf(role)}`);
  });
  return parts;
}

/** The functions that a call may run, each in the frame that the call gives it. */
export function framesEntered(call: Invocation, frame: Frame): [FunctionNode, Frame][] {
  const entry = entryOf(call, frame);
  return entry ? framesFor(entry) : [];
}

/** Once there are more than `most`, the rest are left out. */
export function framesFor(
  { node, frame, routines, self, given }: Entry,
  most = Infinity,
): [FunctionNode, Frame][] {
  const entered: [FunctionNode, Frame][] = [];
  for (const routine of routines) {
    if (routine.asteriskToken || !routine.body) continue;
    const roles = new Map<Path["root"], Role>();
    frame.roles.forEach((role, root) => {
      if (isInside(routine, scopeOfRoot(root) ?? routine)) roles.set(root, role);
    });
    const holder = thisHolder(routine.body);
    // An arrow function in a field is bound to the instance that it is read from.
    if (self && (holder === routine || ts.isPropertyDeclaration(holder) || !roles.has(holder)))
      roles.set(holder, self);
    const inner = { target: frame.target, roles, seesRoot: seesRoot(routine, node, frame) };
    parametersOf(routine).forEach((parameter, at) => {
      const role =
        given && !parameter.dotDotDotToken && (at < given.length ? given[at] : defaultRole(parameter, inner));
      if (!role) return;
      const binding = bindingOf(parameter.name);
      // Each text would make a frame of its own, so it is kept only where it is compared.
      const isIdle =
        "text" in role &&
        !(binding && referencesTo(binding).some(({ parent }) => ts.isBinaryExpression(parent)));
      const isRefilled = role.kind === "bundle" && binding && !referencesTo(binding).every(isOnlyRead);
      if (!isIdle && !isRefilled) roles.set(binding ?? parameter, role);
    });

    if (inner.seesRoot || ts.isSourceFile(routine.parent) || [...roles.values()].some(isLead))
      entered.push([routine, inner]);
    if (entered.length > most) break;
  }
  return entered;
}

/** `options.list` and `const { list } = options` leave the object as it is. */
const isOnlyRead = ({ parent }: ts.Node): boolean =>
  ts.isVariableDeclaration(parent)
    ? ts.isObjectBindingPattern(parent.name)
    : ts.isPropertyAccessExpression(parent) && !writerOf(parent);

function defaultRole({ initializer }: ts.ParameterDeclaration, frame: Frame): Role | undefined {
  const truth = initializer ? fixedTruth(initializer) : false;
  if (truth !== undefined) return { kind: "constant", truth };
  const role = initializer && roleOf(initializer, frame);
  return role && widened(role, frame.target);
}
