//   let fits = answers.get(door);            let fits = answers.get(door);
//   if (!fits) {                        →    if (fits === undefined) {
//     fits = measure(door);                    fits = measure(door);
//     answers.set(door, fits);                 answers.set(door, fits);
//   }                                        }
import { ts } from "ts-morph";
import { blanksOf, blanksOfType, FALSY, NULL } from "../../analysis/blanks.js";
import { type Circulation, circulationOf, storedValues } from "../../analysis/circulation.js";
import { effectsOf, isPure, plainFunction } from "../../analysis/effects.js";
import { allowsSyntaxOf } from "../../analysis/language.js";
import { memo } from "../../analysis/memo.js";
import { guardsAt } from "../../analysis/guards.js";
import { sameExpression } from "../../analysis/paths.js";
import { type Check, latestValue } from "../../analysis/presence.js";
import { type Binding, bindingOf, isConstant, isReference } from "../../analysis/scope.js";
import { type Access, accessesIn } from "../../analysis/slots.js";
import {
  contains,
  dottedName,
  excerpt,
  findAll,
  type FunctionNode,
  isBinary,
  isFunction,
  isUpdate,
  methodCall,
  numberIn,
  returnedValues,
  unwrap,
} from "../../analysis/syntax.js";
import { literalType } from "../../analysis/types/annotations.js";
import { bindingType, typeOf } from "../../analysis/types/infer.js";
import { alternatives, anything, isAlways, type Type } from "../../analysis/types/type.js";
import type { Edit } from "../../rewrite/edit.js";
import { asOperand } from "../../rewrite/expressions.js";
import { replace } from "../../rewrite/layout.js";
import type { Finding, Fix, NoFix } from "../rule.js";
import { valueTypeInSight } from "./collections.js";
import { isWhole } from "./site.js";

const Kind = ts.SyntaxKind;
const DEEPEST_CALL = 3;
const falsyByType = new Map([
  ["number", "`0`"],
  ["string", '`""`'],
  ["boolean", "`false`"],
]);

/** Functions whose results are never `0`, by what they are called. */
const makesIdentity =
  /(?:^|\.)(?:now|getTime|set(?:Timeout|Interval)|requestAnimationFrame)$|(?:Id|ID|[Hh]ash|[Hh]andle|Port)$|[Rr]andom/;
/** The methods of strings and arrays that give `""` for ordinary input. */
const mayGiveEmpty = /\.(?:trim\w*|slice|substr(?:ing)?|join|replace(?:All)?|charAt|repeat|extname)$/;

function falsyValueOf(type: Type): string | undefined {
  return alternatives(type)
    .map((one) => {
      if (one === anything) return '`0`, `""` or `false`';
      return one.kind === "primitive" && !one.literal ? falsyByType.get(one.name) : undefined;
    })
    .find(Boolean);
}

/** What a variable or an assignment stands for. */
function madeValue(value: ts.Expression): ts.Expression {
  const node = unwrap(value);
  if (isBinary(node, Kind.EqualsToken)) return madeValue(node.right);
  const earlier = ts.isIdentifier(node) ? latestValue(node) : undefined;
  return earlier ? madeValue(earlier) : node;
}

/** Whether working the value out can give a falsy one, as far as its code shows. */
function canComeOutFalsy(expression: ts.Expression, expectsText: boolean, depth = 0): boolean {
  const node = madeValue(expression);
  if (!(blanksOf(node) & FALSY)) return false;
  if (ts.isAwaitExpression(node)) return canComeOutFalsy(node.expression, expectsText, depth);
  if (ts.isConditionalExpression(node))
    return [node.whenTrue, node.whenFalse].some((side) => canComeOutFalsy(side, expectsText, depth));
  if (isUpdate(node)) {
    const [start] = storedStarts(node.operand);
    return ts.isPostfixUnaryExpression(node) && start === 0;
  }
  if (isBinary(node, Kind.PlusToken, Kind.AsteriskToken)) {
    const sides = [node.left, node.right].map(
      (side) => canComeOutFalsy(side, expectsText, depth) && !isRecursive(side),
    );
    return node.operatorToken.kind === Kind.PlusToken ? sides.every(Boolean) : sides.some(Boolean);
  }
  if (isBinary(node, Kind.BarBarToken, Kind.QuestionQuestionToken))
    return canComeOutFalsy(node.right, expectsText, depth);
  const isText = isAlways(typeOf(node), "string");
  if (!ts.isCallExpression(node)) return !isText || ts.isStringLiteralLike(node) || ts.isIdentifier(node);
  const name = dottedName(node.expression) ?? node.expression.getText();
  if (makesIdentity.test(name)) return false;
  const callee = depth < DEEPEST_CALL ? calleeOf(node) : undefined;
  if (callee)
    return returnedValues(callee).some((value) => !!value && canComeOutFalsy(value, expectsText, depth + 1));
  // Most text that is worth caching, such as a name, a digest or a rendering, is never empty.
  return mayGiveEmpty.test(name) || !(isText || expectsText);
}

function calleeOf(call: ts.CallExpression): FunctionNode | undefined {
  const type = typeOf(call.expression);
  const declaration = type.kind === "function" ? type.declaration : undefined;
  return declaration && isFunction(declaration) && declaration.body ? declaration : undefined;
}

/** Arithmetic that runs again costs nothing, and changes nothing. */
const isRealCall = (node: ts.Node): boolean =>
  ts.isCallExpression(node) && !dottedName(node.expression)?.startsWith("Math.");

const storedStarts = (counter: ts.Expression): (number | undefined)[] =>
  circulationOf(counter).sources.map(numberIn);

