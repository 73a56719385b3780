// Chooses one rewrite for all the faults of a loop: the first form that is provably right.
import { ts } from "ts-morph";
import { isTypeScript } from "../../analysis/codebase.js";
import { reachingValue } from "../../analysis/counters.js";
import { effectsOf } from "../../analysis/effects.js";
import { type Erasure, placeOf, readsElements, swapBeside } from "../../analysis/erasures.js";
import { guardsAt } from "../../analysis/guards.js";
import { memo } from "../../analysis/memo.js";
import { type Mutation, mutationsIn, shrinks } from "../../analysis/mutations.js";
import { bindingOf, referencesTo, referencesWithin } from "../../analysis/scope.js";
import { isMove } from "../../analysis/sweeps.js";
import {
  ancestors,
  asStatement,
  contains,
  excerpt,
  isAssignment,
  isBinary,
  isFunction,
  numberIn,
  unwrap,
} from "../../analysis/syntax.js";
import { isCurrentElement } from "../../analysis/walks.js";
import { hasComments } from "../../rewrite/comments.js";
import { type Edit, insertAt } from "../../rewrite/edit.js";
import { indexGuard } from "../../rewrite/index-guard.js";
import { replace, spanOf } from "../../rewrite/layout.js";
import { selfAsCollection, statementOf } from "../../rewrite/loop-head.js";
import { freshName } from "../../rewrite/names.js";
import { shiftedIndex } from "../../rewrite/shifted-index.js";
import { copied, skipRemoved } from "../../rewrite/snapshot.js";
import { removeStatement } from "../../rewrite/statements.js";
import { asIndexLoop, isCaptured } from "../../rewrite/step-back.js";
import type { Fix, Form, FormOptions, NoFix } from "../rule.js";
import { isPlainPlace, linearForm } from "../shared/linear-form.js";
import { withWorkableBound } from "./cached-bound.js";
import { type Fault, repeatedOn } from "./match.js";
import { positionalUse } from "./positions.js";
import { stepsBack } from "./step-back-fix.js";

interface Repair {
  form: Form;
  edits: Edit[];
  isGuess?: boolean;
}

export function fixFor(erasure: Erasure, faults: Fault[], options: FormOptions): Fix | NoFix {
  const linear = faults.every(({ kind }) => kind !== "neighbour") && linearForm(erasure, "repair", options);
  if (linear) return linear;
  const repair = repairFor(erasure, faults);
  if ("whyNoFix" in repair) return repair;
  const { form, edits, isGuess } = repair;
  const { walk } = erasure;
  if (overlap(edits))
    return { whyNoFix: "The loop is written too tightly to add a statement. Give its body braces." };
  return {
    safety: isGuess ? "unsafe" : "repair",
    form,
    edits,
    extent: spanOf(statementOf(walk) ?? walk.node),
  };
}

function overlap(edits: Edit[]): boolean {
  const sorted = edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
  return sorted.some((edit, position) => edit.start < (sorted[position - 1]?.end ?? 0));
}

function repairFor(erasure: Erasure, faults: Fault[]): Repair | NoFix {
  const { walk, mutations, turns } = erasure;
  const [{ kind }] = faults as [Fault];
  if (kind === "half") return fixedBound(erasure);
  if (kind === "extra-step") return withoutExtraStep(erasure, faults);
  if (kind === "late-restart") return earlierRestart(erasure, faults);
  if (faults.some((fault) => /^(?:half|extra-step|late-restart)$/.test(fault.kind)))
    return { whyNoFix: "The loop removes in several ways, which no one form repairs." };
  const isByValue = mutations.every(({ at, inserts }) => (at === "value" || at === "start") && inserts === 0);
  const copy = !walk.counter && isByValue ? snapshot(erasure) : undefined;
  if (copy && !("whyNoFix" in copy)) return copy;
  const searched = turns.continuing
    .flatMap(({ events }) => events)
    .find((event) => placeOf(event, erasure) === "searched");
  if (searched)
    return (
      copy ?? {
        whyNoFix: `${excerpt(searched.node)} may remove an element on either side of the index. Walk a copy instead.`,
      }
    );
  const stepped = stepBack(erasure, faults);
  return "whyNoFix" in stepped ? (overCopy(erasure, faults) ?? stepped) : stepped;
}

/** "All of them" and "every other one" are both written with a removal on every turn. */
const removesOnEveryTurn = ({ cleanTurns, mutations }: Erasure): boolean =>
  cleanTurns.length === 0 && mutations.some(({ at }) => at === "index");

