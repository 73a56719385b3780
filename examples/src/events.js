export class Signal {
  listeners = [];

  on(listener) {
    this.listeners.push(listener);
  }

  once(listener) {
    const wrapper = (event) => {
      this.off(wrapper);
      listener(event);
    };
    this.on(wrapper);
  }

  off(listener) {
    const index = this.listeners.indexOf(listener);
    if (index !== -1) this.listeners.splice(index, 1);
  }

  emit(event) {
    for (const listener of this.listeners) listener(event);
  }
}
