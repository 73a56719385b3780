// The control-flow graph of a function. An inline callback of `forEach` and its kin is a loop in it; other functions
// have graphs of their own. A call is taken to throw only inside a `try` with a `catch`, and `?.` to go on.
import { ts } from "ts-morph";
import { isNamedAsAssertion } from "../../models/name-guesses.js";
import { plainFunction } from "../project/functions.js";
import { memo } from "../project/memo.js";
import { isBinary, isNot, operatorOf } from "../project/operators.js";
import { type FunctionNode, isInlineFunction } from "../project/routines.js";
import { bindingOf, isReference } from "../project/scope.js";
import { dottedName, isWrapper, unwrap } from "../project/syntax.js";
import { asStatement, isEnumeration, isLoop, statementsOf } from "../project/tree.js";
import { type CallbackLoop, callbackLoopOf, runningRoutine, stoppingResult } from "./callback-loops.js";
import { conditionOf, isJump, type JumpStatement, jumpTarget } from "./jumps.js";

export interface Guard {
  /** Never a `!`, nor an `&&` or `||` that could be split. */
  test: ts.Expression;
  holds: boolean;
}

/** A place between two steps of a function. Only the edge back to a loop's head leads to a lower `id`. */
export interface Point {
  id: number;
  next: Point[];
  previous: Point[];
  /** What has just been evaluated. */
  node?: ts.Node;
  /** How a test has just come out. */
  outcome?: Guard;
  /** The nearest other point that every path to this one passes, and one further up, to take long strides by. */
  dominator?: Point;
  farDominator?: Point;
  depth: number;
  /** The nearest point with an outcome among this one and its dominators. The end of a loop does not count. */
  guard?: Point;
  isLive: boolean;
}

/** A node's points are those after `from`, up to the id `last`. `to` is where it has run to its end. */
export interface Stretch {
  from: Point;
  to?: Point;
  last: number;
}

/** The points of one iteration have ids from that of `head` up to `last`. */
export interface LoopPoints {
  /** Before the test. */
  head: Point;
  body: Point;
  last: number;
}

interface Jump {
  statement: ts.Statement;
  point: Point;
  /** What a callback returns, where that decides whether its loop goes on. */
  endsLoop?: boolean;
}

const Kind = ts.SyntaxKind;

export class Graph {
  readonly stretches = new Map<ts.Node, Stretch>();
  readonly loops = new Map<ts.Node, LoopPoints>();
  private count = 0;
  readonly entry = this.after([]);
  private jumps: Jump[] = [];
  private throwing: Point[] | undefined;
  private callback: CallbackLoop | undefined;

  /** With `loop`, the root is the callback of that loop, declared elsewhere. */
  constructor(root: ts.Node, loop?: CallbackLoop) {
    if (loop) this.callbackLoop(loop, root as FunctionNode, this.entry);
    else this.children(root, this.entry);
  }

  private after(all: readonly Point[], facts: Pick<Point, "node" | "outcome"> = {}): Point {
    const live = all.every(isLive) ? all : all.filter(isLive);
    const previous = (live.length > 0 ? live : all).slice();
    const dominator = previous.length > 0 ? previous.reduce(commonDominator) : undefined;
    const far = dominator?.farDominator;
    const isEven =
      far?.farDominator && (dominator as Point).depth - far.depth === far.depth - far.farDominator.depth;
    const point: Point = {
      id: this.count++,
      next: [],
      previous,
      node: facts.node,
      outcome: facts.outcome,
      dominator,
      farDominator: isEven ? far.farDominator : dominator,
      depth: (dominator?.depth ?? 0) + 1,
      guard: dominator?.guard,
      isLive: !dominator || live.length > 0,
    };
    if (facts.outcome) point.guard = point;
    // The first `push` would make room for sixteen more.
    for (const earlier of previous)
      if (earlier.next.length === 0) earlier.next = [point];
      else earlier.next.push(point);
    return point;
  }

