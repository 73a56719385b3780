// A scratch folder in which the built CLI, and git, are run as a user would run them.
import { spawn, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { devNull, tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { expect, onTestFinished } from "vitest";

export const ROOT = resolve(import.meta.dirname, "../..");
export const BIN = join(ROOT, "bin/iterfix.js");
export const isLinux = process.platform === "linux";

/** Free of the caller's own git and npm runs, and of its wishes about colour. */
const environment = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(GIT_|npm_|NO_COLOR|FORCE_COLOR|ITERFIX_)/.test(name)),
  ),
  TERM: "xterm",
  // Nothing can be made under a device, so no test meets another's cache, or the user's.
  ITERFIX_CACHE_DIR: join(devNull, "cache"),
  GIT_CONFIG_GLOBAL: devNull,
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_AUTHOR_NAME: "Test",
  GIT_AUTHOR_EMAIL: "test@example.com",
  GIT_COMMITTER_NAME: "Test",
  GIT_COMMITTER_EMAIL: "test@example.com",
};

export const shellQuote = (word) => `'${word.replaceAll("'", "'\\''")}'`;
export const ITERFIX = [process.execPath, BIN].map(shellQuote).join(" ");

export class Sandbox {
  constructor(folder, env = environment) {
    this.folder = folder;
    this.env = env;
  }

  path = (name) => resolve(this.folder, name);
  read = (name) => readFileSync(this.path(name), "utf8");
  bytes = (name) => readFileSync(this.path(name));
  in = (subfolder) => new Sandbox(this.path(subfolder), this.env);
  withEnv = (env) => new Sandbox(this.folder, { ...this.env, ...env });

  /** Takes text, bytes, or an object to be written as JSON. */
  write(files) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      const isRaw = typeof content === "string" || Buffer.isBuffer(content);
      writeFileSync(this.path(name), isRaw ? content : JSON.stringify(content));
    }
    return this;
  }

  /** Runs some CommonJS before the CLI starts, to bring about a fault or to watch it. */
  withPreload(code) {
    this.write({ "preload.hook": code });
    return this.withEnv({ NODE_OPTIONS: `--require ${JSON.stringify(this.path("preload.hook"))}` });
  }

  exec(command, args, input) {
    const options = { cwd: this.folder, env: this.env, input, maxBuffer: Infinity, timeout: 300_000 };
    const { status, signal, stdout, stderr, error } = spawnSync(command, args, options);
    if (error) throw error;
    return { status, signal, stdout: stdout.toString(), stderr: stderr.toString(), bytes: stdout };
  }

  /** Gives the stdout of a command that must succeed. */
  must(command, args, input) {
    const { status, stdout, stderr } = this.exec(command, args, input);
    expect(status, `${command} ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
    return stdout;
  }

  run = (...args) => this.exec(process.execPath, [BIN, ...args]);
  pipe = (input, ...args) => this.exec(process.execPath, [BIN, ...args], input);
  shell = (script) => this.exec("bash", ["-c", script]);
  git = (...args) => this.must("git", args);
  apply = (patch) => this.must("git", ["apply"], patch);

  commitAll() {
    this.git("add", "-A");
    this.git("commit", "-qm", "Work");
    return this;
  }

  findings = (...args) =>
    JSON.parse(this.must(process.execPath, [BIN, "--format", "json", ...args])).findings;
  flagged = (...args) => this.findings(...args).map(({ file }) => file);

  /** Runs the CLI on a pseudo-terminal. `answer` is called at each prompt, and gives what to type. */
  inTerminal(args, answer) {
    const command = `${ITERFIX} ${args.map(shellQuote).join(" ")}`;
    const child = spawn("script", ["-qec", command, devNull], { cwd: this.folder, env: this.env });
    let screen = "";
    let answered = 0;
    child.stdout.setEncoding("utf8").on("data", (text) => {
      screen += text;
      while (answered < screen.split("[q]uit: ").length - 1) child.stdin.write(answer(answered++));
    });
    return new Promise((done, fail) => {
      child.on("error", fail).on("close", (status) => done({ status, screen }));
    });
  }
}

export const scratchFolder = () => realpathSync(mkdtempSync(join(tmpdir(), "iterfix-test-")));

export function sandbox(files = {}) {
  const folder = scratchFolder();
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return new Sandbox(folder).write(files);
}

export function repository(files = {}) {
  const box = sandbox(files);
  box.git("init", "-q", "-b", "main");
  return box;
}
