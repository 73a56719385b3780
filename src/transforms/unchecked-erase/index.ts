// A `splice` at an index that may be -1, which removes the last element.
//
//   guests.splice(guests.indexOf(name), 1);   →   const index = guests.indexOf(name);
//                                                 if (index !== -1) guests.splice(index, 1);
import type { ts } from "ts-morph";
import { lookupIn, mayBeArray, mutationsIn } from "../../analysis/mutations.js";
import { excerpt } from "../../analysis/syntax.js";
import { indexGuard } from "../../rewrite/index-guard.js";
import type { Finding, Rule } from "../rule.js";
import { isIndexChecked } from "./checks.js";
import { isKnownPresent } from "./presence.js";

export const uncheckedErase: Rule = { name: "unchecked-erase", find };

function find(file: ts.SourceFile): Finding[] {
  return mutationsIn(file).flatMap((removal): Finding[] => {
    const { node, position, removes, collection } = removal;
    const lookup = position && removes !== 0 ? lookupIn(position) : undefined;
    if (!position || !lookup || isIndexChecked(position, node) || !mayBeArray(removal)) return [];
    if (isKnownPresent(lookup, node)) return [];
    const edits = indexGuard(removal);
    return [
      {
        level: "bug",
        node,
        message: `${excerpt(lookup.call)} is -1 when nothing matches, and \`splice\` then takes the last element of ${excerpt(collection)}`,
        remedy: edits
          ? { safety: "repair", form: "guard", edits }
          : {
              whyNoFix:
                "The `splice` is part of a larger expression, and nothing shows what that should give when the search fails.",
            },
      },
    ];
  });
}
