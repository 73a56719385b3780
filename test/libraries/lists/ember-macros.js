// Ember's own build answers this at compile time.
export const isDevelopingApp = () => false;
