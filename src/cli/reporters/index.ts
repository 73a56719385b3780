import { stderr, stdout } from "../output.js";
import type { Plan } from "../plan.js";
import { githubReporter } from "./github.js";
import { findingsReporter, patchReporter, problemsReporter } from "./human.js";
import { jsonReporter } from "./json.js";
import type { Reporter } from "./reporter.js";
import { sarifReporter } from "./sarif.js";

function reportersFor(plan: Plan): Reporter[] {
  switch (plan.format) {
    case undefined:
      return plan.options.updateBaseline ? [] : [findingsReporter(plan, stderr)];
    case "diff":
      return [findingsReporter(plan, stderr), patchReporter];
    case "text":
      return [findingsReporter(plan, stdout)];
    case "json":
      return [jsonReporter(plan)];
    case "sarif":
      return [sarifReporter(plan)];
    case "github":
      return [githubReporter(plan)];
  }
}

/** Errors and warnings go to stderr in every format. */
export function createReporter(plan: Plan): Reporter {
  const reporters = [...reportersFor(plan), problemsReporter(plan)];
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
