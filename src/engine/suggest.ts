import { loadLevenshtein } from "../workspace/libraries.js";

/** Says that a name is unknown, and which of the known ones was likely meant. */
export function unknownName(
  kind: string,
  name: string,
  known: readonly string[],
  otherwise = `Choose from: ${known.join(", ")}.`,
): string {
  const { closest, distance } = loadLevenshtein();
  const typed = name.toLowerCase();
  const nearest = closest(typed, known);
  const meant =
    distance(typed, nearest) <= Math.max(2, name.length / 3)
      ? nearest
      : known.find(
          (candidate) => typed.length > 2 && (candidate.startsWith(typed) || typed.startsWith(candidate)),
        );
  const hint = meant ? `Did you mean "${meant}"?` : otherwise;
  return `unknown ${kind} "${name}". ${hint}`;
}
