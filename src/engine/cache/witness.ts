// The part of the evidence that needs the compiler: the facts that reviews have used, and what they are now.
import { ts } from "ts-morph";
import { Codebase, sharedPathOf } from "../../analysis/project/codebase.js";
import {
  type Fact,
  questions,
  TYPES_READ,
  unitsIn,
  unitsWithin,
  WORDS_SOUGHT,
} from "../../analysis/project/facts.js";
import { type Answer, memo, traced } from "../../analysis/project/memo.js";
import { AS_READ, type Outline, wordHash } from "../../analysis/project/outline.js";
import { firstSyntaxError } from "../../analysis/project/parse.js";
import { cached } from "../../workspace/paths.js";
import { answerText, type Evidence, Recorder, shortened, type UsedFact } from "./evidence.js";

/** A unit is known by its text and that of its class, and among equals by its turn. */
const unitNamesIn = memo((file: ts.SourceFile): Map<ts.Node, string> => {
  const names = new Map<ts.Node, string>();
  const counts = new Map<string, number>();
  for (const unit of unitsIn(file)) {
    let [text, from] = [names.get(unit.parent) ?? "", unit.pos];
    for (const { pos, end } of unitsWithin(unit)) [text, from] = [text + file.text.slice(from, pos), end];
    const name = shortened(text + file.text.slice(from, unit.end));
    names.set(unit, counts.has(name) ? `${name} ${counts.get(name)}` : name);
    counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  return names;
});

function nameOfNode(node: ts.Node): string {
  const file = node.getSourceFile();
  const names = unitNamesIn(file);
  const unit = ts.findAncestor(node, (outer) => names.has(outer));
  return unit ? `${file.fileName} ${names.get(unit)} ${node.kind} ${node.pos - unit.pos}` : file.fileName;
}

const plainly = (_key: string, value: unknown): unknown =>
  value instanceof Map || value instanceof Set ? [...value] : isNode(value) ? nameOfNode(value) : value;

const isNode = (value: unknown): value is ts.Node => !!(value as ts.Node | undefined)?.getSourceFile;

const printOf = (answer: unknown): string => shortened(JSON.stringify(answer, plainly) ?? "");

/** What kind of file it is, and then its units in order. */
const shapeOf = (file: ts.SourceFile): string[] => [
  `${ts.isExternalModule(file)} ${!firstSyntaxError(file)} ${file.languageVariant} ${file.flags & ts.NodeFlags.JavaScriptFile}`,
  ...unitNamesIn(file).values(),
];

const outlineText = (outline: Outline | undefined): string =>
  answerText(outline && [outline.specifiers, outline.hasStars]);

const isFact = (answer: Answer): answer is Fact => "question" in answer;
const isAboutImports = ({ question }: Fact): boolean => question === TYPES_READ || question === WORDS_SOUGHT;

function factsAmong(start: Answer, onwards: (fact: Fact) => Answer[] | undefined): Fact[] {
  const answers = new Set(start.restsOn);
  for (const answer of answers)
    for (const other of (isFact(answer) ? onwards(answer) : answer.restsOn) ?? []) answers.add(other);
  return [...answers].filter(isFact);
}

/** A question is asked again once its file has changed, so only what it has learnt of other files counts besides. */
const factsFromElsewhere = memo((fact: Fact): Fact[] =>
  factsAmong(fact, ({ file, restsOn }) => (file === fact.file ? restsOn : undefined)).filter(
    (other) => other.file !== fact.file || isAboutImports(other),
  ),
);

function addUser(users: number[], user: number): void {
  if (users.at(-1) !== user) users.push(user);
}

export class Witness {
  private readonly names: string[] = [];
  private readonly indexOfName = cached((name) => this.names.push(name) - 1);
  private readonly facts = new Map<string, Map<string, UsedFact>>();
  private readonly seekers = new Map<number, number[]>();

  constructor(
    private readonly codebase: Codebase,
    private readonly recorder: Recorder,
  ) {}

  watch<T>(reviewed: string, review: () => T): T {
    const whole = traced(review);
    const user = this.recorder.indexOf(reviewed);
    const sought = new Set<string>();
    for (const fact of factsAmong(whole, (used) => used.restsOn && factsFromElsewhere(used))) {
      const path = sharedPathOf(fact.file) ?? reviewed;
      if (fact.question === WORDS_SOUGHT) sought.add(fact.name);
      else if (fact.question === TYPES_READ)
        (this.recorder.about(reviewed).types ??= []).push(this.recorder.indexOf(path));
      else if (path !== reviewed) addUser(this.entryFor(fact)[3], user);
    }
    for (const names of sought) for (const users of this.seekersOf(names)) addUser(users, user);
    return whole.value;
  }

  private readonly seekersOf = cached((names): number[][] =>
    names.split(" ").map((name) => {
      const word = wordHash(name);
      return this.seekers.get(word) ?? (this.seekers.set(word, []).get(word) as number[]);
    }),
  );

  /** A file that is dropped and parsed again may give another answer, where questions lead in a circle. */
  private readonly entryFor = memo(({ file, question, name, value }: Fact): UsedFact => {
    const path = sharedPathOf(file) as string;
    const known = this.facts.get(path) ?? new Map<string, UsedFact>();
    if (known.size === 0) this.recorder.about(path).shape = this.recorder.pack(shapeOf(file));
    const entry: UsedFact = [question, this.indexOfName(name), printOf(value), []];
    const key = entry.join();
    this.facts.set(path, known);
    return known.get(key) ?? (known.set(key, entry).get(key) as UsedFact);
  });

  evidence(): Evidence {
    const { recorder, codebase } = this;
    codebase.dropAllTrees();
    for (const [path, { trees, outlines }] of codebase.uses)
      Object.assign(recorder.about(path), { outlines, trees: [...trees].map((to) => recorder.indexOf(to)) });
    for (const path of codebase.outlines.keys()) {
      const { outline, words } = this.outlineAt(path, this.seekers);
      Object.assign(recorder.about(path), { outline, words: recorder.pack(words) });
    }
    for (const path of codebase.missed) recorder.about(path).shape = recorder.pack([]);
    for (const [path, facts] of this.facts) recorder.about(path).facts = recorder.pack([...facts.values()]);
    return {
      ...recorder.evidence(),
      names: recorder.pack(this.names),
      seekers: recorder.pack([...this.seekers]),
    };
  }

  outlineAt(path: string, sought: ReadonlyMap<number, unknown>): { outline: string; words: number[] } {
    const outline = this.codebase.outlineAt(path);
    const words = outline?.words.filter((word) => word !== 0 && sought.has(word & ~AS_READ)) ?? [];
    return { outline: outlineText(outline), words: [...words] };
  }

  shapeAt(path: string): string[] | undefined {
    const file = this.codebase.treeAt(path);
    return file && shapeOf(file);
  }

  answerAt(path: string, question: string, name: string): string | undefined {
    const file = this.codebase.treeAt(path);
    return file && printOf(questions.get(question)?.(file, name));
  }
}
