/** Tells an `Int` from a `Real`. To TypeScript both are `number`, so this follows the annotations as they are written. */
import ts from "typescript";

const { SyntaxKind } = ts;

/** The typed arrays of portable code: the kind of an entry, and how it is stored. */
export const ARRAYS = {
  Float64Array: ["Real", "f64"],
  Int32Array: ["Int", "i32"],
  Uint8Array: ["Int", "u8"],
  Int8Array: ["Int", "i8"],
};

export const isBitwise = (node) =>
  ts.isBinaryExpression(node) && /^(?:[&|^]|<<|>>>?)=?$/.test(node.operatorToken.getText());

export const fitsInt = (value) => (value | 0) === value;

/** The value of a power of two literals, such as `2 ** 28`. */
export function literalPower({ left, operatorToken, right }) {
  const [base, exponent] = [left, right].map((side) => Number(side.getText().replaceAll("_", "")));
  return operatorToken.getText() === "**" && !Number.isNaN(base + exponent) ? base ** exponent : undefined;
}

/** Whether only the low 32 bits of this literal count, as in `hash ^ 0x9e3779b1`. */
function isBitPattern(literal) {
  const user = ts.findAncestor(
    literal.parent,
    (part) => !ts.isAsExpression(part) && !ts.isParenthesizedExpression(part),
  );
  return isBitwise(user) || (ts.isCallExpression(user) && user.expression.getText() === "Math.imul");
}

const join = (kinds) => (kinds.includes("Real") ? "Real" : kinds.includes(undefined) ? undefined : "Int");

/** Each function gives "Int", "Real", or undefined for anything else. */
export function kindsOf(sources) {
  const { checker } = sources;

  function ofType(type) {
    if (type.kind === SyntaxKind.NumberKeyword) return "Real";
    if (!ts.isTypeReferenceNode(type)) return undefined;
    const name = type.typeName.getText();
    if (name === "Int" || name === "Real") return name;
    if (name === "Promise") return ofType(type.typeArguments[0]);
    const declaration = sources.declarationOf(type.typeName);
    if (declaration && ts.isTypeAliasDeclaration(declaration)) return ofType(declaration.type);
    return declaration && ts.isEnumDeclaration(declaration) ? "Int" : undefined;
  }

  function ofDeclaration(declaration) {
    if (!declaration) return undefined;
    if (ts.isEnumMember(declaration)) return "Int";
    if (ts.isBindingElement(declaration)) {
      const name = (declaration.propertyName ?? declaration.name).getText();
      return ofDeclaration(checker.getTypeAtLocation(declaration.parent).getProperty(name)?.declarations[0]);
    }
    if (declaration.getSourceFile().isDeclarationFile && declaration.name?.getText() === "length")
      return "Int";
    if (declaration.type) return ofType(declaration.type);
    return declaration.initializer && of(declaration.initializer);
  }

  function ofBinary(node) {
    const operator = node.operatorToken.getText();
    if (isBitwise(node)) return "Int";
    if (operator === "**" && fitsInt(literalPower(node))) return "Int";
    if (operator === "/" || operator === "**") return "Real";
    if (/^[-+*/%]?=$/.test(operator)) return of(node.left);
    return /^(?:[-+*%]|\|\||&&)$/.test(operator) ? join([of(node.left), of(node.right)]) : undefined;
  }

  function ofCall({ expression, arguments: args }) {
    const name = expression.getText();
    if (/^Math\.(?:min|max|abs)$/.test(name)) return join(args.map(of));
    if (/^Math\.(?:imul|clz32)$/.test(name)) return "Int";
    return ofDeclaration(sources.declarationOf(expression));
  }

  function of(node) {
    switch (node.kind) {
      case SyntaxKind.NumericLiteral:
        if (isBitPattern(node)) return "Int";
        return /^(?:0x.*|[\d_]+)$/.test(node.getText()) && fitsInt(Number(node.text)) ? "Int" : "Real";
      case SyntaxKind.ParenthesizedExpression:
      case SyntaxKind.AwaitExpression:
        return of(node.expression);
      case SyntaxKind.AsExpression:
        return ofType(node.type);
      case SyntaxKind.Identifier:
      case SyntaxKind.PropertyAccessExpression:
        return ofDeclaration(sources.declarationOf(node));
      case SyntaxKind.ElementAccessExpression:
        return ARRAYS[checker.getTypeAtLocation(node.expression).symbol?.name]?.[0];
      case SyntaxKind.PrefixUnaryExpression:
      case SyntaxKind.PostfixUnaryExpression:
        return node.operator === SyntaxKind.ExclamationToken ? undefined : of(node.operand);
      case SyntaxKind.ConditionalExpression:
        return join([of(node.whenTrue), of(node.whenFalse)]);
      case SyntaxKind.BinaryExpression:
        return ofBinary(node);
      case SyntaxKind.CallExpression:
        return ofCall(node);
    }
  }

  return { of, ofType };
}
