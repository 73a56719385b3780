// Files that have the extension of source code, but that nobody wrote as such.
import { isUtf8 } from "node:buffer";

/** How much of a file tells its format. Git looks as far. */
const HEAD_LENGTH = 8000;

/** An MPEG transport stream has a sync byte in each packet; camcorders put four bytes before it. */
const isVideo = (head: Buffer): boolean =>
  [
    [0, 188],
    [4, 192],
    [0, 204],
  ].some(([first = 0, size = 0]) => head[first] === 0x47 && head[first + size] === 0x47);

/** What a file is instead of a script, as its first bytes show. */
export function otherFormat(bytes: Buffer, isMarkup: boolean): string | undefined {
  const head = bytes.subarray(0, HEAD_LENGTH);
  const start = head.toString("latin1", 0, 200);
  if (start.startsWith("\0\x05\x16\x07")) return "macOS metadata";
  if (head.includes(0)) {
    if (isVideo(head)) return "a video";
    const isWide = /^(?:\xff\xfe|\xfe\xff|(?:\0[^\0]){4}|(?:[^\0]\0){4}|\0\0\xfe\xff)/.test(start);
    // A script may hold a NUL in a string, but not many.
    if (!isWide && !isUtf8(bytes) && head.indexOf(0) !== head.lastIndexOf(0)) return "binary data";
  }
  const text = start.replaceAll("\0", "").replace(/^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*/, "");
  if (/^version https:\/\/(?:git-lfs|hawser)\.github\.com\//.test(text)) return "a Git LFS pointer";
  if (text.startsWith("/annex/objects/")) return "a git-annex pointer";
  if (!isMarkup && /^<(?:\?xml|!doctype|TS(?:>\s*<|\s+\w+=))/i.test(text)) return "XML or HTML";
  return undefined;
}

const LONG_LINE = 500;

/** Most of the text is in long lines of dense code. A long line of data does not make a file minified. */
export function isMinified(text: string): boolean {
  let dense = 0;
  for (let start = 0; start + LONG_LINE < text.length;) {
    const lastBreak = text.lastIndexOf("\n", start + LONG_LINE);
    if (lastBreak >= start) {
      start = lastBreak + 1;
      continue;
    }
    const nextBreak = text.indexOf("\n", start);
    const end = nextBreak === -1 ? text.length : nextBreak;
    if (isDenseCode(text.slice(start, Math.min(end, start + 20_000)))) dense += end - start;
    start = end + 1;
  }
  return dense > text.length / 2;
}

function isDenseCode(line: string): boolean {
  const count = (pattern: RegExp): number => line.match(pattern)?.length ?? 0;
  const keywords = count(/\b(?:function|return|var|let|const|for|this)\b|=>/g);
  return keywords > line.length / 300 && count(/\s/g) < line.length / 12;
}
