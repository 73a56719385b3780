// One file's part of a patch, in git's own form.
import { applyEdits, type Edit } from "../rewrite/edit.js";
import { encode, isUtf16, withOwnLineEnds, type Decoded } from "../workspace/encoding.js";
import { hunksOf } from "./hunks.js";

/** For `git apply`: in the file's own bytes. */
export function exactPatch(name: string, source: Decoded, edits: readonly Edit[]): Buffer {
  const { text, encoding } = source;
  if (isUtf16(encoding)) {
    return Buffer.from(
      binaryPatch(name, encode(source), encode({ text: applyEdits(text, edits), encoding })),
    );
  }
  // To git, a byte-order mark is part of the first line.
  const mark = Buffer.from(encoding.mark, "hex").toString(encoding.charset === "utf-8" ? "utf8" : "latin1");
  const shifted = edits.map((edit) => ({
    text: withOwnLineEnds(edit.text, encoding),
    start: edit.start + mark.length,
    end: edit.end + mark.length,
  }));
  const hunks = hunksOf(mark + withOwnLineEnds(text, encoding), shifted);
  return Buffer.concat([
    Buffer.from(header(name)),
    encode({ text: hunks, encoding: { charset: encoding.charset, mark: "" } }),
  ]);
}

/** For a person: as text, whatever the file's encoding. */
export const readablePatch = (name: string, text: string, edits: readonly Edit[]): string =>
  header(name) + hunksOf(text, edits);

function header(name: string): string {
  // The tab shows where a name with spaces ends.
  const end = name.includes(" ") ? "\t" : "";
  return `${diffLine(name)}--- ${quoted(`a/${name}`)}${end}\n+++ ${quoted(`b/${name}`)}${end}\n`;
}

const diffLine = (name: string): string => `diff --git ${quoted(`a/${name}`)} ${quoted(`b/${name}`)}\n`;

function quoted(name: string): string {
  const octal = (byte: number): string => `\\${byte.toString(8).padStart(3, "0")}`;
  const escaped = name
    .replace(/["\\]/g, "\\$&")
    .replace(/[\p{Cc}\p{Bidi_Control}]/gu, (control) => Array.from(Buffer.from(control), octal).join(""));
  return escaped === name ? name : `"${escaped}"`;
}

/** Git takes UTF-16 for binary, and patches it only by replacing it whole. */
function binaryPatch(name: string, before: Buffer, after: Buffer): string {
  const blobId = (bytes: Buffer): string =>
    process
      .getBuiltinModule("node:crypto")
      .createHash("sha1")
      .update(`blob ${bytes.length}\0`)
      .update(bytes)
      .digest("hex");
  const literal = (bytes: Buffer): string =>
    `literal ${bytes.length}\n${base85Lines(process.getBuiltinModule("node:zlib").deflateSync(bytes))}\n`;
  const index = `index ${blobId(before)}..${blobId(after)}\n`;
  return `${diffLine(name)}${index}GIT binary patch\n${literal(after)}${literal(before)}`;
}

const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
const BASE_85 = `0123456789${LETTERS}!#$%&()*+-;<=>?@^_\`{|}~`;

/** Each line has a letter for its length, then five digits for every four bytes. */
function base85Lines(bytes: Buffer): string {
  let lines = "";
  for (let start = 0; start < bytes.length; start += LETTERS.length) {
    const chunk = bytes.subarray(start, start + LETTERS.length);
    const padded = Buffer.concat([chunk], Math.ceil(chunk.length / 4) * 4);
    lines += LETTERS.charAt(chunk.length - 1);
    for (let offset = 0; offset < padded.length; offset += 4) {
      const word = padded.readUInt32BE(offset);
      for (let power = 4; power >= 0; power--) lines += BASE_85.charAt(Math.floor(word / 85 ** power) % 85);
    }
    lines += "\n";
  }
  return lines;
}
