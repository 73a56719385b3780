// Follows every path through a piece of code, carrying a small state that a Tracer updates.
import { ts } from "ts-morph";
import { type CallbackLoop, callbackLoopOf, stoppingResult } from "./callback-loops.js";
import { type FactKeeper, factKeeper, type Facts } from "./facts.js";
import { alwaysLeaves } from "./guards.js";
import { conditionOf, jumpTarget } from "./jumps.js";
import {
  isAssignment,
  isBinary,
  isInlineFunction,
  isLoop,
  isNot,
  isWrapper,
  unwrap,
} from "../project/syntax.js";

export interface Tracer<S> {
  /** Equal for states that need not be told apart. There must be finitely many. */
  key(state: S): string;
  /** Called for each expression, declaration and jump, once its operands are evaluated. */
  step(node: ts.Node, state: S): S;
  /** Called when a test comes out one way; undefined drops the path as impossible. */
  assume?(test: ts.Expression, holds: boolean, state: S): S | undefined;
}

export interface Route<S> {
  state: S;
  facts: Facts;
}

interface Result<S> extends Route<S> {
  /** What a callback gave, where that decides whether its walk goes on. */
  isTruthy?: boolean;
}

/** A route that left by `break`, `continue`, `return` or `throw`. */
export interface Jump<S> extends Result<S> {
  statement: ts.Statement;
}

const Kind = ts.SyntaxKind;
const MOST_ROUTES = 400;

/** Thrown when code has too many distinct paths to follow. */
class TooManyRoutes extends Error {}

/**
 * Inline callbacks of `forEach` and its kin count as inner loops; other functions are not entered. A call is
 * taken to throw only inside a `try`. Tests that repeat, and flags, come out alike on one route.
 */
export class Trace<S> {
  /** The jumps that nothing run so far has caught. */
  jumps: Jump<S>[] = [];
  private throwing: Route<S>[] | undefined;
  private testsResults = false;
  private readonly keeper: FactKeeper;

  /** `region` holds all the code that will be run. */
  constructor(
    region: ts.Node,
    private readonly tracer: Tracer<S>,
  ) {
    this.keeper = factKeeper(region);
  }

  static start<S>(state: S): Route<S>[] {
    return [{ state, facts: new Map() }];
  }

  /** The routes that run off the end of `node`. */
  run(node: ts.Node | undefined, routes: Route<S>[]): Route<S>[] {
    if (
      !node ||
      routes.length === 0 ||
      ts.isFunctionLike(node) ||
      ts.isClassLike(node) ||
      (ts.isTypeNode(node) && !ts.isExpression(node))
    )
      return routes;
    if (ts.isIfStatement(node))
      return this.branch(node.expression, node.thenStatement, node.elseStatement, routes);
    if (ts.isConditionalExpression(node))
      return this.branch(node.condition, node.whenTrue, node.whenFalse, routes);
    if (isBinary(node, Kind.AmpersandAmpersandToken, Kind.BarBarToken))
      return this.merge(...this.test(node, routes));
    if (
      isBinary(
        node,
        Kind.QuestionQuestionToken,
        Kind.QuestionQuestionEqualsToken,
        Kind.BarBarEqualsToken,
        Kind.AmpersandAmpersandEqualsToken,
      )
    ) {
      const short = this.run(node.left, routes);
      return this.merge(short, this.step(node, this.run(node.right, short)));
    }
    if (isLoop(node)) return this.loop(node, routes);
    if (ts.isSwitchStatement(node)) return this.switch(node, routes);
    if (ts.isTryStatement(node)) return this.try(node, routes);
    if (ts.isLabeledStatement(node))
      return this.merge(this.run(node.statement, routes), this.take(node, Kind.BreakStatement));
    if (ts.isReturnStatement(node) || ts.isThrowStatement(node) || ts.isBreakOrContinueStatement(node))
      return this.jump(node, routes);
    if (ts.isExpressionStatement(node) && alwaysLeaves(node)) return [];
    let current = routes;
    const plainTarget =
      isAssignment(node) && node.operatorToken.kind === Kind.EqualsToken && ts.isIdentifier(node.left);
    ts.forEachChild(node, (child) => {
      if (!plainTarget || child !== node.left) current = this.run(child, current);
    });
    if (ts.isCallExpression(node) || ts.isNewExpression(node) || ts.isAwaitExpression(node)) {
      const callbackLoop = callbackLoopOf(node);
      if (callbackLoop)
        current = this.repeat(current, (entering) => this.callbackTurn(callbackLoop, entering), true);
      if (this.throwing) this.throwing.push(...current);
    }
    return this.step(node, current);
  }

