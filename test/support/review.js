import { Codebase } from "../../src/analysis/project/codebase.js";
import { reviewScript } from "../../src/engine/review.js";
import { defaultSettings } from "../../src/engine/settings.js";
import { createHost } from "../../src/workspace/host.js";
import { toScript } from "../../src/workspace/sources.js";

export const host = createHost();

/** Reviews text in memory, as if it were the file at `path`. */
export function review(path, text, options = {}) {
  const settings = { ...defaultSettings, ...options };
  return reviewScript(toScript(path, text), settings, new Codebase(host));
}
