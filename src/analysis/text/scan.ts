// Reads brackets and names from raw text, without the compiler. Every look-up is bounded.

const skipped = /\/\/.*|\/\*[^]*?(?:\*\/|$)|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\\./y;
const LONGEST_BODY = 20_000;
const LONGEST_EXPRESSION = 300;
const ALIAS_WINDOW = 6000;
const MOST_ALIASES = 12;

const [WORD, OPENER, CLOSER, SKIPPING] = [1, 2, 3, 4];
const characterKinds = new Uint8Array(0x10000).fill(WORD, 0xa1);
for (let unit = 0; unit < 0x80; unit++)
  characterKinds[unit] =
    1 + [/[\w$]/, /[([{]/, /[)\]}]/, /["'/\\]/].findIndex((kind) => kind.test(String.fromCharCode(unit)));

export const isWordAt = (text: string, at: number): boolean =>
  at >= 0 && at < text.length && characterKinds[text.charCodeAt(at)] === WORD;

export function isFollowedBy(text: string, at: number, sticky: RegExp): boolean {
  sticky.lastIndex = at;
  return sticky.test(text);
}

/** As `matchAll`, which copies its pattern on every call. */
export function matchesOf(global: RegExp, text: string): RegExpExecArray[] {
  const matches: RegExpExecArray[] = [];
  global.lastIndex = 0;
  for (let match; (match = global.exec(text));) matches.push(match);
  return matches;
}

/** Small letters, from the rarest in code to the commonest. Any other character counts as rarer still. */
const commonness = new Uint8Array(0x80);
for (const [rank, letter] of [..."zqjkwxbvyghfmpudcloasinrte"].entries())
  commonness[letter.charCodeAt(0)] = rank + 1;

function rarestIn(name: string): number {
  const rankAt = (at: number): number => commonness[name.charCodeAt(at)] ?? 0;
  let rarest = 0;
  for (let at = 1; at < name.length; at++) if (rankAt(at) < rankAt(rarest)) rarest = at;
  return rarest;
}

/** V8 looks for a text of up to this length by leaping to its first character, which is fast if that is rare. */
const LONGEST_PROBE = 6;

/** Where a name stands as a whole word. */
export function positionsOf(name: string, text: string): number[] {
  const positions: number[] = [];
  const offset = rarestIn(name);
  const probe = name.slice(offset, offset + LONGEST_PROBE);
  for (let hit = name ? text.indexOf(probe, offset) : -1; hit !== -1; hit = text.indexOf(probe, hit + 1)) {
    const at = hit - offset;
    if (!isWordAt(text, at - 1) && !isWordAt(text, at + name.length) && text.startsWith(name, at))
      positions.push(at);
  }
  return positions;
}

export const mentions = (text: string, name: string): boolean => positionsOf(name, text).length > 0;

/** The position after the bracket that closes the one at `open`. */
export function afterCloser(text: string, open: number): number {
  const limit = Math.min(text.length, open + LONGEST_BODY);
  for (let at = open, depth = 0; at < limit; at++) {
    const kind = characterKinds[text.charCodeAt(at)];
    if (kind === OPENER) depth++;
    else if (kind === CLOSER && --depth === 0) return at + 1;
    else if (kind === SKIPPING && isFollowedBy(text, at, skipped)) at = skipped.lastIndex - 1;
  }
  return limit;
}

/** Whether a position is on a line that is all comment. */
export function isOnCommentLine(text: string, at: number): boolean {
  const limit = Math.max(0, at - LONGEST_EXPRESSION);
  let first = at;
  for (let before = at - 1; before >= limit; before--) {
    const unit = text.charCodeAt(before);
    if (unit === 10) break;
    if (unit > 32) first = before;
  }
  return (
    (text[first] === "/" || text[first] === "*") && /^(?:\/\/|\/?\*+\s(?!.*\*\/))/.test(text.slice(first, at))
  );
}

/** The chain of names, calls and brackets that ends at `end`, as `this.lists[key]` does before `.splice`. */
export function chainBefore(text: string, end: number): string {
  const limit = Math.max(0, end - LONGEST_EXPRESSION);
  let at = end;
  while (at > limit && /\s/.test(text[at - 1] as string)) at--;
  for (let depth = 0; at > limit; at--) {
    const character = text[at - 1] as string;
    // `if(done)jobs`
    if (character === ")" && depth === 0 && isWordAt(text, at) && at < end) break;
    if (character === ")" || character === "]") depth++;
    else if (depth > 0) depth -= character === "(" || character === "[" ? 1 : 0;
    else if (!isWordAt(text, at - 1) && !".?!#".includes(character)) {
      if (!/^\s\??\./.test(text.slice(at - 1, at + 2))) break;
      while (at - 1 > limit && /\s/.test(text[at - 2] as string)) at--;
    }
  }
  return text.slice(at, end);
}

const innerParts =
  /\b(?:Object|Math|Array)\.\w+(?=\()|\[[^[\]"']*\]|\??\.get ?\((?:[^()]|\([^()]*\))*\)|\??\.(?:entries|keys|values) ?\(\s*\)|(?<=[\w$])\((?:[^()]|\([^()]*\))*\)|\s+as\s+[\w$.]+|\/\/.*/g;
const tailName = /[A-Za-z_$\xa1-\uffff][\w$\xa1-\uffff]*(?![\w$\xa1-\uffff]|[\s!?]*\.(?!\s*length\b))/g;
const notCollections = new Set(
  (
    "this const let var of in await new null undefined true false length typeof while " +
    "slice filter concat split sort reverse indexOf findIndex Map Set"
  ).split(" "),
);

/** The names that the values in a piece of code go by: `rows` for `this.table.rows[id].length`. */
export const tailNames = (code: string): string[] =>
  code
    .replace(innerParts, "")
    .match(tailName)
    ?.filter((name) => !notCollections.has(name)) ?? [];

const assignedValue =
  /^\s*(?::[^=;\n]+)?=(?![=>])((?:[^;,\n]|(?<=[=?:|&(])\s*\n|\n(?=\s*[.?:|&)])|,(?=\s*\))|,(?![^()]*[=;\n]))*)/;
const copied =
  /\.(?:slice|concat|filter|map)\([^()]*\)\s*$|^\s*(?:[[{]|Array\.from\b|Object\.|new\s|function\b)/;

/** What the nearest assignments before `at` give a variable: `xs = this.items`, `{ items: xs } = this`. */
function valuesOf(name: string, text: string, at: number): string[] {
  const region = text.slice(Math.max(0, at - ALIAS_WINDOW), at);
  const values: string[] = [];
  for (const start of positionsOf(name, region).reverse()) {
    const end = start + name.length;
    if (start === 0 || region[start - 1] === "." || region[end] === ".") continue;
    if (!/^[\s\]]*[=:,}o]/.test(region.slice(end, end + 4)) || isOnCommentLine(region, start)) continue;
    const before = region.slice(Math.max(0, start - 60), start);
    const after = region.slice(end, end + LONGEST_EXPRESSION);
    const value = assignedValue.exec(after)?.[1] ?? /^\]?\s+of\s(.*)/.exec(after)?.[1];
    if (value !== undefined) {
      if (!copied.test(value)) values.push(value);
      if (/\b(?:const|let|var)\s+$/.test(before)) break;
    } else if (/:\s*$/.test(before) && /^\s*[,}]/.test(after))
      values.push(/([\w$]*)\s*:\s*$/.exec(before)?.[1] ?? "");
  }
  return values;
}

/** The names in a piece of code at `at`, and those that its variables were given their values from. */
export function namesBehind(code: string, text: string, at: number): Set<string> {
  const names = new Set(tailNames(code));
  const variables = new Set([...names].filter((name) => !code.includes(`.${name}`)));
  for (const variable of variables) {
    for (const value of valuesOf(variable, text, at)) {
      for (const name of tailNames(value)) {
        names.add(name);
        if (!value.includes(`.${name}`) && variables.size < MOST_ALIASES) variables.add(name);
      }
    }
  }
  return names;
}

const notLeads = new Set(
  (
    "if for while switch catch function return typeof await async " +
    // Called so often on built-in values that a call of one is no lead.
    "push unshift splice slice concat join indexOf lastIndexOf includes has hasOwnProperty isArray keys values entries " +
    "forEach map filter some every find findIndex reduce sort test match replace split trim startsWith endsWith " +
    "toString toLowerCase toUpperCase charAt charCodeAt substring substr min max abs floor ceil round sqrt sin cos " +
    "String Number Boolean Error TypeError Set Map parseInt parseFloat stringify expect toBe toEqual"
  ).split(" "),
);

export const isLead = (name: string): boolean => !notLeads.has(name);

/** The names that a piece of code calls, those of built-in methods aside; an empty name stands for `xs[i]()`. */
export function calledNames(code: string): Set<string> {
  const names = new Set<string>();
  for (let open = code.indexOf("("); open !== -1; open = code.indexOf("(", open + 1)) {
    let end = open;
    while (end > 0 && " !?.".includes(code[end - 1] as string)) end--;
    if (code[end - 1] === ">" && code[end - 2] !== "=")
      end = Math.max(0, end - 40) + Math.max(0, code.slice(Math.max(0, end - 40), end).lastIndexOf("<"));
    let start = end;
    while (isWordAt(code, start - 1)) start--;
    const name = code.slice(start, end);
    if (name ? isLead(name) : code[end - 1] === "]") names.add(name);
  }
  return names;
}
