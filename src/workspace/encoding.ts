// Bytes to text and back, such that every byte outside an edit survives.
import { isAscii, isUtf8 } from "node:buffer";
import { InputError } from "./errors.js";
import { loadIconv } from "./libraries.js";

const MULTIBYTE = ["shift_jis", "gb18030", "cp949", "big5"] as const;

export interface Encoding {
  /** Windows-1252 serves for all others, since it gives each byte a character of its own. */
  charset: "utf-8" | "utf-16le" | "utf-16be" | "windows-1252" | (typeof MULTIBYTE)[number];
  /** The byte-order mark in hex, or "". It is no part of the text. */
  mark: string;
  /** Every line ends in a lone CR, for which the text has an LF. */
  hasCrLines?: boolean;
}

export interface Decoded {
  text: string;
  encoding: Encoding;
}

/** Bytes 0x80 to 0x9F, where Windows-1252 differs from Latin-1. Node's own decoder varies by version. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

export const isUtf16 = ({ charset }: Encoding): boolean => charset.startsWith("utf-16");

export const decode = (bytes: Buffer): Decoded => withLineFeeds(decodeCharacters(bytes));

/** The texts that these bytes may stand for, the likeliest first. Each gives the same bytes back. */
export function readings(bytes: Buffer): [Decoded, ...Decoded[]] {
  const plain = decode(bytes);
  if (plain.encoding.charset !== "windows-1252" || plain.encoding.mark) return [plain];
  const multibyte = MULTIBYTE.map((charset) => ({
    text: loadIconv().decode(bytes, charset),
    encoding: { charset, mark: "" },
  }))
    .filter(
      ({ text, encoding }) =>
        !text.includes("\ufffd") && loadIconv().encode(text, encoding.charset).equals(bytes),
    )
    .sort((a, b) => a.text.length - b.text.length)
    .map(withLineFeeds);
  const [first, ...others] = multibyte;
  // Accented letters stand among plain ones; in East Asian text, high bytes come in runs.
  return first && /[^\0-\x7f]{3}/.test(plain.text) ? [first, ...others, plain] : [plain, ...multibyte];
}

/** Text that someone else has decoded. */
export const asDecoded = (text: string): Decoded =>
  withLineFeeds({
    text: text.replace(/^\ufeff/, ""),
    encoding: { charset: "utf-8", mark: text.startsWith("\ufeff") ? "efbbbf" : "" },
  });

/** The text as a program that reads the file would have it, with its byte-order mark and its own line ends. */
export const asString = ({ text, encoding }: Decoded): string =>
  (encoding.mark ? "\ufeff" : "") + withOwnLineEnds(text, encoding);

function withLineFeeds({ text, encoding }: Decoded): Decoded {
  return text.includes("\n") || !text.includes("\r")
    ? { text, encoding }
    : { text: text.replaceAll("\r", "\n"), encoding: { ...encoding, hasCrLines: true } };
}

/** Text with the line ends that the file has. */
export const withOwnLineEnds = (text: string, { hasCrLines }: Encoding): string =>
  hasCrLines ? text.replaceAll("\n", "\r") : text;

function decodeCharacters(bytes: Buffer): Decoded {
  if (bytes[0] && bytes[1] && isAscii(bytes))
    return { text: bytes.toString("latin1"), encoding: { charset: "utf-8", mark: "" } };
  const head = bytes.toString("hex", 0, 3);
  const mark = ["efbbbf", "fffe", "feff"].find((known) => head.startsWith(known)) ?? "";
  const body = bytes.subarray(mark.length / 2);
  if (mark.length === 4) {
    if (body.length % 2 === 1) throw new InputError("it is marked as UTF-16 but ends in half a character");
    if (body[0] === 0 && body[1] === 0) throw new InputError("UTF-32 is not supported; save it as UTF-8");
    return mark === "fffe"
      ? { text: body.toString("utf16le"), encoding: { charset: "utf-16le", mark } }
      : { text: Buffer.from(body).swap16().toString("utf16le"), encoding: { charset: "utf-16be", mark } };
  }
  if (body[0] === 0 || body[1] === 0) {
    throw new InputError("it looks like UTF-16 without a byte-order mark, or UTF-32; save it as UTF-8");
  }
  if (isUtf8(body)) return { text: body.toString("utf8"), encoding: { charset: "utf-8", mark } };
  const text = body
    .toString("latin1")
    .replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80));
  return { text, encoding: { charset: "windows-1252", mark } };
}

export const encode = ({ text, encoding }: Decoded): Buffer =>
  Buffer.concat([
    Buffer.from(encoding.mark, "hex"),
    encodeText(withOwnLineEnds(text, encoding), encoding.charset),
  ]);

function encodeText(text: string, charset: Encoding["charset"]): Buffer {
  switch (charset) {
    case "utf-8":
      return Buffer.from(text);
    case "utf-16le":
      return Buffer.from(text, "utf16le");
    case "utf-16be":
      return Buffer.from(text, "utf16le").swap16();
    case "windows-1252":
      return Buffer.from(text.replace(/[\u0100-\uffff]/g, asWindows1252Byte), "latin1");
    default:
      return loadIconv().encode(text, charset);
  }
}

function asWindows1252Byte(character: string): string {
  const index = WINDOWS_1252.indexOf(character);
  if (index === -1) throw new InputError(`a fix needs "${character}", which the file's encoding lacks`);
  return String.fromCharCode(0x80 + index);
}
