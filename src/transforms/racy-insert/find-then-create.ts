//   let user = await User.findOne({ where: { email } });
//   if (!user) user = await User.create({ email });   // two requests both find none
import { ts } from "ts-morph";
import { isOwnMember } from "../../analysis/collections/library-lists.js";
import { fixedTruth } from "../../analysis/flow/facts.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { codebaseOf, scriptOf } from "../../analysis/project/codebase.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { callsNamed } from "../../analysis/project/file-index.js";
import { memo } from "../../analysis/project/memo.js";
import { isBinary, operatorOf } from "../../analysis/project/operators.js";
import { enclosingRoutine, enclosingStatement, isFunction } from "../../analysis/project/routines.js";
import { hasPart } from "../../analysis/project/shapes.js";
import { importsInSight } from "../../analysis/project/sight.js";
import {
  excerpt,
  methodCall,
  type MethodCall,
  numberIn,
  propertyOf,
  propertyRead,
  unwrap,
} from "../../analysis/project/syntax.js";
import { ancestors, contains, findAll } from "../../analysis/project/tree.js";
import { parameterOf } from "../../analysis/values/callers.js";
import { latestValue, variablesBehind } from "../../analysis/values/reaching.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { isAlways } from "../../analysis/values/types/type.js";
import { isOfPackage } from "../../models/list-model.js";
import { type Orm, orms } from "../../models/orms.js";
import type { Finding } from "../rule.js";
import { isLocked } from "./locks.js";
import { mayOverlap } from "./overlap.js";

const findNames = [...new Set(orms.flatMap(({ find }) => find))];

export function findThenCreate(file: ts.SourceFile): Finding[] {
  return findNames
    .flatMap((name) => callsNamed(file, name))
    .flatMap((node) => {
      const find = methodCall(node);
      if (!find || node.arguments.slice(0, 1).some(isFunction) || !isOutOfSight(find)) return [];
      const routine = enclosingRoutine(node);
      for (const orm of ormsFor(file).filter((one) => one.find.includes(find.name))) {
        const create = findAll(routine, ts.isCallOrNewExpression).find(
          (call) =>
            call.pos >= find.receiver.end && creates(call, find, orm) && runsOnMiss(call, find, routine),
        );
        if (!create || !hasGivenKey(find) || isGuarded(create, find) || !mayOverlap(routine, file)) continue;
        const message = `between ${excerpt(node)} and ${excerpt(create)} another call can find no row too; both then create one, or the later one fails`;
        const whyNoFix = `Only the database can settle this. Use ${orm.name}'s ${orm.upsert}, with ${orm.constraint} on the fields that are looked up.`;
        return {
          level: "bug",
          node: create,
          context: enclosingStatement(node),
          message,
          remedy: { whyNoFix },
        };
      }
      return [];
    });
}

const isOutOfSight = ({ receiver, name }: MethodCall): boolean =>
  !isOwnMember(receiver, name) && !isAlways(typeOf(receiver), "Array");

/** A row that no caller chooses, such as a default one, is made once at start-up. */
const hasGivenKey = ({ args }: MethodCall): boolean =>
  args
    .slice(0, 1)
    .flatMap(variablesBehind)
    .some(({ kind, declaration }) => kind === "parameter" || isOfLoop(declaration));

const isOfLoop = ({ parent }: ts.Node): boolean => ts.isForOfStatement(parent.parent);

/** Those that are imported come first. Models are often handed in, so a dependency counts too. */
const ormsFor = memo((file: ts.SourceFile): Orm[] =>
  [importsInSight(file), codebaseOf(file).host.dependenciesOf(scriptOf(file).path)].flatMap((specifiers) =>
    orms.filter(({ packages }) => packages.some((name) => specifiers.some((one) => isOfPackage(one, name)))),
  ),
);

/** Whether a call makes a row of the same model, from something that was looked for. */
function creates(node: ts.CallExpression | ts.NewExpression, find: MethodCall, orm: Orm): boolean {
  const call = methodCall(node);
  const model = call
    ? orm.create.includes(call.name) && call.receiver
    : orm.constructs && ts.isNewExpression(node) && node.expression;
  if (!model || !sameExpression(model, find.receiver)) return false;
  const [sought, stored] = [find.args.slice(0, 1), node.arguments ?? []].map((parts) =>
    parts.flatMap(variablesBehind),
  );
  return !stored?.length || !!sought?.some((variable) => stored.includes(variable));
}

function runsOnMiss(create: ts.Node, find: MethodCall, routine: ts.Node): boolean {
  const isFallback = ancestors(create, routine).some(
    (outer) => isBinary(outer, "??") && contains(outer.right, create) && isResultOf(outer.left, find),
  );
  return (
    isFallback ||
    guardsAt(create, routine).some(({ test, holds }) => {
      // `row`, `rows.length`, `count > 0` and `row !== null` say that there is one.
      const isCompared =
        ts.isBinaryExpression(test) &&
        (fixedTruth(test.right) === false || (isBinary(test, "<", ">=") && numberIn(test.right) === 1));
      const subject = unwrap(isCompared ? test.left : test);
      const meansFound = !isCompared || /^[!>]/.test(operatorOf(test));
      const read = propertyRead(subject);
      return holds !== meansFound && isResultOf(read?.name === "length" ? read.object : subject, find);
    })
  );
}

/** `await find().lean()`, a variable that holds it, or the parameter of its callback. */
function isResultOf(value: ts.Expression, find: MethodCall): boolean {
  const node = unwrap(latestValue(value) ?? value);
  const taker = parameterOf(node)?.routine.parent;
  let query: ts.Node | undefined = ts.isAwaitExpression(node) ? unwrap(node.expression) : taker;
  while (query && query !== find.node) query = methodCall(query)?.receiver;
  return !!query;
}

/** A lock is taken, or the clash is expected: the failure of the create alone is caught, or followed by another look. */
function isGuarded(create: ts.Node, find: MethodCall): boolean {
  const isLookUp = (node: ts.Node): boolean => methodCall(node)?.name === find.name;
  const catches = (outer: ts.Node): boolean => {
    const call = methodCall(outer);
    const [tried, handler] = ts.isTryStatement(outer)
      ? [outer.tryBlock, outer.catchClause]
      : call?.name === "catch"
        ? [call.receiver, call.args[0]]
        : [];
    return !!tried && !!handler && contains(tried, create) && hasPart(handler, isLookUp);
  };
  const routine = enclosingRoutine(find.node);
  return (
    find.args.some((options) => propertyOf(options, "lock")) ||
    ancestors(create, routine).some(catches) ||
    isLocked(find.node, create)
  );
}
