export class Pool {
  close(socket) {
    const at = this.open.indexOf(socket);
    if (at !== -1) this.open.splice(at, 1);
  }
  closeAll() {
    for (const socket of this.open) this.close(socket);
  }
}