/** A sum of a function's own results is as falsy as its base cases, which are not cached. */
function isRecursive(side: ts.Expression): boolean {
  const call = unwrap(side);
  const callee = ts.isCallExpression(call) ? plainFunction(call.expression) : undefined;
  return !!callee && callee.getSourceFile() === side.getSourceFile() && contains(callee, side);
}

const unwaited = (node: ts.Expression): ts.Expression =>
  ts.isAwaitExpression(node) ? unwrap(node.expression) : node;

/** What a value is worked out from: the key alone, the key and more, or other things only. */
function inputsOf(made: ts.Expression, { key }: Access): "key" | "both" | "others" {
  const variablesIn = (code: ts.Node): Binding[] =>
    findAll(code, isReference)
      .flatMap((name) => bindingOf(name) ?? [])
      .filter(({ declaration }) => !contains(code, declaration));
  const ofKey = new Set([...variablesIn(key), ...variablesIn(madeValue(key))]);
  const call = methodCall(made);
  const isOnText = !!call && mayGiveEmpty.test(`.${call.name}`);
  if (isOnText && !findAll(made, (part) => sameExpression(part, key)).length) return "others";
  const used = variablesIn(made);
  if (!used.some((binding) => ofKey.has(binding))) return "others";
  const isFixed = (binding: Binding): boolean =>
    isConstant(binding) &&
    (!!plainFunction(binding.declaredAt[0] as ts.Identifier) ||
      isAlways(bindingType(binding), "string", "number"));
  const { reads, isVolatile } = effectsOf(made);
  const isOfKey = (binding: Binding): boolean => binding === bindingOf(key) || isFixed(binding);
  const isPlain =
    reads.flatMap((place) => bindingOf(place) ?? []).every(isOfKey) &&
    !reads.some((place) => place.getText().startsWith("this."));
  return isPlain && !isVolatile && isAlways(typeOf(key), "string", "number") ? "key" : "both";
}

const storesIn = memo((circulation: Circulation): { count: number; resets: boolean } => {
  const values = storedValues(circulation);
  const isReset = (value: ts.Expression | undefined): boolean =>
    !!value && !!literalType(unwrap(value)) && !!(blanksOf(value) & FALSY);
  return { count: values.length, resets: values.some(isReset) };
});

export function falsyHit(insert: Access, check: Check | undefined): Finding | undefined {
  const { value } = insert;
  const isShorthand = insert.via === "||=";
  if (!value || insert.family === "list" || insert.via === "add") return undefined;
  if (!isShorthand && (check?.misses !== "falsy" || !isWhole(check) || !/^(?:set|=)$/.test(insert.via)))
    return undefined;
  const made = madeValue(value);
  const isWorkedOut =
    isRealCall(made) ||
    ts.isAwaitExpression(made) ||
    isUpdate(made) ||
    /\.(?:size|length)$/.test(made.getText()) ||
    (ts.isBinaryExpression(made) && findAll(made, isRealCall).length > 0);
  // if (!retries[job]) retries[job] = 3; gives a default, and may mean to replace a 0.
  if (!isWorkedOut) return undefined;
  const inputs = inputsOf(made, insert);
  // if (!names.get(id)) names.set(id, row.name.trim()); waits for the first name that is not empty.
  if (ts.isCallExpression(unwaited(made)) && inputs === "others") return undefined;
  const declared = valueTypeInSight(insert);
  const falsy =
    falsyValueOf(declared) ??
    (declared.kind === "unknown" && !isBinary(made, Kind.PlusToken) ? falsyValueOf(typeOf(made)) : undefined);
  if (!falsy) return undefined;
  // ids.set(name, ++last), or ids.set(name, uuid())
  if (!canComeOutFalsy(made, falsy === '`""`')) return undefined;
  // if (width) widths.set(font, width); stores no falsy value.
  if (
    check &&
    guardsAt(insert.node, check.branching.parent).some(
      ({ test }) => test.pos > made.pos && findAll(test, (part) => sameExpression(part, value)).length > 0,
    )
  )
    return undefined;
  const stores = storesIn(circulationOf(insert.holder));
  // ready.set(name, false) elsewhere asks for another try.
  if (stores.resets) return undefined;
  // if (counts[k]) counts[k] += n(); else counts[k] = n(); comes to the same for a 0.
  if (check?.hit.some((part) => accessesIn(part).some(({ op }) => op === "insert"))) return undefined;

  const test = check && !isShorthand ? excerpt(check.test) : "`||=`";
  return {
    level: "bug",
    node: insert.node,
    context: check?.branching,
    message: `${test} takes a stored ${falsy} for a miss, so the key is treated as new and ${excerpt(made)} runs again`,
    remedy: remedyFor(
      insert,
      isShorthand ? undefined : check,
      inputs === "key" && isPure(made) && stores.count === 1,
    ),
  };
}

function remedyFor(insert: Access, check: Check | undefined, isHarmless: boolean): Fix | NoFix {
  const mayBeNull =
    !!(blanksOfType(valueTypeInSight(insert)) & NULL) && valueTypeInSight(insert).kind === "union";
  const fix = (edit: Edit): Fix => ({
    safety: isHarmless && !mayBeNull ? "repair" : "unsafe",
    form: "guard",
    edits: [edit],
  });
  const choice = check?.branching ?? insert.node;
  if (!check || (isBinary(choice, Kind.BarBarToken) && check.isHit)) {
    const isMixed = [choice.parent, ...choice.getChildren()].some((node) =>
      isBinary(node, Kind.BarBarToken, Kind.AmpersandAmpersandToken),
    );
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