  /** The routes on which a test is truthy, and those on which it is falsy. */
  test(node: ts.Expression | undefined, routes: Route<S>[]): [Route<S>[], Route<S>[]] {
    if (!node) return [routes, []];
    if (isWrapper(node)) return this.test(node.expression, routes);
    if (isNot(node)) {
      const [yes, no] = this.test(node.operand, routes);
      return [no, yes];
    }
    if (isBinary(node, Kind.AmpersandAmpersandToken, Kind.BarBarToken)) {
      const isAnd = node.operatorToken.kind === Kind.AmpersandAmpersandToken;
      const [leftYes, leftNo] = this.test(node.left, routes);
      const [yes, no] = this.test(node.right, isAnd ? leftYes : leftNo);
      return isAnd ? [yes, this.merge(leftNo, no)] : [this.merge(leftYes, yes), no];
    }
    if (isBinary(node, Kind.CommaToken)) return this.test(node.right, this.run(node.left, routes));
    if (ts.isConditionalExpression(node)) {
      const [truthy, falsy] = this.test(node.condition, routes);
      const [first, second] = [this.test(node.whenTrue, truthy), this.test(node.whenFalse, falsy)];
      return [this.merge(first[0], second[0]), this.merge(first[1], second[1])];
    }
    const evaluated = this.run(node, routes);
    return [this.assume(node, true, evaluated), this.assume(node, false, evaluated)];
  }

  /** One iteration of a loop, from the start of its body to just before its test: the routes that get there. */
  loopTurn(loop: ts.IterationStatement, routes: Route<S>[]): Route<S>[] {
    const ended = this.merge(this.run(loop.statement, routes), this.take(loop, Kind.ContinueStatement));
    return ts.isForStatement(loop) ? this.run(loop.incrementor, ended) : ended;
  }

  /** One call of an iteration's callback: the routes that go on to the next element, and those that stop. */
  callbackTurn(
    { callback, method }: CallbackLoop,
    routes: Route<S>[],
    body?: ts.ConciseBody,
  ): [Route<S>[], Route<S>[]] {
    const inline = unwrap(callback);
    const code = body ?? (isInlineFunction(inline) ? inline.body : undefined);
    if (!code) return [[], []];
    const stops = stoppingResult(method);
    const outer = { jumps: this.jumps, testsResults: this.testsResults };
    this.jumps = [];
    this.testsResults = stops === "truthy" || stops === "falsy";
    const results = ts.isBlock(code)
      ? this.results(undefined, this.run(code, routes))
      : this.results(code, routes);
    const goOn: Route<S>[] = [];
    const stop: Route<S>[] = [];
    const sort = (result: ts.Expression | undefined, { state, facts, isTruthy }: Result<S>): void => {
      const isFalse = !!result && unwrap(result).kind === Kind.FalseKeyword;
      const ends = this.testsResults ? isTruthy === (stops === "truthy") : stops === "false" && isFalse;
      (ends ? stop : goOn).push({ state, facts });
    };
    for (const result of results) sort(ts.isBlock(code) ? undefined : code, result);
    for (const jump of this.jumps) {
      if (ts.isReturnStatement(jump.statement)) sort(jump.statement.expression, jump);
      else outer.jumps.push(jump);
    }
    Object.assign(this, outer);
    return [this.merge(goOn), this.merge(stop)];
  }

  private results(value: ts.Expression | undefined, routes: Route<S>[]): Result<S>[] {
    if (!this.testsResults) return this.run(value, routes);
    const [yes, no] = value ? this.test(value, routes) : [[], routes];
    return [
      ...yes.map((route) => ({ ...route, isTruthy: true })),
      ...no.map((route) => ({ ...route, isTruthy: false })),
    ];
  }

  private jump(
    statement: ts.ReturnStatement | ts.ThrowStatement | ts.BreakOrContinueStatement,
    routes: Route<S>[],
  ): [] {
    const value = ts.isBreakOrContinueStatement(statement) ? undefined : statement.expression;
    const evaluated = ts.isReturnStatement(statement) ? this.results(value, routes) : this.run(value, routes);
    const leaving = evaluated.map((route) => ({ ...route, ...this.step(statement, [route])[0], statement }));
    (ts.isThrowStatement(statement) && this.throwing ? this.throwing : this.jumps).push(...leaving);
    return [];
  }

  private branch(test: ts.Expression, yes: ts.Node, no: ts.Node | undefined, routes: Route<S>[]): Route<S>[] {
    const [truthy, falsy] = this.test(test, routes);
    return this.merge(this.run(yes, truthy), this.run(no, falsy));
  }

