import asc from "assemblyscript/asc";

/** Twelve independent chains that stay in registers: six of products and six of sums. */
const SOURCE = `
export function spin(rounds: i32, x: f64): f64 {
  const step = f64x2.splat(x);
  ${[0, 1, 2, 3, 4, 5].map((k) => `let p${k} = f64x2.splat(x + ${k}), s${k} = p${k};`).join("\n")}
  for (let round = 0; round < rounds; round++) {
    ${[0, 1, 2, 3, 4, 5]
      .map((k) => `p${k} = f64x2.mul(p${k}, step); s${k} = f64x2.add(s${k}, step);`)
      .join("\n")
      .repeat(4)}
  }
  return ${[0, 1, 2, 3, 4, 5].map((k) => `f64x2.extract_lane(f64x2.add(p${k}, s${k}), 0)`).join(" + ")};
}`;
const OPERATIONS_A_ROUND = 4 * 12 * 2;

/** The most double-precision operations in a microsecond that this engine's f64x2 reaches, with no memory traffic. */
export async function peakOperationsPerMicrosecond(): Promise<number> {
  const { error, binary } = await asc.compileString(SOURCE, { optimizeLevel: 3, enable: ["simd"], runtime: "stub" });
  if (error || !binary) throw error;
  const { instance } = await WebAssembly.instantiate(Uint8Array.from(binary));
  const spin = instance.exports.spin as (rounds: number, x: number) => number;
  const rounds = 200_000;
  let best = Infinity;
  for (let attempt = 0; attempt < 200; attempt++) {
    const before = performance.now();
    spin(rounds, 1);
    best = Math.min(best, performance.now() - before);
  }
  return (rounds * OPERATIONS_A_ROUND) / (1000 * best);
}
