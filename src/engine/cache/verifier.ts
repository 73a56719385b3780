// Tells whether all that a stored result rests on is still so.
import type { Outline } from "../../analysis/project/outline.js";
import type { WorkspaceHost } from "../../workspace/host.js";
import { answerText, ask, outlineText, type Evidence, type Question } from "./evidence.js";

/** The files as they are now. */
export interface Present {
  host: WorkspaceHost;
  digestAt(path: string): string;
  outlineAt(path: string): Promise<Outline | undefined>;
}

/** How much of a file matters: its tree, only its outline, or its text as the type checker read it. */
type Aspect = "tree" | "outline" | "types";
type Node = `${Aspect} ${string}`;

/** The question by which each aspect leads on to the files that are imported. */
const resolutions = { outline: "resolveImport", types: "resolveTypes" } as const;

export class Verifier {
  private readonly verdicts = new Map<Node, boolean>();
  private readonly words: Set<number>;

  constructor(
    private readonly evidence: Evidence,
    private readonly present: Present,
  ) {
    this.words = new Set(evidence.words);
  }

  /** A search of all that the file's review led to. Each node is kept with the one that led to it. */
  async holdsFor(path: string): Promise<boolean> {
    const reached = new Map<Node, Node | undefined>([[`tree ${path}`, undefined]]);
    for (const node of reached.keys()) {
      const verdict = this.verdicts.get(node);
      if (verdict) continue;
      const next = verdict === undefined && (await this.stepFrom(node));
      if (!next) {
        for (let at: Node | undefined = node; at; at = reached.get(at)) this.verdicts.set(at, false);
        return false;
      }
      for (const other of next) if (!reached.has(other)) reached.set(other, node);
    }
    for (const node of reached.keys()) this.verdicts.set(node, true);
    return true;
  }

  /** What a node rests on in turn; false if it has changed itself. */
  private async stepFrom(node: Node): Promise<Node[] | false> {
    const space = node.indexOf(" ");
    const [aspect, path] = [node.slice(0, space) as Aspect, node.slice(space + 1)];
    const file = this.evidence.files[path];
    if (!file) return [];
    const { present } = this;
    if (file.digest !== undefined && file.digest !== present.digestAt(path)) {
      if (aspect !== "outline") return false;
      if (file.outline !== outlineText(await present.outlineAt(path), this.words)) return false;
    }
    const answersTo = (wanted: Question): string[] =>
      file.answers.flatMap(([question, answer]) => (question === wanted && answer) || []);
    const isSame = file.answers.every(
      ([question, answer, ...args]) =>
        (aspect !== "tree" && question !== resolutions[aspect]) ||
        answer === answerText(ask(present.host, question, [...args, path])),
    );
    const onwards = (kind: keyof typeof resolutions): Node[] =>
      answersTo(resolutions[kind]).map((to) => `${kind} ${to}` as const);
    if (!isSame) return false;
    if (aspect !== "tree") return onwards(aspect);
    return [
      ...(file.trees ?? []).map((to) => `tree ${to}` as const),
      ...(file.outlines ? onwards("outline") : []),
      ...(file.types ? onwards("types") : []),
    ];
  }
}
