// Names for new variables that fit the code and clash with nothing.
import { ts } from "ts-morph";
import { namesakesIn } from "../analysis/project/file-index.js";
import { isOldStyle } from "../analysis/project/language.js";
import { memo } from "../analysis/project/memo.js";
import { enclosingRoutine } from "../analysis/project/routines.js";
import { type Binding, bindingOf, isReference, lookUp } from "../analysis/project/scope.js";
import { firstFrom, siblingsOf } from "../analysis/project/tree.js";
import { lastName, writtenPath } from "../analysis/values/paths.js";

/** The names given to fixes of this pass, which are not in the tree yet, and the next number for each. */
const claimsIn = memo<ts.Node, Map<string, number>>(() => new Map());

function isLegalName(name: string): boolean {
  if (!/^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name)) return false;
  if (/^(?:arguments|eval|await|async|undefined|of)$/.test(name)) return false;
  const keyword = ts.identifierToKeywordKind(ts.factory.createIdentifier(name));
  return keyword === undefined || keyword > ts.SyntaxKind.LastFutureReservedWord;
}

/**
 * Whether a variable of this name can be declared in `scope` without hiding, or being hidden by, another.
 * `moving` is a variable of an inner block that is to become the new one.
 */
function isFree(name: string, scope: ts.Node, moving?: Binding): boolean {
  if (!isLegalName(name) || lookUp(name, scope) || claimsIn(scope).has(name)) return false;
  const namesakes = namesakesIn(scope.getSourceFile(), name);
  for (let at = firstFrom(namesakes, scope.pos); (namesakes[at]?.pos ?? Infinity) < scope.end; at++) {
    const namesake = namesakes[at] as ts.Identifier;
    if (moving && bindingOf(namesake) === moving) continue;
    if (isReference(namesake) || bindingOf(namesake)?.declaredAt.includes(namesake)) return false;
  }
  return true;
}

/**
 * The first free candidate, or else the first legal one with a number. `scope` is the block, loop or function
 * that will hold the declaration. No other fix gets the name there, so ask only for a fix that is certain.
 */
export function freshName(candidates: readonly string[], scope: ts.Node): string {
  const claims = claimsIn(scope);
  let name = candidates.find((candidate) => isFree(candidate, scope));
  if (name === undefined) {
    const stem = candidates.find(isLegalName) ?? "value";
    let number = claims.get(stem) ?? 2;
    while (!isFree(stem + number, scope)) number++;
    claims.set(stem, number + 1);
    name = stem + number;
  }
  claims.set(name, 2);
  return name;
}

/** Takes a variable's name for a block further out, if it is free there. */
export function moveName(binding: Binding, scope: ts.Node): boolean {
  if (!isFree(binding.name, scope, binding)) return false;
  claimsIn(scope).set(binding.name, 2);
  return true;
}

/** What people call a collection: `items` for `this._items`. */
export function collectionName(collection: ts.Expression): string | undefined {
  const path = writtenPath(collection);
  const name = path && lastName(path)?.replace(/^[#_$]+/, "");
  return name && /^[A-Z\d_]+$/.test(name)
    ? name.toLowerCase().replace(/_(.)/g, (_, letter: string) => letter.toUpperCase())
    : name;
}

const plurals: [RegExp, string][] = [
  [/(?<=[Cc]hild)ren$/, ""],
  [/(?<=[Pp])eople$/, "erson"],
  [/(?<=[Ii]nd|[Vv]ert)ices$/, "ex"],
  [/(?<=[Mm]atr)ices$/, "ix"],
  [/(?<=[Ll]ea)ves$/, "f"],
  [/(?<=[Cc]ookie|[Mm]ovie|[Zz]ombie|[Cc]ache)s$/, ""],
  [/(?<=\w[^aeiou])(?<![Ss]er|[Ss]pec)ies$/, "y"],
  [/(?<=ss|x|ch|sh|[Ss]tatus|[Aa]lias|[Hh]ero|[Bb]us)es$/, ""],
  [/(?<=\w[^sui])(?<![Aa]lia|[Cc]anva|[Ss]erie|[Ss]pecie|[Nn]ew)s$/, ""],
  [/(?<=[a-rt-z])(?:List|Array|Queue|Stack)$/, ""],
];

/** `job` for `jobs`; undefined where the name is no plural. */
export function singular(name: string | undefined): string | undefined {
  const rule = plurals.find(([ending]) => name !== undefined && ending.test(name));
  return rule && name?.replace(...rule);
}

/** `jobs` for `job`; undefined where the name is too short to tell, or ends like a plural already. */
export function plural(name: string | undefined): string | undefined {
  if (name === undefined || name.length < 3 || /(?:[^s]s|[Dd]ata|[Ii]nfo|ed|\d)$/.test(name))
    return undefined;
  if (/[Cc]hild$/.test(name)) return `${name}ren`;
  if (/[Pp]erson$/.test(name)) return name.replace(/erson$/, "eople");
  if (/[^aeiou]y$/.test(name)) return name.replace(/y$/, "ies");
  return /(?:s|x|ch|sh)$/.test(name) ? `${name}es` : `${name}s`;
}

export const uncapitalize = (name: string): string =>
  name.replace(/^[A-Z]+(?![a-z])|^[A-Z]/, (initials) => initials.toLowerCase());

export const capitalize = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

/** Candidates for one element of a collection, best first. */
export function elementNames(collection: ts.Expression): string[] {
  const name = singular(collectionName(collection));
  return [...(name ? [name.charAt(0).toLowerCase() + name.slice(1)] : []), "item", "element", "entry"];
}

/** The scope that will hold a variable that is declared beside a statement. */
export function scopeBeside(statement: ts.Node): ts.Node {
  const { parent } = statement;
  if (isOldStyle(statement)) return enclosingRoutine(statement);
  if (!siblingsOf(statement)) return statement;
  return ts.isCaseOrDefaultClause(parent) ? parent.parent : parent;
}

/** A name for a variable beside a statement. Scripts share their top level, so there it is `specific`. */
export function nameBeside(statement: ts.Node, plain: string, specific: string): string {
  const scope = scopeBeside(statement);
  const isShared = ts.isSourceFile(scope) && !ts.isExternalModule(scope);
  return freshName(isShared ? [specific] : [plain, specific], scope);
}

/** A name for a variable of a loop or a block, which in ES5 is a `var` of the function around that. */
export const nameWithin = (block: ts.Node, candidates: readonly string[]): string =>
  freshName(candidates, isOldStyle(block) ? enclosingRoutine(block) : block);

export const INDEX_NAMES = ["i", "j", "k", "index"];
