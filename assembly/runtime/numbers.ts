/** The arithmetic that scripts/wasm/translate.mjs calls. */

// The host's own functions need no tables in memory, and round as the TypeScript does.

// @global
// @external("Math", "pow")
export declare function __pow(base: f64, exponent: f64): f64;

// @global
// @external("Math", "exp")
export declare function __exp(x: f64): f64;

// @global
// @external("Math", "log")
export declare function __log(x: f64): f64;

// @global
// @external("Math", "log2")
export declare function __log2(x: f64): f64;

// @global
// @inline
export function __square(x: f64): f64 {
  return x * x;
}

// @global
// @inline
export function __wrappingProduct(a: i32, b: i32): i32 {
  return a * b;
}

// Only a checked build calls the rest.

// @external("faults", "notInt")
declare function notInt(value: f64): void;

// @global
export function __integer(value: f64): i32 {
  if ((value as i32 as f64) !== value) notInt(value);
  return value as i32;
}

// @inline
function narrow(value: i64): i32 {
  if ((value as i32 as i64) !== value) notInt(value as f64);
  return value as i32;
}

// @global
export function __sum(a: i32, b: i32): i32 {
  return narrow((a as i64) + b);
}

// @global
export function __difference(a: i32, b: i32): i32 {
  return narrow((a as i64) - b);
}

// @global
export function __product(a: i32, b: i32): i32 {
  return narrow((a as i64) * b);
}
