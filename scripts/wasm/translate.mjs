/** Rewrites portable TypeScript as AssemblyScript. Lines keep their numbers, so the compiler's errors point at the source. */
import { posix } from "node:path";
import ts from "typescript";
import { ARRAYS, fitsInt, isBitwise, kindsOf, literalPower } from "./kinds.mjs";
import { fail, forEachDescendant, isAssembly, RUNTIME } from "./sources.mjs";

const { SyntaxKind } = ts;

/** TypeScript allows no decorators on functions, so they are written as comments. */
const DECORATOR = /^\s*\/\/ (@(?:inline|final|global|external|operator)\b.*)/;

/** Replaced wherever they stand. Those that start with `__` are in assembly/runtime/numbers.ts. */
const NAMES = {
  undefined: "null",
  Array: "List",
  "Math.imul": "__wrappingProduct",
  "Math.clz32": "clz<i32>",
  "Math.pow": "__pow",
  "Math.exp": "__exp",
  "Math.log": "__log",
  "Math.log2": "__log2",
  "Number.isFinite": "isFinite<f64>",
  "Number.isNaN": "isNaN<f64>",
  "Number.EPSILON": "f64.EPSILON",
};

const CHECKED_OPERATORS = { "+": "__sum", "-": "__difference", "*": "__product" };

const DROPPED = [SyntaxKind.AsyncKeyword, SyntaxKind.AwaitKeyword, SyntaxKind.ReadonlyKeyword];

const MACHINE_TYPES = { Int: "i32", Real: "f64" };

const countLines = (text) => text.split("\n").length - 1;

/** Whether only the low 32 bits of this sum are used, as in `(a + b) | 0`. */
function mayWrap(node) {
  const isSum = (part) => ts.isBinaryExpression(part) && /^[-+]$/.test(part.operatorToken.getText());
  const user = ts.findAncestor(node, (part) => !isSum(part) && !ts.isParenthesizedExpression(part));
  return user !== node && isBitwise(user);
}

/** Whether evaluating it twice is the same as once. */
function isPure(expression) {
  let pure = true;
  forEachDescendant(expression, (node) => {
    if (ts.isCallExpression(node) || /^(?:\+\+|--)|(?:\+\+|--)$/.test(node.getText())) pure = false;
  });
  return pure;
}

