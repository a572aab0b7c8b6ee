/** Writes the host's side of a module from the types of its functions. The code calls the `Link` of src/wasm/link.ts. */
import ts from "typescript";
import { ARRAYS, kindsOf } from "./kinds.mjs";
import { isAsync } from "./rules.mjs";
import { fail, forEachDescendant } from "./sources.mjs";

const { SyntaxKind } = ts;

const same = (value) => value;

/**
 * A codec gives the code that turns a value into a number of WebAssembly and back. As a field of a record, that number
 * takes `bytes`, and is the `access` of a DataView.
 */
const VALUES = {
  Int: { bytes: 4, access: "Int32", store: same, load: same },
  Real: { bytes: 8, access: "Float64", store: same, load: same },
  boolean: { bytes: 1, access: "Uint8", store: (value) => `+${value}`, load: (value) => `${value} !== 0` },
};

const reference = (store, load) => ({ bytes: 4, access: "Uint32", store, load });

const BUDGET = { store: () => "0" };

/** Whether nothing but the caller can hold what this function returns. */
function returnsLiteral(declaration) {
  let literal = true;
  forEachDescendant(declaration, (node) => {
    if (ts.isReturnStatement(node)) literal &&= ts.isObjectLiteralExpression(node.expression);
  });
  return literal;
}

/** The text of `bind`, and of the functions that it calls. */
export function writeBindings(sources) {
  const kinds = kindsOf(sources);
  const records = new Map();
  const helpers = new Map();

  function codecOf(type) {
    const value = VALUES[kinds.ofType(type) ?? type.getText()];
    if (value) return value;
    // Every reference may be undefined, which is address 0.
    const present =
      ts.isUnionTypeNode(type) && type.types.filter(({ kind }) => kind !== SyntaxKind.UndefinedKeyword);
    if (present.length === 1) return codecOf(present[0]);
    const name = ts.isTypeReferenceNode(type) ? type.typeName.getText() : "";
    if (name === "Budget") return BUDGET;
    if (Object.hasOwn(ARRAYS, name))
      return reference(
        (array) => `link.storeArray(${array})`,
        (address) => `link.loadArray(${name}, ${address})`,
      );
    const declaration = name && sources.declarationOf(type.typeName);
    if (declaration && !declaration.getSourceFile().isDeclarationFile) {
      if (ts.isTypeAliasDeclaration(declaration)) return codecOf(declaration.type);
      if (ts.isInterfaceDeclaration(declaration)) return recordOf(declaration);
      return reference(
        (object) => `link.addressOf(${object})`,
        (address) => `link.loadHandle(${address})`,
      );
    }
    return fail(type, `\`${type.getText()}\` cannot pass between the host and a module.`);
  }

  function membersOf({ heritageClauses = [], members }) {
    const bases = heritageClauses.flatMap(({ types }) =>
      types.map((base) => sources.declarationOf(base.expression)),
    );
    return [...bases.flatMap(membersOf), ...members];
  }

  /** AssemblyScript lays out fields in their order, each at a multiple of its size. */
  function recordOf(declaration) {
    if (records.has(declaration)) return records.get(declaration);
    const id = records.size;
    const name = `${declaration.name.text}${id}`;
    const fields = [];
    const helper = (called, write) => (argument) => {
      if (!helpers.has(called)) helpers.set(called, "").set(called, `function ${called}${write()}`);
      return `${called}(link, ${argument})`;
    };
    const store = helper(`store${name}`, () => {
      const lines = fields.map(({ member, codec, offset }) => {
        if (!(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Readonly))
          fail(member, "The host's record is copied once, so its fields must be `readonly`.");
        return `  link.view.set${codec.access}(at + ${offset}, ${codec.store(`value.${member.name.text}`)}, true);\n`;
      });
      return `(link, value) {
  let at = link.findRecord(${id}, value);
  if (at !== undefined) return at;
  at = link.addRecord(${id}, value, ${record.size});
${lines.join("")}  return at;
}`;
    });
    const load = helper(`load${name}`, () => {
      const lines = fields.map(
        ({ member, codec, offset }) =>
          `    ${member.name.text}: ${codec.load(`link.view.get${codec.access}(at + ${offset}, true)`)},\n`,
      );
      return `(link, at) {
  at >>>= 0;
  return at === 0 ? undefined : link.objects.get(at) ?? {
${lines.join("")}  };
}`;
    });
    const record = { ...reference(store, load), size: 0 };
    records.set(declaration, record);
    for (const member of membersOf(declaration)) {
      const codec = codecOf(member.type);
      const offset = Math.ceil(record.size / codec.bytes) * codec.bytes;
      record.size = offset + codec.bytes;
      fields.push({ member, codec, offset });
    }
    return record;
  }

  function bind(index, declaration) {
    const { parameters, type } = declaration;
    if (!type || parameters.some((parameter) => parameter.initializer || parameter.questionToken))
      fail(declaration, "An exported function states its result's type, and has no optional parameter.");
    const pauses = isAsync(declaration);
    const codecs = parameters.map((parameter) => codecOf(parameter.type));
    if (pauses !== codecs.includes(BUDGET))
      fail(declaration, "An exported function takes a `Budget` if it is `async`, and only then.");
    const resultType = pauses ? type.typeArguments[0] : type;
    const result = resultType.kind === SyntaxKind.VoidKeyword ? { load: same } : codecOf(resultType);
    if (result.load === same && codecs.every(({ store }) => store === same)) return `wasm.f${index}`;
    const head = `(${codecs.map((_, k) => `a${k}`).join(", ")}) =>`;
    const args = codecs.map((codec, k) => codec.store(`a${k}`)).join(", ");
    const isTemporary = result.size !== undefined && returnsLiteral(declaration);
    const load = (at) =>
      isTemporary ? `link.drop(${at}, ${result.size}, ${result.load(at)})` : result.load(at);
    if (pauses)
      return `${head} link.call(a${codecs.indexOf(BUDGET)}, wasm.f${index}, [${args}], (at) => ${load("at")})`;
    return `${head} { const at = wasm.f${index}(${args}); return ${load("at")}; }`;
  }

  const bound = [...sources.functions].map(
    ([name, declaration], k) => `  ${name}: ${bind(k, declaration)},\n`,
  );
  return [...helpers.values(), `const bind = (wasm, link) => ({\n${bound.join("")}});`].join("\n");
}
