//   if (names.includes(name)) return;        if (names.includes(name)) return;
//   await approve(name);                →    await approve(name);
//   names.push(name);                        if (names.includes(name)) return;
//                                            names.push(name);
import { ts } from "ts-morph";
import { type Check, isIn } from "../../analysis/collections/presence.js";
import { alwaysLeaves, alwaysRuns } from "../../analysis/flow/order.js";
import { isBinary } from "../../analysis/project/operators.js";
import { enclosingStatement } from "../../analysis/project/routines.js";
import {
  bindingOf,
  isReference,
  lookUp,
  referencesWithin,
  writesWithin,
} from "../../analysis/project/scope.js";
import { unwrap } from "../../analysis/project/syntax.js";
import { asStatement, contains, findAll, siblingOf, siblingsOf } from "../../analysis/project/tree.js";
import { latestValue } from "../../analysis/values/reaching.js";
import { hasComments } from "../../rewrite/comments.js";
import { type Edit, replace } from "../../rewrite/edit.js";
import { editedText, movedText, negated } from "../../rewrite/expressions.js";
import { headOf, ifLines, indentOf, layoutAt, reindent } from "../../rewrite/layout.js";
import { freshName } from "../../rewrite/names.js";
import { bracedLayout, removeStatement, replaceStatement, surround } from "../../rewrite/statements.js";
import type { Fix } from "../rule.js";
import type { Race } from "./race.js";

export function recheck(race: Race): Fix | undefined {
  const statement = asStatement(race.insert.node);
  if (!statement || ts.isCaseOrDefaultClause(statement.parent)) return undefined;
  const { check } = race;
  // const hit = cache && cache.get(key) cannot be asked again without its test.
  if (
    check?.variable &&
    unwrap(latestValue(check.subject) ?? check.lookup.node) !== check.lookup.node &&
    !contains(check.test, check.lookup.node)
  )
    return undefined;
  // Adding to a Set twice is harmless already; it is the work above that runs twice.
  if (race.insert.via === "add" && !siblingOf(statement, 1)) return undefined;
  const edits =
    race.kind === "update" || !check
      ? (waitFirst(race, statement) ?? readLater(race, statement))
      : (repeatExit(race, check, statement) ??
        findAgain(race, check, statement) ??
        guardInsert(race, check, statement));
  const whyUnsafe =
    race.kind === "update"
      ? "The entry is read at a later time, and the code between may rely on the earlier value."
      : "The work still runs twice, and the later result is dropped without being closed.";
  return edits && { safety: "unsafe", whyUnsafe, form: "recheck", edits };
}

/** Whether code can be copied down to `place`: its names mean the same there, and have the same values. */
function meansTheSame(code: ts.Node, place: ts.Node): boolean {
  return findAll(code, isReference).every((name) => {
    const binding = bindingOf(name);
    if (binding && contains(code, binding.declaration)) return true;
    return (
      lookUp(name.text, place) === binding &&
      (!binding || writesWithin(binding, { pos: code.end, end: place.pos }).length === 0)
    );
  });
}

const scopeOf = (statement: ts.Statement): ts.Node => (siblingsOf(statement) ? statement.parent : statement);

/** The statement's own `await` as a declaration above it, and what is then left of the statement. */
function splitWait(
  { waits }: Race,
  statement: ts.Statement,
  depth = 0,
): { before: string[]; rest: string } | undefined {
  const [wait, ...others] = waits.filter((one) => contains(statement, one));
  const { semi, indent, unit } = bracedLayout(statement);
  if (!wait) return { before: [], rest: movedText(statement, indent + unit.repeat(depth)) };
  const { parent } = wait;
  const isLazy = isBinary(parent, "??=", "||=");
  if (others.length > 0 || isLazy || !alwaysRuns(wait, statement)) return undefined;
  const name = freshName(["value", "result"], scopeOf(statement));
  const rest = editedText(statement, [replace(ts.isParenthesizedExpression(parent) ? parent : wait, name)]);
  return { before: [`const ${name} = ${movedText(wait, indent)}${semi}`], rest };
}

