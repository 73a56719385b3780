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
import { referencesWithin } from "../analysis/project/scope.js";
import { contains, findAll, statementsOf } from "../analysis/project/tree.js";
import { commentLines, commentsIn, hasComments } from "./comments.js";
import { type Edit, insertAt } from "./edit.js";
import { editedText, negation } from "./expressions.js";
import { dropDeclarations, type FilterPlan, isNameHidden, nameElement } from "./filter-plan.js";
import { fits, headOf, ifLines, layoutAt, type Lines, render, spanOf } from "./layout.js";
import { elementAt, replaceHead, variableKeyword } from "./loop-head.js";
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
  const { semi } = layoutAt(statement);
  const array = walk.collection.getText();
  const kept = nameBeside(statement, "kept", `kept${capitalize(collectionName(walk.collection) ?? "count")}`);
  const keep = `${array}[${kept}++] = ${head.element}${semi}`;
  const frame = surround(statement, {
    before: [`${variableKeyword(statement)} ${kept} = 0${semi}`],
    after: [`${array}.splice(${kept})${semi}`],
  });
  const outer = [...dropDeclarations(plan), ...frame];
  if (ts.isExpression(decision)) {
    const loop = [`${head.text} {`, keepIf(plan, keep, head.edits, statement, 1), "}"];
    return [
      ...outer,
      { start: statement.getStart(), end: codeEnd(statement), text: render(loop, layoutAt(statement)) },
    ];
  }
  const isPlain = plan.onRemove.length + plan.onKeep.length === 0;
  const inner = isPlain
    ? [
        ...head.edits.filter((edit) => edit.end <= decision.getStart()),
        ...replaceStatement(decision as ts.Statement, keepIf(plan, keep, head.edits, decision, 0), 1),
      ]
    : [...head.edits, ...keepInBranch(plan, keep)];
  const tail = plumbing.filter((part) => !contains(decision, part)).map(removeStatement);
  const newHead = head.text === undefined ? [] : replaceHead(walk, head.text, walk.body);
  return [...outer, ...newHead, ...inner, ...tail];
}

function elementHead(plan: FilterPlan): Head {
  const { walk, alias } = plan;
  const { name, edits } = nameElement(plan);
  const isForOf = walk.syntax === "for-of" && !walk.view;
  return {
    text: isForOf ? undefined : headOf("for", `const ${name} of ${walk.collection.getText()}`, walk.node),
    element: name,
    edits: alias ? [removeStatement(alias), ...edits] : edits,
  };
}

function indexHead({ walk, name, declarations }: FilterPlan): Head | undefined {
  const { node, collection, counter, direction } = walk;
  const index = counter?.index;
  if (!index) return undefined;
  const element = name ?? elementAt(collection, index.name);
  const loop = ts.isForStatement(node) ? node : undefined;
  const steps = !!loop?.incrementor && referencesWithin(index, loop.incrementor).length > 0;
  const isPlainStep = steps && findAll(loop.incrementor as ts.Node, isUpdate).length < 2;
  if (direction === "forward" && isPlainStep && declarations.length === 0) return { element, edits: [] };
  const isDeclaredHere = index.declaredAt.some((place) =>
    [node, ...declarations].some((part) => contains(part, place)),
  );
  // A new head would drop the declaration of a cached length that other loops use.
  if (direction === "forward" && walk.bound === "cached" && declarations.length === 0) return undefined;
  const keyword = isDeclaredHere ? `${index.kind} ` : "";
  const i = index.name;
  return {
    text: headOf("for", `${keyword}${i} = 0; ${i} < ${collection.getText()}.length; ${i}++`, node),
    element,
    edits: [],
  };
}

