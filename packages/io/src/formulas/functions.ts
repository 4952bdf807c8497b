// What a formula may call.
import { Complex } from "complex.js";

export interface Operation {
  readonly operands: 1 | 2;
  readonly real: (x: number, y: number) => number;
  /** Missing if it takes only real numbers. */
  readonly complex?: (z: Complex, w: Complex) => Complex;
  /** Whether it gives a real number for a complex one. */
  readonly isReal?: boolean;
}

const ANALYTIC = "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp log sqrt";
type Analytic =
  | "sin"
  | "cos"
  | "tan"
  | "asin"
  | "acos"
  | "atan"
  | "sinh"
  | "cosh"
  | "tanh"
  | "asinh"
  | "acosh"
  | "atanh"
  | "exp"
  | "log"
  | "sqrt";

const unary = (real: Operation["real"], complex?: Operation["complex"]): Operation => ({ operands: 1, real, complex });
const binary = (real: Operation["real"], complex?: Operation["complex"]): Operation => ({ operands: 2, real, complex });
const part = (real: Operation["real"], of: (z: Complex) => number): Operation => ({
  ...unary(real, (z) => new Complex(of(z), 0)),
  isReal: true,
});

export const FUNCTIONS: ReadonlyMap<string, Operation> = new Map([
  ...(ANALYTIC.split(" ") as Analytic[]).map((name) => [name, unary(Math[name], (z) => z[name]())] as const),
  ...(["log10", "log2", "sign", "floor", "ceil"] as const).map((name) => [name, unary(Math[name])] as const),
  ...(["atan2", "hypot", "min", "max"] as const).map((name) => [name, binary(Math[name])] as const),
  ["mod", binary((x, y) => x - y * Math.floor(x / y))],
  [
    "conj",
    unary(
      (x) => x,
      (z) => z.conjugate(),
    ),
  ],
  ["abs", part(Math.abs, (z) => z.abs())],
  [
    "real",
    part(
      (x) => x,
      (z) => z.re,
    ),
  ],
  [
    "imag",
    part(
      () => 0,
      (z) => z.im,
    ),
  ],
  [
    "arg",
    part(
      (x) => Math.atan2(0, x),
      (z) => z.arg(),
    ),
  ],
]);

/** A comparison is 1 where it holds, and 0 elsewhere. */
export const OPERATORS: ReadonlyMap<string, Operation> = new Map([
  [
    "+",
    binary(
      (x, y) => x + y,
      (z, w) => z.add(w),
    ),
  ],
  [
    "-",
    binary(
      (x, y) => x - y,
      (z, w) => z.sub(w),
    ),
  ],
  [
    "*",
    binary(
      (x, y) => x * y,
      (z, w) => z.mul(w),
    ),
  ],
  [
    "/",
    binary(
      (x, y) => x / y,
      (z, w) => z.div(w),
    ),
  ],
  [
    "^",
    binary(
      (x, y) => x ** y,
      (z, w) => z.pow(w),
    ),
  ],
  // 0 − im keeps a zero positive, so that sqrt(-z) stays on its side of the branch cut.
  [
    "negate",
    unary(
      (x) => -x,
      (z) => new Complex(-z.re, 0 - z.im),
    ),
  ],
  ["<", binary((x, y) => Number(x < y))],
  ["<=", binary((x, y) => Number(x <= y))],
  [">", binary((x, y) => Number(x > y))],
  [">=", binary((x, y) => Number(x >= y))],
]);
