// Matches a check whose hit adds an item to the entry and whose miss starts the entry with that item.
import { ts } from "ts-morph";
import { accessOf, sameEntry } from "../../analysis/collections/entries.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { isGlobal } from "../../analysis/project/scope.js";
import { unwrap } from "../../analysis/project/syntax.js";
import { movedText } from "../../rewrite/expressions.js";
import { indentOf } from "../../rewrite/layout.js";
import { plainBranch, type Site, soleAction } from "./site.js";
import { isInert, mayChange } from "./stability.js";

export interface Append {
  statement: ts.Statement;
  /** `[]` or `new Set()`. */
  empty: string;
  /** `.push(item)` or `.add(item)`. */
  action: string;
}

export function matchAppend({ change, check }: Site): Append | undefined {
  const statement = plainBranch({ change, check });
  const onHit = soleAction(check.hit);
  const added = onHit && accessOf(onHit);
  const read = added && accessOf(unwrap(added.holder));
  if (!statement || !added?.value || read?.op !== "get" || !sameEntry(read, change) || !change.value)
    return undefined;
  const first = unwrap(change.value);
  const isSet =
    ts.isNewExpression(first) && isGlobal(first.expression, "Set") && first.arguments?.length === 1;
  const list = isSet ? first.arguments?.[0] : first;
  const [item, ...rest] = list && ts.isArrayLiteralExpression(list) ? list.elements : [];
  if (!item || rest.length > 0 || !sameExpression(item, added.value)) return undefined;
  if (isSet ? added.via !== "add" : added.via !== "push" && added.via !== "unshift") return undefined;
  // The item would be made after the entry is there: [lists.size], or [mayThrow()].
  if (!isInert(item, change) || mayChange(change.node, item, change)) return undefined;
  const action = `.${added.via}(${movedText(added.value, indentOf(statement))})`;
  return { statement, empty: isSet ? "new Set()" : "[]", action };
}
