export class Signal {
  off(listener) {
    const at = this.listeners.indexOf(listener);
    if (at !== -1) this.listeners.splice(at, 1);
  }
  emit() {
    for (const listener of this.listeners) listener();
  }
}
