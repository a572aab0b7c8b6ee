/** Refuses what AssemblyScript would compile into something other than what the TypeScript does. */
import ts from "typescript";
import { kindsOf } from "./kinds.mjs";
import { fail, forEachDescendant, isAssembly } from "./sources.mjs";

export const isAsync = (node) => (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Async) !== 0;

export function enforceRules(sources) {
  const kinds = kindsOf(sources);
  /** For each function that can pause, its calls of others that can. */
  const pausing = new Map();

  function checkAssignment(node) {
    const operator = node.operatorToken.getText();
    if (!/^(?:[-+*/%]|\*\*)?=$/.test(operator) || kinds.of(node.left) !== "Int") return;
    if (operator === "/=" || kinds.of(node.right) === "Real")
      fail(node, `\`${node.left.getText()}\` is an Int, and is given a Real. Declare it as \`Real\`.`);
  }

  function checkCall(call) {
    const callee = sources.declarationOf(call.expression);
    if (!callee || !isAsync(callee)) return;
    if (!ts.isAwaitExpression(call.parent) && !ts.isReturnStatement(call.parent))
      fail(call, "A call that can pause must be awaited at once.");
    const caller = ts.findAncestor(call, ts.isFunctionLike);
    pausing.set(caller, [...(pausing.get(caller) ?? []), { call, callee }]);
  }

  function checkGlobal(statement) {
    let isConstant = (statement.declarationList.flags & ts.NodeFlags.Const) !== 0;
    forEachDescendant(statement, (node) => {
      if (ts.isNewExpression(node) || ts.isObjectLiteralExpression(node)) isConstant = false;
    });
    if (!isConstant) fail(statement, "State would outlive its arena here. Keep it in an object.");
  }

  function checkDepth(caller, above) {
    for (const { call, callee } of pausing.get(caller) ?? []) {
      if (above.includes(callee))
        fail(
          call,
          "A recursion cannot pause, as a pause has little room for frames. Keep a stack in an array.",
        );
      checkDepth(callee, [...above, callee]);
    }
  }

  for (const { file, statements } of sources.files.values()) {
    if (isAssembly(file)) continue;
    for (const statement of statements) {
      if (ts.isVariableStatement(statement)) checkGlobal(statement);
      forEachDescendant(statement, (node) => {
        if (ts.isBinaryExpression(node)) checkAssignment(node);
        if (ts.isCallExpression(node)) checkCall(node);
      });
    }
  }
  for (const caller of pausing.keys()) checkDepth(caller, [caller]);
}
