// The scripts that a script imports, as far as its text shows them.
import type { Host } from "../host.js";
import { memo, memoByName } from "../memo.js";
import { type Code, codeOf } from "./code.js";
import { matchesOf, mentions } from "./scan.js";

interface TextImport {
  specifier: string;
  /** The text from the import before this one up to the specifier. */
  before: string;
}

const specifierPattern = /(?:from ?|require\(\s*|import\()["']([^"'\n]+)["']/g;
const clauseKeywords = ["import ", "import{", "export ", "const ", "let ", "var "];
const LONGEST_CLAUSE = 2000;
const MOST_NEIGHBOURS = 80;

/** With those in JSDoc types. */
const importsIn = memo(({ script: { text } }: Code): TextImport[] => {
  let previous = 0;
  return matchesOf(specifierPattern, text).map(({ 0: whole, 1: specifier = "", index }) => {
    const before = text.slice(Math.max(previous, index - LONGEST_CLAUSE), index);
    previous = index + whole.length;
    return { specifier, before };
  });
});

/** What stands before the specifier: `import { a as b }`, `const a =`, `export *`. */
const clauseOf = memo(({ before }: TextImport): string =>
  before.slice(Math.max(0, ...clauseKeywords.map((keyword) => before.lastIndexOf(keyword)))),
);

const binds = (entry: TextImport, name: string): boolean =>
  entry.before.includes(name) && mentions(clauseOf(entry), name);

function load({ specifier }: TextImport, importer: Code, host: Host): Code[] {
  const path = host.resolveImport(specifier, importer.script.path);
  const script = path === undefined ? undefined : host.read(path);
  return script ? [codeOf(script)] : [];
}

export const isImported = (name: string, code: Code): boolean =>
  importsIn(code).some((entry) => binds(entry, name));

export const importCount = (code: Code): number => importsIn(code).length;

/** The imports that a script hands on, and that of its base class. */
const passedOn = memo((code: Code): TextImport[] => {
  const { text } = code;
  const isBarrel = !/\bfunction\b|=>|\bclass\s+[\w$]+\s*(?:\{|extends|implements|<)/.test(text);
  if (isBarrel) return importsIn(code);
  const bases = matchesOf(/\b[eE]xtends:?\s+([\w$]+)/g, text).map(([, name]) => name as string);
  if (bases.length === 0 && !/\bexport\s*[*{][^;]{0,2000}?\bfrom\b/.test(text)) return [];
  return importsIn(code).filter(
    (entry) =>
      (entry.before.includes("export") && clauseOf(entry).startsWith("export")) ||
      bases.some((base) => binds(entry, base)),
  );
});

const passedOnScripts = memo((host: Host) =>
  memo((code: Code): Code[] => passedOn(code).flatMap((entry) => load(entry, code, host))),
);

function withPassedOn(codes: Code[], host: Host): Code[] {
  const all = new Set(codes);
  for (const code of all) {
    if (all.size >= MOST_NEIGHBOURS) break;
    for (const next of passedOnScripts(host)(code)) all.add(next);
  }
  return [...all];
}

const neighbourhoods = memo((host: Host) =>
  memo((code: Code): Code[] =>
    withPassedOn(
      importsIn(code).flatMap((entry) => load(entry, code, host)),
      host,
    ).filter((near) => near.script.path !== code.script.path),
  ),
);

/** The files of a script's base classes, and what it re-exports. */
export const basesOf = (code: Code, host: Host): Code[] => withPassedOn([code], host).slice(1);

/** What a script imports, what those re-export, and the files of their base classes. */
export const neighboursOf = (code: Code, host: Host): Code[] => neighbourhoods(host)(code);

interface Origins {
  codes: Code[];
  names: string[];
}

const moduleValueName = memo(
  ({ text }: Code): string | undefined =>
    /(?:export default|module\.exports =)\s*(?:function\s*)?([\w$]+)/.exec(text)?.[1],
);

const origins = memo((host: Host) =>
  memoByName((code: Code, name: string): Origins => {
    const entries = name === "this" ? [] : importsIn(code).filter((entry) => binds(entry, name));
    const clauses = entries.map(clauseOf);
    const renamed = clauses.flatMap((clause) =>
      matchesOf(/([\w$]+)(?:\s+as\s|\s*:)\s*([\w$]+)/g, clause).flatMap(([, from = "", to]) =>
        to === name ? from : [],
      ),
    );
    const codes = entries.flatMap((entry) => load(entry, code, host));
    const isWhole = clauses.some((clause) => !clause.slice(0, clause.indexOf(name)).includes("{"));
    const wholes = isWhole
      ? [...codes.flatMap((source) => moduleValueName(source) ?? []), "default", "exports"]
      : [];
    return { codes: withPassedOn(codes, host), names: [name, ...renamed, ...wholes] };
  }),
);

/** The scripts that an imported name may come from, and the names that it may have there. */
export const originsOf = (name: string, code: Code, host: Host): Origins => origins(host)(code, name);
