import type { SyntaxProblem } from "../analysis/project/parse.js";
import type { Script } from "../analysis/project/host.js";
import type { Problem } from "./findings.js";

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
