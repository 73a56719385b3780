import { ts } from "ts-morph";
import type { Recognizer } from "../../analysis/calls/changes.js";
import type { Invocation } from "../../analysis/calls/resolve.js";
import type { LiveList } from "../../analysis/collections/library-lists.js";
import { memoByName } from "../../analysis/project/memo.js";
import { propertyRead, unwrap } from "../../analysis/project/syntax.js";
import { holdsNodes, onNodes } from "./node-operations.js";
import { changesByRow } from "./operations.js";

// Turns the calls and assignments in a loop into what they do to a live list.

/** An assignment to a property, as the call of a setter that it is. */
export function assignmentAsCall(node: ts.BinaryExpression): Invocation | undefined {
  const callee = unwrap(node.left);
  if (ts.isPropertyAccessExpression(callee))
    return { node, callee, receiver: callee.expression, args: [node.right] };
  return ts.isElementAccessExpression(callee)
    ? { node, callee, receiver: callee.expression, args: [callee.argumentExpression, node.right] }
    : undefined;
}

const recognizers = memoByName((_: ts.SourceFile, description: string): Recognizer => {
  const list = JSON.parse(description) as LiveList;
  return ({ node, callee, receiver, args }, frame) => {
    const member = propertyRead(callee)?.name;
    const name = ts.isBinaryExpression(node) ? `${member ?? "[]"}=` : member;
    return name && receiver && args
      ? (holdsNodes(list) ? onNodes : changesByRow)({ name, receiver, args, frame, list })
      : [];
  };
});

/** Lists that are alike share a recognizer, and so the summaries that are made with it. */
export const recognizerFor = (list: LiveList, file: ts.SourceFile): Recognizer =>
  recognizers(file, JSON.stringify(list));
