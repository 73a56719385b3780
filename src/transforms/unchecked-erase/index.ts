// A `splice` at an index that may be -1, which removes the last element.
//
//   guests.splice(guests.indexOf(name), 1);   →   const index = guests.indexOf(name);
//                                                 if (index !== -1) guests.splice(index, 1);
import { ts } from "ts-morph";
import {
  lookupIn,
  mayBeArray,
  type Mutation,
  mutationsIn,
  splicesIn,
} from "../../analysis/collections/mutations.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { isBinary } from "../../analysis/project/operators.js";
import { enclosingStatement } from "../../analysis/project/routines.js";
import { excerpt, isUndefined } from "../../analysis/project/syntax.js";
import { asStatement, contains, statementsOf } from "../../analysis/project/tree.js";
import { sameCollection } from "../../analysis/values/paths.js";
import { type Edit, replace } from "../../rewrite/edit.js";
import { indexGuard, sharedGuard, unsignedIndex } from "../../rewrite/index-guard.js";
import { type Candidate, chooseRepair } from "../requirements/choose.js";
import { guardUnmet } from "../requirements/guard.js";
import type { Finding, Fix, NoFix, Rule } from "../rule.js";
import { isIndexChecked } from "./checks.js";
import { mentions } from "./mentions.js";
import { mayMiss } from "./misses.js";
import { comparedWithMiss, truthyIndices } from "./truthy-index.js";

export const uncheckedErase: Rule = {
  name: "unchecked-erase",
  find: (file) => [...find(file), ...truthyIndices(file)],
};

function find(file: ts.SourceFile): Finding[] {
  return splicesIn(file).flatMap((removal): Finding[] => {
    const { node, position, removes, collection } = removal;
    const lookup = position && removes !== 0 ? lookupIn(position) : undefined;
    if (!position || !lookup || isIndexChecked(position, node) || !mayBeArray(removal)) return [];
    // `ops.splice(at, 1, [], xs)` is a library's function, which is given the array.
    if (node.arguments.some((argument) => sameCollection(argument, lookup.collection))) return [];
    // A test that lets -1 through shows that the author expects a miss.
    const isExpected = guardsAt(node).some(({ test }) => mentions(test, position));
    if (!isExpected && !mayMiss(lookup, node)) return [];
    const message = `${excerpt(lookup.call)} is -1 when nothing matches, and \`splice\` then takes the last element of ${excerpt(collection)}`;
    return [{ level: "bug", node, message, remedy: remedyFor(removal) }];
  });
}

function remedyFor(removal: Mutation): Fix | NoFix {
  const sharpened = sharpenedTest(removal);
  const candidate: Candidate = sharpened ?? {
    form: "guard",
    unmet: guardUnmet(removal),
    edits: () =>
      correctedTest(removal) ?? sharedGuard(removal) ?? indexGuard(removal) ?? unsignedIndex(removal),
  };
  return chooseRepair([candidate], {
    otherwise: "Nothing shows what should become of the new elements when the search fails.",
  });
}

/** `if (index)` was meant as `if (index !== -1)`, unless the first element is to be left where it is. */
function sharpenedTest({ node, position }: Mutation): Candidate | undefined {
  const { test } =
    guardsAt(node).find((guard) => guard.holds && sameExpression(guard.test, position as ts.Node)) ?? {};
  const decision = test && enclosingStatement(test);
  if (!test || !decision) return undefined;
  const { end } = contains(decision, node) ? decision : decision.parent;
  // `if (index) xs.unshift(...xs.splice(index, 1))` moves an element to the front.
  if (mutationsIn(node, { pos: decision.pos, end }).some(({ at }) => at === "start")) return undefined;
  return comparedWithMiss(test);
}

/** `if (index !== undefined) xs.splice(index, 1);` was meant to compare with -1. */
function correctedTest({ node, position }: Mutation): Edit[] | undefined {
  const { test } = guardsAt(node)[0] ?? {};
  if (
    !test ||
    !isBinary(test, "!==", "!=") ||
    !sameExpression(test.left, position as ts.Node) ||
    !ts.isIfStatement(test.parent)
  )
    return undefined;
  const [only, second] = statementsOf(test.parent.thenStatement);
  const isIdle = isUndefined(test.right) || test.right.kind === ts.SyntaxKind.NullKeyword;
  const isAlone = only === asStatement(node) && !second && !test.parent.elseStatement;
  // `list?.indexOf(x)` may well be undefined.
  const mayBeMissing = ts.isOptionalChain(lookupIn(test.left)?.call ?? test);
  return isIdle && isAlone && !mayBeMissing ? [replace(test.right, "-1")] : undefined;
}
