// The scripts that a script imports, as far as its text shows them.
import type { Host, Script } from "../../host.js";
import { memo, memoByName } from "../../memo.js";
import { mentions } from "./scan.js";

interface TextImport {
  specifier: string;
  /** What stands before the specifier: `import { a as b }`, `const a =`, `export *`. */
  clause: string;
}

const specifierPattern = /(?:from ?|require\(\s*|import\()["']([^"'\n]+)["']/g;
const clauseKeywords = ["import ", "import{", "export ", "const ", "let ", "var "];
const LONGEST_CLAUSE = 2000;
const MOST_NEIGHBOURS = 80;

const importsIn = memo(({ text }: Script): TextImport[] => {
  let previous = 0;
  return [...text.matchAll(specifierPattern)].map(({ 0: whole, 1: specifier = "", index }) => {
    const before = text.slice(Math.max(previous, index - LONGEST_CLAUSE), index);
    previous = index + whole.length;
    const start = Math.max(...clauseKeywords.map((keyword) => before.lastIndexOf(keyword)));
    return { specifier, clause: before.slice(Math.max(0, start)) };
  });
});

function load({ specifier }: TextImport, importer: Script, host: Host): Script[] {
  const path = host.resolveImport(specifier, importer.path);
  const script = path === undefined ? undefined : host.read(path);
  return script ? [script] : [];
}

export const isImported = (name: string, script: Script): boolean =>
  importsIn(script).some(({ clause }) => mentions(clause, name));

export const importCount = (script: Script): number => importsIn(script).length;

/** The imports that a script hands on, and that of its base class. */
const passedOn = memo((script: Script): TextImport[] => {
  const { text } = script;
  const isBarrel = !/\bfunction\b|=>|\bclass\s+[\w$]+\s*(?:\{|extends|implements|<)/.test(text);
  if (isBarrel) return importsIn(script);
  const bases = [...text.matchAll(/\b[eE]xtends:?\s+([\w$]+)/g)].map(([, name]) => name as string);
  if (bases.length === 0 && !/\bexport\s*[*{][^;]{0,2000}?\bfrom\b/.test(text)) return [];
  return importsIn(script).filter(
    ({ clause }) => clause.startsWith("export") || bases.some((base) => mentions(clause, base)),
  );
});

const passedOnScripts = memo((host: Host) =>
  memo((script: Script): Script[] => passedOn(script).flatMap((entry) => load(entry, script, host))),
);

function withPassedOn(scripts: Script[], host: Host): Script[] {
  const all = new Set(scripts);
  for (const script of all) {
    if (all.size >= MOST_NEIGHBOURS) break;
    for (const next of passedOnScripts(host)(script)) all.add(next);
  }
  return [...all];
}

const neighbourhoods = memo((host: Host) =>
  memo((script: Script): Script[] =>
    withPassedOn(
      importsIn(script).flatMap((entry) => load(entry, script, host)),
      host,
    ).filter(({ path }) => path !== script.path),
  ),
);

/** The files of a script's base classes, and what it re-exports. */
export const basesOf = (script: Script, host: Host): Script[] => withPassedOn([script], host).slice(1);

/** What a script imports, what those re-export, and the files of their base classes. */
export const neighboursOf = (script: Script, host: Host): Script[] => neighbourhoods(host)(script);

interface Origins {
  scripts: Script[];
  names: string[];
}

const moduleValueName = memo(
  ({ text }: Script): string | undefined =>
    /(?:export default|module\.exports =)\s*(?:function\s*)?([\w$]+)/.exec(text)?.[1],
);

const origins = memo((host: Host) =>
  memoByName((script: Script, name: string): Origins => {
    const entries = name === "this" ? [] : importsIn(script).filter(({ clause }) => mentions(clause, name));
    const renamed = entries.flatMap(({ clause }) =>
      [...clause.matchAll(/([\w$]+)(?:\s+as\s|\s*:)\s*([\w$]+)/g)].flatMap(([, from = "", to]) =>
        to === name ? from : [],
      ),
    );
    const scripts = entries.flatMap((entry) => load(entry, script, host));
    const isWhole = entries.some(({ clause }) => !clause.slice(0, clause.indexOf(name)).includes("{"));
    const wholes = isWhole
      ? [...scripts.flatMap((source) => moduleValueName(source) ?? []), "default", "exports"]
      : [];
    return { scripts: withPassedOn(scripts, host), names: [name, ...renamed, ...wholes] };
  }),
);

/** The scripts that an imported name may come from, and the names that it may have there. */
export const originsOf = (name: string, script: Script, host: Host): Origins => origins(host)(script, name);
