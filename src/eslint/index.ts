// The ESLint plugin. A file is analysed once, and each rule reports its share.
import { resolve } from "node:path";
import type { ESLint, Linter, Rule } from "eslint";
import { extentOf } from "../engine/merge.js";
import { fullMessage } from "../engine/report.js";
import { levels } from "../engine/settings.js";
import { applyEdits } from "../rewrite/edit.js";
import { catalog, ruleNames, type RuleName } from "../transforms/catalog.js";
import type { Fix, Level } from "../transforms/rule.js";
import { version } from "../workspace/own-package.js";
import { check, type Verdict } from "./session.js";

export interface Plugin extends ESLint.Plugin {
  meta: { name: string; version: string; namespace: string };
  rules: Record<RuleName, Rule.RuleModule>;
  configs: Record<"recommended" | "all", Linter.Config>;
}

/** oxlint uses one `sourceCode` for all files, and ESLint may lint one again, so neither can be the key. */
let current: Verdict | undefined;

function verdictOn({ cwd, filename, sourceCode }: Rule.RuleContext): Verdict {
  return (current ??= check(resolve(cwd, filename), sourceCode.text));
}

/** One edit over all that the fix relies on, so that ESLint lets no other fix in there in the same pass. */
function asOneEdit(fix: Fix, text: string): Rule.Fix {
  const { start, end } = extentOf(fix);
  const edits = fix.edits.map((edit) => ({ ...edit, start: edit.start - start, end: edit.end - start }));
  return { range: [start, end], text: applyEdits(text.slice(start, end), edits) };
}

const ruleFor = (name: RuleName): Rule.RuleModule => ({
  meta: {
    type: name === "quadratic-erase" ? "suggestion" : "problem",
    docs: { description: catalog[name], recommended: name !== "quadratic-erase" },
    fixable: "code",
    hasSuggestions: true,
    schema: [{ type: "object", properties: { level: { enum: [...levels] } }, additionalProperties: false }],
  },
  create(context) {
    // Every rule is created for a file before any of them runs on it.
    current = undefined;
    return {
      Program() {
        const { sourceCode, options } = context;
        const verdict = verdictOn(context);
        const mildest = levels.indexOf((options[0] as { level?: Level } | undefined)?.level ?? verdict.level);
        for (const finding of verdict.findings) {
          const { rule, level, start, end, fix } = finding;
          if (rule !== name || levels.indexOf(level) > mildest) continue;
          const edit = fix && (() => asOneEdit(fix, sourceCode.text));
          // Editors apply fixes on saving, so what changes behaviour is only suggested.
          const remedy =
            fix?.safety === "safe"
              ? { fix: edit }
              : edit && { suggest: [{ desc: `Rewrite as ${fix.form} (${fix.safety})`, fix: edit }] };
          const loc = { start: sourceCode.getLocFromIndex(start), end: sourceCode.getLocFromIndex(end) };
          context.report({ loc, message: fullMessage(finding).replaceAll("\n", " "), ...remedy });
        }
      },
    };
  },
});

const plugin = {
  meta: { name: "iterfix", version: version(), namespace: "iterfix" },
  rules: Object.fromEntries(ruleNames.map((name) => [name, ruleFor(name)])),
} as Plugin;

const configOf = (name: string, rules: RuleName[], entry: Linter.RuleEntry): Linter.Config => ({
  name: `iterfix/${name}`,
  plugins: { iterfix: plugin },
  rules: Object.fromEntries(rules.map((rule) => [`iterfix/${rule}`, entry])),
});

const recommended = ruleNames.filter((name) => plugin.rules[name].meta?.docs?.recommended);
plugin.configs = {
  recommended: configOf("recommended", recommended, ["error", { level: "bug" }]),
  all: configOf("all", ruleNames, ["error", {}]),
};

export default plugin;
