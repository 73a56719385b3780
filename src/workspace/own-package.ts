// The files of iterfix itself.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { readJsonObjectIfSound } from "./json.js";
import { isFile, nearest } from "./paths.js";
import { digestOf } from "./write.js";

const rootOver = nearest((folder) => (isFile(join(folder, "config.schema.json")) ? folder : undefined));

export const packageRoot = (): string => rootOver(import.meta.dirname) ?? "";

export const packageFile = (name: string): string => readFileSync(join(packageRoot(), name), "utf8");

export const version = (): string => (JSON.parse(packageFile("package.json")) as { version: string }).version;

/** The libraries whose upgrade may change a finding or a layout. */
const READERS = [
  "ts-morph",
  "parse5",
  "@vue/compiler-core",
  "svelte/compiler",
  "@astrojs/compiler/sync",
  "iconv-lite",
  "prettier",
];

/** Changes with the version, with any other build, and with those libraries. */
export function buildDigest(): string {
  const { resolve } = createRequire(import.meta.filename);
  const versionOver = nearest((folder) =>
    isFile(join(folder, "package.json"))
      ? readJsonObjectIfSound(join(folder, "package.json"))?.version
      : undefined,
  );
  const code = readdirSync(import.meta.dirname).filter((name) => name.endsWith(".cjs"));
  const parts = [
    Buffer.from([version(), ...READERS.map((name) => versionOver(dirname(resolve(name))))].join()),
    ...code.map((name) => readFileSync(join(import.meta.dirname, name))),
  ];
  return digestOf(Buffer.concat(parts));
}
