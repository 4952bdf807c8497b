// The kernels are WGSL with macros and two kinds of loop, so that one text serves every size and type of entry.
//
//     each (k in COUNT) { ... }       every invocation that gets here runs all of it
//     share (e in COUNT) { ... }      the invocations of a flow divide it among them
//     share (i, j) { ... }            the same over the entries of a matrix, or with i < j or i <= j over a triangle
//
// A loop marked `fast` is on the path of a smooth step, and is written out where that is worth its compile time.
// For a large n, an innermost `each` that is marked `fast` or `long` takes several rounds in one iteration.

/** Name and text, with $0, $1, ... for the arguments. */
export type Macros = Readonly<Record<string, string>>;

type Sizes = Readonly<Record<string, number>>;

export interface Looping {
  /** If loops are to be written out: the constants that their counts may name. */
  readonly sizes?: Sizes;
  readonly lanes: number;
  /** How many rounds of a marked `each` make one iteration. */
  readonly stride: number;
}

const LOOP = /(?:(fast|long) )?\b(each|share) \((\w+)(?: in (.+?)|(,| <| <=) (\w+))\) \{/;

/** The place of the bracket that closes the one at `open`, and of the commas between them. */
function closing(text: string, open: number): { end: number; commas: number[] } {
  const commas: number[] = [];
  for (let depth = 0, end = open; end < text.length; end++) {
    if ("({[".includes(text[end])) depth++;
    else if (")}]".includes(text[end]) && --depth === 0) return { end, commas };
    else if (text[end] === "," && depth === 1) commas.push(end);
  }
  throw new SyntaxError(`a bracket in the shader is not closed: ${text.slice(open, open + 80)}`);
}

export function expandMacros(text: string, macros: Macros): string {
  const call = new RegExp(`(?<![\\w.])(${Object.keys(macros).join("|")})\\(`);
  const expand = (rest: string): string => {
    let done = "";
    for (let found; (found = call.exec(rest));) {
      const open = found.index + found[1].length;
      const { end, commas } = closing(rest, open);
      const parts = [open, ...commas].map((start, k) => rest.slice(start + 1, commas[k] ?? end).trim());
      done += rest.slice(0, found.index) + expand(macros[found[1]].replace(/\$(\d)/g, (_, k) => `(${parts[k]})`));
      rest = rest.slice(end + 1);
    }
    return done + rest;
  };
  return expand(text);
}

const upTo = (count: number): number[] => Array.from({ length: count }, (_, k) => k);

function writtenOut([, , , i, count, relation, j]: RegExpExecArray, body: string, sizes: Sizes): string {
  if (!relation) return upTo(sizes[count]).reduce((all, k) => `${all}{ const ${i} = ${k}u; ${body} }\n`, "");
  const least = { ",": -Infinity, " <=": 0, " <": 1 }[relation] as number;
  const pairs = upTo(sizes.N).flatMap((a) => upTo(sizes.N).flatMap((b) => (b - a >= least ? [[a, b]] : [])));
  return pairs.map(([a, b]) => `{ const ${i} = ${a}u; const ${j} = ${b}u; ${body} }\n`).join("");
}

/**
 * Every loop adds its length to `effort`, by which a flow knows when to leave the rest to the next dispatch. Its end is
 * hidden from the compiler, which would spend minutes on unrolling the rare paths.
 */
function looped([, mark, kind, i, count, relation, j]: RegExpExecArray, body: string, looping: Looping): string {
  const loop = (name: string, first: string, end: string, step: number, inside: string): string =>
    `{ let ${name}End = u32(${end}) + zero; effort += ${name}End / ${step}u + 1u;
       for (var ${name} = ${first}; ${name} < ${name}End; ${name} += ${step}u) { ${inside} } }`;
  const { lanes, stride } = looping;
  if (relation) {
    const guarded = relation === "," ? body : `if (${i}${relation} ${j}) { ${body} }`;
    if (lanes === 1) return loop(i, "0u", "N", 1, loop(j, "0u", "N", 1, guarded));
    return loop("entry", "lane", "N * N", lanes, `let ${i} = entry / N; let ${j} = entry % N; ${guarded}`);
  }
  if (kind === "share") return loop(i, "lane", count, lanes, body);
  if (stride === 1 || !mark || body.includes("for (")) return loop(i, "0u", count, 1, body);
  const rounds = upTo(stride).map((k) => `{ let ${i} = ${i}First + ${k}u; if (${i} < ${i}FirstEnd) { ${body} } }`);
  return loop(`${i}First`, "0u", count, stride, rounds.join("\n"));
}

export function expandLoops(text: string, looping: Looping): string {
  let done = "";
  for (let found; (found = LOOP.exec(text));) {
    const open = found.index + found[0].length - 1;
    const { end } = closing(text, open);
    const body = expandLoops(text.slice(open + 1, end), looping);
    done += text.slice(0, found.index);
    done +=
      found[1] === "fast" && looping.sizes ? writtenOut(found, body, looping.sizes) : looped(found, body, looping);
    text = text.slice(end + 1);
  }
  return done + text;
}
