//   all = [...all, item];                                 →   all.push(item);
//   groups.set(key, [...(groups.get(key) ?? []), id]);    →   const ids = groups.get(key) ?? [];
//                                                             ids.push(id);
//                                                             groups.set(key, ids);
import { ts } from "ts-morph";
import { type Access, accessOf } from "../../analysis/collections/entries.js";
import { reductionOf } from "../../analysis/collections/long-loops.js";
import { statementsAfter } from "../../analysis/collections/presence.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { enclosingStatement } from "../../analysis/project/routines.js";
import { type Binding, bindingOf, writesTo } from "../../analysis/project/scope.js";
import { importsInSight } from "../../analysis/project/sight.js";
import { methodCall, unwrap } from "../../analysis/project/syntax.js";
import { ancestors, asStatement, siblingsOf } from "../../analysis/project/tree.js";
import { annotatedType } from "../../analysis/values/types/annotations.js";
import { alternatives, isAlways } from "../../analysis/values/types/type.js";
import { isOfPackage } from "../../models/list-model.js";
import { streamPackages } from "../../models/wrappers.js";
import { takesDeclaration } from "../../rewrite/anchors.js";
import { followsComment, hasComments } from "../../rewrite/comments.js";
import { type Edit, replace } from "../../rewrite/edit.js";
import { storeText } from "../../rewrite/entries.js";
import { negated } from "../../rewrite/expressions.js";
import { declare, ifLines, type Lines, semicolonAt } from "../../rewrite/layout.js";
import { freshName, scopeBeside } from "../../rewrite/names.js";
import { replaceArrowBody, replaceStatement } from "../../rewrite/statements.js";
import { type Fix, fixWith, type NoFix } from "../rule.js";
import { fullType, kindOf } from "./collections.js";
import { type Accumulation, addition, computedKeyOf, type Copy } from "./copies.js";
import { valueNames } from "./naming.js";
import { isUnshared, writtenElement, writtenTypeOf } from "./ownership.js";
import { isRepeatableEntry, mayRetarget } from "./stability.js";

const SHARED = "Other code may hold one of the copies. Collect the items in place first, and copy once.";
const UNLIKE = "No one call is sure to add the same in place. Use `push`, `add`, `set` or an assignment.";

export function growInPlace(accumulation: Accumulation): Fix | NoFix {
  const { copy, holder, store } = accumulation;
  const variable = bindingOf(holder);
  if (!variable || !isUnshared(accumulation, variable)) return { whyNoFix: SHARED };
  if (!copy.isAppended || !typeAllowsIt(accumulation, variable)) return { whyNoFix: UNLIKE };
  const edits = store ? storeEdits(accumulation, variable) : resultEdits(copy);
  return edits ? fixWith("upsert", edits, "safe", doubtAbout(copy, variable)) : { whyNoFix: UNLIKE };
}

function doubtAbout(copy: Copy, variable: Binding): string | undefined {
  const key = computedKeyOf(copy);
  if (key && !isAlways(fullType(key), "number"))
    return "For the key `__proto__`, an assignment sets the prototype, where the literal made a property.";
  const call = reductionOf(variable)?.call;
  if (!call || kindOf(methodCall(call)?.receiver ?? call) === "array") return undefined;
  const imports = importsInSight(call.getSourceFile());
  const isStream = streamPackages.some((name) => imports.some((specifier) => isOfPackage(specifier, name)));
  return isStream ? "The `reduce` of a stream gives its one initial value to every subscriber." : undefined;
}

function typeAllowsIt({ copy, entry }: Accumulation, variable: Binding): boolean {
  if (!isTypeScript(copy.node)) return true;
  const written = writtenTypeOf(variable);
  const type = entry ? valueTypeIn(written) : written;
  // A literal takes any key, and an assignment only those of the type.
  const keys = (type as ts.NodeWithTypeArguments | undefined)?.typeArguments?.[0];
  const isLimited =
    !!keys &&
    alternatives(annotatedType(keys)).some((key) => key.kind === "primitive" && key.literal !== undefined);
  if (computedKeyOf(copy)) return !!valueTypeIn(type) && !isLimited;
  // The type of `let all = []` grows with a `push` too, and `new Map()` holds anything.
  return written ? !!writtenElement(type) : !reductionOf(variable) && entry?.family !== "record";
}

