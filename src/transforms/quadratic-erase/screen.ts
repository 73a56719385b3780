// The text that a slow removal loop must leave.
import { rising } from "../../analysis/sorted.js";
import { type Code, placeInScript } from "../../analysis/text/code.js";
import { loopsIn, type TextLoop } from "../../analysis/text/loops.js";
import { namesBehind } from "../../analysis/text/scan.js";
import { mentionsSplice } from "../erase-in-loop/screen.js";

const erasesOne = /\.\s*(?:shift|pop|delete)\s*\(/;
const comment = /\/\/.*|\/\*[^]*?\*\//g;
/** A body, or a callback, that starts with the erasing call. */
const startsByErasing = /^(?:\([^;{]*?(?:=>|\{))?[\s{(]*([^;{}(]*?)\.\s*(?:shift|pop|delete)\s*\(/;

function startsByErasingOwn(loop: TextLoop): boolean {
  const receiver = erasesOne.test(loop.body)
    ? startsByErasing.exec(loop.body.replace(comment, ""))?.[1]
    : undefined;
  if (!receiver || receiver.includes("=")) return false;
  return [...namesBehind(receiver, "", 0)].some((name) => loop.head.includes(name) || loop.names.has(name));
}

/** Where the bodies of the loops that may do nothing but erase make their first call, in rising order. */
export const erasingCalls = (code: Code): number[] =>
  loopsIn(code)
    .filter((loop) => loop.body.includes("splice") || startsByErasingOwn(loop))
    .map(({ at }) =>
      placeInScript(code, at + code.text.slice(at).search(/\b(?:splice|shift|pop|delete)\s*\(/)),
    )
    .sort(rising);

export const mayBeQuadratic = (code: Code): boolean =>
  mentionsSplice(code) || loopsIn(code).some(startsByErasingOwn);
