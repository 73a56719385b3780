// What the characters around a word rule out. These tests spare the parsing of a function that only uses a name.
import { isFollowedBy } from "../text/scan.js";

/** Whether the word at a place in the text can play some part. It may err only towards yes. */
export type Spelling = (text: string, start: number, end: number) => boolean;

const WRITES =
  /[\s)!]*(?:(?:[-+*/%&|^?]|\*\*|<<|>>>?|&&|\|\||\?\?)?=(?![=>])|\+\+|--|(?:of|in|as|satisfies)\b|\/[/*])/y;
const AFTER_PREFIX = /(?<=(?:\+\+|--|\bdelete|>|\*\/)[\s(]*)/y;
const IN_PATTERN = /[\s)!]*(?=[,\]}])[^]*?[\]}]\s*(?:=(?![=>])|of\b|in\b|\/[/*])/y;

/** A variable that is given a value, or the last name in `a.b = …`. */
export const mayBeStored: Spelling = (text, start, end) =>
  isFollowedBy(text, end, WRITES) ||
  isFollowedBy(text, start, AFTER_PREFIX) ||
  isFollowedBy(text, end, IN_PATTERN);

const AFTER_ACCESSOR_WORD = /(?<=(?:\b[gs]et|\*\/|\n)\s*#?)/y;

export const mayBeAccessor: Spelling = (text, start) => isFollowedBy(text, start, AFTER_ACCESSOR_WORD);

const AFTER_DOT = /(?<=\.\s*#?)/y;
const AFTER_MODIFIER =
  /(?<=\b(?:[gs]et|async|static|public|protected|private|readonly|override|declare|abstract|accessor)\s+#?)/y;
const STARTS_ITEM = /(?<=(?:[{,;}*/)\n]|@[\w$.]+)\s*#?)/y;
const ENDS_MEMBER_NAME = /[ \t]*(?:[(:,;}<?!/\r\n]|=(?![=>]))/y;

/** A name in a class, a type or a literal, or the last in `a.b = …`. */
export const mayDeclareMember: Spelling = (text, start, end) =>
  (isFollowedBy(text, start, AFTER_DOT) && isFollowedBy(text, end, WRITES)) ||
  isFollowedBy(text, start, AFTER_MODIFIER) ||
  (isFollowedBy(text, start, STARTS_ITEM) && isFollowedBy(text, end, ENDS_MEMBER_NAME));
