// The language's arrays, and the functions of lodash and underscore that change one in place.
import type { ListModel } from "../list-model.js";

export const arrays = {
  removeAt: ["splice"],
  removeFirst: ["shift"],
  removeLast: ["pop"],
  append: ["push"],
  prepend: ["unshift"],
  walk: ["forEach", "map", "flatMap", "filter", "some", "every", "find", "findIndex", "reduce"],
  walkBackward: ["reduceRight", "findLast", "findLastIndex"],
  search: ["indexOf", "lastIndexOf", "findIndex", "findLastIndex"],
  copy: ["slice", "filter", "map", "flatMap", "flat", "concat", "toSorted", "toReversed", "toSpliced"],
  returnSelf: ["sort", "reverse", "fill", "copyWithin"],
} satisfies ListModel & Record<string, string[]>;

export const keyedTypes = ["Map", "Set", "WeakMap", "WeakSet", "ReadonlyMap", "ReadonlySet"];
export const keyedChanges = ["add", "set", "delete", "clear"];

/** The methods that change the length of an array. */
export const resizingMethods = [
  arrays.removeAt,
  arrays.removeFirst,
  arrays.removeLast,
  arrays.append,
  arrays.prepend,
].flat();

export const changingMethods = [resizingMethods, arrays.returnSelf, keyedChanges].flat();

/** These take the array as their first argument. `each` stops when its callback returns `false`. */
export const lodash = {
  packages: ["lodash", "underscore"],
  globals: ["_", "lodash"],
  remove: ["pull", "pullAll", "remove"],
  walk: ["each", "forEach"],
  walkBackward: ["eachRight", "forEachRight"],
} satisfies ListModel & Record<string, string[]>;

/** Knockout's `utils.arrayForEach` and jQuery's `inArray`, which take the array as an argument. */
export const foreignHelpers = { walk: ["arrayForEach"], search: ["inArray"] };

/** Few objects other than the built-in collections have a method of this name. */
export const isCollectionMethod = (name: string): boolean => name === "delete" || arrays.walk.includes(name);

/** No method of the project's that has the same name is meant by one of these. */
export const standardFunction =
  /^(?:Object\.(?:keys|values|entries|assign|create|freeze|is)|Array\.(?:from|of|isArray)|Math\.(?:min|max|abs|floor|ceil|round|pow|random)|JSON\.(?:parse|stringify)|Promise\.(?:all|race|resolve|reject)|Date\.now|console\.(?:log|warn|error|info|debug))$/;
