// A unist visitor that takes its node out of the parent, and does not say where to go on.
//
//   visit(tree, (node, index, parent) => { parent.children.splice(index, 1); });
import { ts } from "ts-morph";
import { splicesIn } from "../../analysis/collections/mutations.js";
import { packageImport } from "../../analysis/project/modules.js";
import { returnedValues } from "../../analysis/project/routines.js";
import { resolveValue } from "../../analysis/project/scope.js";
import { excerpt, propertyRead, textIn } from "../../analysis/project/syntax.js";
import { callersOf, parameterOf } from "../../analysis/values/callers.js";
import { unistVisit } from "../../models/lists/unist.js";
import type { Finding } from "../rule.js";

export function splicingVisitors(file: ts.SourceFile): Finding[] {
  return splicesIn(file).flatMap(({ node, collection, position, removes, inserts }): Finding[] => {
    const index = position && parameterOf(position);
    const list = propertyRead(resolveValue(collection));
    const parent = list && unistVisit.list.includes(list.name) ? parameterOf(list.object) : undefined;
    if (index?.position !== 1 || parent?.position !== 2 || parent.routine !== index.routine) return [];
    if (!(removes > inserts)) return [];
    const { routine } = index;
    const visit = callersOf(routine).takers.find(isVisit);
    // `visit(tree, test, visitor, true)` goes backwards.
    if (!visit || visit.arguments?.at(-1)?.kind === ts.SyntaxKind.TrueKeyword) return [];
    if (returnedValues(routine).some((result) => !!result && result.end > node.end && !isSkip(result)))
      return [];
    const message = `${excerpt(node)} moves the next node into the place just visited, and ${excerpt(visit.expression)} then skips it`;
    const whyNoFix = `Return \`[SKIP, ${position?.getText()}]\` after the removal, once the visitor has done the rest of its work.`;
    return [{ level: "bug", node, context: visit, message, remedy: { whyNoFix } }];
  });
}

function isVisit({ expression }: ts.CallExpression | ts.NewExpression): boolean {
  const imported = ts.isIdentifier(expression) ? packageImport(expression) : undefined;
  return !!imported && unistVisit.packages.includes(imported.specifier);
}

/** `SKIP` alone leaves out the node's children, and still goes on at the next index. */
function isSkip(result: ts.Expression): boolean {
  const name = ts.isIdentifier(result)
    ? packageImport(result)?.name
    : (textIn(result) ?? propertyRead(result)?.name);
  return name?.toUpperCase() === "SKIP";
}
