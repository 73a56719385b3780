// Elements that are, or hold, code from elsewhere, and the ways that their owner offers to take one out.
import { ts } from "ts-morph";
import { iterationOf } from "../callbacks.js";
import { codebaseOf, scriptOf } from "../codebase.js";
import { guardsAt } from "../guards.js";
import { memo, memoByName } from "../memo.js";
import { mutationOf } from "../mutations.js";
import { indexNodes } from "../node-index.js";
import { isBindingRoot, lastName, type Path } from "../paths.js";
import { bindingOf, isReference, resolveValue } from "../scope.js";
import {
  contains,
  enclosingRoutine,
  findAll,
  isFunction,
  isLoop,
  methodCall,
  propertyRead,
  unwrap,
} from "../syntax.js";
import { findMembers, typeOf } from "../types/infer.js";
import { membersInFile } from "../types/members.js";
import { presentAlternatives } from "../types/type.js";
import { nearPlaceOf, placeOf } from "./places.js";
import { calleesOf, type Invocation, invocationOf } from "./resolve.js";
import { type Frame, roleOf } from "./roles.js";
import { type Change, changesBy, type Sensor } from "./summaries.js";
import {
  declaringOwner,
  isSameRoot,
  literalKey,
  mayShareOwner,
  stepName,
  tailOf,
  type Target,
  targetAt,
} from "./target.js";
import { neighboursOf } from "./text/neighbours.js";
import { shrinking } from "./text/changes.js";

const subscriberList =
  /listener|observer|subscriber|subscription|handler|callback|watcher|\bsubs\b|^_?subs$/i;
