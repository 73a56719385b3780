// Writes the index: its declaration, the look-ups that ask it, and the lines that keep it up to date.
import { ts } from "ts-morph";
import { reductionOf } from "../../analysis/collections/long-loops.js";
import type { Check } from "../../analysis/collections/presence.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { bindingOf, referencesTo } from "../../analysis/project/scope.js";
import { isEmptyArray } from "../../analysis/project/syntax.js";
import { asStatement } from "../../analysis/project/tree.js";
import { elementType } from "../../analysis/values/types/builtins.js";
import { propertyType, typeOf } from "../../analysis/values/types/infer.js";
import { sameType } from "../../analysis/values/types/type.js";
import { declaredAbove } from "../../rewrite/anchors.js";
import { commentLines, hasComments } from "../../rewrite/comments.js";
import { type Edit, replace } from "../../rewrite/edit.js";
import { replaceInCondition } from "../../rewrite/entries.js";
import { asReceiver, movedText } from "../../rewrite/expressions.js";
import { arrowParameter } from "../../rewrite/habits.js";
import { declare, ifLines, type Lines, semicolonAt } from "../../rewrite/layout.js";
import {
  capitalize,
  collectionName,
  elementNames,
  freshName,
  plural,
  scopeBeside,
} from "../../rewrite/names.js";
import { bracedLayout, replaceStatement, surround } from "../../rewrite/statements.js";
import { keyTypeText } from "./collections.js";
import type { Growth, Upserts } from "./list-growth.js";
import { initialOf, writtenElement, writtenTypeOf } from "./ownership.js";
import type { Upsert } from "./site.js";

/** What the index holds for each key: nothing (a Set), the element, or its position. */
export const holdsOf = ({ lookup, variable }: Check): "key" | "element" | "position" =>
  lookup.op === "get" ? "element" : lookup.op === "position" && variable ? "position" : "key";

interface IndexPlan extends Growth {
  upserts: Upserts;
  /** `===` never finds NaN, so the index must not hold it. */
  skipsNaN: boolean;
}

export function indexEdits(plan: IndexPlan): Edit[] {
  const { anchor, upserts } = plan;
  const replaced = setInPlace(plan);
  if (replaced) return replaced;
  const index = freshName(indexNames(upserts[0]), ts.isArrowFunction(anchor) ? anchor : anchor.parent);
  const lines = declaration(plan, index);
  const edits = upserts.flatMap((one) => [question(one.check, index), ...upkeep(one, index, plan.skipsNaN)]);
  if (plan.isAfterAnchor) return [...surround(anchor as ts.Statement, { after: lines }), ...edits];
  return declaredAbove(anchor, lines, edits);
}

/** An array that is only searched and pushed to becomes a Set itself. */
function setInPlace({ upserts, startsEmpty, isAfterAnchor, skipsNaN }: IndexPlan): Edit[] | undefined {
  const [{ change, check }] = upserts;
  const list = bindingOf(change.holder);
  if (!list || !startsEmpty || !isAfterAnchor || skipsNaN) return undefined;
  if (holdsOf(check) !== "key" || check.lookup.search?.field) return undefined;
  const variable = list.declaration as ts.VariableDeclaration;
  // A JSDoc type would still say that it is an array.
  const isDocumented = !isTypeScript(variable) && /@type\b/.test(variable.parent.getFullText());
  if (referencesTo(list).length > 2 * upserts.length || isDocumented || hasComments(variable))
    return undefined;
  // A callback may compare a key of a wider type.
  const element = !upserts.some(({ check }) => check.lookup.search) && writtenElement(writtenTypeOf(list));
  return [
    replace(variable, `${list.name} = new Set${element ? `<${element.getText()}>` : ""}()`),
    ...upserts.flatMap(({ change, check }) => [
      question(check, list.name),
      replace((change.node as ts.CallExpression).expression, `${list.name}.add`),
    ]),
  ];
}

