// What the ESLint plugin adds to a second check of an edited file, beside the time that the parser takes.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Linter } from "eslint";
import iterfix from "iterfix/eslint";
import typescript from "typescript-eslint";
import { unpacked } from "../support/packages.js";

const FILES = [
  ["matrix-js-sdk@30.0.0", "src/sliding-sync.ts"],
  ["matrix-js-sdk@30.0.0", "src/models/event-timeline-set.ts"],
  ["maplibre-gl@4.0.0", "src/source/source_cache.ts"],
];

/** The works take turns, so that a slow spell of the machine falls on all alike. */
function medianMilliseconds(...works) {
  const times = works.map(() => []);
  for (let turn = 0; turn < 21; turn++) {
    works.forEach((work, at) => {
      const start = performance.now();
      work(turn);
      times[at].push(performance.now() - start);
    });
  }
  return times.map((own) => Math.round(own.sort((a, b) => a - b)[10]));
}

export function editor() {
  const table = {};
  for (const [spec, name] of FILES) {
    const cwd = unpacked(spec);
    const text = readFileSync(join(cwd, name), "utf8");
    const linter = new Linter({ cwd });
    const parser = { files: ["**/*.ts"], languageOptions: { parser: typescript.parser } };
    const lint = (configs) => (turn) =>
      linter.verify(`${text}// ${turn}\n`, [parser, ...configs], join(cwd, name));
    const [parse, without, withPlugin] = medianMilliseconds(
      () => typescript.parser.parseForESLint(text, { range: true }),
      lint([]),
      lint([iterfix.configs.all]),
    );
    table[name] = {
      lines: text.split("\n").length,
      "two parses, ms": 2 * parse,
      "the plugin, ms": withPlugin - without,
    };
  }
  return table;
}
