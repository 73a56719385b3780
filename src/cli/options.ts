import { Command, CommanderError, Option } from "commander";
import { InputError } from "../workspace/errors.js";
import { choices, choose, rulesIn, type Choice } from "./choices.js";
import type { Preferences } from "./config.js";
import { version } from "./manual.js";
import { stdout } from "./output.js";

export interface Options extends Omit<Preferences, "baseline"> {
  paths: string[];
  write?: boolean;
  check?: boolean;
  interactive?: boolean;
  format?: Choice<"format">;
  staged?: boolean;
  since?: string;
  stdinFilename?: string;
  baseline?: string | false;
  updateBaseline?: boolean;
  listRules?: boolean;
  explain?: Choice<"rule">;
}

const EPILOGUE = `
Examples:
  iterfix                     show a patch for this folder; change nothing
  iterfix --write src         apply it to src/
  iterfix --check --level bug fail if there is a bug, as in CI
  iterfix --staged --write    repair what is about to be committed
  iterfix --explain erase-in-loop

Exit codes:
  0  done
  1  --check found something, or --staged --write changed a file
  2  wrong usage, or a file could not be read, parsed or written`;

const oneOf = (kind: Exclude<keyof typeof choices, "rule">, description: string): Option =>
  new Option(`--${kind} <${kind}>`, `${description}: ${choices[kind].join(", ")}`).argParser((value) =>
    choose(kind, value),
  );

const moreRules = (list: string, earlier: Choice<"rule">[] = []): Choice<"rule">[] => [
  ...earlier,
  ...rulesIn(list),
];

const program = (): Command =>
  new Command("iterfix")
    .description(
      "Finds code that changes a collection while walking it, or looks a key up and then inserts it, " +
        "and rewrites it. By default it prints a patch and changes nothing.",
    )
    .argument("[paths...]", 'files, folders or globs (default: ".")')
    .optionsGroup("What to do:")
    .option("--write", "apply the patch")
    .option("--check", "list the findings; exit 1 if there are any (with --write: if any remain)")
    .addOption(
      new Option("-i, --interactive", "show each fix and ask").conflicts(["stdinFilename", "format"]),
    )
    .addOption(oneOf("format", "what stdout carries"))
    .optionsGroup("Which findings and fixes:")
    .option("--unsafe", "also apply the fixes that take a guess")
    .option("--no-unsafe", "do not, whatever the config says")
    .option("--only <rules>", "run only these rules, separated by commas", moreRules)
    .option("--skip <rules>", "run all but these rules", moreRules)
    .addOption(oneOf("level", "the mildest level to report"))
    .addOption(oneOf("style", "whether an array's variable may be reassigned"))
    .addOption(oneOf("upsert", "whether to use Map's getOrInsert"))
    .option("--baseline <file>", "pass over the findings that this file knows")
    .option("--no-baseline", "do not, whatever the config says")
    .addOption(
      new Option("--update-baseline", "record today's findings in the baseline").conflicts([
        "write",
        "interactive",
        "stdinFilename",
      ]),
    )
    .optionsGroup("Which files:")
    .option("-p, --project <tsconfig>", "take files and compiler options from it")
    .option(
      "--exclude <glob>",
      "leave paths out, even named ones; may be repeated",
      (glob, earlier: string[] = []) => [...earlier, glob],
    )
    .addOption(new Option("--staged", "what is in git's index").conflicts(["since", "stdinFilename"]))
    .addOption(new Option("--since <ref>", "the files changed since a git ref").conflicts("stdinFilename"))
    .option("--stdin-filename <path>", "read stdin as this file; with --write, print the rewritten text")
    .optionsGroup("The manual:")
    .option("--list-rules", "list the rules")
    .option("--explain <rule>", "show a rule's page", (name) => choose("rule", name))
    .version(version(), "-V, --version", "show the version")
    .helpOption("-h, --help", "show this help")
    .addHelpText("after", EPILOGUE)
    .configureOutput({ writeOut: (text) => stdout.write(text), outputError: () => {} })
    .exitOverride();

/** Undefined once the help or the version has been shown. */
export function parseOptions(args: string[]): Options | undefined {
  const command = program();
  try {
    command.parse(args, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return undefined;
    const message = error.message.replace(/^error: /, "").replace(/\n\((.*)\)$/, ". $1");
    throw new InputError(`${message.replace(/(?<!\?)$/, ".")} See iterfix --help.`);
  }
  const options = { ...command.opts<Omit<Options, "paths">>(), paths: command.args };
  if (options.stdinFilename !== undefined && options.paths.length > 0) {
    throw new InputError("--stdin-filename reads stdin, and takes no paths");
  }
  if (options.stdinFilename !== undefined && options.write && options.format) {
    throw new InputError(
      "with --stdin-filename and --write, stdout carries the rewritten text; drop --format",
    );
  }
  return options;
}
