import type { Host, Script } from "../analysis/host.js";
import { codeOf } from "../analysis/text/code.js";
import type { RuleName } from "../transforms/catalog.js";
import { screens } from "../transforms/screens.js";
import type { Settings } from "./settings.js";

export const IGNORE_MARK = "iterfix-ignore";

export const mayFind = (rule: RuleName, script: Script, settings: Settings, host: Host): boolean =>
  !settings.screens || screens[rule](codeOf(script), host, settings);

/** An ignore comment is reason enough: it may name a rule that does not exist. */
export const isWorthParsing = (script: Script, settings: Settings, host: Host): boolean =>
  settings.rules.some((rule) => mayFind(rule, script, settings, host)) || script.text.includes(IGNORE_MARK);
