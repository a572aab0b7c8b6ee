/**
 * Short names for the solver's own properties, which an app's minifier must leave alone: it cannot know who else uses
 * them. A name is shortened only if nothing outside the solver declares it, and no string, shader or binary holds it.
 */
import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** No type that these declare reaches a user, a file or WebAssembly by name. Elsewhere only members of classes are safe. */
const INNER = /^src[\\/](cost|cpu|gpu|method|pipeline|presolve|sparse|system|verify|vertex)[\\/]/;

/** The WGSL variables that the host binds or declares, and the imports and exports of WebAssembly. */
const FOUND_BY_NAME =
  /var<(?:storage|uniform)[^>]*>\s*(\w+)|\b([A-Z_]+)\b|function (__\w+)|declare function (\w+)/g;

function foundByName(): string[] {
  const paths = ["shaders", "assembly"].flatMap((folder) =>
    (readdirSync(join(ROOT, folder), { recursive: true }) as string[]).map((name) =>
      join(ROOT, folder, name),
    ),
  );
  return paths
    .filter((path) => /\.(wgsl|ts)$/.test(path))
    .flatMap((path) => [...readFileSync(path, "utf8").matchAll(FOUND_BY_NAME)])
    .map((match) => match.slice(1).find(Boolean)!);
}

function sourceFiles(): readonly ts.SourceFile[] {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic() {} };
  const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(join(ROOT, "tsconfig.json"), {}, host)!;
  const sources = fileNames.filter((name) => relative(ROOT, name).startsWith("src"));
  return ts.createProgram(sources, options, ts.createCompilerHost(options, true)).getSourceFiles();
}

/** Whether a node declares a property that is the solver's own, another property, or neither. */
function kindOf(node: ts.Node, file: ts.SourceFile): "own" | "other" | undefined {
  if (file.isDeclarationFile) return "other";
  // An export is a property too, of `exports` and of what `import()` gives.
  const isExport = ts.getCombinedModifierFlags(node as ts.Declaration) & ts.ModifierFlags.Export;
  if (isExport || ts.isExportSpecifier(node)) return "other";
  const path = relative(ROOT, file.fileName);
  const owner = ts.isParameterPropertyDeclaration(node, node.parent) ? node.parent.parent : node.parent;
  // Users see the members of errors.
  if (ts.isClassLike(owner))
    return /Error/.test(owner.heritageClauses?.[0].getText() ?? "") ? "other" : "own";
  if (!ts.isTypeElement(node) && !ts.isObjectLiteralElement(node)) return undefined;
  return INNER.test(path) ? "own" : "other";
}

function shorten(): Record<string, string> {
  const [own, taken] = [new Set<string>(), new Set(foundByName())];
  const uses = new Map<string, number>();
  for (const file of sourceFiles()) {
    const visit = (node: ts.Node): void => {
      const { name } = node as ts.NamedDeclaration;
      if (ts.isStringLiteralLike(node)) taken.add(node.text);
      if (name && ts.isIdentifier(name)) {
        const kind = kindOf(node, file);
        if (kind) (kind === "own" ? own : taken).add(name.text);
        if (ts.isPropertyAccessExpression(node)) uses.set(name.text, (uses.get(name.text) ?? 0) + 1);
      }
      ts.forEachChild(node, visit);
    };
    visit(file);
  }
  const letters = [..."etnrisoaclufdhpmgwbyvxkjqzETNRISOA"];
  const free = ["", ...letters]
    .flatMap((first) => letters.map((second) => first + second))
    .filter((name) => !taken.has(name) && !own.has(name) && !uses.has(name));
  const names = [...own]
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
