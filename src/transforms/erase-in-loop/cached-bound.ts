// Decides how a loop's cached length follows the array as it shrinks.
import { ts } from "ts-morph";
import type { Erasure } from "../../analysis/erasures.js";
import { isDeadOutside } from "../../analysis/liveness.js";
import { type Binding, bindingOf, referencesTo, writesTo } from "../../analysis/scope.js";
import { contains, excerpt, siblingOf, withOffset } from "../../analysis/syntax.js";
import type { Edit } from "../../rewrite/edit.js";
import { replace } from "../../rewrite/layout.js";
import type { IndexLoop } from "../../rewrite/step-back.js";
import type { NoFix } from "../rule.js";
import { isPlainPlace } from "../shared/linear-form.js";
import type { Fault } from "./match.js";

/** A counted loop, with a limit that may be counted down or else none that needs it. */
export function withWorkableBound({ walk, mutations }: Erasure, faults: Fault[]): IndexLoop | NoFix {
  const { counter, node, bound, collection } = walk;
  const index = counter?.index.name ?? "";
  const limit = counter?.limit;
  const isKeptUp = faults.every(({ turn, kind }) => turn.boundChange !== 0 || kind === "twice");
  if (!limit || bound === "live" || isKeptUp) return { index, edits: [] };
  if (bound === "fixed")
    return {
      whyNoFix: `The loop runs up to ${excerpt(limit)}, and nothing shows whether that should shrink with the array.`,
    };
  const binding = bindingOf(limit);
  const declaration = binding?.declaration;
  if (
    binding &&
    declaration &&
    ts.isVariableDeclaration(declaration) &&
    isDeadOutside(binding, node) &&
    isSetAnewFor(node, binding)
  ) {
    if (binding.kind !== "const") return { index, limit: binding.name, edits: [] };
    const list = declaration.parent as ts.VariableDeclarationList;
    const keyword: Edit = { start: list.getStart(), end: list.getStart() + "const".length, text: "let" };
    if (list.declarations.length === 1) return { index, limit: binding.name, edits: [keyword] };
  }
  const value = binding && writesTo(binding).findLast(({ name }) => name.end <= limit.pos)?.value;
  const isLength = !value || withOffset(value).offset === 0;
  const staysInUse = !!binding && referencesTo(binding).some((use) => use !== limit);
  if (isLength && staysInUse && isPlainPlace(collection) && mutations.every(({ inserts }) => inserts === 0))
    return { index, edits: [replace(limit, `${collection.getText()}.length`)] };
  if (
    binding &&
    declaration &&
    ts.isBindingElement(declaration) &&
    !staysInUse &&
    declaration.parent.elements.length === 1
  ) {
    const list = declaration.parent.parent.parent as ts.VariableDeclarationList;
    const keyword = list.getFirstToken() as ts.Node;
    if (list.declarations.length === 1 && isSetAnewFor(node, binding))
      return { index, limit: binding.name, edits: binding.kind === "const" ? [replace(keyword, "let")] : [] };
  }
  return { whyNoFix: `${excerpt(limit)} holds the old length, and other code relies on it.` };
}

/** An outer loop or a second call would otherwise start from what the last run left. */
function isSetAnewFor(loop: ts.Node, binding: Binding): boolean {
  const earlier = writesTo(binding).findLast(
    ({ name }) => name.pos < (loop as ts.IterationStatement).statement.pos,
  );
  const holder = siblingOf(loop, 0) ? loop.parent : loop;
  return !!earlier && contains(holder, earlier.name);
}