/** `if (hit) return …;` once more, right above the insert. */
function repeatExit(race: Race, check: Check, statement: ts.Statement): Edit[] | undefined {
  const { branching, variable } = check;
  if (!ts.isIfStatement(branching) || branching.elseStatement || !alwaysLeaves(branching.thenStatement))
    return undefined;
  if (!check.hit.includes(branching.thenStatement) || race.waits.some((wait) => contains(branching, wait)))
    return undefined;
  const jumps = findAll(
    branching,
    (node) => ts.isBreakOrContinueStatement(node) || ts.isAwaitExpression(node),
  );
  if (jumps.length > 0 && statement.parent !== branching.parent) return undefined;
  if (!meansTheSame(check.lookup.node, statement) || !meansTheSame(branching, statement)) return undefined;
  const uses = variable ? referencesWithin(variable, branching) : [];
  if (
    uses.some(({ parent }) => ts.isShorthandPropertyAssignment(parent)) ||
    (variable && contains(branching, check.lookup.node))
  )
    return undefined;
  const split = splitWait(race, statement);
  if (!split) return undefined;
  const { semi, indent } = bracedLayout(statement);
  const name = variable && freshName(["latest", "current"], scopeOf(statement));
  const lookup = name ? [`const ${name} = ${movedText(check.lookup.node, indent)}${semi}`] : [];
  const renames = uses.map((use) => replace(use, name ?? use.text));
  const exit = editedText(branching, [...renames, ...reindent(branching, indentOf(branching), indent)]);
  return split.before.length > 0
    ? replaceStatement(statement, [...split.before, ...lookup, exit, split.rest])
    : surround(statement, { before: [...lookup, exit] });
}

/** `found = await create(); list.push(found);` keeps what another call has added meanwhile. */
function findAgain({ insert, waits }: Race, check: Check, statement: ts.Statement): Edit[] | undefined {
  const above = siblingOf(statement, -1);
  const assignment = above && ts.isExpressionStatement(above) ? above.expression : undefined;
  if (!above || !assignment || !isBinary(assignment, "=") || !check.variable) return undefined;
  if (bindingOf(assignment.left) !== check.variable || bindingOf(insert.value) !== check.variable)
    return undefined;
  if (
    !isIn(check.miss, statement) ||
    waits.some((wait) => contains(statement, wait)) ||
    check.lookup.op !== "get"
  )
    return undefined;
  if (!meansTheSame(check.lookup.node, statement) || contains(check.test, check.lookup.node))
    return undefined;
  const { semi, indent } = layoutAt(statement);
  const { name } = check.variable;
  const made = freshName(["created", "made"], statement.parent);
  const lines = [
    `${name} = ${movedText(check.lookup.node, indent)}${semi}`,
    ...ifLines(missTest(check), [`${name} = ${made}${semi}`, statement.getText()], statement),
  ];
  return [replace(assignment.left, `const ${made}`), ...replaceStatement(statement, lines)];
}

const missTest = ({ test, isHit }: Check): string => (isHit ? negated(test) : test.getText());

/** The insert under the same test again. */
function guardInsert(race: Race, check: Check, statement: ts.Statement): Edit[] | undefined {
  // The variable, or one that the test names, no longer says what the collection holds.
  if (check.variable || !meansTheSame(check.test, statement)) return undefined;
  if (race.insert.via === "add") return undefined;
  const stored = bindingOf(race.insert.value);
  // The loser would go on with a value that was not stored.
  if (
    stored &&
    check.lookup.family !== "list" &&
    referencesWithin(stored, { pos: statement.end, end: race.body.end }).length > 0
  )
    return undefined;
  const split = splitWait(race, statement, 1);
  return (
    split &&
    replaceStatement(statement, [
      ...split.before,
      `${headOf("if", missTest(check), statement)} {`,
      [split.rest],
      "}",
    ])
  );
}

/** `totals[k] += await amount()` waits first, and then reads and writes in one step. */
function waitFirst(race: Race, statement: ts.Statement): Edit[] | undefined {
  const split = contains(statement, race.lookup) ? splitWait(race, statement) : undefined;
  return split && replaceStatement(statement, [...split.before, split.rest]);
}

/** `const before = counts.get(k)` moves down below the waiting. */
function readLater(race: Race, statement: ts.Statement): Edit[] | undefined {
  const read = enclosingStatement(race.lookup);
  if (!read || !ts.isVariableStatement(read) || read.parent !== statement.parent || hasComments(read))
    return undefined;
  const last = race.waits.at(-1) ?? race.waits[0];
  const waiting = siblingsOf(statement)?.find((sibling) => contains(sibling, last));
  const below = waiting && (waiting === statement ? statement : siblingOf(waiting, 1));
  if (!below || waiting === read || !meansTheSame(read, below)) return undefined;
  const names = read.declarationList.declarations.map(({ name }) => bindingOf(name));
  const early = [{ pos: read.end, end: below.pos }, last];
  // await save(before) needs the value before the wait.
  if (names.some((name) => !name || early.some((range) => referencesWithin(name, range).length > 0)))
    return undefined;
  if (waiting !== statement) return [removeStatement(read), ...surround(below, { before: [read.getText()] })];
  const split = splitWait(race, statement);
  return (
    split && [
      removeStatement(read),
      ...replaceStatement(statement, [...split.before, read.getText(), split.rest]),
    ]
  );
}
