// The text that a slow removal loop must leave.
import { type Code } from "../../analysis/text/code.js";
import { loopsIn } from "../../analysis/text/loops.js";
import { namesBehind } from "../../analysis/text/scan.js";
import { mentionsSplice } from "../erase-in-loop/screen.js";

const erasesOne = /\.\s*(?:shift|pop|delete)\s*\(/;
const comment = /\/\/.*|\/\*[^]*?\*\//g;
/** A body, or a callback, that starts with the erasing call. */
const startsByErasing = /^(?:\([^;{]*?(?:=>|\{))?[\s{(]*([^;{}(]*?)\.\s*(?:shift|pop|delete)\s*\(/;

export function mayBeQuadratic(code: Code): boolean {
  if (mentionsSplice(code)) return true;
  return (
    erasesOne.test(code.text) &&
    loopsIn(code).some((loop) => {
      const receiver = erasesOne.test(loop.body)
        ? startsByErasing.exec(loop.body.replace(comment, ""))?.[1]
        : undefined;
      if (!receiver || receiver.includes("=")) return false;
      return [...namesBehind(receiver, "", 0)].some(
        (name) => loop.head.includes(name) || loop.names.has(name),
      );
    })
  );
}
