import { reportOf } from "../../engine/report.js";
import type { FileResult } from "../../engine/results.js";
import { printableJson, stdout } from "../output.js";
import type { Plan } from "../plan.js";
import type { Reporter } from "./reporter.js";

export function jsonReporter({ cwd }: Plan): Reporter {
  const results: FileResult[] = [];
  return {
    file: (result) => results.push(result),
    end() {
      const { findings, errors } = reportOf(results, cwd);
      stdout.write(printableJson({ version: 1, findings, errors }));
    },
  };
}
