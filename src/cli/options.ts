import { Command } from "commander";
import { unknownName } from "../engine/suggest.js";
import { InputError } from "../workspace/errors.js";
import { choose, rulesIn, type Choice, type choices } from "../engine/choices.js";
import type { Request } from "../engine/plan.js";
import { conflicts, flags, type Flag, type FlagName } from "./flags.js";

export interface Options extends Request {
  paths: string[];
  write: boolean;
  check: boolean;
  interactive: boolean;
  format?: Choice<"format">;
  staged: boolean;
  since?: string;
  stdinFilename?: string;
  cache: boolean;
  listRules: boolean;
  explain?: Choice<"rule">;
  version: boolean;
  help: boolean;
}

export function parseOptions(args: string[]): Options {
  const { given, paths } = readArguments(args);
  refuseConflicts(given, paths);
  const last = (name: FlagName): string | undefined => given.get(name)?.at(-1);
  const chosen = <Kind extends keyof typeof choices>(kind: Kind, value?: string): Choice<Kind> | undefined =>
    value === undefined ? undefined : choose(kind, value);
  return {
    paths,
    write: given.has("write"),
    check: given.has("check"),
    interactive: given.has("interactive"),
    format: chosen("format", last("format")),
    unsafe: given.has("no-unsafe") ? false : given.has("unsafe") || undefined,
    only: given.get("only")?.flatMap(rulesIn),
    skip: given.get("skip")?.flatMap(rulesIn),
    level: chosen("level", last("level")),
    style: chosen("style", last("style")),
    upsert: chosen("upsert", last("upsert")),
    baseline: given.has("no-baseline") ? false : last("baseline"),
    updateBaseline: given.has("update-baseline"),
    project: last("project"),
    exclude: given.get("exclude"),
    staged: given.has("staged"),
    since: last("since"),
    stdinFilename: last("stdin-filename"),
    cache: !given.has("no-cache"),
    listRules: given.has("list-rules"),
    explain: chosen("rule", last("explain")),
    version: given.has("version"),
    help: given.has("help"),
  };
}

/** The values of each flag that was given, in order. */
type Given = Map<FlagName, string[]>;

function readArguments(args: string[]): { given: Given; paths: string[] } {
  const given: Given = new Map();
  const command = new Command();
  for (const [name, { short, value: wanted }] of Object.entries(flags) as [FlagName, Flag][]) {
    // Declared as optional, so that `--exclude --write` is an error and not a glob.
    command.option(`${short ? `-${short}, ` : ""}--${name}${wanted ? ` [${wanted}]` : ""}`);
    command.on(`option:${name}`, (value?: string | null) => {
      if (wanted && !value) throw new InputError(`--${name} needs a value: --${name} <${wanted}>`);
      given.set(name, [...(given.get(name) ?? []), value ?? ""]);
    });
  }
  const { operands: paths, unknown } = command.parseOptions(args);
  if (unknown[0]) throw new InputError(unknownFlag(unknown[0].replace(/=.*/s, "")));
  if (paths.includes("")) throw new InputError("a path is empty");
  return { given, paths };
}

function unknownFlag(typed: string): string {
  if (Object.hasOwn(flags, typed.slice(2))) return `${typed} takes no value`;
  if (typed === "--fix") return 'unknown option "--fix". Did you mean "--write"?';
  const known = Object.keys(flags).map((name) => `--${name}`);
  return unknownName("option", typed, known, "See iterfix --help.");
}

function refuseConflicts(given: Given, paths: string[]): void {
  for (const [name, others] of conflicts) {
    const other = given.has(name) && others.find((other) => given.has(other));
    if (other) throw new InputError(`--${name} cannot be used with --${other}`);
  }
  if (!given.has("stdin-filename")) return;
  if (paths.some((path) => path !== "-"))
    throw new InputError("--stdin-filename reads stdin, and takes no paths");
  if (given.has("write") && given.has("format")) {
    throw new InputError(
      "with --stdin-filename and --write, stdout carries the rewritten text; drop --format",
    );
  }
}
