import { basename, dirname, isAbsolute, resolve } from "node:path";
import { loadPicomatch } from "./libraries.js";
import { isWithin, relativeName, withSlashes } from "./paths.js";

export type PathTest = (path: string) => boolean;

/** A glob, and the folder that it is relative to. */
export interface Pattern {
  glob: string;
  folder: string;
}

export const isGlob = (text: string): boolean => /[*?[{]|[!+@]\(/.test(text);

const matcher = (glob: string): ((name: string) => boolean) =>
  isGlob(glob) ? loadPicomatch()(glob, { dot: true, nonegate: true }) : (name) => name === glob;

/** The folder under which all matches lie, and a test of a path. */
export function compileGlob({ glob, folder }: Pattern): { base: string; matches: PathTest } {
  const segments = withSlashes(glob)
    .replace(/(?<=.)\/+$/, "")
    .split("/");
  const fixed = segments.findIndex(isGlob);
  if (fixed === -1) return { base: resolve(folder, glob), matches: (path) => path === resolve(folder, glob) };
  const base = resolve(folder, segments.slice(0, fixed).join("/") || (isAbsolute(glob) ? "/" : "."));
  const matchesName = matcher(segments.slice(fixed).join("/"));
  return { base, matches: (path) => isWithin(base, path) && matchesName(relativeName(base, path)) };
}

/**
 * Whether a path, or a folder that holds it, is left out. As in .gitignore, a bare name counts at any depth,
 * a leading `/` stands for the pattern's folder, and a leading `!` takes back what earlier patterns matched.
 */
export function exclusion(patterns: readonly Pattern[]): PathTest {
  const tests = patterns.map(({ glob, folder }) => {
    const isNegated = /^!(?!\()/.test(glob);
    const rest = isNegated ? glob.slice(1) : glob.replace(/^\\(?=[!#])/, "");
    const spellings = rest.startsWith("/") ? [rest, `.${rest}`] : [rest];
    return { isNegated, matchers: spellings.map((spelling) => excluder({ glob: spelling, folder })) };
  });
  if (tests.length === 0) return () => false;
  const folders = new Map<string, boolean>();
  function isExcluded(path: string): boolean {
    const parent = dirname(path);
    if (parent === path) return false;
    if (!folders.has(parent)) folders.set(parent, isExcluded(parent));
    if (folders.get(parent)) return true;
    return tests.findLast(({ matchers }) => matchers.some((matches) => matches(path)))?.isNegated === false;
  }
  return isExcluded;
}

function excluder(pattern: Pattern): PathTest {
  const { glob, folder } = pattern;
  const literal = resolve(folder, glob);
  const bareName = /^(?:\*\*\/)?([^/]+)\/?$/.exec(withSlashes(glob))?.[1];
  // What is in `gen/**` is left out, but not the folder, so that a later `!gen/keep.js` can take effect.
  const { matches } = compileGlob({ glob: glob.replace(/\/\*\*$/, "/**/*"), folder });
  const matchesName = bareName === undefined ? undefined : matcher(bareName);
  return (path) =>
    path === literal ||
    (matchesName ? matchesName(basename(path)) && !isWithin(path, folder) : matches(path));
}
