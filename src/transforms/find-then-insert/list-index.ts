//   const unique = [];                          const unique = [];
//   for (const tag of tags) {                   const seen = new Set();
//     if (!unique.includes(tag)) {         →    for (const tag of tags) {
//       unique.push(tag);                         if (!seen.has(tag)) {
//     }                                             unique.push(tag);
//   }                                               seen.add(tag);
import { ts } from "ts-morph";
import { isTypeScript } from "../../analysis/codebase.js";
import { hasCollections } from "../../analysis/language.js";
import { sameExpression } from "../../analysis/paths.js";
import { isIn, latestValue } from "../../analysis/presence.js";
import { lookUp, resolveValue } from "../../analysis/scope.js";
import { asStatement, excerpt, propertyRead, siblingsOf, unwrap } from "../../analysis/syntax.js";
import { literalType } from "../../analysis/types/annotations.js";
import { checkedType } from "../../analysis/types/checker.js";
import { typeOf } from "../../analysis/types/infer.js";
import { alternatives, isAlways, type Type } from "../../analysis/types/type.js";
import { isFreshObject, isSpelledOut } from "../../analysis/blanks.js";
import type { Edit } from "../../rewrite/edit.js";
import { asReceiver, movedText } from "../../rewrite/expressions.js";
import { layoutAt, replace } from "../../rewrite/layout.js";
import { capitalize, collectionName, elementNames, freshName, plural } from "../../rewrite/names.js";
import { bracedLayout, replaceStatement, surround } from "../../rewrite/statements.js";
import type { Finding } from "../rule.js";
import { type Growth, growthOf } from "./list-growth.js";
import { isWhole, partsOf, safeFinding, type Site } from "./site.js";
import { isRepeatable, mayChange } from "./steadiness.js";
import { runBefore } from "../../analysis/order.js";

export function listIndex(site: Site): Finding | undefined {
  const { change, check } = site;
  const { lookup } = check;
  const push = asStatement(change.node);
  const { value } = change;
  if (!push || !value || lookup.search?.isPlain === false || !hasCollections(push)) return undefined;
  if (lookUp("Set", push) || lookUp("Map", push) || ts.isOptionalChain(lookup.node)) return undefined;
  // A constant is pushed once at most, and an index would buy nothing.
  if (literalType(unwrap(lookup.key))) return undefined;
  const keepsElement = lookup.op === "get";
  const keepsPosition = lookup.op === "position" && !!check.variable;
  const field = lookup.search?.field;
  // `find` gives a falsy element for a miss too, and `unshift` moves every position.
  if ((keepsElement && !field) || (keepsPosition && change.via !== "push")) return undefined;
  // `!found || stale` pushes a second element with the same key, and `find` goes on giving the first.
  if ((keepsElement || keepsPosition) && !isWhole(check)) return undefined;
  // The callback works the key out once for each element, and the index only once.
  if (!isRepeatable(lookup.key, lookup)) return undefined;
  // totals.push({ sku: other })
  if (field && !hasKey(value, field, lookup.key)) return undefined;
  const between = [
    ...partsOf(check.miss).filter((part) => part.end <= push.pos),
    ...runBefore(change.node, check.miss.find((part) => isIn([part], push)) ?? push),
    value,
  ];
  // key = next(); totals.push({ sku: key });
  if (between.some((part) => mayChange(part, lookup.key, lookup))) return undefined;
  const growth = growthOf(site, keepsElement || keepsPosition || !!field);
  if (!growth) return undefined;
  const needsEntry = keepsElement && !ts.isIdentifier(value);
  const elementType = elementTypeText(growth);
  // An element that is made apart from `push` needs its type written out.
  if (keepsElement && isTypeScript(push) && !elementType) return undefined;
  // A declaration in a `case` would leak into the others.
  if (needsEntry && ts.isCaseOrDefaultClause(push.parent)) return undefined;

  const list = collectionName(change.holder) ?? "entries";
  const by = `By${capitalize(field ?? "value")}`;
  const candidates = keepsElement
    ? [list + by, `by${capitalize(field ?? "")}`]
    : keepsPosition
      ? [`index${by}`, `${list}Index${by}`]
      : [`seen${capitalize(plural(field) ?? "")}`, `seen${capitalize(list)}`, `${list}Set`];
  const index = freshName(candidates, growth.anchor.parent);
  const key = lookup.key.getText();
  const { semi } = layoutAt(push);
  const keyType = ["string", "number"].find((name) =>
    alternatives(typeOf(lookup.key)).every((type) => isAlways(type, name)),
  );
  const valueType = keepsPosition ? "number" : elementType;
  const typeArguments =
    keepsElement || keepsPosition
      ? `<${keyType ?? "unknown"}, ${valueType}>`
      : keyType && growth.startsEmpty
        ? `<${keyType}>`
        : "";
  const made = `new ${keepsElement || keepsPosition ? "Map" : "Set"}${isTypeScript(push) ? typeArguments : ""}(${growth.startsEmpty ? "" : change.holder.getText()})`;
  const declaration = [`const ${index} = ${made}${semi}`];
  // `===` never finds NaN, where a Map or a Set would.
  const guard = lookup.via !== "includes" && mayBeNaN(lookup.key) ? `if (!Number.isNaN(${key})) ` : "";
  // It finds none of those that are there at the start either.
  if (guard && !growth.startsEmpty) return undefined;

  let upkeep: Edit[];
  if (needsEntry) {
    const entry = freshName(
      ["entry", ...elementNames(change.holder), "created"],
      siblingsOf(push) ? push.parent : push,
    );
    const annotation = isTypeScript(push) ? `: ${elementType}` : "";
    upkeep = replaceStatement(push, [
      `const ${entry}${annotation} = ${movedText(value, bracedLayout(push).indent)}${semi}`,
      `${asReceiver(change.holder)}.${change.via}(${entry})${semi}`,
      `${guard}${index}.set(${key}, ${entry})${semi}`,
    ]);
  } else if (keepsPosition) {
    upkeep = surround(push, {
      before: [`${guard}${index}.set(${key}, ${asReceiver(change.holder)}.length)${semi}`],
    });
  } else {
    const update = keepsElement ? `set(${key}, ${value.getText()})` : `add(${key})`;
    upkeep = surround(push, { after: [`${guard}${index}.${update}${semi}`] });
  }
  const question = keepsElement
    ? replace(lookup.node, `${index}.get(${key})`)
    : keepsPosition
      ? replace(lookup.node, `${index}.get(${key}) ?? -1`)
      : lookup.op === "has"
        ? replace(lookup.node, `${index}.has(${key})`)
        : replace(check.test, `${check.isHit ? "" : "!"}${index}.has(${key})`);
  const edits = [
    ...surround(growth.anchor, growth.isAfterAnchor ? { after: declaration } : { before: declaration }),
    question,
    ...upkeep,
  ];
  const message = `${excerpt(lookup.node)} searches ${excerpt(change.holder)} on every turn while the loop makes it longer, which takes quadratic time`;
  return safeFinding(site, {
    message,
    edits,
    code: [lookup.node, check.test, push],
    level: "slow",
    form: "index",
  });
}

