import { PLEASE_REPORT } from "../engine/findings.js";
import { causeOf, codeOf, InputError } from "../workspace/errors.js";
import { version } from "../workspace/own-package.js";
import { helpText } from "./flags.js";
import { ruleList, rulePage } from "./manual.js";
import { parseOptions } from "./options.js";
import { printable, stderr, stdout } from "./output.js";
import { makePlan } from "./plan.js";

/** Gives the exit code. */
export async function main(args: string[]): Promise<number> {
  try {
    const options = parseOptions(args);
    if (options.help) stdout.write(helpText());
    else if (options.version) stdout.write(`${version()}\n`);
    else if (options.listRules) stdout.write(ruleList());
    else if (options.explain) stdout.write(rulePage(options.explain));
    else {
      const plan = makePlan(options, process.cwd());
      // Only a run pays for loading the compiler.
      const { run } = await import("./run.js");
      return await run(plan);
    }
    return 0;
  } catch (error) {
    if (process.env.ITERFIX_DEBUG) console.error(error);
    const isOurFault = !(error instanceof InputError) && codeOf(error) === "";
    const message = isOurFault ? `${causeOf(error)}. ${PLEASE_REPORT}` : (error as Error).message;
    stderr.write(`iterfix: ${stderr.paint("red", "error")}: ${printable(message)}\n`);
    return 2;
  }
}

/** Left to itself, Node takes its heap apart first, which is a twentieth of a short run. */
export function exit(code: number): void {
  process.exitCode = code;
  // Only a terminal may have output yet to take.
  if (!stdout.isTerminal && !stderr.isTerminal) process.exit();
}
