// Which methods a call may run when nothing shows its receiver's class. Any method of that name in sight could be
// meant, so only those count whose own file shows them to lead to a change of the walked collection.
import { ts } from "ts-morph";
import { changingMethods } from "../../models/lists/arrays.js";
import { codebaseOf } from "../project/codebase.js";
import { fileQuestion } from "../project/facts.js";
import { callsWithin, fileIndex, namesakesIn } from "../project/file-index.js";
import { lazyByName, memo, memoByName } from "../project/memo.js";
import { enclosingRoutine, functionName } from "../project/routines.js";
import { filesInSight, importsDeclaring } from "../project/sight.js";
import { methodCall, valueNamedBy, wrapped } from "../project/syntax.js";
import type { Target } from "./target.js";

/** The names of a function and of those around it. */
const namesFrom: (routine: ts.Node) => string[] = memo((routine: ts.Node): string[] => {
  const name = functionName(routine);
  const outer = ts.isSourceFile(routine) ? [] : namesAround(routine);
  return name === undefined ? outer : [name, ...outer];
});

const namesAround = (node: ts.Node): string[] => namesFrom(enclosingRoutine(node));

function namesAroundAll(nodes: readonly ts.Node[]): Set<string> {
  const names = new Set<string>();
  for (const node of nodes) for (const name of namesAround(node)) names.add(name);
  return names;
}

/** The names of the functions of a file that use a name. */
const usersOf = memoByName((file: ts.SourceFile, name: string) => namesAroundAll(namesakesIn(file, name)));

/** These functions, and those of a file that lead to them. */
function withCallers(file: ts.SourceFile, names: Iterable<string>): Set<string> {
  const all = new Set(names);
  for (const name of all) for (const user of usersOf(file, name)) all.add(user);
  return all;
}

const changesSomething = memo((routine: ts.Node): boolean =>
  callsWithin(routine.getSourceFile(), routine).some((call) =>
    changingMethods.includes(methodCall(call)?.name ?? ""),
  ),
);

/** Whether a collection that is named here may be changed: on the spot, or by whoever is handed it. */
function mayBeChanged(name: ts.MemberName): boolean {
  let read = wrapped(valueNamedBy(name));
  while (ts.isElementAccessExpression(read.parent)) read = wrapped(read.parent);
  const isHandedOn = ts.isCallExpression(read.parent) || ts.isReturnStatement(read.parent);
  return isHandedOn || changesSomething(enclosingRoutine(name));
}

const changersIn = fileQuestion("changersIn", (file, name): string[] => [
  ...withCallers(file, namesAroundAll(namesakesIn(file, name).filter(mayBeChanged))),
]);

/** The name and its changers as one string, so that files which see the same ones share the work that follows. */
const leadsInSight = memoByName((home: ts.SourceFile, name: string): string =>
  [
    name.replaceAll(" ", ""),
    ...[...new Set(filesInSight(home, name).flatMap((file) => changersIn(file, name)))].sort(),
  ].join(" "),
);

const namesIn = memoByName((_generation: object, leads: string) => leads.split(" "));

const leadersIn = fileQuestion("leadersIn", (file, leads): Set<string> => {
  const all = namesIn(codebaseOf(file).generation, leads);
  const [name = ""] = all;
  const { names } = fileIndex(file);
  const users = all
    .filter((changer, at) => at > 0 && names.has(changer))
    .flatMap((changer) => [...usersOf(file, changer)]);
  return new Set([...changersIn(file, name), ...withCallers(file, users)]);
});

const filesLeadingTo = memoByName((home: ts.SourceFile, name: string) => {
  const leads = (): string => leadsInSight(home, name);
  return lazyByName((method) => [
    home,
    ...importsDeclaring(home, method, leads).filter((file) => leadersIn(file, leads()).has(method)),
  ]);
});

/** The walk's file, and the files in sight where a method of that name may lead to a change of the target. */
export const filesLeadingBy = (method: string, { home, name }: Target): ts.SourceFile[] =>
  filesLeadingTo(home, name)(method);
