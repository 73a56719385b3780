// The files of iterfix itself.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { isFile, nearest } from "./paths.js";

const rootOver = nearest((folder) => (isFile(join(folder, "config.schema.json")) ? folder : undefined));

export const packageFile = (name: string): string =>
  readFileSync(join(rootOver(import.meta.dirname) ?? "", name), "utf8");

export const version = (): string => (JSON.parse(packageFile("package.json")) as { version: string }).version;
