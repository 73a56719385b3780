// Writes the index: its declaration, the look-up that asks it, and the line that keeps it up to date.
import { ts } from "ts-morph";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { siblingsOf } from "../../analysis/project/tree.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { alternatives, isAlways } from "../../analysis/values/types/type.js";
import type { Edit } from "../../rewrite/edit.js";
import { asReceiver, movedText } from "../../rewrite/expressions.js";
import { layoutAt, replace } from "../../rewrite/layout.js";
import { capitalize, collectionName, elementNames, freshName, plural } from "../../rewrite/names.js";
import { bracedLayout, replaceStatement, surround } from "../../rewrite/statements.js";
import type { Growth } from "./list-growth.js";
import { replaceInCondition, type Site } from "./site.js";

/** What the index holds for each key: nothing (a Set), the element, or its position. */
export type Holds = "key" | "element" | "position";

export interface IndexPlan extends Site, Growth {
  holds: Holds;
  push: ts.Statement;
  value: ts.Expression;
  /** In TypeScript, as it can be written. */
  elementType?: string;
  /** `===` never finds NaN, so the index must not hold it. */
  skipsNaN: boolean;
}

export function indexEdits(plan: IndexPlan): Edit[] {
  const index = freshName(indexNames(plan), plan.anchor.parent);
  const lines = [`const ${index} = ${construction(plan)}${layoutAt(plan.push).semi}`];
  const declaration = surround(plan.anchor, plan.isAfterAnchor ? { after: lines } : { before: lines });
  return [...declaration, question(plan, index), ...upkeep(plan, index)];
}

function indexNames({ change, check, holds }: IndexPlan): string[] {
  const list = collectionName(change.holder) ?? "entries";
  const field = check.lookup.search?.field?.replace(/^[#_]+/, "");
  const by = `By${capitalize(field ?? "value")}`;
  if (holds === "element") return [list + by, `entries${by}`];
  if (holds === "position") return [`index${by}`, `${list}Index${by}`];
  return [`seen${capitalize(plural(field) ?? "")}`, `seen${capitalize(list)}`, `${list}Set`];
}

function construction({ change, check, holds, startsEmpty, elementType, push }: IndexPlan): string {
  if (!startsEmpty) return `new Set(${change.holder.getText()})`;
  if (!isTypeScript(push)) return holds === "key" ? "new Set()" : "new Map()";
  const keyTypes = alternatives(typeOf(check.lookup.key));
  const keyType = ["string", "number"].find((name) => keyTypes.every((type) => isAlways(type, name)));
  if (holds === "key") return keyType ? `new Set<${keyType}>()` : "new Set()";
  return `new Map<${keyType ?? "unknown"}, ${holds === "position" ? "number" : elementType}>()`;
}

function question({ check, holds }: IndexPlan, index: string): Edit {
  const { lookup, test, isHit } = check;
  const key = lookup.key.getText();
  if (holds !== "key")
    return replace(lookup.node, `${index}.get(${key})${holds === "position" ? " ?? -1" : ""}`);
  const has = `${index}.has(${key})`;
  return lookup.op === "has"
    ? replaceInCondition(check, lookup.node, has)
    : replaceInCondition(check, test, isHit ? has : `!${has}`);
}

function upkeep(plan: IndexPlan, index: string): Edit[] {
  const { change, check, holds, push, value, elementType } = plan;
  const { semi, indent } = bracedLayout(push);
  const [list, key] = [asReceiver(change.holder), check.lookup.key.getText()];
  const record = (call: string): string =>
    `${plan.skipsNaN ? `if (!Number.isNaN(${key})) ` : ""}${index}.${call}${semi}`;
  if (holds === "key") return surround(push, { after: [record(`add(${key})`)] });
  if (holds === "position") return surround(push, { before: [record(`set(${key}, ${list}.length)`)] });
  if (ts.isIdentifier(value)) return surround(push, { after: [record(`set(${key}, ${value.text})`)] });
  const scope = siblingsOf(push) ? push.parent : push;
  const entry = freshName(["entry", ...elementNames(change.holder), "created"], scope);
  return replaceStatement(push, [
    `const ${entry}${elementType ? `: ${elementType}` : ""} = ${movedText(value, indent)}${semi}`,
    `${list}.${change.via}(${entry})${semi}`,
    record(`set(${key}, ${entry})`),
  ]);
}
