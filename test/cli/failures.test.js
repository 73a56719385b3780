import { chmodSync, lstatSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { BUG, CLEAN, FIXED } from "./samples.js";
import { isLinux, ITERFIX, sandbox } from "./sandbox.js";

/** Rewrites a bad file and a good one: the first is named and left, and the second repaired. */
function expectRefusal(content, message, run = (box) => box.run("--write")) {
  const box = sandbox({ "bad/a.js": content, "good.js": BUG });
  const { status, stderr } = run(box);
  expect(status).toBe(2);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(readdirSync(box.path("bad"))).toEqual(["a.js"]);
  expect(box.read("bad/a.js") === content).toBe(true);
  expect(box.read("good.js")).toBe(FIXED);
}

/** Root, too, is then held to the permissions of files. */
const UNPRIVILEGED = process.getuid?.() === 0 ? "setpriv --bounding-set=-dac_override,-dac_read_search" : "";

describe("one file is refused by name, and the others are handled:", () => {
  test("a syntax error", () => expectRefusal(`${BUG}const = 1;\n`, /bad\/a\.js:9:7: error: syntax error/));

  test("a syntax error where no rule would look", () =>
    expectRefusal("export const a = {\n", /bad\/a\.js:2:1: error: syntax/));

  test("a syntax error in a function that no rule reads, even in a large run", () => {
    const others = Object.fromEntries(Array.from({ length: 250 }, (_, n) => [`clean/${n}.js`, CLEAN]));
    const unread = `function other() {\n${"  work(first, second);\n".repeat(60)}  let = = 1;\n}\n`;
    expectRefusal(BUG + unread, /bad\/a\.js:\d+:\d+: error: syntax error/, (box) =>
      box.write(others).run("--write"),
    );
  });

  test("a file over the size limit", () =>
    expectRefusal(BUG + "\n".repeat(10 * 1024 * 1024), /bad\/a\.js: error: it is over the limit of 10 MB/));

  test("code that is nested too deeply", () =>
    expectRefusal(
      `${BUG}x = ${"[\n".repeat(50_000)}${"]\n".repeat(50_000)}`,
      /bad\/a\.js: error: it is nested too deeply/,
    ));

  test("a crash", () => {
    const sabotage = `const { get } = WeakMap.prototype;
      WeakMap.prototype.get = function (key) {
        if (key?.fileName?.endsWith("bad/a.js")) throw new TypeError("sabotaged");
        return get.call(this, key);
      };`;
    const run = (box) => box.withPreload(sabotage).run("--write");
    expectRefusal(BUG, /bad\/a\.js: error: .*crashed \(sabotaged\).*please report it/, run);
  });

  test("a disk that fills up in the middle of a write", () => {
    const run = (box) => box.shell(`ulimit -f 4; ${ITERFIX} --write`);
    expectRefusal(BUG + "// padding\n".repeat(2000), /bad\/a\.js: error: not written: .* larger than/, run);
  });

  test.runIf(isLinux).each([
    ["a read-only folder", "555 bad", /bad\/a\.js: error: not written: permission denied/],
    ["a read-only file", "444 bad/a.js", /bad\/a\.js: error: not written: permission denied/],
    ["an unreadable file", "000 bad/a.js", /bad\/a\.js: error: permission denied/],
    ["an unreadable folder", "000 bad", /bad: error: permission denied/],
  ])("%s", (_, mode, message) => {
    const script = `chmod ${mode}; ${UNPRIVILEGED} ${ITERFIX} --write; status=$?; chmod -R u+rwX bad; exit $status`;
    expectRefusal(BUG, message, (box) => box.shell(script));
  });
});

/** Runs some code when the new content is on the disk, but not yet in the file's place. */
const duringWrite = (code) => `const fs = require("node:fs"); fs.fsyncSync = () => { ${code} };`;

test("a kill in the middle of a write leaves the file whole", () => {
  const box = sandbox({ "a.js": BUG });
  expect(box.withPreload(duringWrite('process.kill(process.pid, "SIGKILL")')).run("--write").signal).toBe(
    "SIGKILL",
  );
  expect(box.read("a.js")).toBe(BUG);
  expect(box.run("--write").stderr).toContain("Fixed 1 finding in 1 file.");
});

test("Ctrl-C in the middle of a write stops after that file, and leaves nothing behind", () => {
  const box = sandbox({ "src/a.js": BUG, "src/b.js": BUG });
  const interrupted = box.withPreload(duringWrite('process.kill(process.pid, "SIGINT")'));
  expect(interrupted.run("--write").signal).toBe("SIGINT");
  expect(readdirSync(box.path("src")).map(box.in("src").read)).toEqual([FIXED, BUG]);
});

test("a file that is saved in the middle of a write is not overwritten", () => {
  const box = sandbox({ "a.js": BUG }).withPreload(
    duringWrite(`fs.writeFileSync("a.js", ${JSON.stringify(CLEAN)})`),
  );
  expect(box.run("--write").stderr).toContain("a.js: error: not written: it changed after it was read");
  expect(box.read("a.js")).toBe(CLEAN);
});

test("a write keeps the mode, and a link stays a link", () => {
  const box = sandbox({ "real/a.js": BUG });
  chmodSync(box.path("real/a.js"), 0o771);
  symlinkSync("real/a.js", box.path("link.js"));
  expect(box.run("--write", "link.js").status).toBe(0);
  expect(box.read("real/a.js")).toBe(FIXED);
  expect(statSync(box.path("real/a.js")).mode & 0o777).toBe(0o771);
  expect(lstatSync(box.path("link.js")).isSymbolicLink()).toBe(true);
});

test.runIf(isLinux)("output that cannot be written is an error", () => {
  const { status, stderr } = sandbox({ "a.js": BUG }).shell(`${ITERFIX} >/dev/full`);
  expect(status).toBe(2);
  expect(stderr).toContain("the output could not be written: the disk is full");
});

test("several runs at once leave each file repaired once", () => {
  const names = ["a.js", "b.js", "c.js"];
  const box = sandbox(Object.fromEntries(names.map((name) => [name, BUG])));
  box.shell(`${ITERFIX} --write a.js b.js & ${ITERFIX} --write b.js c.js & wait`);
  expect(readdirSync(box.folder)).toEqual(names);
  expect(names.map(box.read)).toEqual([FIXED, FIXED, FIXED]);
});
