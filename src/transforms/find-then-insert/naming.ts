// What to call the value that a look-up finds.
import { ts } from "ts-morph";
import type { Access } from "../../analysis/collections/entries.js";
import { methodCall, numberIn, propertyRead, unwrap, wrapped } from "../../analysis/project/syntax.js";
import { capitalize, collectionName, plural, singular, uncapitalize } from "../../rewrite/names.js";

function nameOf(expression: ts.Expression | undefined): string | undefined {
  const node = expression && unwrap(expression);
  const name = node && (ts.isIdentifier(node) ? node.text : propertyRead(node)?.name);
  return name?.replace(/^[#_]+/, "").replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
}

/** What is pushed or added to the value that is read. */
function memberName({ node }: Access): string | undefined {
  const call = methodCall(wrapped(node).parent.parent);
  return call && /^(?:push|unshift|add)$/.test(call.name) ? nameOf(call.args[0]) : undefined;
}

const familiarGlobals = /^(?:fetch|process|module|require|window|document|console|location|history)$/;

/** Best first. `isOnlyFound` says that the variable never holds what is made on a miss. */
export function valueNames(insert: Access, reads: Access[], isOnlyFound = false, added?: ts.Node): string[] {
  const value = unwrap(insert.value ?? insert.key);
  const made = ts.isNewExpression(value) ? nameOf(value.expression) : undefined;
  const holder = ts.isCallExpression(unwrap(insert.holder)) ? "" : (collectionName(insert.holder) ?? "");
  // `wordsByInitial`, `userToPosts` and `fontCache` say what they hold.
  const topic =
    /^(.+?)(?:Cache|Map)?(?:By|Per|For|Of)(?:[A-Z]|$)/.exec(holder)?.[1] ??
    /[a-z](?:To|2)([A-Z]\w*?)(?:Map)?$/.exec(holder)?.[1] ??
    /^(.{3,})(?:Map|Cache|Memo|Registry|Table|Lookup)$/.exec(holder)?.[1];
  const isList = !!added || ts.isArrayLiteralExpression(value) || made === "Array";
  const isMany = isList || /^(?:Weak)?(?:Set|Map)$/.test(made ?? "");
  const isGrouping = /(?:group|bucket|list|set|row|column|cell|queue|batche|bin|stack)s$/i.test(holder);
  const kind = isList ? "list" : made?.endsWith("Set") ? "members" : "inner";
  const member = nameOf(added as ts.Expression | undefined) ?? reads.map(memberName).find(Boolean);
  const names = isMany
    ? [
        member && !/^(?:from|into|other|value|next|prev)$/.test(member) ? plural(member) : undefined,
        isGrouping ? singular(holder) : undefined,
        singular(topic) && !member ? topic : undefined,
        ...(singular(holder) ? keyed(insert, holder) : []),
        kind,
        "entry",
      ]
    : [
        singular(topic) ?? topic,
        /caches$/i.test(holder) ? undefined : singular(holder),
        made,
        /cache|memo/i.test(holder) ? "cached" : undefined,
        numberIn(value) !== undefined && /count|total|tall|freq|hit/i.test(holder) ? "count" : undefined,
        isOnlyFound ? "existing" : undefined,
        "value",
        "entry",
      ];
  const best = names.flatMap((name) =>
    name && name.length > 2 && !familiarGlobals.test(name) ? [uncapitalize(name)] : [],
  );
  return [...best, ...keyed(insert, best[0] ?? "value")];
}

/** `fromEdges` for the key `from`. */
function keyed({ key }: Access, noun: string): string[] {
  const name = nameOf(key);
  return name && /^[a-z]\w+/.test(name) && !/^(?:key|id|name)$/.test(name) && !noun.startsWith(name)
    ? [name.replace(/(?:Id|Key|Name)$/, "") + capitalize(noun)]
    : [];
}
