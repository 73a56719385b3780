// Puts a head, a body and a frame together. A faulty loop comes with a reference that visits each element once.
import fc from "fast-check";
import { fillIn } from "../support/templates.js";
import { correctBodies, faultyBodies, tests } from "./bodies.js";
import { frames, inFrame, referenceIn } from "./frame.js";
import { correctHeads, faultyHeads } from "./heads.js";

function fits({ head, body: { turn } }) {
  if (/SKIP/.test(turn) && !head.skip) return false;
  if (/LEAVE/.test(turn) && !head.leave) return false;
  if (/INDEX/.test(turn) && (!head.hasIndex || head.isText)) return false;
  // A function that keeps a shared index sees whatever the loop leaves in it.
  if (/=> INDEX/.test(turn) && /^let i\b|var i\b/.test(head.loop)) return false;
  if (/GONE/.test(turn) && head.element) return false;
  if (/await|yield/.test(turn) && head.isCallback) return false;
  // These leave no room for what mends the loop, or would catch its jump.
  if (/&& ERASE/.test(turn) && head.mend) return false;
  if (/STEP/.test(turn) && /break|continue/.test(head.mend ?? "")) return false;
  // Each restart would append again.
  return !(/make\(/.test(turn) && head.mend === "i = -1;");
}

function loopOf(head, { before, turn, after }, test, isNamed) {
  const needsName = !head.element && ((isNamed && !/GONE/.test(turn)) || /\bx\b/.test(turn));
  const filled = fillIn(turn, {
    TEST_OPERAND: `(${test})`,
    TEST: test,
    REMOVE: "ERASE;\nMEND",
    ERASE: head.erase,
    MEND: head.mend ?? "",
    STEP: head.mend ?? "",
    SKIP: head.skip,
    LEAVE: head.leave,
    INDEX: "i",
    GONE: head.gone ?? "",
  }).replace(/\bX\b/g, head.element || needsName ? "x" : "XS[i]«!»");
  const loop = head.loop.replace("BODY", () => (needsName ? "const x = XS[i]«!»;\n" : "") + filled);
  return [before, loop, after].join("\n");
}

/** The same walk, in a loop that knows where it is whatever is removed. */
function referenceFor({ loop, erase, isCached, gives }) {
  const removal = erase.includes("(i, ") || erase.includes("(i), ") ? "i" : "XS.indexOf(x)";
  return {
    element: true,
    erase: "erase()",
    gone: "continue;",
    skip: "continue;",
    leave: "break;",
    loop: `const size = XS.length, visited = [];
for (let next = 0, left = size; next < XS.length && ${isCached ? "left-- > 0" : "true"}; ) {
const i = next++, x = XS[i];
let isGone = false;
const erase = () => (isGone ? [] : ((isGone = true), next--, XS.splice(${removal}, 1)));
visited.push(x);
BODY
}
${gives ? "log.push(visited);" : ""}
${loop.endsWith("log.push(size);") ? "log.push(size);" : ""}`,
  };
}

const draws = (heads, bodies) =>
  fc
    .record({
      head: fc.constantFrom(...heads),
      body: bodies,
      test: tests,
      isNamed: fc.boolean(),
      frame: frames,
    })
    .filter(fits);

export const correctLoops = draws(correctHeads, correctBodies).map(({ head, body, test, isNamed, frame }) =>
  inFrame(frame, loopOf(head, body, test, isNamed)),
);

export const faultyLoops = draws(faultyHeads, faultyBodies).map(({ head, body, test, isNamed, frame }) => ({
  ...inFrame(frame, loopOf(head, body, test, isNamed)),
  reference: referenceIn(frame, loopOf(referenceFor(head), body, test, isNamed)),
}));