function indexNames({ change, check }: Upsert): string[] {
  const list = collectionName(change.holder) ?? "entries";
  const field = check.lookup.search?.field?.replace(/^[#_]+/, "");
  const by = `By${capitalize(field ?? "value")}`;
  if (holdsOf(check) === "element") return [list + by, `entries${by}`];
  if (holdsOf(check) === "position") return [`index${by}`, `${list}Index${by}`];
  return [`seen${capitalize(plural(field) ?? "")}`, `seen${capitalize(list)}`, `${list}Set`];
}

/** In TypeScript, the type of the array's elements as it can be written. */
export function elementTypeText(list: ts.Expression): string | undefined {
  const binding = isTypeScript(list) ? bindingOf(list) : undefined;
  if (!binding) return undefined;
  const element = writtenElement(writtenTypeOf(binding))?.getText();
  const hasNoTypeYet = !writtenTypeOf(binding) && isEmptyArray(initialOf(binding) ?? list);
  const isAccumulator = !!reductionOf(binding);
  if (element && (isAccumulator || !element.includes("\n"))) return element;
  return hasNoTypeYet || isAccumulator ? undefined : `(typeof ${binding.name})[number]`;
}

function declaration({ upserts, startsEmpty, anchor }: IndexPlan, index: string): Lines {
  const [{ change, check }] = upserts;
  const semi = semicolonAt(anchor);
  const [holds, list, field] = [holdsOf(check), asReceiver(change.holder), check.lookup.search?.field];
  const keyType = keyTypeText(upserts.map(({ check }) => check.lookup.key));
  const element = startsEmpty ? "" : freshName(elementNames(change.holder), change.holder);
  const key = field ? `${element}.${field}` : element;
  if (holds === "key") {
    if (startsEmpty) return [declareSet(index, keyType, "", anchor)];
    if (!field) return [declareSet(index, undefined, change.holder.getText(), anchor)];
    const type = isTypeScript(anchor) && !typedAlike(upserts[0]) ? "unknown" : undefined;
    return [declareSet(index, type, `${list}.map(${arrowParameter(element, anchor)} => ${key})`, anchor)];
  }
  const types = `<${((startsEmpty || typedAlike(upserts[0])) && keyType) || "unknown"}, ${holds === "position" ? "number" : elementTypeText(change.holder)}>`;
  const made = `const ${index} = new Map${isTypeScript(anchor) ? types : ""}()${semi}`;
  if (startsEmpty) return [made];
  const position = holds === "position" ? freshName(["i", "position"], change.holder) : undefined;
  // A search finds the first of two with one key.
  const store = `${index}.set(${key}, ${position ?? element})${semi}`;
  const keepFirst = ifLines(`!${index}.has(${key})`, [store], anchor, 1);
  const parameters = position ? `(${element}, ${position})` : arrowParameter(element, anchor);
  return [made, `${list}.forEach(${parameters} => {`, keepFirst, `})${semi}`];
}

export const declareSet = (name: string, type: string | undefined, keys: string, at: ts.Node): string =>
  declare("const", name, `new Set${type ? `<${type}>` : ""}(${keys})`, at);

/** Whether the keys that the array starts with have the type of the one that is sought, and no wider one. */
function typedAlike({ change, check: { lookup } }: Upsert): boolean {
  const element = elementType(typeOf(change.holder));
  const field = lookup.search?.field;
  return sameType(field ? propertyType(element, field) : element, typeOf(lookup.key));
}

function question(check: Check, index: string): Edit {
  const { lookup, test, isHit } = check;
  const key = lookup.key.getText();
  if (holdsOf(check) !== "key")
    return replace(lookup.node, `${index}.get(${key})${holdsOf(check) === "position" ? " ?? -1" : ""}`);
  const has = `${index}.has(${key})`;
  if (lookup.op === "has") return replaceInCondition(check, lookup.node, has);
  return replaceInCondition(check, test, isHit ? has : `!${has}`);
}

function upkeep({ change, check }: Upsert, index: string, skipsNaN: boolean): Edit[] {
  const [list, key, value] = [asReceiver(change.holder), check.lookup.key.getText(), change.key];
  const push = asStatement(change.node) as ts.Statement;
  const { semi, indent } = bracedLayout(push);
  const record = (call: string): Lines => {
    const line = `${index}.${call}${semi}`;
    return skipsNaN ? ifLines(`!Number.isNaN(${key})`, [line], push) : [line];
  };
  if (holdsOf(check) === "key") return surround(push, { after: record(`add(${key})`) });
  if (holdsOf(check) === "position") return surround(push, { before: record(`set(${key}, ${list}.length)`) });
  if (ts.isIdentifier(value)) return surround(push, { after: record(`set(${key}, ${value.text})`) });
  const entry = freshName(["entry", ...elementNames(change.holder), "created"], scopeBeside(push));
  const type = elementTypeText(change.holder);
  return replaceStatement(push, [
    ...commentLines(push, [value]),
    `const ${entry}${type ? `: ${type}` : ""} = ${movedText(value, indent)}${semi}`,
    `${list}.${change.via}(${entry})${semi}`,
    ...record(`set(${key}, ${entry})`),
  ]);
}