  /** The place after a jump, which no path leads to. */
  private nowhere(jump: Point): Point {
    const point = this.after([jump]);
    jump.next.pop();
    return Object.assign(point, { previous: [], isLive: false });
  }

  private children(node: ts.Node, from: Point, except?: ts.Node): Point {
    let point = from;
    ts.forEachChild(node, (child) => void (child !== except && (point = this.run(child, point))));
    return point;
  }

  private run(node: ts.Node | undefined, from: Point): Point {
    if (
      !node ||
      (ts.isIdentifier(node)
        ? !isReference(node)
        : ts.isToken(node) || (ts.isTypeNode(node) && !ts.isExpression(node)))
    )
      return from;
    const to = this.build(node, from);
    this.stretches.set(node, { from, to, last: this.count - 1 });
    return to;
  }

  private build(node: ts.Node, from: Point): Point {
    if (ts.isFunctionLike(node) || ts.isClassLike(node)) return this.after([from]);
    if (ts.isIfStatement(node))
      return this.branch(node.expression, node.thenStatement, node.elseStatement, from);
    if (ts.isConditionalExpression(node))
      return this.branch(node.condition, node.whenTrue, node.whenFalse, from);
    if (isBinary(node, "&&", "||")) return this.after(this.test(node, from));
    if (isBinary(node, ...shortCircuits)) {
      const short = this.run(node.left, from);
      return this.after([short, this.finish(node, this.run(node.right, this.after([short])))]);
    }
    if (isLoop(node)) return this.loop(node, from);
    if (ts.isSwitchStatement(node)) return this.switch(node, from);
    if (ts.isTryStatement(node)) return this.try(node, from);
    if (ts.isLabeledStatement(node))
      return this.after([this.run(node.statement, from), ...this.take(node, Kind.BreakStatement)]);
    if (isJump(node)) return this.jump(node, from);
    const asserted = ts.isCallExpression(node) && asStatement(node) && assertedBy(node);
    if (asserted) return this.finish(node, this.test(asserted, from)[0]);
    const isPlainStore = isBinary(node, "=") && ts.isIdentifier(node.left);
    const end = this.finish(node, this.children(node, from, isPlainStore ? node.left : undefined));
    return ts.isCallExpression(node) && dottedName(node.expression) === "process.exit"
      ? this.nowhere(end)
      : end;
  }

  /** The node's own step, once its operands are evaluated. */
  private finish(node: ts.Node, from: Point): Point {
    const loop = callbackLoopOf(node);
    const callback = loop && unwrap(loop.callback);
    const point = callback && isInlineFunction(callback) ? this.callbackLoop(loop, callback, from) : from;
    if (ts.isCallOrNewExpression(node) || ts.isAwaitExpression(node)) this.throwing?.push(point);
    return this.after([point], { node });
  }

  /** The points at which a test has come out truthy, and falsy. */
  private test(node: ts.Expression, from: Point): [Point, Point] {
    const outcomes = this.outcomes(node, from);
    if (!this.stretches.has(node)) this.stretches.set(node, { from, last: this.count - 1 });
    return outcomes;
  }

  private outcomes(test: ts.Expression, from: Point): [Point, Point] {
    const outcome = (holds: boolean, ...points: Point[]): Point =>
      this.after(points, { outcome: { test, holds } });
    if (isWrapper(test)) return this.test(test.expression, from);
    if (isNot(test)) return this.test(test.operand, from).reverse() as [Point, Point];
    if (isBinary(test, "&&", "||")) {
      const isAnd = operatorOf(test) === "&&";
      const [leftYes, leftNo] = this.test(test.left, from);
      const [yes, no] = this.test(test.right, isAnd ? leftYes : leftNo);
      return isAnd ? [yes, outcome(false, leftNo, no)] : [outcome(true, leftYes, yes), no];
    }
    if (isBinary(test, ",")) return this.test(test.right, this.run(test.left, from));
    if (ts.isConditionalExpression(test)) {
      const [truthy, falsy] = this.test(test.condition, from);
      const [first, second] = [this.test(test.whenTrue, truthy), this.test(test.whenFalse, falsy)];
      return [outcome(true, first[0], second[0]), outcome(false, first[1], second[1])];
    }
    const point = this.run(test, from);
    return [
      outcome(true, point),
      test.kind === Kind.TrueKeyword ? this.nowhere(point) : outcome(false, point),
    ];
  }

