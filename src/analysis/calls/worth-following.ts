// Keeps the following of calls from parsing files that, by their text, cannot matter.
import type { ts } from "ts-morph";
import { codebaseOf, scriptOf } from "../codebase.js";
import { importOf } from "../modules.js";
import { isBindingRoot } from "../paths.js";
import { resolveValue } from "../scope.js";
import { propertyRead } from "../syntax.js";
import { membersInFile } from "../types/members.js";
import { nearPlaceOf } from "./places.js";
import type { Target } from "./target.js";
import { shrinking } from "./text/changes.js";
import { originsOf } from "./text/neighbours.js";
import { functionsNamed } from "./text/outline.js";
import { mentions } from "./text/scan.js";

const changeWord = /splice|shift|pop\b|push|delete|remove|append|insertBefore|replaceWith/i;

/** The methods in and near the walk's file that may shrink a collection of its name. */
const leadingNames = ({ home, name }: Target): Set<string> =>
  shrinking.leadingNamesNear(name.replace("#", ""), scriptOf(home), codebaseOf(home).host);

/** `isGivenAll`: one of the call's arguments is the collection itself. */
export function isWorthResolving(callee: ts.Expression, target: Target, isGivenAll: boolean): boolean {
  const subject = nearPlaceOf(callee)?.root;
  const name = propertyRead(resolveValue(callee))?.name;
  if (subject && isBindingRoot(subject) && importOf(subject)) {
    if (isGivenAll) return true;
    const { scripts, names } = originsOf(subject.name, scriptOf(callee), codebaseOf(callee).host);
    const leading = leadingNames(target);
    return scripts.some((script) =>
      (name ? [name] : names).some((wanted) =>
        functionsNamed(script, wanted).some(({ start, end }) => {
          const body = script.text.slice(start, end);
          return (
            leading.has(wanted) ||
            (changeWord.test(body) &&
              (mentions(body, target.name) || /parentNode|\.remove\(\)|Child\(/.test(body)))
          );
        }),
      ),
    );
  }
  if (name === undefined || isGivenAll) return true;
  const isNear = [callee.getSourceFile(), target.home].some((file) => membersInFile(file, name).size > 0);
  return isNear || leadingNames(target).has(name);
}
