// Stdout and stderr: written in order, quiet once closed, and safe for a terminal.
import { fstatSync, writeSync } from "node:fs";
import type { ChalkInstance, ForegroundColorName, ModifierName } from "chalk";
import { causeOf, codeOf, InputError } from "../workspace/errors.js";
import { loadChalk } from "../workspace/libraries.js";

type Style = ForegroundColorName | ModifierName;

/** Runs a read or a write until the other end, which a parent may have left non-blocking, is ready. */
export function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

export const isTerminal = (descriptor: number): boolean =>
  fstatSync(descriptor).isCharacterDevice() && process.getBuiltinModule("node:tty").isatty(descriptor);

export class Output {
  readonly isTerminal: boolean;
  /** The reader has gone, as `head` does. */
  isClosed = false;
  private chalk: ChalkInstance | undefined;

  constructor(private readonly descriptor: 1 | 2) {
    this.isTerminal = isTerminal(descriptor);
  }

  write(data: string | Uint8Array): void {
    if (this.isTerminal) {
      // Only Node's own stream knows how to write Unicode to a Windows console.
      (this.descriptor === 1 ? process.stdout : process.stderr).write(data);
      return;
    }
    const bytes = typeof data === "string" ? Buffer.from(data) : data;
    try {
      for (let done = 0; done < bytes.length && !this.isClosed;) {
        done += whenReady(() => writeSync(this.descriptor, bytes, done));
      }
    } catch (error) {
      this.isClosed = true;
      if (this.descriptor === 2 || ["EPIPE", "ECONNRESET", "EOF"].includes(codeOf(error))) return;
      throw new InputError(`the output could not be written: ${causeOf(error)}`);
    }
  }

  paint(style: Style | Style[], text: string): string {
    const hasColour = this.isTerminal && process.env.TERM !== "dumb" && !process.env.NO_COLOR;
    if (!hasColour) return text;
    const chalk = (this.chalk ??= new (loadChalk().Chalk)({ level: 1 }));
    return [style].flat().reduce((painter, name) => painter[name], chalk)(text);
  }
}

export const stdout = new Output(1);
export const stderr = new Output(2);

/** Control characters, and those that reorder or break a line. A tab is harmless. */
// eslint-disable-next-line no-control-regex
const UNPRINTABLE = /[\0-\x08\n-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;

/** One line, with a visible sign of the same length for each character that a terminal would obey. */
export const printable = (text: string): string =>
  text.replace(UNPRINTABLE, (control) =>
    control < " " ? String.fromCharCode(0x2400 + control.charCodeAt(0)) : "\ufffd",
  );

export const printableLines = (text: string): string => text.split(/\r?\n/).map(printable).join("\n");

/** JSON escapes the ASCII controls by itself, but not the others. */
export const printableJson = (value: unknown): string =>
  `${JSON.stringify(value, null, 2).replace(UNPRINTABLE, (control) =>
    control === "\n" ? control : `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`,
  )}\n`;

export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${count} ${count === 1 ? noun : plural}`;