const callbackName =
  /^[_#]?(?:fn|func|cb|callback|listener|handler|on[A-Z]\w*)$|[a-z](?:Callback|Handler|Listener|Fn)$/;
/** What an owner says to its subscribers when it is done with them, or asks of them: no occasion to unsubscribe. */
const notAnEvent =
  /^(?:(?:is|has|get|can|should|to)[A-Z]|toString$|test$|match|equals$|includes$|bind$|has$|get$|set$|add$|push$|indexOf$|forEach$|startsWith$)/;

/** Whether `object.name` is a value that somebody handed in, as opposed to a method. */
function isHandedIn(object: ts.Expression, name: string): boolean {
  const declared = presentAlternatives(typeOf(object)).flatMap(
    (type) => findMembers(type, name)?.members ?? [],
  );
  const members =
    declared.length > 0 ? declared : [...membersInFile(object.getSourceFile(), name).values()].flat();
  if (members.length === 0) return callbackName.test(name);
  if (
    members.some(
      ({ declaration }) => ts.isMethodDeclaration(declaration) || ts.isMethodSignature(declaration),
    )
  )
    return false;
  return members.some(({ value, declaration }) => {
    if (!value)
      return (
        callbackName.test(name) ||
        !ts.isPropertySignature(declaration) ||
        !/^[a-z]+$/.test(name) ||
        /=> void/.test(declaration.getText())
      );
    const root = isFunction(value) ? undefined : nearPlaceOf(value as ts.Expression)?.root;
    return (!!root && isBindingRoot(root) && root.kind === "parameter") || callbackName.test(name);
  });
}

/** Whether a call runs the current element, a callback that it holds, or a method of a subscriber. */
export function invokesStored({ callee }: Invocation, frame: Frame): boolean {
  const role = roleOf(callee, frame);
  if (role?.kind !== "element" || role.via.length > 2) return false;
  const name = role.via.at(-1);
  if (name === undefined) return true;
  const read = propertyRead(resolveValue(callee));
  if (notAnEvent.test(name)) return false;
  if (
    read
      ? isHandedIn(read.object, name) && (role.via.length === 1 || callbackName.test(name))
      : role.via.length === 1 && ts.isIdentifier(callee)
  )
    return true;
  if (!subscriberList.test(frame.target.name)) return false;
  const isSubscriber = role.via.length === 1 || subscriberList.test(role.via[0] as string);
  const isOpen =
    !read ||
    presentAlternatives(typeOf(read.object)).every(
      (type) => type.kind !== "object" || !ts.isClassLike(type.declaration),
    );
  return isSubscriber && (isOpen || calleesOf(callee, frame.target.home).length === 0);
}

/** A call that may change the collection in one of its operands. */
interface Candidate {
  call: ts.CallExpression;
  operand: ts.Expression;
}

const candidatesByName = memo((file: ts.SourceFile): Map<string, Candidate[]> => {
  const byName = new Map<string, Candidate[]>();
  for (const call of indexNodes(file).calls) {
    const method = methodCall(call);
    const changed =
      mutationOf(call)?.collection ??
      (method && /^(?:add|set|delete)$/.test(method.name) ? method.receiver : undefined);
    const handed = call.arguments.length > 1 && !iterationOf(call) ? call.arguments : [];
    for (const operand of changed ? [changed, ...handed] : handed) {
      const near = nearPlaceOf(operand);
      const place = operand === changed && near ? (placeOf(operand) ?? near) : near;
      const name = place && lastName(place);
      if (name === undefined) continue;
      const namesakes = byName.get(name);
      if (namesakes) namesakes.push({ call, operand });
      else byName.set(name, [{ call, operand }]);
    }
  }
  return byName;
});

/** Whether a path in some other function may lead to the target. */
function mayBeTarget(place: Path, target: Target): boolean {
  const keys = (path: Path): (string | undefined)[] =>
    path.steps.slice(path.steps.length - tailOf(path).length).map(literalKey);
  const wanted = keys(target);
  if (keys(place).some((key, at) => key !== undefined && wanted[at] !== undefined && key !== wanted[at]))
    return false;
  if (isSameRoot(place.root, target.root))
    return place.steps.map(stepName).join() === target.steps.map(stepName).join();
  if (target.tail.length === 0 || tailOf(place).join() !== target.tail.join()) return false;
  return mayShareOwner(target.owner, declaringOwner(place));
}

const filesChanging = memoByName((home: ts.SourceFile, name: string): ts.SourceFile[] => {
  const codebase = codebaseOf(home);
  if (shrinking.sitesIn(scriptOf(home)).has(name)) return [home];
  const scripts = neighboursOf(scriptOf(home), codebase.host).filter((script) =>
    shrinking.sitesIn(script).has(name),
  );
  return [home, ...scripts.flatMap(({ path }) => codebase.fileAt(path) ?? [])];
});

const changesFrom = memo((sensor: Sensor) =>
  memoByName(({ call, operand }: Candidate): Change[] => {
    const routine = enclosingRoutine(call);
    const place = placeOf(operand);
    if (!place || !isFunction(routine) || !routine.body) return [];
    const frame = { target: targetAt(place, call.getSourceFile()), roles: new Map(), seesRoot: true };
    return changesBy([invocationOf(call)], { code: routine.body, frame, sensor });
  }),
);

/** What the functions around the target's owner do to it, whoever calls them. */
export function offeredChanges(target: Target, sensor: Sensor): Change[] {
  return filesChanging(target.home, target.name).flatMap((file) =>
    (candidatesByName(file).get(target.name) ?? []).flatMap((candidate) => {
      const place = placeOf(candidate.operand);
      // In another file, a property of that name counts only where its class is known to be the target's.
      const isKnown =
        file === target.home || target.tail.length === 0 || (!!place && isInherited(place, target));
      return place && isKnown && mayBeTarget(place, target) ? changesFrom(sensor)(candidate, "") : [];
    }),
  );
}

const isInherited = (place: Path, target: Target): boolean =>
  isSameRoot(place.root, target.root) || (!!target.owner && !!declaringOwner(place));

/** Whether a removal takes out what its caller names, as `off(listener)` and the function that `on` returns do. */
export function isUnsubscription({ action, subject, node, site }: Change, walk: ts.Node): boolean {
  if (action !== "remove" || subject === "first" || subject === "last") return false;
  if (node.getSourceFile() === walk.getSourceFile() && contains(walk, node)) return false;
  const mutation = mutationOf(site);
  if (mutation?.at === "value" || node !== site) return true;
  // A loop that sweeps out dead entries takes no orders from outside.
  const loop = ts.findAncestor(site, (outer) => isLoop(outer) || !!iterationOf(outer));
  const inputs = [
    ...(mutation?.position ? [resolveValue(mutation.position)] : []),
    ...guardsAt(site).map(({ test }) => test),
  ];
  const isSearch =
    ts.isCallExpression(unwrap(inputs[0] ?? site)) || !loop || !contains(enclosingRoutine(site), loop);
  return (
    isSearch ||
    inputs.some((input) =>
      findAll(resolveValue(input), isReference).some((name) => {
        const binding = bindingOf(name);
        const isCompared = /^(?:===?|!==?)$/.test(
          (name.parent as ts.BinaryExpression).operatorToken?.getText() ?? "",
        );
        return isCompared && !!binding && !contains(loop, binding.declaration);
      }),
    )
  );
}