  private loop(loop: ts.IterationStatement, routes: Route<S>[]): Route<S>[] {
    let ended: Route<S>[];
    if (ts.isForOfStatement(loop) || ts.isForInStatement(loop)) {
      const iteration = (entering: Route<S>[]): Route<S>[] =>
        this.loopTurn(loop, this.run(loop.initializer, entering));
      ended = this.repeat(this.run(loop.expression, routes), (entering) => [iteration(entering), []], true);
    } else if (ts.isDoStatement(loop)) {
      ended = this.repeat(
        routes,
        (entering) => this.test(loop.expression, this.loopTurn(loop, entering)),
        false,
      );
    } else {
      const iteration = (entering: Route<S>[]): [Route<S>[], Route<S>[]] => {
        const [yes, no] = this.test(conditionOf(loop), entering);
        return [this.loopTurn(loop, yes), no];
      };
      ended = this.repeat(
        ts.isForStatement(loop) ? this.run(loop.initializer, routes) : routes,
        iteration,
        false,
      );
    }
    return this.merge(ended, this.take(loop, Kind.BreakStatement));
  }

  /** Repeats `iteration` until it yields nothing new. `mayRunOut` lets the walk end before any iteration. */
  private repeat(
    routes: Route<S>[],
    iteration: (entering: Route<S>[]) => [Route<S>[], Route<S>[]],
    mayRunOut: boolean,
  ): Route<S>[] {
    const seen = new Set<string>();
    const ended: Route<S>[] = [];
    for (let pending = routes; pending.length > 0;) {
      const fresh = pending.filter((route) => seen.size < seen.add(this.keyOf(route)).size);
      if (seen.size > MOST_ROUTES) throw new TooManyRoutes();
      const [again, out] = iteration(fresh);
      ended.push(...out, ...(mayRunOut ? fresh : []));
      pending = again;
    }
    return this.merge(ended);
  }

  private switch(node: ts.SwitchStatement, routes: Route<S>[]): Route<S>[] {
    const entering = this.run(node.expression, routes);
    const { clauses } = node.caseBlock;
    let falling: Route<S>[] = [];
    for (const clause of clauses) falling = this.run(clause, this.merge(falling, entering));
    return this.merge(
      falling,
      clauses.some(ts.isDefaultClause) ? [] : entering,
      this.take(node, Kind.BreakStatement),
    );
  }

  private try({ tryBlock, catchClause, finallyBlock }: ts.TryStatement, routes: Route<S>[]): Route<S>[] {
    const outerJumps = this.jumps;
    const outerThrowing = this.throwing;
    const thrown: Route<S>[] = catchClause ? [...routes] : [];
    this.jumps = [];
    if (catchClause) this.throwing = thrown;
    let ended = this.run(tryBlock, routes);
    this.throwing = outerThrowing;
    if (catchClause) ended = this.merge(ended, this.run(catchClause.block, this.merge(thrown)));
    const held = this.jumps;
    this.jumps = outerJumps;
    for (const { statement, isTruthy, ...route } of held) {
      const resumed = this.run(finallyBlock, [route]);
      this.jumps.push(...resumed.map((after) => ({ ...after, statement, isTruthy })));
    }
    return this.run(finallyBlock, ended);
  }

  /** Catches the jumps of one kind that aim at `target`. */
  private take(target: ts.Node, kind: ts.SyntaxKind): Route<S>[] {
    const aimsHere = ({ statement }: Jump<S>): boolean =>
      statement.kind === kind && jumpTarget(statement as ts.BreakOrContinueStatement) === target;
    const taken = this.jumps.filter(aimsHere);
    this.jumps = this.jumps.filter((jump) => !aimsHere(jump));
    return taken.map(({ state, facts }) => ({ state, facts }));
  }

  private step(node: ts.Node, routes: Route<S>[]): Route<S>[] {
    return routes.map((route) => {
      const state = this.tracer.step(node, route.state);
      const facts = this.keeper.after(node, route.facts);
      return state === route.state && facts === route.facts ? route : { state, facts };
    });
  }

  private assume(test: ts.Expression, holds: boolean, routes: Route<S>[]): Route<S>[] {
    return routes.flatMap((route) => {
      const facts = this.keeper.assume(test, holds, route.facts);
      const state = facts && this.tracer.assume ? this.tracer.assume(test, holds, route.state) : route.state;
      return facts && state !== undefined ? [{ state, facts }] : [];
    });
  }

  private keyOf({ state, facts }: Route<S>): string {
    return `${this.tracer.key(state)}|${[...facts].map(String).sort().join()}`;
  }

  private merge(...groups: Route<S>[][]): Route<S>[] {
    const all = groups.flat();
    if (all.length < 2) return all;
    const distinct = new Map(all.map((route) => [this.keyOf(route), route]));
    if (distinct.size <= MOST_ROUTES / 4) return [...distinct.values()];
    // Facts only rule routes out, so they can go when there are too many.
    const byState = new Map(all.map(({ state }) => [this.tracer.key(state), { state, facts: new Map() }]));
    if (byState.size > MOST_ROUTES) throw new TooManyRoutes();
    return [...byState.values()];
  }
}

/** The answer of a question that traces code, or undefined when the code has too many paths. */
export function unlessTooTangled<T>(question: () => T): T | undefined {
  try {
    return question();
  } catch (error) {
    if (error instanceof TooManyRoutes) return undefined;
    throw error;
  }
}
