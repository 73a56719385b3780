// Code with one finding of each sort. The bug is at line 5, column 7.
export const buggy = (name = "sweep") => `export function ${name}(jobs) {
  for (let i = 0; i < jobs.length; i++) {
    if (jobs[i].done) {
      jobs[i].close();
      jobs.splice(i, 1);
    }
  }
}
`;

export const repaired = (code) => code.replace(/^(\s*)jobs\.splice\(i, 1\);(\r?\n)/gm, "$&$1i--;$2");

export const BUG = buggy();
export const FIXED = repaired(BUG);

export const GUESS = `export function clear(jobs) {
  for (let i = 0; i < jobs.length; i++) {
    jobs.splice(i, 1);
  }
}
`;

/** The key is a string, which an index loop's would not be. */
export const UNFIXABLE = `export function check(jobs, log) {
  for (const i in jobs) {
    if (jobs[i].done) jobs.splice(i, 1);
    else log(typeof i);
  }
}
`;

export const SLOW = `export function prune(sizes: number[]): void {
  for (let i = 0; i < sizes.length; i++) {
    if (sizes[i] === 0) {
      sizes.splice(i, 1);
      i--;
    }
  }
}
`;

export const TIDY = `export function group(words: string[]): Map<number, string[]> {
  const byLength = new Map<number, string[]>();
  for (const word of words) {
    const size = word.length;
    if (!byLength.has(size)) byLength.set(size, []);
    byLength.get(size)!.push(word);
  }
  return byLength;
}
`;

/** The array has one holder, so it may be filtered and reassigned. */
export const SOLE_OWNER = `let numbers = [1, 2, 2, 3];
for (let i = 0; i < numbers.length; i++) {
  if (numbers[i] === 2) numbers.splice(i, 1);
}
`;

export const CLEAN = "export const answer = 42;\n";

/** `CALLER` has a bug, if `HELPER` is its drop.js. */
export const HELPER = `export function drop(jobs, job) {
  const index = jobs.indexOf(job);
  if (index !== -1) jobs.splice(index, 1);
}
`;

export const CALLER = `import { drop } from "./drop.js";
export function sweep(jobs) {
  for (const job of jobs) {
    if (job.done) drop(jobs, job);
  }
}
`;
