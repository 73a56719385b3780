//   if (rooms.has(id)) {               const room = rooms.get(id);
//     rooms.get(id).join(guest);   →   if (room !== undefined) {
//   } else {                             room.join(guest);
//     rooms.set(id, open(guest));      } else { …
import { ts } from "ts-morph";
import type { Access } from "../../analysis/collections/entries.js";
import { alwaysRuns, runBefore } from "../../analysis/flow/order.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { isAssignment, isBinary } from "../../analysis/project/operators.js";
import { enclosingStatement } from "../../analysis/project/routines.js";
import { bindingOf, referencesTo, referencesWithin, writeAt } from "../../analysis/project/scope.js";
import { declaredWith } from "../../analysis/project/shapes.js";
import { wrapped } from "../../analysis/project/syntax.js";
import { ancestors, contains, siblingOf, siblingsOf } from "../../analysis/project/tree.js";
import { type Edit, insertAt } from "../../rewrite/edit.js";
import { semicolonAt } from "../../rewrite/layout.js";
import { freshName, moveName, scopeBeside } from "../../rewrite/names.js";
import { removeStatement, surround } from "../../rewrite/statements.js";
import type { Finding } from "../rule.js";
import { valueNames } from "./naming.js";
import {
  canAskOnce,
  isDereferenced,
  keepsAssertion,
  losesNarrowing,
  replaceRead,
  secondLookUp,
  statementsWith,
  testOf,
  withNeedlessWrappers,
} from "./reads.js";
import {
  callOn,
  isWhole,
  keyword,
  partsOf,
  safeFinding,
  type Site,
  soleAction,
  takesDeclaration,
} from "./site.js";
import { isInert, stableReads } from "./stability.js";

export function eitherBranch(site: Site): Finding | undefined {
  const { change, check } = site;
  const statement = enclosingStatement(check.branching);
  if (change.via !== "set" || check.variable || !statement || !takesDeclaration(statement)) return undefined;
  // A hit that only returns early inserts nothing, and of a longer condition only a part would change.
  if (!isWhole(check) || !contains(statement, change.node)) return undefined;
  const run = partsOf(check.hit);
  const reads = stableReads(run, change);
  const [first] = reads;
  if (!first) return undefined;
  // ready && m.has(k), or f(evict(), m.has(k) ? … : …)
  if (
    !alwaysRuns(check.test, statement) ||
    !runBefore(check.test, statement).every(
      (part) => isInert(part, change) && !ts.isVariableDeclaration(part),
    )
  )
    return undefined;
  if (!canAskOnce(site, reads, isDereferenced(reads, run))) return undefined;

  const message = secondLookUp(site, first);
  const assigned = assignedBothWays(site, statement, first);
  if (assigned) return safeFinding(site, { message, ...assigned });
  // `existing` would only be copied to the variable that is there, or keep its `!`.
  const { parent } = wrapped(first.node);
  if ((isAssignment(parent) && bindingOf(parent.left)) || reads.some(keepsAssertion)) return undefined;
  const declared = declaredOnHit(site, statement, first);
  const name = declared?.binding.name ?? freshName(valueNames(change, reads, true), scopeBeside(statement));
  const declaration = `${keyword("const", statement)} ${name} = ${callOn(check.lookup, "get")}${semicolonAt(statement)}`;
  const edits = [
    ...surround(statement, { before: [declaration] }),
    testOf(site, name),
    ...(declared ? [removeStatement(declared.statement)] : []),
    ...reads.slice(declared ? 1 : 0).map((read) => replaceRead(read, name)),
  ];
  return safeFinding(site, { message, edits, code: [statement, ...statementsWith(reads)] });
}

/** `const x = m.get(k)` at the start of the hit's branch, which can move above the check. */
function declaredOnHit(
  { check }: Site,
  statement: ts.Statement,
  read: Access,
): ReturnType<typeof declaredWith> {
  const declared = declaredWith(read.node);
  const [first, second] = partsOf(check.hit);
  if (!declared || declared.statement !== first || !second || !siblingsOf(statement)) return undefined;
  const { binding } = declared;
  const isPlain = !(binding.declaration as ts.VariableDeclaration).type && binding.kind === "const";
  if (!isPlain || withNeedlessWrappers(read) !== wrapped(read.node)) return undefined;
  const isHoisted = (use: ts.Node): boolean =>
    ancestors(use, binding.scope).some((node) => ts.isFunctionDeclaration(node) || ts.isClassLike(node));
  // In a hoisted function the compiler does not know what the check showed.
  if (isTypeScript(statement) && referencesTo(binding).some(isHoisted)) return undefined;
  // The miss's branch has a variable of the same name.
  if (binding.scope !== statement.parent && !moveName(binding, statement.parent)) return undefined;
  return declared;
}

/** `let x; if (m.has(k)) x = m.get(k); else x = …` needs no branch for the hit. */
function assignedBothWays(
  site: Site,
  statement: ts.Statement,
  read: Access,
): { edits: Edit[]; code: ts.Node[] } | undefined {
  const { check } = site;
  const action = soleAction(check.hit);
  const binding =
    action && isBinary(action, "=") && action.right === withNeedlessWrappers(read)
      ? bindingOf(action.left)
      : undefined;
  if (!binding || !isWhole(check) || !ts.isIfStatement(statement) || !statement.elseStatement)
    return undefined;
  const { declaration } = binding;
  const above = siblingOf(statement, -1);
  if (!ts.isVariableDeclaration(declaration) || declaration.initializer || declaration.exclamationToken)
    return undefined;
  if (declaration.parent.parent !== above || declaration.parent.end !== declaration.end) return undefined;
  const { type } = declaration;
  if (binding.kind === "const" || losesNarrowing(binding) || (type && /=>|\?/.test(type.getText())))
    return undefined;
  const { thenStatement, elseStatement } = statement;
  const [firstUse] = referencesWithin(binding, check.isHit ? elseStatement : thenStatement);
  if (check.misses !== "absent" || !firstUse || !writeAt(firstUse) || ts.isIfStatement(elseStatement))
    return undefined;
  const widened = type && !/\b(?:undefined|any|unknown)$/.test(type.getText()) ? " | undefined" : "";
  const test = `${binding.name} === undefined`;
  const branches = check.isHit
    ? [{ start: check.condition.getStart(), end: elseStatement.pos, text: `${test})` }]
    : [
        { start: check.condition.getStart(), end: check.condition.end, text: test },
        { start: thenStatement.end, end: elseStatement.end, text: "" },
      ];
  const edits = [insertAt(declaration.end, `${widened} = ${callOn(check.lookup, "get")}`), ...branches];
  return { edits, code: [above, statement] };
}
