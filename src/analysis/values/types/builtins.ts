// What the standard library's commonest members give.
import { named, primitive, type Type, union, unknown } from "./type.js";

const string = primitive("string");
const number = primitive("number");
const boolean = primitive("boolean");
const words = (list: string): Set<string> => new Set(list.split(" "));

/** Methods that only strings have, and that give a string. */
export const stringMethods = words(
  "charAt substring substr toLowerCase toUpperCase toLocaleLowerCase toLocaleUpperCase trim trimStart trimEnd padStart padEnd",
);
const sameArray = words("slice filter concat sort reverse toSorted toReversed splice toSpliced");
const oneElement = words("find findLast pop shift at");
const numeric = words("indexOf lastIndexOf findIndex findLastIndex push unshift charCodeAt");
const tests = words("includes has some every startsWith endsWith test delete");

const optional = (type: Type): Type => union([type, primitive("undefined")]);

export function builtinResult(receiver: Type, method: string): Type {
  if (receiver.kind === "primitive" && receiver.name === "string") {
    if (method === "split") return named("Array", string);
    if (stringMethods.has(method) || /^(?:slice|replace|replaceAll|concat|repeat|normalize)$/.test(method))
      return string;
  } else if (receiver.kind === "primitive") return /^to(?:String|Fixed)$/.test(method) ? string : unknown;
  else if (receiver.kind !== "named") return unknown;
  else {
    const [first = unknown, second = unknown] = receiver.args;
    if (receiver.name === "Array") {
      if (sameArray.has(method)) return method === "concat" ? named("Array", unknown) : receiver;
      if (oneElement.has(method)) return optional(first);
      if (method === "map" || method === "flatMap" || method === "flat") return named("Array", unknown);
      if (method === "join") return string;
      if (method === "values") return named("Iterable", first);
      if (method === "keys") return named("Iterable", number);
      if (method === "entries") return named("Entries", number, first);
    } else if (/^(?:Weak|Readonly)?Map$/.test(receiver.name)) {
      if (method === "get") return optional(second);
      if (method.startsWith("getOrInsert")) return second;
      if (method === "keys" || method === "values")
        return named("Iterable", method === "keys" ? first : second);
      if (method === "entries") return named("Entries", first, second);
    } else if (/^(?:Weak|Readonly)?Set$/.test(receiver.name)) {
      if (method === "keys" || method === "values") return named("Iterable", first);
    } else return unknown;
  }
  return numeric.has(method) ? number : tests.has(method) ? boolean : unknown;
}

/** The result of a global function, by its dotted name. */
export function globalResult(name: string, first: () => Type): Type {
  if (name === "String" || name === "JSON.stringify") return name === "String" ? string : optional(string);
  if (/^(?:Number|parseInt|parseFloat|Date\.now|Math\.\w+)$/.test(name)) return number;
  if (name === "Boolean" || name === "Array.isArray") return boolean;
  if (name === "Object.keys") return named("Array", string);
  if (name === "Object.create") return named("Record", string, unknown);
  if (name === "Array.from") return named("Array", elementType(first()));
  return /^(?:Array|Array\.of|Object\.values|Object\.entries)$/.test(name)
    ? named("Array", unknown)
    : unknown;
}

/** What `for…of` yields. A pair from a Map or from `entries()` is named `Entry`. */
export function elementType(type: Type): Type {
  if (type.kind === "union")
    return union(
      type.members
        .filter((member) => member.kind !== "primitive" || member.name === "string")
        .map(elementType),
    );
  if (type.kind === "primitive") return type.name === "string" ? string : unknown;
  if (type.kind !== "named") return unknown;
  if (/^(?:Map|ReadonlyMap|Entries)$/.test(type.name)) return named("Entry", ...type.args);
  return /^(?:Array|Set|ReadonlySet|Iterable|IterableIterator|NodeListOf|HTMLCollectionOf)$/.test(type.name)
    ? (type.args[0] ?? unknown)
    : unknown;
}
