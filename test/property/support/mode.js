// How many programs a property test takes, and which.

/** Set only in the long mode. */
export const wanted = Number(process.env.ITERFIX_PROGRAMS) || undefined;
export const seed = Number(process.env.ITERFIX_SEED) || 1;

/** The options for `test`: the long mode takes as long as it takes. */
export const patience = wanted ? { timeout: 0 } : {};
