import type { ts } from "ts-morph";
import { scriptOf, syntaxProblems, type SyntaxProblem } from "../analysis/codebase.js";
import type { Script } from "../analysis/host.js";
import type { Problem } from "./findings.js";

/** TypeScript's parser objects to `0755` and `"\033"`, which scripts may use, but builds the right tree. */
const LEGAL_IN_SCRIPTS =
  /^(?:Octal (?:literals|escape)|Decimals with leading zeros|Escape sequence '\\[89]')/;

export function firstSyntaxError(file: ts.SourceFile): SyntaxProblem | undefined {
  const isJavaScript = scriptOf(file).dialect === "js";
  return syntaxProblems(file).find(({ message }) => !(isJavaScript && LEGAL_IN_SCRIPTS.test(message)));
}

/** Code in a language that only looks like ours is not broken, so it earns a warning and no error. */
export function describeSyntaxError(script: Script, { position, message }: SyntaxProblem): Problem {
  const language = foreignLanguage(script);
  return language
    ? { severity: "warning", position, message: `passed over: it uses ${language} that cannot be parsed` }
    : { severity: "error", position, message: `syntax error: ${message}` };
}

function foreignLanguage({ dialect, component, text }: Script): string | undefined {
  if (dialect === "js" && /(?:\/\/|\*)\s*@(?:no)?flow\b/.test(text)) return "Flow syntax";
  if (component === "html" && /\{\{|\{%|<%|<\?/.test(text)) return "template tags";
  return undefined;
}
