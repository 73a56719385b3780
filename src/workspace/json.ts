import { readFileSync } from "node:fs";
import { decode } from "./encoding.js";
import { attempt, causeOf, InputError } from "./errors.js";
import { loadJsonc } from "./libraries.js";

export type JsonObject = Record<string, unknown>;

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const objectOr = (value: unknown): JsonObject => (isObject(value) ? value : {});

export const stringsIn = (value: unknown): string[] =>
  [value].flat().filter((item) => typeof item === "string");

/** Reads an object, allowing comments and trailing commas. An error's message does not name the file. */
export function readJsonObject(path: string, read: (path: string) => Buffer = readFileSync): JsonObject {
  let text: string;
  try {
    text = decode(read(path)).text;
  } catch (error) {
    throw new InputError(causeOf(error));
  }
  const value = parseLeniently(text) ?? {};
  if (!isObject(value)) throw new InputError("it must hold a JSON object");
  return value;
}

export const readJsonObjectIfSound = (
  path: string,
  read?: (path: string) => Buffer,
): JsonObject | undefined => attempt(() => readJsonObject(path, read));

function parseLeniently(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const { parse, printParseErrorCode } = loadJsonc();
    const errors: NonNullable<Parameters<typeof parse>[1]> = [];
    const value: unknown = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    const [first] = errors;
    if (!first) return value;
    const line = text.slice(0, first.offset).split("\n").length;
    const cause = printParseErrorCode(first.error).replace(/\B[A-Z]/g, " $&");
    throw new InputError(`invalid JSON at line ${line}: ${cause.toLowerCase()}`);
  }
}