/** The text of each file by its path, and under `entry` the module's exports. A `checked` build also watches its `Int`s. */
export function translate(sources, entry, checked) {
  const kinds = kindsOf(sources);
  const temporaries = new Map();

  /** The node with the space before it, in which only line breaks and decorators are left. */
  function emit(node) {
    const before = node.getSourceFile().text.slice(node.pos, node.getStart());
    const lines = before.split("\n").map((line) => DECORATOR.exec(line)?.[1] ?? "");
    const text = bare(node);
    const lost = Math.max(0, countLines(node.getText()) - countLines(text));
    return (before && `${lines.join("\n")} `) + text + "\n".repeat(ts.isStatement(node) ? lost : 0);
  }

  const bare = (node) => rewrite(node) ?? copy(node);

  function copy(node) {
    const parts = node
      .getChildren()
      .flatMap((part) => (part.kind === SyntaxKind.SyntaxList ? part.getChildren() : part));
    const [first, ...rest] = parts.filter((part) => !ts.isJSDoc(part));
    return first ? bare(first) + rest.map(emit).join("") : node.getText();
  }

  function temporaryFor(pattern) {
    if (!temporaries.has(pattern)) temporaries.set(pattern, `__whole${temporaries.size}`);
    return temporaries.get(pattern);
  }

  /** `{ a, b: c }` as `a = whole.a, c = whole.b` */
  function unpack(pattern) {
    const parts = pattern.elements.map((element) => {
      const { name, propertyName = name, initializer, dotDotDotToken } = element;
      if (initializer || dotDotDotToken || !ts.isIdentifier(name))
        fail(element, "Only plain names can be destructured.");
      return `${name.text} = ${temporaryFor(pattern)}.${propertyName.text}`;
    });
    return parts.join(", ");
  }

  /** A field starts as zero, which spares AssemblyScript's proof that a constructor sets it. */
  function field({ name, questionToken, type }) {
    if (questionToken) return `${name.text}: ${bare(type)} | null = null;`;
    const isValue = kinds.ofType(type) || type.kind === SyntaxKind.BooleanKeyword;
    return `${name.text}: ${bare(type)} = ${isValue ? "0" : `changetype<${bare(type)}>(0)`};`;
  }

  function arithmetic(node) {
    const { left, right } = node;
    const operator = node.operatorToken.getText();
    if (operator === "/" && kinds.of(left) !== "Real") return `${bare(left)} * 1.0 / ${bare(right)}`;
    if (operator === "**") {
      const value = literalPower(node);
      if (value !== undefined) return `(${fitsInt(value) ? value : value.toExponential()})`;
      return right.getText() === "2" ? `__square(${bare(left)})` : `__pow(${bare(left)}, ${bare(right)})`;
    }
    const check = checked && CHECKED_OPERATORS[operator.replace(/=$/, "")];
    if (!check || kinds.of(left) !== "Int" || kinds.of(right) !== "Int" || mayWrap(node)) return undefined;
    const value = `${check}(${bare(left)}, ${bare(right)})`;
    if (operator.length === 1) return value;
    return isPure(left) ? `${bare(left)} = ${value}` : undefined;
  }

  /** These keep the kind of their arguments, where AssemblyScript's `Math` would return reals. */
  function extremum(call) {
    const name = /^Math\.(min|max|abs)$/.exec(call.expression.getText())?.[1];
    if (!name) return undefined;
    const type = MACHINE_TYPES[kinds.of(call)];
    const apply = (...args) => `${name}${type ? `<${type}>` : ""}(${args.join(", ")})`;
    const args = call.arguments.map(bare);
    return name === "abs" ? apply(args[0]) : args.reduce((a, b) => apply(a, b));
  }

  /** What twins need too. */
  function rewriteShared(node) {
    if (ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node)) return `@unmanaged ${copy(node)}`;
    if (!ts.isIdentifier(node) || !Object.hasOwn(ARRAYS, node.text)) return undefined;
    const [kind, stored] = ARRAYS[node.text];
    return `Vector<${MACHINE_TYPES[kind]}, ${stored}>`;
  }

  function rewrite(node) {
    const shared = rewriteShared(node);
    if (shared !== undefined || isAssembly(node)) return shared;
    if (DROPPED.includes(node.kind)) return "";
    switch (node.kind) {
      case SyntaxKind.InterfaceKeyword:
        return "class";
      case SyntaxKind.UndefinedKeyword:
      case SyntaxKind.Identifier:
      case SyntaxKind.PropertyAccessExpression:
        return Object.hasOwn(NAMES, node.getText()) ? NAMES[node.getText()] : undefined;
      case SyntaxKind.NumericLiteral:
        return kinds.of(node) === "Real" ? Number(node.text).toExponential() : String(Number(node.text) | 0);
      case SyntaxKind.TypeReference:
        return node.typeName.getText() === "Promise" ? bare(node.typeArguments[0]) : undefined;
      case SyntaxKind.ArrayType:
        return `List<${bare(node.elementType)}>`;
      case SyntaxKind.PropertySignature:
      case SyntaxKind.PropertyDeclaration:
        return node.initializer ? undefined : field(node);
      case SyntaxKind.Parameter:
        return node.questionToken && `${node.name.text}: ${bare(node.type)} | null = null`;
      case SyntaxKind.ObjectBindingPattern:
        return temporaryFor(node);
      case SyntaxKind.VariableDeclaration:
        return ts.isObjectBindingPattern(node.name) ? `${copy(node)}, ${unpack(node.name)}` : undefined;
      case SyntaxKind.Block: {
        const patterns = (node.parent.parameters ?? [])
          .map(({ name }) => name)
          .filter(ts.isObjectBindingPattern);
        return `{${patterns.map((pattern) => `let ${unpack(pattern)};`).join("")}${copy(node).slice(1)}`;
      }
      case SyntaxKind.AsExpression: {
        const narrows = kinds.of(node) === "Int" && kinds.of(node.expression) === "Real";
        return checked && narrows ? `__integer(${bare(node.expression)})` : undefined;
      }
      case SyntaxKind.BinaryExpression:
        return arithmetic(node);
      case SyntaxKind.CallExpression:
        return extremum(node);
    }
  }

  const from = (path, target) => `from "./${posix.relative(posix.dirname(path), target).slice(0, -3)}";`;
  const texts = new Map();
  for (const [path, { file, statements, imports }] of sources.files) {
    const head = [...imports].map(
      ([local, [home, name]]) => `import { ${name} as ${local} } ${from(path, home)}`,
    );
    const body = file.statements.map((statement) =>
      statements.has(statement) ? emit(statement) : "\n".repeat(countLines(statement.getFullText())),
    );
    texts.set(path, head.join("") + body.join(""));
  }
  const exports = [...sources.functions].map(
    ([, declaration], k) =>
      `export { ${declaration.name.text} as f${k} } ${from(entry, sources.homeOf(declaration))}`,
  );
  const runtime = RUNTIME.map((path) => `import ${from(entry, path).slice("from ".length)}`);
  const stack = `export { __reset, __written, __array, __record, __drop } ${from(entry, RUNTIME[0])}`;
  return texts.set(entry, [...runtime, stack, ...exports].join("\n"));
}
