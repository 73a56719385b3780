// The one kind of row that describes a list and its methods, be it the language's, the DOM's, a library's or a user's.

/** Methods, by what they do. They are called on the list or on its owner, unless the comment says otherwise. */
export interface ListMethods {
  /** Call a callback for each element, as `forEach` does. */
  walk?: readonly string[];
  /** Call a callback for the owner and for all that is below it, going through the live lists. */
  traverse?: readonly string[];
  /** Take out the element that they are given. */
  remove?: readonly string[];
  /** Take out the element at the index that they are given. */
  removeAt?: readonly string[];
  /** Called on an element, which then leaves the list. */
  removeSelf?: readonly string[];
  /** Called on any owner, which takes the element from the owner that it had. */
  adopt?: readonly string[];
  append?: readonly string[];
}

export interface ListModel extends ListMethods {
  /** The row applies where one of these packages is imported, or one of these globals used. With neither, everywhere. */
  packages?: readonly string[];
  globals?: readonly string[];
  /** How an owner hands out the list: `children`, `getLayers()`. Without it, the list stands alone. */
  list?: readonly string[];
  /** The names of the list's class or type. */
  types?: readonly string[];
  /** How the list hands out its live array: `models`, `getArray()`, or `()` for a call. Without it, the list is one. */
  array?: string;
  /** How an element names its owner. */
  parent?: readonly string[];
}

export const methodKinds: readonly (keyof ListMethods)[] = [
  "walk",
  "traverse",
  "remove",
  "removeAt",
  "removeSelf",
  "adopt",
  "append",
];

/** A package stands for its scope, its sub-paths and its companions too: `mobx` for `mobx-react`, `@vue` for `@vue/reactivity`. */
export const isOfPackage = (specifier: string, name: string): boolean =>
  specifier.startsWith(name) && /^(?:$|[-/\d])/.test(specifier.slice(name.length));
