// The compiler's own answer, for the few types that declarations alone do not show. It is slow, so ask it last.
// Its program holds only the files that the question's names lead to, and three small libraries.
import { ts } from "ts-morph";
import { codebaseOf, isTypeScript } from "../codebase.js";
import type { Host } from "../host.js";
import { compilerOptionsAt } from "../language.js";
import { memo } from "../memo.js";
import { filesBehind, type Neighbourhood } from "./neighbourhood.js";
import { named, primitive, type PrimitiveName, type Type, union, unknown } from "./type.js";

const LIBRARIES = ["lib.es5.d.ts", "lib.es2015.collection.d.ts", "lib.es2015.iterable.d.ts"];
const DEEPEST_ARGUMENT = 2;

const primitiveFlags: [ts.TypeFlags, PrimitiveName][] = [
  [ts.TypeFlags.StringLike, "string"],
  [ts.TypeFlags.NumberLike, "number"],
  [ts.TypeFlags.BooleanLike, "boolean"],
  [ts.TypeFlags.BigIntLike, "bigint"],
  [ts.TypeFlags.ESSymbolLike, "symbol"],
  [ts.TypeFlags.Null, "null"],
  [ts.TypeFlags.VoidLike, "undefined"],
];

interface Session extends Neighbourhood {
  checker?: ts.TypeChecker;
}

const sessionOf = memo((file: ts.SourceFile): Session => ({
  files: new Map([[file, new Map()]]),
  names: new Set(),
}));

const librariesOf = memo((host: Host): ts.SourceFile[] =>
  LIBRARIES.map((name) =>
    ts.createSourceFile(`/${name}`, host.readLibrary(name), {
      languageVersion: ts.ScriptTarget.Latest,
      jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
    }),
  ),
);

/** Whatever rests on a file or a library that is left out comes back as unknown. */
export const checkedType = memo((expression: ts.Expression): Type => {
  if (!isTypeScript(expression)) return unknown;
  const session = sessionOf(expression.getSourceFile());
  const hasGrown = filesBehind(expression, session);
  if (hasGrown || !session.checker) session.checker = createChecker(session, expression);
  return convert(session.checker.getTypeAtLocation(expression), session.checker, 0);
});

function createChecker({ files }: Session, at: ts.Node): ts.TypeChecker {
  const trees = [...librariesOf(codebaseOf(at).host), ...files.keys()];
  const byName = new Map(trees.map((tree) => [tree.fileName, tree]));
  const options: ts.CompilerOptions = {
    strict: true,
    noUncheckedIndexedAccess: compilerOptionsAt(at).noUncheckedIndexedAccess,
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.Preserve,
    jsx: ts.JsxEmit.Preserve,
    noLib: true,
    noResolve: true,
    allowNonTsExtensions: true,
    types: [],
  };
  const host: ts.CompilerHost = {
    getSourceFile: (name) => byName.get(name),
    fileExists: (name) => byName.has(name),
    readFile: () => undefined,
    writeFile: () => undefined,
    getDefaultLibFileName: () => "",
    getCurrentDirectory: () => "/",
    getCanonicalFileName: (name) => name,
    useCaseSensitiveFileNames: () => true,
    getNewLine: () => "\n",
    resolveModuleNameLiterals: (literals, _path, _redirect, _options, importer) =>
      literals.map(({ text }) => {
        const target = files.get(importer)?.get(text);
        const extension = target?.isDeclarationFile ? ts.Extension.Dts : ts.Extension.Ts;
        return { resolvedModule: target && { resolvedFileName: target.fileName, extension } };
      }),
  };
  return ts.createProgram([...byName.keys()], options, host).getTypeChecker();
}

function convert(type: ts.Type, checker: ts.TypeChecker, depth: number): Type {
  if (type.isUnion()) return union(type.types.map((member) => convert(member, checker, depth)));
  if (type.isIntersection()) {
    // A branded primitive is still that primitive.
    const parts = type.types.map((part) => convert(part, checker, depth));
    return (
      parts.find(({ kind }) => kind === "primitive") ?? (parts.includes(unknown) ? unknown : named("object"))
    );
  }
  const name = primitiveFlags.find(([flags]) => type.flags & flags)?.[1];
  if (name) return primitive(name, type.isStringLiteral() || type.isNumberLiteral() ? type.value : undefined);
  if (type.flags & ts.TypeFlags.Instantiable) {
    const constraint = checker.getBaseConstraintOfType(type);
    return constraint && constraint !== type ? convert(constraint, checker, depth) : unknown;
  }
  if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.NonPrimitive))) return unknown;
  const inner = (part: ts.Type): Type =>
    depth < DEEPEST_ARGUMENT ? convert(part, checker, depth + 1) : unknown;
  const declaredIn = type.getSymbol()?.declarations?.[0]?.getSourceFile().fileName.slice(1) ?? "";
  const isReference = (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference;
  if (LIBRARIES.includes(declaredIn) && isReference)
    return named(type.symbol.name, ...checker.getTypeArguments(type as ts.TypeReference).map(inner));
  const indexed = type.getStringIndexType() ?? type.getNumberIndexType();
  if (indexed) return named("Record", unknown, inner(indexed));
  // `{}` admits `0` and `""`.
  return type.getProperties().length + type.getCallSignatures().length > 0 ? named("object") : unknown;
}
