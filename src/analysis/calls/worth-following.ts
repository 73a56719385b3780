// Keeps the following of calls from parsing files that, by their text, cannot matter.
import type { ts } from "ts-morph";
import { codeAt, codebaseOf } from "../codebase.js";
import { importOf } from "../modules.js";
import { isBindingRoot } from "../paths.js";
import { resolveValue } from "../scope.js";
import { isThis, propertyRead } from "../syntax.js";
import { membersInFile } from "../types/members.js";
import { nearPlaceOf } from "./places.js";
import type { Target } from "./target.js";
import { appending, shrinking } from "../text/changes.js";
import { neighboursOf, originsOf } from "../text/neighbours.js";
import { functionsNamed } from "../text/outline.js";
import { calledNames, mentions } from "../text/scan.js";

const changeWord = /splice|shift|pop\b|push|delete|remove|append|insertBefore|replaceWith/i;

/** The methods in and near the walk's file that may shrink a collection of its name. */
const leadingNames = ({ home, name }: Target): Set<string> =>
  shrinking.leadingNamesNear(name.replace("#", ""), codeAt(home), codebaseOf(home).host);

/** The walk's file, and those of its imports where a method of that name names the collection or leads to it. */
export function filesLeadingBy(method: string, target: Target): ts.SourceFile[] {
  const { home, name } = target;
  const leading = leadingNames(target);
  if (!leading.has(method)) return [home];
  const codebase = codebaseOf(home);
  const isLeading = (body: string): boolean =>
    mentions(body, name) || [...calledNames(body)].some((called) => leading.has(called));
  const leads = neighboursOf(codeAt(home), codebase.host).filter((code) =>
    functionsNamed(code, method).some(({ start, end }) => isLeading(code.text.slice(start, end))),
  );
  return [home, ...leads.flatMap(({ script }) => codebase.fileAt(script.path) ?? [])];
}

/** `isGivenAll`: one of the call's arguments may be the collection itself. */
export function isWorthResolving(callee: ts.Expression, target: Target, isGivenAll: boolean): boolean {
  const subject = nearPlaceOf(callee)?.root;
  const name = propertyRead(resolveValue(callee))?.name;
  if (subject && isBindingRoot(subject) && importOf(subject)) {
    const [code, { host }] = [codeAt(callee), codebaseOf(callee)];
    const call = { subject: subject.name, name: name ?? subject.name };
    if (isGivenAll && [shrinking, appending].some((change) => change.changesArgument(call, code, host)))
      return true;
    const { codes, names } = originsOf(subject.name, code, host);
    const leading = leadingNames(target);
    return codes.some((origin) =>
      (name ? [name] : names).some((wanted) =>
        functionsNamed(origin, wanted).some(({ start, end }) => {
          const body = origin.text.slice(start, end);
          return (
            leading.has(wanted) ||
            (changeWord.test(body) &&
              (mentions(body, target.name) || /parentNode|\.remove\(\)|Child\(/.test(body)))
          );
        }),
      ),
    );
  }
  if (name === undefined || (isGivenAll && isThis(propertyRead(callee)?.object ?? callee))) return true;
  const isNear = [callee.getSourceFile(), target.home].some((file) => membersInFile(file, name).size > 0);
  return isNear || leadingNames(target).has(name);
}
