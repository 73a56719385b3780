// The methods that look up, add or remove one key or element, each with the kind of collection that has it.
export const entryMethods = {
  has: ["keyed", "has"],
  get: ["keyed", "get"],
  set: ["keyed", "insert"],
  add: ["keyed", "insert"],
  delete: ["keyed", "delete"],
  hasOwnProperty: ["record", "has"],
  includes: ["list", "has"],
  indexOf: ["list", "position"],
  some: ["list", "has"],
  find: ["list", "get"],
  findIndex: ["list", "position"],
  push: ["list", "insert"],
  unshift: ["list", "insert"],
} as const;
