// Loaded into a measured run. Worker threads load it too, and share the figure.
if (process.getBuiltinModule("node:worker_threads").isMainThread) {
  process.on("exit", () => console.error(`usage ${JSON.stringify(process.resourceUsage())}`));
}
