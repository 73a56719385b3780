// The options under which Prettier may have written a text. A wrong guess costs only time: each is checked.
import type { Options } from "prettier";

const WIDTHS = [80, 100, 120];

/** `if(`, `){`, `function(`, two blank lines, or no last newline. These spare most other files the check. */
const NOT_PRETTIER = /^[\t ]*(?:if|for|while)\(|\)\{$|[=(,] ?function\(|\n\r?\n\r?\n|[^\n](?![^])/m;

/** The likeliest first. Where the text shows nothing, Prettier's default stands. */
export function guessOptions(text: string, known: Options): Options[] {
  const code = text.replace(/^[\t ]*(?:\/\/|\/?\*).*|`[^`]*`/gm, "_");
  if (NOT_PRETTIER.test(code)) return [];
  const count = (pattern: RegExp): number => code.match(pattern)?.length ?? 0;
  const indent = /^\S.*\r?\n(\t| +)\S/m.exec(code)?.[1] ?? "  ";
  const shown: Options = {
    useTabs: indent === "\t",
    tabWidth: indent === "\t" ? 2 : indent.length,
    semi: count(/;$/gm) > count(/^[\t ]*(?:return|const|let|var|import)\b.*[\w)\]"']$/gm),
    singleQuote: count(/[\s([]'[^'"\n]*'/g) > count(/[\s([]"[^'"\n]*"/g),
    bracketSpacing: count(/\{ \w/g) >= count(/[\s(]\{\w/g),
    arrowParens: count(/[(=,]\s*\w+ =>/g) > count(/\(\w+\) =>/g) ? "avoid" : "always",
  };
  return commaStyles(code).flatMap((trailingComma) =>
    (known.printWidth ? [known.printWidth] : WIDTHS).map((printWidth) => ({
      ...shown,
      trailingComma,
      printWidth,
      ...known,
    })),
  );
}

function commaStyles(code: string): Options["trailingComma"][] {
  if (/,\r?\n\s*\)/.test(code)) return ["all"];
  const cautious = /,\r?\n\s*[}\]]/.test(code) ? "es5" : "none";
  // A comma after the last argument is a syntax error in ES5.
  return /=>|\b(?:const|let|class|import|export)\b/.test(code) ? ["all", cautious] : [cautious];
}