/** The `V` of `Map<K, V>`, `Record<K, V>` or `{ [key: K]: V }`. */
function valueTypeIn(type: ts.Node | undefined): ts.TypeNode | undefined {
  if (type && ts.isTypeLiteralNode(type))
    return type.members.filter(ts.isIndexSignatureDeclaration).find(({ modifiers }) => !modifiers)?.type;
  return /^(?:new\s+)?(?:Map|Record)\b/.test(type?.getText() ?? "")
    ? (type as ts.NodeWithTypeArguments).typeArguments?.[1]
    : undefined;
}

/** The addition, under the condition of `known ? all : [...all, x]` if there is one. */
function additionFor(copy: Copy, value: ts.Expression, target: string, at: ts.Node): Lines | undefined {
  const whole = unwrap(value);
  const line = addition(copy, target, at);
  if (!line || !ts.isConditionalExpression(whole)) return line && whole === copy.node ? [line] : undefined;
  const isOnTrue = unwrap(whole.whenTrue) === copy.node;
  const [own, other] = isOnTrue ? [whole.whenTrue, whole.whenFalse] : [whole.whenFalse, whole.whenTrue];
  if (unwrap(own) !== copy.node || !bindingOf(other) || bindingOf(other) !== bindingOf(copy.source))
    return undefined;
  return ifLines(isOnTrue ? whole.condition.getText() : negated(whole.condition), [line], at, 1);
}

/** The parts whose text, and so whose comments, the rewrite keeps. */
const keptOf = ({ added }: Copy): ts.Node[] =>
  added.filter((part) => ts.isObjectLiteralExpression(part) || ts.isCallExpression(part));

function resultEdits(copy: Copy): Edit[] | undefined {
  const name = unwrap(copy.source).getText();
  const exit = ancestors(copy.node).find((node) => ts.isReturnStatement(node) || ts.isArrowFunction(node));
  if (!exit) return undefined;
  const value = (ts.isReturnStatement(exit) ? exit.expression : exit.body) as ts.Expression;
  const lines = additionFor(copy, value, name, exit);
  if (!lines || hasComments(ts.isReturnStatement(exit) ? exit : exit.body, keptOf(copy))) return undefined;
  const body = [...lines, `return ${name}${semicolonAt(exit)}`];
  if (ts.isReturnStatement(exit)) return replaceStatement(exit, body);
  return followsComment(value) ? undefined : [replaceArrowBody(exit, body)];
}

function storeEdits({ copy, entry, store }: Accumulation, variable: Binding): Edit[] | undefined {
  const statement = store && asStatement(store);
  if (!statement || hasComments(statement, keptOf(copy))) return undefined;
  if (entry) return bucketEdits(copy, entry, statement);
  const { right } = store as ts.BinaryExpression;
  const lines = additionFor(copy, right, variable.name, statement);
  const list = variable.declaration.parent as ts.VariableDeclarationList;
  const isNowConstant =
    variable.kind === "let" && writesTo(variable).length === 2 && list.declarations.length === 1;
  const constant = isNowConstant ? [replace(list.getFirstToken() as ts.Node, "const")] : [];
  // A new `if` needs braces around it where an `else` may follow.
  return lines && [...constant, ...replaceStatement(statement, lines, unwrap(right) === copy.node ? 1 : 2)];
}

function bucketEdits(copy: Copy, entry: Access, statement: ts.Statement): Edit[] | undefined {
  const source = unwrap(copy.source);
  if (!entry.value || unwrap(entry.value) !== copy.node || ts.isObjectLiteralExpression(copy.node))
    return undefined;
  if (!isRepeatableEntry(entry) || copy.added.some((part) => mayRetarget(part, entry))) return undefined;
  if (accessOf(source)) {
    const line = addition(copy, copy.source.getText(), statement);
    return line && !line.startsWith("(") ? replaceStatement(statement, [line]) : undefined;
  }
  const named = bindingOf(source);
  const read = named && enclosingStatement(named.declaration);
  // The variable must still be the entry's own list, and be used once.
  const isFresh =
    !!read &&
    read.parent === statement.parent &&
    !writtenTypeOf(named) &&
    !statementsAfter(read).some((part) => part.end <= statement.pos && mayRetarget(part, entry));
  if (named ? !isFresh : !takesDeclaration(statement) && siblingsOf(statement)) return undefined;
  const name =
    named?.name ??
    freshName(valueNames({ ...entry, value: copy.node }, [], false, copy.added[0]), scopeBeside(statement));
  const line = addition(copy, name, statement);
  const declaration = named ? [] : [declare("const", name, source.getText(), statement)];
  const stored = storeText(entry, name) + semicolonAt(statement);
  return line ? replaceStatement(statement, [...declaration, line, stored]) : undefined;
}
