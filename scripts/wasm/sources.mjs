/** Finds what a module is made of: its exports, and the declarations that they reach. The rest of a file is the host's. */
import { existsSync } from "node:fs";
import { join, relative } from "node:path";
import ts from "typescript";
import { root } from "../setup.mjs";

/** What every module runs on. It stands in for AssemblyScript's own runtime and arrays. */
export const RUNTIME = ["stack", "vector", "numbers"].map((name) => `assembly/runtime/${name}.ts`);

export const pathOf = (node) => relative(root, node.getSourceFile().fileName).replaceAll("\\", "/");

export const isAssembly = (node) => pathOf(node).startsWith("assembly/");

/** The file under assembly/ that takes the place of this one, if there is one. */
function twinOf(path) {
  const twin = path.replace(/^src\//, "assembly/");
  return twin !== path && existsSync(join(root, twin)) ? twin : undefined;
}

export function fail(node, message) {
  const { line } = node.getSourceFile().getLineAndCharacterOfPosition(node.getStart());
  throw new Error(`${pathOf(node)}:${line + 1}: ${message}`);
}

export function forEachDescendant(node, visit) {
  visit(node);
  node.forEachChild((child) => forEachDescendant(child, visit));
}

export class Sources {
  /** For each path: its parsed file, the statements that are reached, and its imports as name → [path, name there]. */
  files = new Map();

  constructor(entry) {
    const twins = ts.sys.readDirectory(join(root, "assembly"), [".ts"]);
    this.program = ts.createProgram([join(root, entry), ...twins], {
      strict: true,
      target: ts.ScriptTarget.ES2022,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      lib: ["lib.es2015.d.ts"],
      types: [],
    });
    this.checker = this.program.getTypeChecker();
    const { file } = this.open(entry);
    /** By their exported names. */
    this.functions = new Map();
    for (const symbol of this.checker.getExportsOfModule(this.checker.getSymbolAtLocation(file))) {
      const declaration = this.resolve(symbol);
      if (!declaration || !ts.isFunctionDeclaration(declaration))
        fail(symbol.declarations[0], "A module exports only functions.");
      this.functions.set(symbol.name, declaration);
      this.reach(declaration);
    }
    for (const path of RUNTIME) this.reachAll(path);
  }

  /** Where the name at this node is declared, through any imports. */
  declarationOf(node) {
    const { checker } = this;
    const isShorthand = ts.isShorthandPropertyAssignment(node.parent);
    return this.resolve(
      isShorthand
        ? checker.getShorthandAssignmentValueSymbol(node.parent)
        : checker.getSymbolAtLocation(node),
    );
  }

  /** The path that the build takes this declaration from. */
  homeOf(declaration) {
    return twinOf(pathOf(declaration)) ?? pathOf(declaration);
  }

  /** Every path on whose text, or on whose absence, the module depends. */
  inputs() {
    const all = this.program.getSourceFiles().map(pathOf);
    const paths = all.filter((path) => this.files.has(path) || !/^assembly\/|node_modules\//.test(path));
    return [...new Set(paths.flatMap((path) => [path, path.replace(/^src\//, "assembly/")]))];
  }

  resolve(symbol) {
    const isAlias = symbol && symbol.flags & ts.SymbolFlags.Alias;
    return (isAlias ? this.checker.getAliasedSymbol(symbol) : symbol)?.declarations?.[0];
  }

  open(path) {
    if (!this.files.has(path)) {
      const file = this.program.getSourceFile(join(root, path));
      this.files.set(path, { file, statements: new Set(), imports: new Map() });
    }
    return this.files.get(path);
  }

  reachAll(path) {
    for (const statement of this.open(path).file.statements) {
      if (!ts.isImportDeclaration(statement)) this.reach(statement);
    }
  }

  reach(statement) {
    const twin = twinOf(pathOf(statement));
    if (twin) return this.reachAll(twin);
    const { statements, imports } = this.open(pathOf(statement));
    if (statements.has(statement)) return;
    statements.add(statement);
    forEachDescendant(statement, (node) => {
      const declaration = ts.isIdentifier(node) ? this.declarationOf(node) : undefined;
      if (!declaration || declaration.getSourceFile().isDeclarationFile) return;
      const whole = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
      if (!whole.parent || !ts.isSourceFile(whole.parent)) return;
      if (whole.parent !== statement.parent)
        imports.set(node.text, [this.homeOf(whole), declaration.name.text]);
      this.reach(whole);
    });
  }
}
