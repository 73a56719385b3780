// What the characters around a word rule out. These tests spare the parsing of a function that only uses a name.

/** Whether the word at a place in the text can play some part. It may err only towards yes. */
export type Spelling = (text: string, start: number, end: number) => boolean;

const spelled =
  (after: RegExp, before = /(?:)/y): Spelling =>
  (text, start, end) => {
    after.lastIndex = end;
    before.lastIndex = start;
    return after.test(text) && before.test(text);
  };

/** A variable or a property that is given a value. */
export const mayBeStored = spelled(/(?![(.[]|\?\.)/y);

/** A getter's or a setter's name. */
export const mayBeAccessor = spelled(/\s*[(</]/y, /(?<!\w\.#?)/y);

const followsDot = spelled(/(?:)/y, /(?<=[\w$)\]!?]\.#?)/y);
const isAssigned = spelled(/\s*(?:(?:\|\||\?\?)?=(?!=)|\/[/*])/y);
const isLeftAlone = spelled(/(?![.[])/y);

/** A name in a class, a type or a literal, or the last in `a.b = …`. */
export const mayDeclareMember: Spelling = (text, start, end) =>
  (followsDot(text, start, end) ? isAssigned : isLeftAlone)(text, start, end);
