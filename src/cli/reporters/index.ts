import type { Choice } from "../../engine/choices.js";
import { stderr, stdout } from "../output.js";
import type { Plan } from "../plan.js";
import { githubReporter } from "./github.js";
import { findingsReporter, patchReporter, problemsReporter } from "./human.js";
import { jsonReporter } from "./json.js";
import type { Reporter } from "./reporter.js";
import { sarifReporter } from "./sarif.js";

const byFormat: Record<Choice<"format">, (plan: Plan) => Reporter[]> = {
  diff: (plan) => [findingsReporter(plan, stderr), patchReporter],
  text: (plan) => [findingsReporter(plan, stdout)],
  json: (plan) => [jsonReporter(plan)],
  sarif: (plan) => [sarifReporter(plan)],
  github: (plan) => [githubReporter(plan)],
};

/** Errors and warnings go to stderr in every format. */
export function createReporter(plan: Plan): Reporter {
  const withoutFormat = plan.options.updateBaseline ? [] : [findingsReporter(plan, stderr)];
  const reporters = [...(plan.format ? byFormat[plan.format](plan) : withoutFormat), problemsReporter(plan)];
  return {
    file(result) {
      if (result.findings.length + result.problems.length === 0) return;
      for (const reporter of reporters) reporter.file(result);
    },
    end() {
      for (const reporter of reporters) reporter.end?.();
    },
  };
}
