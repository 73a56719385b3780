//   if (!list) {                     if (!list) {
//     lists.set(key, []);        →     list = [];
//     list = lists.get(key);           lists.set(key, list);
//   }                                }
import { accessOf, sameEntry } from "../../analysis/collections/entries.js";
import { mayBeWrapped } from "../../analysis/collections/wrapping.js";
import { isBinary } from "../../analysis/project/operators.js";
import { bindingOf } from "../../analysis/project/scope.js";
import { excerpt, unwrap } from "../../analysis/project/syntax.js";
import { asStatement, siblingOf } from "../../analysis/project/tree.js";
import { movedText } from "../../rewrite/expressions.js";
import { indentOf, replace } from "../../rewrite/layout.js";
import type { Finding } from "../rule.js";
import { kindOf } from "./collections.js";
import { withNeedlessWrappers } from "./reads.js";
import { callOn, safeFinding, type Site, soleAction } from "./site.js";
import { mayRetarget } from "./stability.js";

export function refetch(site: Site): Finding | undefined {
  const { change, check } = site;
  const statement = asStatement(change.node);
  const next = statement && siblingOf(statement, 1);
  const fetch = next && soleAction([next]);
  if (!statement || !next || !fetch || !isBinary(fetch, "=") || !change.value) return undefined;
  const read = accessOf(unwrap(fetch.right));
  if (!check.variable || bindingOf(fetch.left) !== check.variable || change.via !== "set") return undefined;
  if (read?.op !== "get" || !sameEntry(read, change) || withNeedlessWrappers(read) !== fetch.right)
    return undefined;
  // lists.set(key, build(key++))
  if (mayRetarget(change.value, change)) return undefined;
  // node = node.children.get(key) would move on before the insert.
  if (mayRetarget(fetch, change)) return undefined;
  // An observable map keeps a copy of the array that it is given, and so may a look-alike.
  if (mayBeWrapped(change.holder) || kindOf(change.holder) !== "map") return undefined;
  const { name } = check.variable;
  const edits = [
    replace(change.node, `${name} = ${movedText(change.value, indentOf(statement))}`),
    replace(fetch, callOn(change, "set", name)),
  ];
  const message = `${excerpt(read.node)} fetches what ${excerpt(change.node)} has just stored`;
  return safeFinding(site, { message, edits, code: [statement, next] });
}
