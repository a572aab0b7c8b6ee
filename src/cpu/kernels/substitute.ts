/** x ← Pᵀ L⁻ᵀ D⁻¹ L⁻¹ P x, a range of panels at a time. */
import type { Int } from "./machine.js";
import { dot, int, real, setReal, subtract, subtractScaled } from "./machine.js";
import { Header, Panel } from "./records.js";

/** x = P v */
export function permute(v: Int, x: Int): void {
  const size = int(Header.Size);
  const order = int(Header.Order);
  for (let k = 0; k < size; k++) setReal(x + k, real(v + int(order + k)));
}

/** v = Pᵀ x */
export function unpermute(x: Int, v: Int): void {
  const size = int(Header.Size);
  const order = int(Header.Order);
  for (let k = 0; k < size; k++) setReal(v + int(order + k), real(x + k));
}

/** The part of x ← L⁻¹ x that belongs to the panels in [from, to). */
export function forward(from: Int, to: Int, x: Int): void {
  for (let panel = from; panel < to; panel += Panel.Length) {
    const own = x + int(panel + Panel.First);
    const width = int(panel + Panel.Width);
    const height = int(panel + Panel.Height);
    const rows = int(panel + Panel.Rows);
    const values = int(panel + Panel.Values);
    if (width === 1) {
      const known = real(own);
      for (let i = 1; i < height; i++) subtract(x + int(rows + i), known * real(values + i));
      continue;
    }
    for (let i = 1; i < height; i++) {
      subtract(x + int(rows + i), dot(values + i * width, own, i < width ? i : width));
    }
  }
}

/** The part of x ← L⁻ᵀ D⁻¹ x that belongs to the panels in [from, to), last first. */
export function backward(from: Int, to: Int, x: Int): void {
  const inverses = int(Header.Inverses);
  for (let panel = to - Panel.Length; panel >= from; panel -= Panel.Length) {
    const first = int(panel + Panel.First);
    const own = x + first;
    const width = int(panel + Panel.Width);
    const height = int(panel + Panel.Height);
    const rows = int(panel + Panel.Rows);
    const values = int(panel + Panel.Values);
    if (width === 1) {
      let sum = real(own) * real(inverses + first);
      for (let i = 1; i < height; i++) sum -= real(values + i) * real(x + int(rows + i));
      setReal(own, sum);
      continue;
    }
    for (let k = 0; k < width; k++) setReal(own + k, real(own + k) * real(inverses + first + k));
    for (let i = height - 1; i > 0; i--) {
      subtractScaled(values + i * width, real(x + int(rows + i)), own, i < width ? i : width);
    }
  }
}