  private branch(test: ts.Expression, yes: ts.Node, no: ts.Node | undefined, from: Point): Point {
    const [truthy, falsy] = this.test(test, from);
    // Each branch starts with a point of its own, so that its ids follow one another.
    return this.after([this.run(yes, this.after([truthy])), this.run(no, this.after([falsy]))]);
  }

  private loop(loop: ts.IterationStatement, from: Point): Point {
    const condition = conditionOf(loop);
    const top = this.after([
      this.run(isEnumeration(loop) ? loop.expression : (loop as ts.ForStatement).initializer, from),
    ]);
    const through = (body: Point): Point => {
      const end = this.after([this.run(loop.statement, body), ...this.take(loop, Kind.ContinueStatement)]);
      return this.run((loop as ts.ForStatement).incrementor, end);
    };
    let [head, body, out] = [top, top, top];
    let end: Point;
    if (ts.isDoStatement(loop)) {
      head = this.after([through(top)]);
      [end, out] = this.test(loop.expression, head);
    } else {
      if (condition) [body, out] = this.test(condition, top);
      else if (!isEnumeration(loop)) out = this.nowhere(top);
      body = this.after([isEnumeration(loop) ? this.run(loop.initializer, this.after([top])) : body]);
      end = through(body);
    }
    link(end, top);
    this.loops.set(loop, { head, body, last: this.count - 1 });
    return Object.assign(this.after([out, ...this.take(loop, Kind.BreakStatement)]), { guard: top.guard });
  }

  private callbackLoop(loop: CallbackLoop, { parameters, body: code }: FunctionNode, from: Point): Point {
    const { jumps, callback } = this;
    Object.assign(this, { jumps: [], callback: loop });
    const head = this.after([from]);
    const body = this.after([head]);
    const start = parameters.reduce((point, parameter) => this.run(parameter, point), body);
    const isBlock = !!code && ts.isBlock(code);
    const results: Omit<Jump, "statement">[] = isBlock
      ? this.results(undefined, this.run(code, start))
      : this.results(code, start);
    for (const jump of this.jumps) (ts.isReturnStatement(jump.statement) ? results : jumps).push(jump);
    Object.assign(this, { jumps, callback });
    for (const { point, endsLoop } of results) if (!endsLoop) link(point, head);
    this.loops.set(loop.call, { head, body, last: this.count - 1 });
    return this.after([head, ...results.filter(({ endsLoop }) => endsLoop).map(({ point }) => point)]);
  }

  private results(value: ts.Expression | undefined, from: Point): Omit<Jump, "statement">[] {
    const stops = this.callback && stoppingResult(this.callback.method);
    if (value && (stops === "truthy" || stops === "falsy"))
      return this.test(value, from).map((point, at) => ({
        point,
        endsLoop: (at === 0) === (stops === "truthy"),
      }));
    const endsLoop =
      stops === "falsy" || (stops === "false" && !!value && unwrap(value).kind === Kind.FalseKeyword);
    return [{ point: this.run(value, from), endsLoop }];
  }

  private jump(statement: JumpStatement, from: Point): Point {
    const results = ts.isReturnStatement(statement)
      ? this.results(statement.expression, from)
      : [{ point: this.children(statement, from) }];
    const jumps = results.map((result) => ({
      ...result,
      statement,
      point: this.after([result.point], { node: statement }),
    }));
    if (ts.isThrowStatement(statement) && this.throwing)
      this.throwing.push(...jumps.map(({ point }) => point));
    else this.jumps.push(...jumps);
    return this.nowhere(jumps[0]?.point ?? from);
  }

