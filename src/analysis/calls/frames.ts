// Hands the roles of a call's receiver and arguments to the functions that it may run.
import { ts } from "ts-morph";
import { callbackLoopOf } from "../flow/callback-loops.js";
import { fixedTruth } from "../flow/facts.js";
import { thisHolder } from "../project/expression-key.js";
import { importOf } from "../project/modules.js";
import { type FunctionNode, isInlineFunction, parametersOf } from "../project/routines.js";
import { bindingOf, isVisibleOutside, referencesTo, soleValue } from "../project/scope.js";
import { unwrap } from "../project/syntax.js";
import { contains } from "../project/tree.js";
import { isBindingRoot, type Path } from "../values/paths.js";
import { nearPlaceOf } from "../values/places.js";
import { filesLeadingBy } from "./namesakes.js";
import { arrayExtensions, calleesOf, type Invocation } from "./resolve.js";
import { ELEMENT, type Frame, isLead, matchOf, type Role, roleOf, widened } from "./roles.js";
import type { Target } from "./target.js";

const scopeOfRoot = (root: Path["root"]): ts.Node | undefined =>
  typeof root === "string"
    ? undefined
    : isBindingRoot(root)
      ? root.scope
      : ts.isParameter(root)
        ? root.parent
        : root;

const isInside = (node: ts.Node, scope: ts.Node): boolean =>
  node !== scope && contains(scope, node) && node.getSourceFile() === scope.getSourceFile();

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
function argumentRoles({ node, args }: Invocation, frame: Frame): (Role | undefined)[] | undefined {
  const callbackLoop = callbackLoopOf(node.parent);
  if (callbackLoop?.callback !== node)
    return args?.some(ts.isSpreadElement) ? undefined : args?.map((value) => roleOf(value, frame));
  const isOwn = frame.roles.get(callbackLoop.call);
  const whole: Role = { kind: "holder", depth: frame.target.steps.length };
  if (isOwn)
    return callbackLoop.via === "jquery" ? [{ kind: "index" }, ELEMENT] : [ELEMENT, { kind: "index" }, whole];
  return matchOf(callbackLoop.collection, frame) === "sure" ? [{ kind: "sibling", via: [] }] : undefined;
}

/** The functions that a callee may be, with those of its name that may lead to the target. */
export const calleesNear = (callee: ts.Expression, target: Target): FunctionNode[] =>
  calleesOf(callee, (name) => filesLeadingBy(name, target));

/**
 * The functions that a call may run, each in the frame that the call gives it.
 * `follows` may turn down a role that the call is handed or, asked without one, a way in through a shared variable.
 * Once there are more than `most`, the rest are left out.
 */
export function framesEntered(
  call: Invocation,
  frame: Frame,
  follows: (lead?: Role) => boolean = () => true,
  most = Infinity,
): [FunctionNode, Frame][] {
  const { node, callee } = call;
  const callbackLoop = callbackLoopOf(node.parent);
  const receiver =
    callbackLoop?.callback === node && callbackLoop.via === "method"
      ? (callbackLoop.call.arguments[1] ?? call.receiver)
      : call.receiver;
  const self = receiver && !ts.isNewExpression(node) ? roleOf(receiver, frame) : undefined;
  const given = argumentRoles(call, frame);
  const isFollowed = (role: Role | undefined): boolean => isLead(role) && follows(role);
  const isHanded = isFollowed(self) || given?.some(isFollowed);
  if (!isHanded && !isInlineFunction(callee) && !(mayShareRoot(call, frame) && follows())) return [];
  const isAll = self?.kind === "holder" && self.depth === frame.target.steps.length;
  // The collection's own methods are built in, unless the file adds one, or it is the `this` of a subclass.
  const isBuiltIn = isAll && receiver?.kind !== ts.SyntaxKind.ThisKeyword;
  const routines = isBuiltIn ? arrayExtensions(callee) : calleesNear(callee, frame.target);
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
      roles.set(holder, widened(self, frame.target));
    parametersOf(routine).forEach((parameter, at) => {
      const role =
        given && !parameter.dotDotDotToken && (at < given.length ? given[at] : defaultRole(parameter));
      if (!role) return;
      const binding = bindingOf(parameter.name);
      // Each text would make a frame of its own, so it is kept only where it is compared.
      const isIdle =
        "text" in role &&
        !(binding && referencesTo(binding).some(({ parent }) => ts.isBinaryExpression(parent)));
      if (!isIdle) roles.set(binding ?? parameter, widened(role, frame.target));
    });
    const inner = { target: frame.target, roles, seesRoot: seesRoot(routine, node, frame) };
    if (inner.seesRoot || ts.isSourceFile(routine.parent) || [...roles.values()].some(isLead))
      entered.push([routine, inner]);
    if (entered.length > most) break;
  }
  return entered;
}

function defaultRole({ initializer }: ts.ParameterDeclaration): Role | undefined {
  const truth = initializer ? fixedTruth(initializer) : false;
  return truth === undefined ? undefined : { kind: "constant", truth };
}
