/**
 * Short names for the members of classes, which an app's minifier must leave alone: it cannot know who else uses them.
 * A name is shortened only if classes of src/ alone declare it: no type, object literal, string or library has it.
 */
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const SETTINGS = fileURLToPath(new URL("../tsconfig.json", import.meta.url));

/** Users see the members of errors. */
const isPublic = (owner: ts.Node): boolean =>
  ts.isClassLike(owner) && /Error/.test(owner.heritageClauses?.[0].getText() ?? "");

function classOf(node: ts.Node): ts.Node | undefined {
  if (ts.isClassElement(node) && ts.isClassLike(node.parent)) return node.parent;
  return ts.isParameterPropertyDeclaration(node, node.parent) ? node.parent.parent : undefined;
}

function sourceFiles(): readonly ts.SourceFile[] {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic() {} };
  const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(SETTINGS, {}, host)!;
  const sources = fileNames.filter((name) => resolve(name).startsWith(join(dirname(SETTINGS), "src")));
  return ts.createProgram(sources, options, ts.createCompilerHost(options, true)).getSourceFiles();
}

function shorten(): Record<string, string> {
  const [members, taken] = [new Set<string>(), new Set<string>()];
  const uses = new Map<string, number>();
  for (const file of sourceFiles()) {
    // Generated code names the exports of WebAssembly, which no type declares.
    const isForeign = file.isDeclarationFile || file.fileName.endsWith(".generated.ts");
    const visit = (node: ts.Node): void => {
      const { name } = node as ts.NamedDeclaration;
      const text = name && ts.isIdentifier(name) ? name.text : undefined;
      if (ts.isStringLiteralLike(node)) taken.add(node.text);
      if (text !== undefined) {
        const owner = classOf(node);
        const isKey = ts.isTypeElement(node) || ts.isObjectLiteralElement(node) || ts.isEnumMember(node);
        if (isForeign || (owner ? isPublic(owner) : isKey)) taken.add(text);
        else if (owner) members.add(text);
        if (ts.isPropertyAccessExpression(node)) uses.set(text, (uses.get(text) ?? 0) + 1);
      }
      ts.forEachChild(node, visit);
    };
    visit(file);
  }
  const letters = [..."etnrisoaclufdhpmgwbyvxkjqz"];
  const free = ["", ...letters]
    .flatMap((first) => letters.map((second) => first + second))
    .filter((name) => !taken.has(name) && !members.has(name) && !uses.has(name));
  const names = [...members]
    .filter((name) => name.length > 2 && !taken.has(name))
    .sort((a, b) => (uses.get(b) ?? 0) - (uses.get(a) ?? 0));
  return Object.fromEntries(names.map((name, k) => [name, free[k] ?? name]));
}

let known: Record<string, string> | undefined;

/** Options of esbuild. */
export function shortMembers(): { mangleProps: RegExp; mangleCache: Record<string, string> } {
  const mangleCache = (known ??= shorten());
  return { mangleProps: new RegExp(`^(${Object.keys(mangleCache).join("|")})$`), mangleCache };
}
