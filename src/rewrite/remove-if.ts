// Remove-if, in place:
//
//   let kept = 0;
//   for (const job of jobs) {
//     if (!job.done) jobs[kept++] = job;
//   }
//   jobs.splice(kept);
import { ts } from "ts-morph";
import { isOldStyle } from "../analysis/project/language.js";
import { isUpdate } from "../analysis/project/operators.js";
import { hasPart, isUsedIn } from "../analysis/project/shapes.js";
import { contains, findAll, statementsOf, within } from "../analysis/project/tree.js";
import { commentLines, hasComments } from "./comments.js";
import { type Edit, insertAt, spanOf } from "./edit.js";
import { editedText, negation } from "./expressions.js";
import { type FilterPlan, isNameHidden, nameElement } from "./filter.js";
import { declare, fits, headOf, ifLines, layoutAt, type Lines, render, semicolonAt } from "./layout.js";
import { elementAt, replaceHead } from "./loop-head.js";
import { capitalize, collectionName, nameBeside } from "./names.js";
import { codeEnd, removeStatement, replaceStatement, surround } from "./statements.js";

interface Head {
  /** Missing where the old head stays. */
  text?: string;
  element: string;
  /** For the code inside the loop. */
  edits: Edit[];
}

export function removeIfEdits(plan: FilterPlan): Edit[] | undefined {
  const { walk, statement, decision, plumbing } = plan;
  const keepsIndex = plan.areShared || isOldStyle(statement);
  if ((keepsIndex && !walk.counter) || isNameHidden(plan) || !hasPlainBranches(plan)) return undefined;
  const head = keepsIndex ? indexHead(plan) : elementHead(plan);
  if (!head) return undefined;
  const semi = semicolonAt(statement);
  const array = walk.collection.getText();
  const kept = nameBeside(statement, "kept", `kept${capitalize(collectionName(walk.collection) ?? "count")}`);
  const keep = `${array}[${kept}++] = ${head.element}${semi}`;
  const frame = surround(statement, {
    before: [declare("let", kept, "0", statement)],
    after: [`${array}.splice(${kept})${semi}`],
  });
  const outer = [...plan.declarations.map(removeStatement), ...frame];
  if (ts.isExpression(decision)) {
    const text = render([`${head.text} {`, keepIf(plan, keep, head.edits), "}"], layoutAt(statement));
    return [...outer, { start: statement.getStart(), end: codeEnd(statement), text }];
  }
  const isPlain = plan.onRemove.length + plan.onKeep.length === 0;
  const inner = isPlain
    ? [
        ...head.edits.filter((edit) => edit.end <= decision.getStart()),
        ...replaceStatement(decision as ts.Statement, keepIf(plan, keep, head.edits), 1),
      ]
    : [...head.edits, ...keepInBranch(plan, keep)];
  const tail = plumbing.filter((part) => !contains(decision, part)).map(removeStatement);
  const newHead = head.text === undefined ? [] : replaceHead(walk, head.text, false);
  return [...outer, ...newHead, ...inner, ...tail];
}

function elementHead(plan: FilterPlan): Head {
  const { walk, alias } = plan;
  const { name, edits } = nameElement(plan);
  const isForOf = walk.syntax === "for-of" && !walk.view;
  const text = isForOf
    ? undefined
    : headOf("for", `const ${name} of ${walk.collection.getText()}`, walk.node);
  return { text, element: name, edits: alias ? [removeStatement(alias.statement), ...edits] : edits };
}

function indexHead({ walk, name, declarations }: FilterPlan): Head | undefined {
  const { node, collection, counter, direction } = walk;
  const index = counter?.index;
  if (!index) return undefined;
  const element = name ?? elementAt(collection, index.name);
  if (direction === "forward" && declarations.length === 0) {
    const step = ts.isForStatement(node) ? node.incrementor : undefined;
    if (step && isUsedIn(index, step) && findAll(step, isUpdate).length < 2) return { element, edits: [] };
    // A new head would drop the declaration of a cached length that other loops use.
    if (walk.bound === "cached") return undefined;
  }

  const isDeclaredHere = [node, ...declarations].some((part) => within(index.declaredAt, part).length > 0);
  const keyword = isDeclaredHere ? `${index.kind} ` : "";
  const i = index.name;
  const text = headOf("for", `${keyword}${i} = 0; ${i} < ${collection.getText()}.length; ${i}++`, node);
  return { text, element, edits: [] };
}