/** `if (keeps) xs[kept++] = x`, below the comments of the decision that it replaces. */
function keepIf(
  { decision, test, removesWhen }: FilterPlan,
  keep: string,
  edits: Edit[],
  at: ts.Node,
  depth: number,
): Lines {
  const isPadded = ts.isIfStatement(decision) && test.getStart() > test.pos;
  const text = editedText(test, removesWhen ? [...negation(test), ...edits] : edits);
  // The space inside the parentheses stays, and with it the shape of a test that takes several lines.
  const { text: source } = decision.getSourceFile();
  const closing = /^\s*/.exec(source.slice(test.end, decision.end))?.[0] ?? "";
  const opening = /\s*$/.exec(source.slice(test.pos, test.getStart()))?.[0] ?? "";
  const hasText =
    findAll(test, (part) => ts.isTemplateLiteral(part) || ts.isFunctionLike(part)).length > 0 ||
    hasComments(test);
  const joined = headOf(
    "if",
    text.replace(/\s*\n\s*(\??\.)?/g, (_, dot?: string) => dot ?? " "),
    decision,
  );
  const fitsOnLine = opening.includes("\n") && !hasText && fits(`${joined} {`, at, depth);
  const asWritten = isPadded ? `if (${opening}${text}${closing})` : headOf("if", text, decision);
  const wasBraced = ts.isIfStatement(decision) && ts.isBlock(decision.thenStatement);
  const lines =
    wasBraced || opening.includes("\n")
      ? [`${fitsOnLine ? joined : asWritten} {`, [keep], "}"]
      : ifLines(text, [keep], at, depth);
  return [...commentLines(commentsIn(decision, [test])), ...lines];
}

/** A branch that does more than plumbing must be a block, or the keeping side of a plain `if`. */
function hasPlainBranches({ decision, onRemove, onKeep }: FilterPlan): boolean {
  if (onRemove.length + onKeep.length === 0) return true;
  const { thenStatement, elseStatement } = decision as ts.IfStatement;
  const branches = elseStatement ? [thenStatement, elseStatement] : [thenStatement];
  const work = [...onRemove, ...onKeep];
  // A branch with nothing left in it goes, and could not keep its comments.
  const isDropped = (branch: ts.Statement): boolean =>
    !statementsOf(branch).some((part) => work.includes(part));
  return (
    branches.every(
      (branch) => (isDropped(branch) || ts.isBlock(branch)) && statementsOf(branch).length > 0,
    ) &&
    commentsIn(decision, [
      (decision as ts.IfStatement).expression,
      ...branches.filter((branch) => !isDropped(branch)),
    ]).length === 0 &&
    !work.some((part) => ts.isVariableStatement(part) && onKeep.includes(part))
  );
}

/** Takes the plumbing out of an `if` whose branches do more, and keeps the element in the branch that did. */
function keepInBranch(
  { decision, test, removesWhen, onRemove, onKeep, plumbing }: FilterPlan,
  keep: string,
): Edit[] {
  const { thenStatement, elseStatement } = decision as ts.IfStatement;
  const [removing, keeping] = removesWhen ? [thenStatement, elseStatement] : [elseStatement, thenStatement];
  const clean = (branch: ts.Statement | undefined): Edit[] =>
    plumbing.filter((part) => branch && contains(branch, part)).map(removeStatement);
  const layout = layoutAt(decision);
  const keepBlock = render(["{", [keep], "}"], layout);
  const lastKept = onKeep.at(-1);
  const kept = lastKept
    ? [...clean(keeping), ...surround(lastKept, { after: [keep] })]
    : keeping
      ? [{ ...spanOf(keeping), text: keepBlock }]
      : [insertAt(decision.end, ` else ${keepBlock}`)];
  if (onRemove.length > 0 || !removing) return [...(onRemove.length > 0 ? clean(removing) : []), ...kept];
  if (removing === elseStatement) return [...kept, { start: thenStatement.end, end: removing.end, text: "" }];
  return [
    ...negation(test),
    { start: removing.pos, end: (keeping as ts.Statement).getStart(), text: " " },
    ...kept,
  ];
}