/** Whether the pushed element's field is the key that was searched for. */
function hasKey(element: ts.Expression, field: string, key: ts.Expression): boolean {
  const node = unwrap(element);
  const isFieldOf = (object: ts.Expression): boolean => {
    const read = propertyRead(resolveValue(key));
    return read?.name === field && sameExpression(read.object, object);
  };
  if (isFieldOf(node)) return true;
  const made = ts.isIdentifier(node) ? latestValue(node) : node;
  const literal = made && unwrap(made);
  if (!literal || !ts.isObjectLiteralExpression(literal)) return false;
  const last = literal.properties.findLast(
    ({ name }) => !name || !ts.isIdentifier(name) || name.text === field,
  );
  if (!last) return false;
  if (ts.isSpreadAssignment(last)) return isFieldOf(last.expression);
  const given = ts.isShorthandPropertyAssignment(last)
    ? last.name
    : ts.isPropertyAssignment(last)
      ? last.initializer
      : undefined;
  return !!given && last.name.getText() === field && sameExpression(given, key);
}

const excludesNaN = (type: Type): boolean =>
  alternatives(type).every((one) =>
    one.kind === "primitive" ? one.name !== "number" || one.literal !== undefined : isSpelledOut(one),
  );

/** May ask the checker. */
function mayBeNaN(key: ts.Expression): boolean {
  const type = typeOf(key);
  if (isFreshObject(resolveValue(key)) || excludesNaN(type)) return false;
  return alternatives(type).every(isSpelledOut) || !excludesNaN(checkedType(key));
}

function elementTypeText({ declaration }: Growth): string | undefined {
  if (!declaration) return undefined;
  const { type, initializer, name } = declaration;
  const written =
    type ?? (initializer && ts.isAssertionExpression(initializer) ? initializer.type : undefined);
  if (!written) return undefined;
  const element = ts.isArrayTypeNode(written)
    ? written.elementType
    : written.getText().startsWith("Array<")
      ? (written as ts.TypeReferenceNode).typeArguments?.[0]
      : undefined;
  return element && ts.isTypeReferenceNode(element)
    ? element.getText()
    : `(typeof ${name.getText()})[number]`;
}