function stepBack(erasure: Erasure, faults: Fault[]): Repair | NoFix {
  const { walk, mutations } = erasure;
  for (const { removal } of faults) {
    const positional = positionalUse(removal, walk);
    if (positional)
      return {
        whyNoFix: `The removal goes by position (${excerpt(positional)}), so stepping back would remove the next element too.`,
      };
    const swap = swapBeside(removal, walk);
    if (
      swap &&
      swap.end > removal.node.pos &&
      guardsAt(swap, walk.body).length <= guardsAt(removal.node, walk.body).length
    )
      return { whyNoFix: `${excerpt(swap)} puts the last element back when it is the one to remove.` };
  }
  if (walk.index && walk.index.kind !== "var" && isCaptured(walk.index, walk))
    return {
      whyNoFix: `A function made in the loop keeps \`${walk.index.name}\`, and would see it step back.`,
    };
  const appends = mutations.filter(({ inserts, at }) => inserts !== 0 && at === "end");
  const requeues = appends.length > 0 && appends.every((append) => requeuesRemoved(append, erasure));
  let loop = walk.counter
    ? withWorkableBound(erasure, faults)
    : asIndexLoop(walk, walk.bound === "live" ? !requeues : !mayAppend(erasure));
  if (!loop)
    return {
      whyNoFix: `This ${walk.iteration ? `\`${walk.iteration.method}\`` : "loop"} cannot become an index loop without changing what its body means.`,
    };
  if ("whyNoFix" in loop) return loop;
  const frozen = walk.counter && walk.bound === "live" && requeues ? cachedLimit(erasure) : undefined;
  if (frozen) loop = { ...loop, ...frozen };
  const steps = stepsBack(faults, erasure, loop);
  if ("whyNoFix" in steps) return steps;
  // What is appended for each removal may be removed in its turn, without end.
  const mayNeverEnd =
    appends.length > 0 &&
    !loop.limit &&
    walk.bound === "live" &&
    faults.some(({ turn }) => turn.events.some(({ node }) => appends.some((append) => append.node === node)));
  if (mayNeverEnd && requeues)
    return {
      whyNoFix:
        "The removed element is appended again, so stepping back would never end. Stop at the old length.",
    };
  const isGuess =
    steps.isGuess ||
    mayNeverEnd ||
    removesOnEveryTurn(erasure) ||
    faults.some(({ kind }) => kind === "neighbour");
  return { form: "step-back", edits: [...loop.edits, ...steps.edits], isGuess };
}

/** `forEach` does not go past the length that it started with, so a loop in its place must not either. */
function mayAppend({ mutations, walk }: Erasure): boolean {
  if (mutations.some(({ inserts }) => inserts !== 0)) return true;
  const calls = effectsOf(
    walk.body,
    mutations.map(({ node }) => node),
  ).opaque.filter(ts.isCallExpression);
  const name = walk.collection.getText().split(".").at(-1);
  const isAppended = ({ collection, inserts, node }: Mutation): boolean =>
    inserts !== 0 &&
    collection.getText().split(".").at(-1) === name &&
    ancestors(node).some((outer) => isFunction(outer) && !contains(outer, walk.node));
  return calls.length > 0 && appendsOf(walk.node.getSourceFile()).some(isAppended);
}

const appendsOf = memo((file: ts.SourceFile): Mutation[] =>
  mutationsIn(file).filter(({ inserts }) => inserts !== 0),
);

/** `xs.push(xs.splice(i, 1)[0])`, or a `push` of the element or of the constant that it was found to be. */
function requeuesRemoved({ node }: Mutation, { walk, mutations }: Erasure): boolean {
  const [argument] = node.arguments;
  if (!argument || node.arguments.length > 1) return false;
  const value =
    reachingValue(bindingOf(argument), argument) ??
    bindingOf(argument)?.declaration.parent.parent ??
    argument;
  if (
    isCurrentElement(argument, walk) ||
    mutations.some((other) => shrinks(other) && contains(value, other.node) && contains(walk.body, value))
  )
    return true;
  return (
    ts.isLiteralExpression(argument) &&
    guardsAt(node, walk.body).some(
      ({ test }) => ts.isBinaryExpression(test) && test.right.getText() === argument.getText(),
    )
  );
}

/** Turns `for (let i = 0; i < xs.length; …)` into `for (let i = 0, count = xs.length; i < count; …)`. */
function cachedLimit({ walk: { node, counter } }: Erasure): { limit: string; edits: Edit[] } | undefined {
  const head = ts.isForStatement(node) ? node.initializer : undefined;
  const length = counter?.limit;
  if (!head || !length || !ts.isVariableDeclarationList(head) || !ts.isPropertyAccessExpression(length))
    return undefined;
  const scope =
    head.flags & ts.NodeFlags.BlockScoped
      ? node
      : (ts.findAncestor(node, isFunction) ?? node.getSourceFile());
  const limit = freshName(["count", "end"], scope);
  return { limit, edits: [insertAt(head.end, `, ${limit} = ${length.getText()}`), replace(length, limit)] };
}

function snapshot(erasure: Erasure): Repair | NoFix {
  const { walk, turns, mutations } = erasure;
  if (
    walk.syntax === "for-in" ||
    (walk.self && referencesTo(walk.self).length > 0) ||
    (walk.index && referencesWithin(walk.index, walk.body).length > 0)
  ) {
    return { whyNoFix: "The loop's index or third parameter would belong to the copy, not to the array." };
  }
  const events = turns.continuing.flatMap((turn) => turn.events);
  const removesOthers = events.some((event) => placeOf(event, erasure) === "searched");
  const skip = removesOthers ? skipRemoved(walk) : [];
  if (!skip) return { whyNoFix: "A copy would also visit the elements that were removed ahead of the loop." };
  // A second hit in one turn finds nothing, and `splice(-1, 1)` would take the last element.
  const again = new Set(
    turns.continuing.flatMap(({ events: [first, ...later] }) => (first ? later.map(({ node }) => node) : [])),
  );
  const guards = mutations
    .filter((removal) => again.has(removal.node) && isUnchecked(removal))
    .map(indexGuard);
  if (guards.includes(undefined))
    return { whyNoFix: "The removal can run twice in one turn, and its result is used." };
  return {
    form: "snapshot",
    edits: [copied(walk.collection, true), ...skip, ...guards.flatMap((edits) => edits ?? [])],
  };
}

const isUnchecked = ({ lookup, position, node }: Mutation): boolean => {
  const variable = bindingOf(position);
  return (
    !!lookup &&
    !guardsAt(node).some(({ test }) =>
      variable
        ? referencesWithin(variable, test).length > 0
        : /\b(?:includes|indexOf)\b/.test(test.getText()),
    )
  );
};

/** A walk that cannot become an index loop goes over a copy, and counts what it has removed. */
function overCopy(erasure: Erasure, faults: Fault[]): Repair | undefined {
  const { walk, mutations, turns } = erasure;
  if (walk.counter || walk.bound === "live" || faults.some(({ kind }) => kind !== "skip")) return undefined;
  if (turns.continuing.some((turn) => turn.events.length > 1 || repeatedOn(turn, erasure))) return undefined;
  if (walk.index && isCaptured(walk.index, walk)) return undefined;
  const selfUses = walk.self ? referencesTo(walk.self) : [];
  // The third parameter would be the copy.
  const hasOtherThis =
    !!walk.routine && !ts.isArrowFunction(walk.routine) && /\bthis\b/.test(walk.collection.getText());
  const isSpellable =
    isPlainPlace(walk.collection) &&
    !hasOtherThis &&
    walk.self?.name !== walk.collection.getText().split(".")[0];
  const spelled =
    selfUses.length === 0 ? [] : isSpellable && !isTypeScript(walk.node) ? selfAsCollection(walk) : undefined;
  const shifted = spelled && shiftedIndex(walk, mutations)?.concat(spelled);
  const isGuess = removesOnEveryTurn(erasure) || faults.some(({ removal }) => positionalUse(removal, walk));
  return (
    shifted && {
      form: "snapshot",
      edits: [...shifted, copied(walk.collection, walk.iteration?.via !== "borrowed")],
      isGuess,
    }
  );
}

/** It may have meant half, so this is a guess. */
function fixedBound(erasure: Erasure): Repair | NoFix {
  const { walk } = erasure;
  if (!walk.counter && walk.syntax !== "for-in" && !walk.index)
    return { form: "snapshot", edits: [copied(walk.collection, true)], isGuess: true };
  const cached = readsElements(erasure) ? undefined : cachedLimit(erasure);
  return cached
    ? { form: "fixed-bound", edits: cached.edits, isGuess: true }
    : { whyNoFix: `To take every element, loop while ${excerpt(walk.collection)} is not empty.` };
}

function withoutExtraStep({ walk, cleanTurns }: Erasure, faults: Fault[]): Repair | NoFix {
  const edits: Edit[] = [];
  for (const { turn, removal, kind } of faults) {
    const extra = turn.moves.find(
      (move) => !cleanTurns.some(({ moves }) => moves.includes(move)) && contains(walk.body, move),
    );
    const statement = extra && asStatement(extra);
    if (kind !== "extra-step" || !extra || cleanTurns.length === 0)
      return { whyNoFix: "It is not clear which step is the extra one." };
    if (statement && isMove(statement.expression, walk) && !hasComments(statement))
      edits.push(removeStatement(statement));
    else if (ts.isPostfixUnaryExpression(extra) && unwrap(removal.position ?? extra) === extra)
      edits.push(replace(extra, extra.operand.getText()));
    else return { whyNoFix: "The extra step is part of a larger expression." };
  }
  return { form: "step-back", edits };
}

function earlierRestart({ walk }: Erasure, faults: Fault[]): Repair | NoFix {
  const restarts = new Set(
    faults.map(({ turn }) =>
      turn.moves.findLast(
        (move) => isBinary(move, ts.SyntaxKind.EqualsToken) && numberIn(move.right) !== undefined,
      ),
    ),
  );
  const edits = [...restarts].flatMap((move) =>
    move && isAssignment(move) ? [replace(move.right, String((numberIn(move.right) ?? 0) - 1))] : [],
  );
  if (faults.some(({ kind }) => kind !== "late-restart") || walk.bound !== "live")
    return { whyNoFix: "Restart at -1, and read the length again." };
  // The first element is now visited on every pass.
  return { form: "step-back", edits, isGuess: true };
}
