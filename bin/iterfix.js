#!/usr/bin/env node
// CommonJS, as is the bundle: starting Node's ES module loader would double a short run's own time.
// Node 22 and later can keep the compiled code between runs.
require("node:module").enableCompileCache?.();
const { main, exit } = require("../dist/cli.cjs");

main(process.argv.slice(2)).then(exit);
