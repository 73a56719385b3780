// The notation of the families. A source has a statement a line, and two kinds of marked text:
// «a probe», which iterfix never sees, and ‹a type›, which only TypeScript gets.
import fc from "fast-check";

const arbitraryOf = (part) => (part instanceof fc.Arbitrary ? part : fc.constant(part));

/** One of the parts, which are values or arbitraries. */
export const any = (...parts) => fc.oneof(...parts.map(arbitraryOf));

/** One of the `[weight, part]` pairs. */
export const weighted = (...pairs) =>
  fc.oneof(...pairs.map(([weight, part]) => ({ weight, arbitrary: arbitraryOf(part) })));

/** Hazards multiply, and a strict tool rewrites only the programs that have none, so each is rare. */
export const rarely = (plain, ...hazards) => weighted([6, plain], [1, any(...hazards)]);

/** A template whose arbitraries are drawn. */
export const code = (strings, ...parts) =>
  fc.tuple(...parts.map(arbitraryOf)).map((drawn) => String.raw({ raw: strings }, ...drawn));

/** One to `most` statements. */
export const some = (statement, most) =>
  fc.array(statement, { minLength: 1, maxLength: most }).map((lines) => lines.join("\n"));

/** The definitions, keyed by name, of the functions that `text` calls. */
export const definitionsFor = (text, definitions) =>
  Object.entries(definitions)
    .filter(([name]) => text.includes(`${name}(`))
    .map(([, definition]) => definition)
    .join("\n");

/** What iterfix is given. */
export const withoutProbes = (source, language) =>
  source.replace(/«[^»]*»/g, "").replace(language === "ts" ? /[‹›]/g : /‹[^›]*›/g, "");

/** The same program as JavaScript that tells its `probe` what it does. */
export const withProbes = (source) => source.replace(/‹[^›]*›|[«»]/g, "").replace(/^ +/gm, "");
