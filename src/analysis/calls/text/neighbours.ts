// The scripts that a script imports, as far as its text shows them.
import type { Host, Script } from "../../host.js";
import { memo } from "../../memo.js";

interface TextImport {
  specifier: string;
  /** What stands before the specifier: `import { a as b }`, `const a =`, `export *`. */
  clause: string;
}

const specifierPattern = /\b(?:from\s*|require\s*\(\s*|import\s*\(\s*)["']([^"'\n]+)["']/g;
const clauseStart = /\b(?:import|export|const|let|var)\b(?![^]*\b(?:import|export|const|let|var)\b)[^]*/;
const LONGEST_CLAUSE = 2000;
const MOST_NEIGHBOURS = 400;

const importsIn = memo(({ text }: Script): TextImport[] => {
  let previous = 0;
  return [...text.matchAll(specifierPattern)].map(({ 0: whole, 1: specifier = "", index }) => {
    const before = text.slice(Math.max(previous, index - LONGEST_CLAUSE), index);
    previous = index + whole.length;
    return {
      specifier,
      get clause() {
        return clauseStart.exec(before)?.[0] ?? before;
      },
    };
  });
});

function load({ specifier }: TextImport, importer: Script, host: Host): Script[] {
  const path = host.resolveImport(specifier, importer.path);
  const script = path === undefined ? undefined : host.read(path);
  return script ? [script] : [];
}

export const mentions = (text: string, name: string): boolean =>
  text.includes(name) && new RegExp(`(?<![\\w$])${name.replaceAll("$", "\\$")}(?![\\w$])`).test(text);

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

/** What a script imports, what those re-export, and the files of their base classes. */
export const neighboursOf = (script: Script, host: Host): Script[] => neighbourhoods(host)(script);

/** The scripts that an imported name may come from, and the names that it may have there. */
export function originsOf(name: string, script: Script, host: Host): { scripts: Script[]; names: string[] } {
  const entries = importsIn(script).filter(({ clause }) => mentions(clause, name));
  const renamed = entries.flatMap(({ clause }) =>
    [...clause.matchAll(/([\w$]+)(?:\s+as\s|\s*:)\s*([\w$]+)/g)].flatMap(([, from = "", to]) =>
      to === name ? from : [],
    ),
  );
  const scripts = entries.flatMap((entry) => load(entry, script, host));
  const wholes = scripts.flatMap(
    ({ text }) => /(?:export default|module\.exports =)\s*(?:function\s*)?([\w$]+)/.exec(text)?.[1] ?? [],
  );
  return { scripts: withPassedOn(scripts, host), names: [name, ...renamed, ...wholes, "default", "exports"] };
}

/** Whether the text may declare a method of that name. */
export function definesMethod({ text }: Script, name: string): boolean {
  if (!text.includes(name)) return false;
  const word = name.replaceAll("$", "\\$");
  return new RegExp(`(?<![\\w$.])${word}\\s*(?:[<:=]|\\([^;]{0,300}?\\)\\s*[{:])|\\.${word}\\s*=[^=]`).test(
    text,
  );
}
