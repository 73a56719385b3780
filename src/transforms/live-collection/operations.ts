// The calls that take an element out of a live list, or put one in.
import { ts } from "ts-morph";
import type { ElementChange } from "../../analysis/calls/changes.js";
import { type Frame, isCurrent, roleOf } from "../../analysis/calls/roles.js";
import { isOwnMember, type LiveList } from "../../analysis/collections/library-lists.js";
import { unwrap } from "../../analysis/project/syntax.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { isAlways } from "../../analysis/values/types/type.js";
import { keyedTypes } from "../../models/lists/arrays.js";
import { nodes } from "../../models/lists/dom.js";

/** A method call, or an assignment, which is named like `className=`. */
export interface Operation {
  name: string;
  receiver: ts.Expression;
  args: readonly ts.Expression[];
  frame: Frame;
  list: LiveList;
}

export const CURRENT: ElementChange = { action: "remove", subject: "current" };

export const AT_INDEX: ElementChange = { ...CURRENT, isByIndex: true };

export const APPENDED: ElementChange = { action: "insert", subject: "last" };

export const isElement = (value: ts.Expression | undefined, frame: Frame): boolean =>
  !!value && isCurrent(roleOf(value, frame));

/** Whether the receiver is the list or what it belongs to, or may be. */
export function isOwner({ receiver, frame, list: { model, reach, isAssumed } }: Operation): boolean {
  const role = roleOf(receiver, frame);
  if (role?.kind === "element")
    return !isAssumed && [...nodes.parent, ...(model.parent ?? [])].includes(role.via.join());
  return reach === "anywhere" || (role?.kind === "holder" && role.depth >= frame.target.steps.length - reach);
}

/** What the list's row says of a call. */
export function changesByRow(operation: Operation): ElementChange[] {
  const { name, receiver, args, frame, list } = operation;
  const { remove, removeAt, removeSelf, adopt, append } = list.model;
  const [own, first] = [receiver, args[0]].map((value) => value && roleOf(value, frame));
  if (
    unwrap(receiver).kind !== ts.SyntaxKind.SuperKeyword &&
    list.kind !== "storage" &&
    isOwnMember(receiver, name)
  )
    return [];
  if (own?.kind === "element" && !list.isAssumed && removeSelf?.includes([...own.via, name].join(".")))
    return [CURRENT];
  if (adopt?.includes(name) && isCurrent(first))
    return isAlways(typeOf(receiver), ...keyedTypes) ? [] : [CURRENT];
  if (!isOwner(operation)) return [];
  if (append?.includes(name) || adopt?.includes(name)) return [APPENDED];
  if (removeAt?.includes(name) && first?.kind === "index") return args.length > 2 ? [] : [AT_INDEX];
  if (
    removeAt?.includes(name) &&
    (first?.kind === "slot" || (first?.kind === "element" && /[iI]ndex$/.test(first.via.join())))
  )
    return [CURRENT];
  // The DOM's lists are given an entry's name.
  const namesElement = (value: ts.Expression): boolean =>
    list.kind ? roleOf(value, frame)?.kind === "element" : isElement(value, frame);
  return remove?.includes(name) && (list.kind === "keyed" ? args.slice(0, 1) : args).some(namesElement)
    ? [CURRENT]
    : [];
}
