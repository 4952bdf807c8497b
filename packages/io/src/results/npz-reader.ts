import { readNpy, readNpyStrings } from "../arrays/npy.ts";
import { packedArraysOf } from "../arrays/npz.ts";
import { entryCount } from "../arrays/stored.ts";
import type { ByteSource, Scratch } from "../bytes.ts";
import { damaged } from "../errors.ts";
import { requireResultSize } from "../limits.ts";
import { type Found, jsonIn, notAResult, PARAMETER, requireVersion } from "./stored.ts";

/** Of the fields, those that the file has. */
export function readNpzResult(source: ByteSource, fields: readonly string[], scratch: Scratch | undefined): Found {
  const { name } = source;
  const packed = new Map(packedArraysOf(source, scratch).map((array) => [array.name, array]));
  const bytes = (key: string): ByteSource => {
    const array = packed.get(key);
    if (!array) throw damaged(name, `it has no ${key}`);
    return array.whole();
  };
  const shapes = new Map<string, readonly number[]>();
  const numbers = (key: string): Float64Array => {
    const { shape, complex, columnMajor, read } = readNpy(bytes(key));
    if (columnMajor) throw damaged(name, `${key} is in Fortran order`);
    const [count, parts] = [entryCount(shape), complex ? 2 : 1];
    requireResultSize(name, key, parts * count);
    const array = new Float64Array(parts * count);
    read(0, count, array, 0);
    shapes.set(key, shape);
    return array;
  };
  const strings = (key: string): string[] => readNpyStrings(bytes(key));

  if (!packed.has("format_version")) throw notAResult(name);
  const [version] = numbers("format_version");
  requireVersion(name, version);
  const keys = [...packed.keys()].filter((key) => [...fields, "t", "flows"].includes(key) || key.startsWith(PARAMETER));
  const arrays = new Map(keys.map((key) => [key, numbers(key)]));
  const [count, ...rest] = shapes.get("values") ?? [];
  const isWholeBatch = rest.length === 2 && entryCount(rest) > 0 && !arrays.has("flows");
  if (isWholeBatch)
    arrays.set(
      "flows",
      new Float64Array(count).map((_, flow) => flow),
    );

  const [kinds, reasons] = [strings("event_kind"), strings("event_reason")];
  const [flow, sample, t, labels, gap, resolution] = ["flow", "sample", "t", "labels", "gap", "resolution"].map((key) =>
    numbers(`event_${key}`),
  );
  const width = labels.length / kinds.length;
  const events = kinds.map((kind, k) => {
    const own = Array.from(labels.subarray(k * width, (k + 1) * width)).filter((label) => label >= 0);
    return {
      kind,
      flow: flow[k],
      sample: sample[k],
      t: t[k],
      ...(own.length > 0 && { labels: own }),
      ...(!Number.isNaN(gap[k]) && { gap: gap[k] }),
      ...(!Number.isNaN(resolution[k]) && { resolution: resolution[k] }),
      ...(reasons[k] && { reason: reasons[k] }),
    };
  });
  const [[kind], [n], [m]] = [strings("kind"), numbers("n"), numbers("m")];
  const settings = jsonIn(name, strings("settings")[0], "settings");
  return { about: { format_version: version, kind, n, m, settings, events }, arrays };
}
