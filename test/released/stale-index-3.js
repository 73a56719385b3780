const listeners = [];

export function watch(listener) {
  const slot = listeners.push(listener) - 1;
  return () => {
    listeners.splice(slot, 1);
  };
}
