/**
 * Rewrites the project's TypeScript as AssemblyScript. The rules are textual, and count on Prettier's layout.
 * What they do not cover fails to compile; docs/webassembly.md lists the few things that would compile wrongly.
 */

/** AssemblyScript knows neither `import type` nor the `.js` of an import; TypeScript has no decorators like these. */
export function translateKernel(source) {
  return source
    .replaceAll("import type ", "import ")
    .replaceAll('.js";', '";')
    .replace(/\/\/ (@(?:inline|final|global|external|operator))/g, "$1");
}

let temporaries = 0;

/** `const { a, b: c } = value;` */
function destructure(_, names, value) {
  const whole = `whole${temporaries++}`;
  const parts = names.match(/\w+(: \w+)?/g).map((name) => {
    const [field, local = field] = name.split(": ");
    return `${local} = ${whole}.${field}`;
  });
  return `const ${whole} = ${value}, ${parts.join(", ")};`;
}

/** A field starts as zero, which spares AssemblyScript's proof that a constructor sets it. */
function field(_, name, type) {
  return `  ${name}: ${type} = ${/^(Int|Real|boolean)$/.test(type) ? "0" : `changetype<${type}>(0)`};`;
}

const ELEMENTS = { Int32: "i32, i32", Float64: "f64, f64", Uint8: "i32, u8" };

const STAGE_RULES = [
  [/\/\*\*[^]*?\*\/|\/\/ .*/g, (comment) => comment.replace(/.+/g, "")],
  [/([{,]\s+)type (?=\w+[,\s])/g, "$1"],
  [/\b(async|await|readonly) /g, ""],
  [/Promise<(.*)>/g, "$1"],
  [/\bundefined\b/g, "null"],
  [/(\w)\?: (\w+)/g, "$1: $2 | null = null"],
  [/\bArray</g, "List<"],
  [/^(export )?(?:interface|class) /gm, "@unmanaged $1class "],
  [/^ {2}((?:private )?\w+): ([^=;,\n]+);/gm, field],
  [/const \{([^}]*)\} = ([^;]*);/g, destructure],
  [/\b(Int32|Float64|Uint8)Array\b/g, (_, kind) => `Vector<${ELEMENTS[kind]}>`],
  // These keep the type of their arguments, where those of `Math` would return reals.
  [/Math\.(min|max|abs|imul)\(/g, "$1("],
  [/Math\.clz32\(/g, "clz("],
  [/Number\.isFinite\(/g, "isFinite("],
  [/Number\.EPSILON/g, "f64.EPSILON"],
  [/ \/ /g, " * 1.0 / "],
];

/** A stage also has classes, records, arrays and pauses. */
export function translateStage(source) {
  return STAGE_RULES.reduce((text, [pattern, to]) => text.replace(pattern, to), translateKernel(source));
}

/** The files in wasm/stages are AssemblyScript already, and none of their classes is collected. */
export function translateRuntime(source) {
  return translateKernel(source).replaceAll("export class ", "@unmanaged export class ");
}
