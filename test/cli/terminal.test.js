import { describe, expect, test } from "vitest";
import { BUG, buggy, CLEAN, FIXED, repaired } from "./samples.js";
import { isLinux, ITERFIX, sandbox } from "./sandbox.js";

const ESCAPE = "\x1b";
const [first, second, third] = ["first", "second", "third"].map(buggy);
const threeBugs = () => sandbox({ "a.js": first + second, "b.js": third });

describe.runIf(isLinux)("on a terminal", () => {
  test("there is colour, unless NO_COLOR is set; in a pipe there is none", async () => {
    const box = sandbox({ "a.js": BUG });
    expect((await box.inTerminal([])).screen).toContain(`${ESCAPE}[32m+      i--;`);
    expect((await box.withEnv({ NO_COLOR: "1" }).inTerminal([])).screen).not.toContain(ESCAPE);
    const { stdout, stderr } = box.run();
    expect(stdout + stderr).not.toContain(ESCAPE);
  });

  test.each([[[]], [["--format", "json"]], [["--format", "sarif"]], [["--format", "github"]], [["-i"]]])(
    "control characters in code and in names are never shown raw: %j",
    async (args) => {
      const controls = `${ESCAPE}[2J\x07\x9b\u202e`;
      const box = sandbox({
        [`a${controls}.js`]: BUG.replace("1);", `1 /* ${controls} */);`),
        [`b${controls}.js`]: "(",
      });
      const { screen } = await box.withEnv({ NO_COLOR: "1" }).inTerminal(args, () => "n\n");
      expect(screen).toContain("erase-in-loop");
      expect([ESCAPE, "\x07", "\x9b", "\u202e"].filter((control) => screen.includes(control))).toEqual([]);
    },
  );

  test("a long run shows its progress, and clears it; a pipe gets none", async () => {
    const slowClock = "let now = 0; Date.now = () => (now += 1000);";
    const box = sandbox({ "a.js": CLEAN, "b.js": CLEAN, "c.js": CLEAN }).withPreload(slowClock);
    expect((await box.inTerminal([])).screen).toMatch(/\rChecking: 2\/3 files\r {19}\r/);
    expect(box.run().stderr).toBe("Checked 3 files: no findings.\n");
  });

  test.each([
    ["y n y", repaired(first) + second, repaired(third)],
    ["n all", first + repaired(second), repaired(third)],
    ["what Y q", repaired(first) + second, third],
  ])("--interactive obeys: %s", async (answers, a, b) => {
    const box = threeBugs();
    const { status, screen } = await box.inTerminal(["-i"], (turn) => `${answers.split(" ")[turn]}\n`);
    expect(status).toBe(0);
    expect(screen).toContain("+      i--;");
    expect([box.read("a.js"), box.read("b.js")]).toEqual([a, b]);
  });

  test("--interactive writes nothing after Ctrl-C", async () => {
    const box = threeBugs();
    const { status } = await box.inTerminal(["-i"], (turn) => ["y\n", "y\n", "\x03"][turn]);
    expect(status).toBe(130);
    expect(box.read("a.js")).toBe(first + second);
  });

  test("a file that is saved while a question waits is not overwritten", async () => {
    const box = sandbox({ "a.js": BUG });
    const { status, screen } = await box.inTerminal(
      ["-i"],
      () => box.write({ "a.js": BUG + CLEAN }) && "y\n",
    );
    expect(status).toBe(2);
    expect(screen).toContain("not written: it changed after it was read");
    expect(box.read("a.js")).toBe(BUG + CLEAN);
  });
});

test("--interactive takes answers from a pipe, and says so if there are none", () => {
  const box = sandbox({ "a.js": BUG });
  expect(box.pipe("", "-i")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("needs a terminal"),
  });
  expect(box.pipe("n\n", "-i", "--check").status).toBe(1);
  expect(box.pipe("y\r\n", "-i").status).toBe(0);
  expect(box.read("a.js")).toBe(FIXED);
});

test("a closed pipe is quiet, and does not stop --write", () => {
  const many = Array.from({ length: 1000 }, (_, n) => buggy(`sweep${n}`)).join("");
  const box = sandbox({ "a.js": many, "b.js": BUG });
  const head = (args) => box.shell(`set -o pipefail; ${ITERFIX} ${args} | head -n 1`);
  expect(head("--format json")).toMatchObject({
    status: 0,
    stdout: "{\n",
    stderr: expect.not.stringMatching(/error/i),
  });
  expect(head("2>&1")).toMatchObject({ status: 0, stderr: "" });
  expect(head("--check").status).toBe(1);
  expect(head("--write 2>&1").status).toBe(0);
  expect([box.read("a.js"), box.read("b.js")]).toEqual([repaired(many), FIXED]);
});
