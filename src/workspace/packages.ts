// What package.json files say: which packages share a workspace, what one depends on, and what it must run on.
// The package manager is the one to complain of a broken file.
import { dirname, join } from "node:path";
import { decode } from "./encoding.js";
import { attempt } from "./errors.js";
import type { Files } from "./files.js";
import { objectOr, readJsonObjectIfSound, stringsIn, type JsonObject } from "./json.js";
import { loadMinVersion, loadYaml } from "./libraries.js";
import { cached, nearest } from "./paths.js";

/** The first Node version that runs each year's syntax, newest first. */
const yearByNode = [
  [20, 2023],
  [17, 2022],
  [15, 2021],
  [14, 2020],
  [12, 2019],
  [10, 2018],
  [8, 2017],
  [6, 2015],
] as const;
const ES5_YEAR = 2009;

export class Packages {
  constructor(private readonly files: Files) {}

  readonly manifestIn = cached((folder): JsonObject => {
    const path = join(folder, "package.json");
    return (this.files.kindOf(path) === "file" && readJsonObjectIfSound(path, this.files.read)) || {};
  });

  /** A manifest that only says `"type": "module"` leaves them to the one above. */
  readonly dependencies = nearest((folder) => {
    const manifest = this.manifestIn(folder);
    const names = Object.keys(manifest).flatMap((key) =>
      /^(?:d|devD|peerD|optionalD)ependencies$/.test(key) ? Object.keys(objectOr(manifest[key])) : [],
    );
    return names.length > 0 || manifest.name ? names : undefined;
  });

  /** The ECMAScript year of the oldest Node that the nearest `engines` allows. */
  readonly enginesYear = nearest((folder) => {
    const [range = ""] = stringsIn(objectOr(this.manifestIn(folder).engines).node);
    const oldest = /\d/.test(range) ? attempt(() => loadMinVersion()(range, true)?.major) : undefined;
    if (oldest === undefined) return undefined;
    return yearByNode.find(([node]) => oldest >= node)?.[1] ?? ES5_YEAR;
  });

  /** The folders of a workspace's packages by name, if this folder is its root. */
  readonly membersOf = cached((root): Map<unknown, string> => {
    const declared = this.manifestIn(root).workspaces;
    const lists = [
      objectOr(declared).packages ?? declared,
      ...["pnpm-workspace.yaml", "lerna.json"].map((name) => this.packagesListedIn(join(root, name))),
    ];
    const patterns = lists.flatMap(stringsIn).map((pattern) => pattern.replace(/\/*$/, "/package.json"));
    if (patterns.length === 0) return new Map();
    const folders = this.files.glob(root, patterns).map((name) => dirname(join(root, name)));
    return new Map(folders.map((folder) => [this.manifestIn(folder).name, folder]));
  });

  private packagesListedIn(path: string): unknown {
    if (this.files.kindOf(path) !== "file") return undefined;
    const read = (): unknown => loadYaml().parse(decode(this.files.read(path)).text, { logLevel: "error" });
    return objectOr(attempt(read)).packages;
  }
}

/** The year that a `target` such as "ES2019" stands for. */
export function targetYear(target: string): number {
  const edition = /\d+/.exec(target)?.[0];
  return edition === undefined ? yearByNode[0][1] : Math.max(Number(edition), ES5_YEAR);
}
