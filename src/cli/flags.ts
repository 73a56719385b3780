// Every flag, and the help that is made from them.
import { choices } from "../engine/choices.js";

export interface Flag {
  help: string;
  /** What its value is called, if it takes one. */
  value?: string;
  short?: string;
}

const oneOf = (kind: keyof typeof choices, help: string): Flag => ({
  value: kind,
  help: `${help}: ${choices[kind].join(", ")}`,
});

const groups = {
  "What to do": {
    write: { help: "apply the patch" },
    check: { help: "list findings; exit 1 if any are left" },
    interactive: { short: "i", help: "show each fix and ask" },
    format: oneOf("format", "stdout carries"),
    "no-cache": { help: "neither use nor keep the results of earlier runs" },
  },
  "Which findings and fixes": {
    unsafe: { help: "also apply the fixes that take a guess" },
    "no-unsafe": { help: "do not, whatever the config says" },
    only: { value: "rules", help: "run only these rules, separated by commas" },
    skip: { value: "rules", help: "run all but these rules" },
    level: oneOf("level", "the mildest level to report"),
    style: { value: "style", help: "auto, or in-place to never reassign an array" },
    upsert: { value: "upsert", help: "portable, or native to use Map's getOrInsert" },
    baseline: { value: "file", help: "pass over the findings that this file knows" },
    "no-baseline": { help: "do not, whatever the config says" },
    "update-baseline": { help: "record today's findings in the baseline" },
  },
  "Which files": {
    project: { short: "p", value: "tsconfig", help: "take files and compiler options from it" },
    exclude: { value: "glob", help: "leave paths out, even named ones; may be repeated" },
    staged: { help: "what is in git's index" },
    since: { value: "ref", help: "the files changed since a git ref" },
    "stdin-filename": { value: "path", help: "read stdin; with --write, print the rewritten text" },
  },
  "The manual": {
    "list-rules": { help: "list the rules" },
    explain: { value: "rule", help: "show a rule's page" },
    version: { short: "V", help: "show the version" },
    help: { short: "h", help: "show this help" },
  },
} satisfies Record<string, Record<string, Flag>>;

type KeysOf<Union> = Union extends unknown ? keyof Union : never;
export type FlagName = KeysOf<(typeof groups)[keyof typeof groups]>;

export const flags = Object.assign({}, ...Object.values(groups)) as Record<FlagName, Flag>;

/** Each flag, and those that make no sense beside it. */
export const conflicts: [FlagName, FlagName[]][] = [
  ["interactive", ["stdin-filename", "format"]],
  ["update-baseline", ["write", "interactive", "check", "stdin-filename", "no-baseline"]],
  ["staged", ["since", "stdin-filename"]],
  ["since", ["stdin-filename"]],
  ["unsafe", ["no-unsafe"]],
  ["baseline", ["no-baseline"]],
];

export function helpText(): string {
  const line = ([name, { short, value, help }]: [string, Flag]): string =>
    `  ${`${short ? `-${short}, ` : ""}--${name}${value ? ` <${value}>` : ""}`.padEnd(26)}${help}\n`;
  const sections = Object.entries(groups).map(
    ([title, members]) => `${title}:\n${Object.entries(members).map(line).join("")}`,
  );
  return `Usage: iterfix [options] [paths...]

Finds code that changes a collection while walking it, or looks a key up and then
inserts it, and rewrites it. By default it prints a patch and changes nothing.
Paths are files, folders or globs; the default is the working folder.

${sections.join("\n")}
Examples:
  iterfix                          show a patch for this folder
  iterfix --write src              apply it to src/
  iterfix --check --level bug      fail if there is a bug, as in CI
  iterfix --staged --write         repair what is about to be committed
  iterfix --explain erase-in-loop  read about a rule

Exit codes:
  0  done
  1  --check found something, or --staged --write changed a file
  2  wrong usage, or a file could not be read, parsed or written
`;
}
