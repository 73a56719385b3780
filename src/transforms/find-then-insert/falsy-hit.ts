//   let fits = answers.get(door);            let fits = answers.get(door);
//   if (!fits) {                        →    if (fits === undefined) {
//     fits = measure(door);                    fits = measure(door);
//     answers.set(door, fits);                 answers.set(door, fits);
//   }                                        }
import { ts } from "ts-morph";
import { builtinCall } from "../../analysis/calls/pure-builtins.js";
import { calleesOf } from "../../analysis/calls/resolve.js";
import { type Access, accessesIn } from "../../analysis/collections/entries.js";
import type { Check } from "../../analysis/collections/presence.js";
import type { Guard } from "../../analysis/flow/graph.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { allowsSyntaxOf } from "../../analysis/project/language.js";
import { memo } from "../../analysis/project/memo.js";
import { isBinary } from "../../analysis/project/operators.js";
import { hasPart } from "../../analysis/project/shapes.js";
import { excerpt, propertyRead, unwrap } from "../../analysis/project/syntax.js";
import { findAll } from "../../analysis/project/tree.js";
import { aliasesOf, type AliasSet, storedValues } from "../../analysis/values/aliases.js";
import { FALSY, falsyKindsOf, falsyKindsOfType, NULL } from "../../analysis/values/falsiness.js";
import { literalType } from "../../analysis/values/types/annotations.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { type Edit, replace } from "../../rewrite/edit.js";
import { asOperand } from "../../rewrite/expressions.js";
import type { Finding, Fix, Level, NoFix } from "../rule.js";
import { leavesTrace } from "../shared/repeated-work.js";
import { valueTypeInSight } from "./collections.js";
import {
  canComeOutFalsy,
  falsyValueOf,
  isFunctionOfKey,
  isWorkedOut,
  madeValue,
  mayGiveEmpty,
  restsOnKey,
  unwaited,
} from "./falsy-value.js";
import { isWhole } from "./site.js";

const storesIn = memo((aliases: AliasSet): { count: number; resets: boolean } => {
  const values = storedValues(aliases);
  const isReset = (value: ts.Expression | undefined): boolean =>
    !!value && !!literalType(unwrap(value)) && !!(falsyKindsOf(value) & FALSY);
  return { count: values.length, resets: values.some(isReset) };
});

export function falsyHit(insert: Access, check: Check | undefined): Finding | undefined {
  const { value } = insert;
  const isShorthand = insert.via === "||=";
  if (!value || insert.family === "list" || insert.via === "add") return undefined;
  if (!isShorthand && (check?.misses !== "falsy" || !isWhole(check) || !/^(?:set|=)$/.test(insert.via)))
    return undefined;
  const made = madeValue(value);
  // if (!retries[job]) retries[job] = 3; gives a default, and may mean to replace a 0.
  if (!isWorkedOut(made)) return undefined;
  // if (!names.get(id)) names.set(id, row.name.trim()); waits for the first name that is not empty.
  if (ts.isCallExpression(unwaited(made)) && !restsOnKey(made, insert.key)) return undefined;
  const declared = valueTypeInSight(insert);
  const falsy =
    falsyValueOf(declared) ??
    (declared.kind === "unknown" && !isBinary(made, "+") ? falsyValueOf(typeOf(made)) : undefined);
  if (!falsy) return undefined;
  // ids.set(name, ++last), or ids.set(name, uuid())
  if (!canComeOutFalsy(made, falsy === '`""`')) return undefined;
  const testsValue = ({ test }: Guard): boolean =>
    test.pos > made.pos && hasPart(test, (part) => sameExpression(part, value));
  // if (width) widths.set(font, width); stores no falsy value.
  if (check && guardsAt(insert.node, check.branching.parent).some(testsValue)) return undefined;
  const stores = storesIn(aliasesOf(insert.holder));
  // ready.set(name, false) elsewhere asks for another try.
  if (stores.resets) return undefined;
  // if (counts[k]) counts[k] += n(); else counts[k] = n(); comes to the same for a 0.
  if (check?.hit.some((part) => accessesIn(part).some(({ op }) => op === "insert"))) return undefined;

  const outcome = outcomeOfRepeating(made, insert, check);
  if (outcome === "nothing") return undefined;
  const level = outcome === "harm" ? "bug" : "slow";
  const isHarmless = stores.count === 1 && isFunctionOfKey(made, insert.key);
  const test = check && !isShorthand ? excerpt(check.test) : "`||=`";
  return {
    level,
    node: insert.node,
    context: check?.branching,
    message: `${test} takes a stored ${falsy} for a miss, so the key is treated as new and ${excerpt(made)} runs again`,
    remedy: remedyFor(insert, isShorthand ? undefined : check, isHarmless, level),
  };
}

function remedyFor(insert: Access, check: Check | undefined, isHarmless: boolean, level: Level): Fix | NoFix {
  const mayBeNull =
    !!(falsyKindsOfType(valueTypeInSight(insert)) & NULL) && valueTypeInSight(insert).kind === "union";
  const whyUnsafe =
    isHarmless && !mayBeNull ? undefined : "Working a falsy value out again may be meant, as another try.";
  const safety = whyUnsafe ? "unsafe" : level === "bug" ? "repair" : "safe";
  const fix = (edit: Edit): Fix => ({ safety, whyUnsafe, form: "guard", edits: [edit] });
  const choice = check?.branching ?? insert.node;
  if (!check || (isBinary(choice, "||") && check.isHit)) {
    const isMixed = [choice.parent, ...choice.getChildren()].some((node) => isBinary(node, "||", "&&"));
    if (!allowsSyntaxOf(2020, choice) || isMixed || !ts.isBinaryExpression(choice))
      return { whyNoFix: "`??` cannot be used here; compare the stored value with `undefined`." };
    return fix(replace(choice.operatorToken, check ? "??" : "??="));
  }
  const subject = asOperand(check.subject);
  const comparison = mayBeNull
    ? `${check.isHit ? "!=" : "=="} null`
    : `${check.isHit ? "!==" : "==="} undefined`;
  return fix(replace(check.test, `${subject} ${comparison}`));
}

/** A second id or a second effect is a wrong result. The same value again only costs time, and a cheap one hardly that. */
function outcomeOfRepeating(
  made: ts.Expression,
  insert: Access,
  check: Check | undefined,
): "harm" | "cost" | "nothing" {
  const counted = propertyRead(made)?.object;
  const isCount = !!counted && !ts.isCallExpression(unwrap(counted)) && !restsOnKey(counted, insert.key);
  if (isCount || [made, ...(check?.miss ?? [])].some((part) => leavesTrace(part, insert))) return "harm";
  const isOwnWork = (call: ts.CallExpression): boolean =>
    calleesOf(call.expression).length > 0 || !(builtinCall(call) ?? mayGiveEmpty(call));
  return ts.isAwaitExpression(made) || findAll(made, ts.isCallExpression).some(isOwnWork)
    ? "cost"
    : "nothing";
}