  private switch(node: ts.SwitchStatement, from: Point): Point {
    const start = this.run(node.expression, from);
    const { clauses } = node.caseBlock;
    const end = clauses.reduce(
      (falling, clause) => this.run(clause, this.after([start, falling])),
      this.nowhere(start),
    );
    return this.after([
      end,
      ...(clauses.some(ts.isDefaultClause) ? [] : [start]),
      ...this.take(node, Kind.BreakStatement),
    ]);
  }

  private try({ tryBlock, catchClause, finallyBlock }: ts.TryStatement, from: Point): Point {
    const { jumps, throwing } = this;
    const thrown = [from];
    Object.assign(this, { jumps: [], throwing: catchClause ? thrown : throwing });
    const ends = [this.run(tryBlock, this.after([from]))];
    this.throwing = throwing;
    if (catchClause) ends.push(this.run(catchClause, this.after(thrown)));
    const held = this.jumps;
    this.jumps = jumps;
    // Each jump passes through a copy of the `finally`, and then goes its own way.
    for (const jump of held)
      jumps.push(finallyBlock ? { ...jump, point: this.run(finallyBlock, this.after([jump.point])) } : jump);
    return this.run(finallyBlock, this.after(ends));
  }

  /** The points from which jumps of one kind aim at `target`. */
  private take(target: ts.Node, kind: ts.SyntaxKind): Point[] {
    const inner = this.jumps.splice(
      this.jumps.findLastIndex(({ statement }) => statement.pos < target.pos) + 1,
    );
    const aimsHere = ({ statement }: Jump): boolean =>
      statement.kind === kind && jumpTarget(statement as ts.BreakOrContinueStatement) === target;
    this.jumps.push(...inner.filter((jump) => !aimsHere(jump)));
    return inner.filter(aimsHere).map(({ point }) => point);
  }
}

const isLive = (point: Point): boolean => point.isLive;

const shortCircuits = ["??", "??=", "||=", "&&="] as const;

function link(from: Point, to: Point): void {
  from.next.push(to);
  to.previous.push(from);
}

/** The nearest of a point's dominators, itself included, whose id is at most `id`. */
export function dominatorUpTo(point: Point, id: number): Point {
  while (point.id > id && point.dominator)
    point = (point.farDominator?.id ?? 0) > id ? (point.farDominator as Point) : point.dominator;
  return point;
}

function commonDominator(a: Point, b: Point): Point {
  while (a !== b) [a, b] = a.id > b.id ? [dominatorUpTo(a, b.id), b] : [a, dominatorUpTo(b, a.id)];
  return a;
}

/** What must be truthy for a call to return: its code starts with `if (!parameter) throw`, or its name says so. */
function assertedBy(call: ts.CallExpression): ts.Expression | undefined {
  const [argument] = call.arguments;
  const routine = argument && plainFunction(call.expression);
  if (!routine) return isNamedAsAssertion(dottedName(call.expression)) ? argument : undefined;
  const [first] = routine.body && ts.isBlock(routine.body) ? routine.body.statements : [];
  if (
    !first ||
    !ts.isIfStatement(first) ||
    !isNot(first.expression) ||
    !statementsOf(first.thenStatement).some(ts.isThrowStatement)
  )
    return undefined;
  return bindingOf(first.expression.operand)?.declaration === routine.parameters[0] ? argument : undefined;
}

const graphOf = memo((root: ts.Node): Graph => new Graph(root));

/** The graph in which a node runs, and the function or file that it is the graph of. */
export function graphAround(node: ts.Node): { graph: Graph; root: ts.Node } {
  const root = runningRoutine(node);
  return { graph: graphOf(root), root };
}

/** The points of a node, or of the nearest node around it that has any. */
export function stretchOf(node: ts.Node): Stretch {
  const { graph, root } = graphAround(node);
  for (let outer = node; outer !== root; outer = outer.parent) {
    const stretch = graph.stretches.get(outer);
    if (stretch) return stretch;
  }
  return { from: graph.entry, last: Infinity };
}
