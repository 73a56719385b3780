// What package.json files say: who owns a file, which packages share its workspace, what it must run on.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { objectOr, readJsonObjectIfSound, stringsIn, type JsonObject } from "./json.js";
import { cached, isFile, nearest } from "./paths.js";

export interface Package {
  folder: string;
  manifest: JsonObject;
}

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
  private readonly at = cached((folder): Package | undefined => {
    const path = join(folder, "package.json");
    const manifest = isFile(path) ? readJsonObjectIfSound(path) : undefined;
    return manifest && { folder, manifest };
  });

  readonly owning = nearest(this.at);

  /** A manifest that only says `"type": "module"` leaves them to the one above. */
  readonly dependencies = nearest((folder) => {
    const manifest = this.at(folder)?.manifest ?? {};
    const names = Object.keys(manifest).flatMap((key) =>
      /^(?:d|devD|peerD|optionalD)ependencies$/.test(key) ? Object.keys(objectOr(manifest[key])) : [],
    );
    return names.length > 0 || manifest.name ? names : undefined;
  });

  /** The ECMAScript year of the oldest Node that the nearest `engines` allows. */
  readonly enginesYear = nearest((folder) => {
    const [range = ""] = stringsIn(objectOr(this.at(folder)?.manifest.engines).node);
    const floors = range.split("||").map((choice) => Number(/^[\s>=^~v]*(\d+)/.exec(choice)?.[1]));
    const oldest = Math.min(...floors);
    if (Number.isNaN(oldest)) return undefined;
    return yearByNode.find(([node]) => oldest >= node)?.[1] ?? ES5_YEAR;
  });

  private readonly workspaceOf = nearest((root) => {
    const declared = this.at(root)?.manifest.workspaces;
    const patterns = [...stringsIn(objectOr(declared).packages ?? declared), ...pnpmPatterns(root)];
    if (patterns.length === 0) return undefined;
    const members = patterns.flatMap((pattern) => expand(root, pattern.split("/"))).map(this.at);
    return new Map(members.map((member) => [member?.manifest.name, member]));
  });

  inWorkspace(name: string, folder: string): Package | undefined {
    return this.workspaceOf(folder)?.get(name);
  }
}

function pnpmPatterns(root: string): string[] {
  try {
    const yaml = readFileSync(join(root, "pnpm-workspace.yaml"), "utf8");
    const list = /^packages:([^]*?)(?=^\w|(?![^]))/m.exec(yaml)?.[1] ?? "";
    return list.replace(/#.*|^\s*-/gm, "").match(/[^\s'",[\]]+/g) ?? [];
  } catch {
    return [];
  }
}

/** The folders that a pattern such as `packages/*` may mean. Too many does no harm: each is known by its name. */
function expand(folder: string, [segment, ...rest]: string[]): string[] {
  if (segment === undefined) return [folder];
  if (!/[*{]/.test(segment)) return expand(join(folder, segment), rest);
  return subfolders(folder).flatMap((child) => {
    const goesDeeper = segment === "**" && !isFile(join(child, "package.json"));
    return [...expand(child, rest), ...(goesDeeper ? expand(child, [segment, ...rest]) : [])];
  });
}

function subfolders(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && entry.name !== "node_modules" && !entry.name.startsWith("."))
      .map((entry) => join(folder, entry.name));
  } catch {
    return [];
  }
}

/** The year that a `target` such as "es2019" stands for. */
export function targetYear(target: unknown): number | undefined {
  const edition = /^es(\d+|next)$/i.exec(String(target))?.[1]?.toLowerCase();
  if (edition === undefined) return undefined;
  if (edition === "next") return yearByNode[0][1];
  return edition.length === 4 ? Number(edition) : edition === "6" ? 2015 : ES5_YEAR;
}
