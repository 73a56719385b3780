// Walks a copy of a map or of something like one:  for (const key of map.keys())  →  for (const key of Array.from(map.keys()))
import { ts } from "ts-morph";
import type { Walk } from "../analysis/collections/walks.js";
import { parametersOf } from "../analysis/project/routines.js";
import { referencesTo } from "../analysis/project/scope.js";
import { unwrap } from "../analysis/project/syntax.js";
import { hasComments } from "./comments.js";
import type { Edit } from "./edit.js";
import { replace } from "./layout.js";
import { copied, copiedInHead } from "./snapshot.js";

/** `forEach((value, key) => …)` becomes `forEach(([key, value]) => …)` on the entries. */
export function copyOfKeyed(walk: Walk): Edit[] | undefined {
  const { node, routine, callbackLoop, collection, self, body } = walk;
  if (ts.isForOfStatement(node))
    return ts.isOptionalChain(node.expression) ? undefined : copiedInHead(walk, node.expression, false);
  if (!routine || !callbackLoop || unwrap(callbackLoop.callback) !== routine || ts.isOptionalChain(node))
    return undefined;
  const [value, key] = parametersOf(routine);
  if (!value || (self && referencesTo(self).length > 0) || hasComments(routine, [body])) return undefined;
  if (!key) return [replace(collection, `Array.from(${collection.getText()}.values())`)];
  const parameters = { start: value.getStart(), end: (routine.parameters.at(-1) as ts.Node).end };
  return [
    copied(collection, false),
    { ...parameters, text: `[${key.name.getText()}, ${value.name.getText()}]` },
  ];
}
