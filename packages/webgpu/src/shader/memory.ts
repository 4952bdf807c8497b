// What a flow remembers from one dispatch to the next, beside its samples and bases. All of it starts as zero.
import { FITS } from "@eigenflow/core/internal";

type Fields = Readonly<Record<string, { readonly type: "u32" | "f32"; readonly length?: number }>>;

function fields(type: "u32" | "f32", names: string, length?: number): Fields {
  return Object.fromEntries(names.split(" ").map((name) => [name, { type, length }]));
}

/** Every invocation of a flow has a copy, and they all change it alike. The names are those of core's tracker. */
const course = (): Fields => ({
  ...fields("u32", "index task verdict stopped finishedAt depth basisDepth suspects isPrecise isGuided run isLost"),
  ...fields("u32", "seen inBlock choice guessDegree isSmooth countdown waited scored"),
  ...fields("f32", "exponent norm miss noise spread lastSpread older newer surge alarm"),
  ...fields("f32", "scores", FITS.length),
});

/** The invocations of a flow have it in common, and the first of them looks after it. */
const watch = (n: number): Fields => ({
  ...fields("u32", "hasTies watched restarted"),
  ...fields("u32", "order groups leastAt", n),
  ...fields("f32", "shares peak last least", n),
});

function declared(name: string, members: Fields): string {
  const lines = Object.entries(members).map(
    ([member, { type, length }]) => `${member}: ${length ? `array<${type}, ${length}>` : type},`,
  );
  return `struct ${name} { ${lines.join(" ")} }\n`;
}

export function memoryTypes(n: number): string {
  return `${declared("Course", course()) + declared("Watch", watch(n))}struct Memory { course: Course, watch: Watch, roundEffort: atomic<u32> }`;
}

export function memoryBytes(n: number): number {
  return [course(), watch(n)].flatMap(Object.values).reduce((bytes, { length = 1 }) => bytes + 4 * length, 4);
}
