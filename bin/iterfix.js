#!/usr/bin/env node
// CommonJS, as is the bundle: starting Node's ES module loader would double a short run's own time.
const { main } = require("../dist/cli.cjs");

main(process.argv.slice(2)).then((exitCode) => {
  process.exitCode = exitCode;
});
