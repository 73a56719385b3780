// Reads a node's neighbour into a variable before the node moves.
import { ts } from "ts-morph";
import { isTypeScript } from "../analysis/project/codebase.js";
import { propertyRead } from "../analysis/project/syntax.js";
import { contains, siblingsOf } from "../analysis/project/tree.js";
import { type Edit, replace } from "./edit.js";
import { keywordFor } from "./habits.js";
import { semicolonAt } from "./layout.js";
import { freshName, scopeBeside } from "./names.js";
import { prependToBody, surround, withLabels } from "./statements.js";

/** Above each of `places`, or without them, at the start of each iteration. */
export function readAhead(
  advance: ts.Expression,
  loop: ts.IterationStatement,
  places?: (ts.Statement | undefined)[],
): Edit[] | undefined {
  const [place] = places ?? [];
  const first = !places || (place && contains(loop, place)) ? withLabels(loop) : place;
  if (!first || !siblingsOf(first) || !contains(first.parent, loop) || places?.includes(undefined))
    return undefined;
  const link = propertyRead(advance)?.name ?? "";
  const name = freshName([link.startsWith("prev") ? "previous" : "next", "sibling"], scopeBeside(first));
  const type = link.includes("Element") ? "Element" : "ChildNode";
  const typed = isTypeScript(loop) ? `${name}: ${type} | null` : name;
  const semi = semicolonAt(loop);
  const value = ` = ${advance.getText()}${semi}`;
  const isInBody = !places && !ts.isForStatement(loop);
  const declared = `${keywordFor(isInBody ? "const" : "let", loop)} ${typed}`;
  const reads = places
    ? (places as ts.Statement[]).flatMap((one) =>
        surround(one, { before: [(one === first ? declared : name) + value] }),
      )
    : prependToBody(loop.statement, [(isInBody ? declared : name) + value]);
  const declaration = isInBody || place === first ? [] : surround(first, { before: [declared + semi] });
  return reads && [...declaration, ...reads, replace(advance, name)];
}
