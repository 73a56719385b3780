// Builds program text from parts.
import fc from "fast-check";

/** The first choice is the ordinary one, and is drawn more often than all the hazards together. */
export const usually = (ordinary, ...hazards) =>
  fc.oneof(
    { weight: 3, arbitrary: fc.constant(ordinary) },
    { weight: 2, arbitrary: fc.constantFrom(...hazards) },
  );

/** Replaces each capitalised placeholder, in the order given. */
export const fillIn = (template, parts) =>
  Object.entries(parts).reduce((text, [name, part]) => text.replaceAll(name, () => part), template);
