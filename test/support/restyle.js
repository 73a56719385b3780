// The same program as people and formatters with other habits would write it.
import { format } from "prettier";
import { ts } from "ts-morph";

const Kind = ts.SyntaxKind;

/** Replaces the white space between tokens by what `respace` gives for it and the two tokens. */
function respaced(path, text, respace) {
  const file = ts.createSourceFile(path, text, { languageVersion: ts.ScriptTarget.Latest }, true);
  const tokensOf = (node) =>
    ts.isJSDoc(node) ? [] : ts.isToken(node) ? [node] : node.getChildren().flatMap(tokensOf);
  return tokensOf(file)
    .map((token, at, tokens) => {
      const space = text.slice(token.pos, token.getStart());
      return (at > 0 && /^ ?$/.test(space) ? respace(space, tokens[at - 1], token) : space) + token.getText();
    })
    .join("");
}

const isWord = (token) => /^[\w$#"']/.test(token.getText());
const isBracket = (token) => /^[()[\]{}]$/.test(token.getText());

export const restylers = {
  narrow: (path, text) => format(text, { filepath: path, printWidth: 30 }),
  wide: (path, text) =>
    format(text, { filepath: path, printWidth: 200, semi: false, useTabs: true, arrowParens: "avoid" }),
  // if(done)jobs.splice(at,1)
  tight: (path, text) =>
    respaced(path, text, (space, left, right) =>
      isBracket(left) || isBracket(right) || isWord(left) !== isWord(right) ? "" : space,
    ),
  pasted: (path, text) => respaced(path, text, (space) => space && "\xa0"),
  // jobs.splice (at, 1)
  gnu: (path, text) =>
    respaced(path, text, (space, _, right) => (right.kind === Kind.OpenParenToken ? " " : space)),
  // if ( done ) jobs.splice( at, 1 )
  padded: (path, text) =>
    respaced(path, text, (space, left, right) =>
      [Kind.OpenParenToken, Kind.OpenBracketToken].includes(left.kind) ||
      [Kind.CloseParenToken, Kind.CloseBracketToken].includes(right.kind)
        ? " "
        : space,
    ),
};