/** `if (keeps) xs[kept++] = x`, below the comments of the decision that it replaces. */
function keepIf({ statement, decision, test, removesWhen }: FilterPlan, keep: string, edits: Edit[]): Lines {
  const [at, depth] = ts.isExpression(decision) ? [statement, 1] : [decision, 0];
  const isPadded = ts.isIfStatement(decision) && test.getStart() > test.pos;
  const text = editedText(test, removesWhen ? [...negation(test), ...edits] : edits);
  // The space inside the parentheses stays, and with it the shape of a test that takes several lines.
  const { text: source } = decision.getSourceFile();
  const closing = /^\s*/.exec(source.slice(test.end, decision.end))?.[0] ?? "";
  const opening = /\s*$/.exec(source.slice(test.pos, test.getStart()))?.[0] ?? "";
  const hasText =
    hasComments(test) || hasPart(test, (part) => ts.isTemplateLiteral(part) || ts.isFunctionLike(part));
  const oneLine = text.replace(/\s*\n\s*(\??\.)?/g, (_, dot?: string) => dot ?? " ");
  const joined = headOf("if", oneLine, decision);
  const fitsOnLine = opening.includes("\n") && !hasText && fits(`${joined} {`, at, depth);
  const asWritten = isPadded ? `if (${opening}${text}${closing})` : headOf("if", text, decision);
  const wasBraced = ts.isIfStatement(decision) && ts.isBlock(decision.thenStatement);
  const lines =
    wasBraced || opening.includes("\n")
      ? [`${fitsOnLine ? joined : asWritten} {`, [keep], "}"]
      : ifLines(text, [keep], at, depth);
  return [...commentLines(decision, [test]), ...lines];
}

/** A branch that does more than plumbing must be a block, or the keeping side of a plain `if`. */
function hasPlainBranches({ decision, test, onRemove, onKeep }: FilterPlan): boolean {
  const work = [...onRemove, ...onKeep];
  if (work.length === 0) return true;
  const { thenStatement, elseStatement } = decision as ts.IfStatement;
  const branches = elseStatement ? [thenStatement, elseStatement] : [thenStatement];
  if (branches.some((branch) => statementsOf(branch).length === 0)) return false;
  // A branch with nothing left in it goes, and could not keep its comments.
  const kept = branches.filter((branch) => statementsOf(branch).some((part) => work.includes(part)));
  return (
    kept.every(ts.isBlock) && !hasComments(decision, [test, ...kept]) && !onKeep.some(ts.isVariableStatement)
  );
}

/** Takes the plumbing out of an `if` whose branches do more, and keeps the element in the branch that did. */
function keepInBranch(plan: FilterPlan, keep: string): Edit[] {
  const { decision, test, removesWhen, onRemove, onKeep, plumbing } = plan;
  const { thenStatement, elseStatement } = decision as ts.IfStatement;
  const [removing, keeping] = removesWhen ? [thenStatement, elseStatement] : [elseStatement, thenStatement];
  const clean = (branch: ts.Statement | undefined): Edit[] =>
    plumbing.filter((part) => branch && contains(branch, part)).map(removeStatement);
  const keepBlock = render(["{", [keep], "}"], layoutAt(decision));
  const lastKept = onKeep.at(-1);
  const kept = lastKept
    ? [...clean(keeping), ...surround(lastKept, { after: [keep] })]
    : keeping
      ? [{ ...spanOf(keeping), text: keepBlock }]
      : [insertAt(decision.end, ` else ${keepBlock}`)];
  if (onRemove.length > 0 || !removing) return [...clean(removing), ...kept];
  if (removing === elseStatement) return [...kept, { start: thenStatement.end, end: removing.end, text: "" }];
  const dropped = { start: removing.pos, end: (keeping as ts.Statement).getStart(), text: " " };
  return [...negation(test), dropped, ...kept];
}
