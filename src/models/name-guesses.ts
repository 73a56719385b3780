// What a name suggests about code that is out of sight. A guess may keep an alarm quiet or set its level; it never
// makes a fix default, and is never asked about code in sight.

const guesses = {
  /** Throws, or ends the program, when something is wrong. */
  stops: "assert expect ensure check verify invariant fail throw panic abort raise fatal unreachable die",

  /** Makes something that has an identity, or that must be closed. */
  creates:
    "create connect open spawn start insert register make acquire launch subscribe listen new allocate fork add",
  /** May run twice at no cost but time. */
  reads: "load fetch get read find ensure check wait sleep delay resolve ready timeout mkdir",
  /** Holds values that could as well be made again. */
  caches: "cache cached memo",
  /** Makes its callers take turns. */
  locks: "lock mutex semaphore exclusive serialized synchronized acquire queue enqueue series limit",
  /** Runs its callback several times at once. */
  fansOut: "map each all parallel concurrent concurrently",
  /** Runs its callbacks as tests, one at a time. */
  tests: "it test describe suite before after",
  /** Holds plain data, whatever its properties are called. */
  holdsData: "props vnode options config",
  /** Puts a list in some order. */
  orders: "sort sorted order ordered reverse reversed desc descending",
  /** Takes an element out of its list. */
  removes: "remove delete detach destroy",
  /** Compares two values. */
  compares: "equal equals same",
  /** Only answers a question. */
  asks: "is has needs should can starts ends includes test",

  /** Leads from an element to what holds it. */
  owns: "parent owner container",
  /** Holds callbacks that are called for what they do, whatever becomes of their results. */
  events: "event events hook hooks",
  /** Runs its callback's clean-up once. */
  cleansUp: "effect observable mount",
  /** Holds code from elsewhere. */
  subscribers:
    "listener listeners observer observers subscriber subscribers subscription subscriptions handler handlers callback callbacks watcher watchers subs",
  /** Gives a value that is never `0` or `""`. */
  identifies: "id uuid hash handle port random now time timeout interval frame",
} as const;

export type Guess = keyof typeof guesses;

/** `assert`, `is` and `open` of `assert.isOpen`, or of `ASSERT_IS_OPEN`. */
const wordsOf = (name: string): string[] =>
  name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g)?.map((word) => word.toLowerCase()) ?? [];

const known = new Map(Object.entries(guesses).map(([guess, words]) => [guess, new Set(words.split(" "))]));

export const suggests = (name: string | undefined, guess: Guess): boolean =>
  !!name && wordsOf(name).some((word) => known.get(guess)?.has(word));

/** Throws unless its first argument is truthy. `assert.equal` and its kin are not among these. */
export const isNamedAsAssertion = (name = ""): boolean =>
  /(?:^|\.)(?:assert|invariant|assert\.ok|assertTrue)$/i.test(name);

/** Callers out of sight are taken to leave such a method alone. */
export const isNamedAsPrivate = (name = ""): boolean => /^_|_$/.test(name);

export const callbackName =
  /^[_#]?(?:fn|func|cb|callback|listener|handler|on[A-Z]\w*|on(?:close|load|error|end|done|complete|finish|abort))$|[a-z](?:Callback|Handler|Listener|Fn)$/;

/** A question, a chore or the settling of a promise: no occasion to unsubscribe. */
export const notAnEvent =
  /\)$|^(?:(?:is|has|get|set|can|should|to|add|remove|insert|append|replace)(?:[A-Z]|$)|test$|match|equals$|includes$|bind$|push$|indexOf$|forEach$|startsWith$|resolve$|reject$)/;

export const tearingDown = /^(?:unsubscribe|dispose|destroy|disconnect|close|cancel|stop)$/;

export const emitting = /^(?:emit|trigger|fire|dispatchEvent)$/;

export const unsubscribing =
  /^[_#$]?(?:off|un[a-z])|remove|delete|detach|cancel|clear|stop|close|disconnect|dispose|destroy|drop|kill/i;

// The usual names of the members of emitters and their subscribers, whose code is out of sight.

export const SUBSCRIBING = ["on", "once", "addListener", "addEventListener"];

/** What frameworks call once, when an element goes. */
export const lifecycleHook =
  /^(?:disconnectedCallback|componentWillUnmount|ngOnDestroy|\$onDestroy|before(?:Destroy|Unmount)|destroyed|unmounted|detached)$/;

/** The members by which a tree's visitor is known. Each is called once for each node. */
export const visitorHook = /^(?:enter|exit)$/;
