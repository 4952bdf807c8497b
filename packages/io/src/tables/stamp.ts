// ISO 8601 dates and times, to the nanosecond. `Date` would round them to milliseconds, and read some in local time.
const CLOCK = String.raw`(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?`;
const ZONE = String.raw`(?<zone> ?(?:Z|UTC|(?<sign>[+-])(?<zoneHour>\d\d)(?::?(?<zoneMinute>\d\d))?))?`;
const FORMS = [
  String.raw`(?<year>\d{4})[-/](?<month>\d\d?)[-/](?<day>\d\d?)(?:[T ]${CLOCK}${ZONE})?`,
  String.raw`(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)T${CLOCK.replaceAll("):(", ")(").replace("::", ":")}${ZONE}`,
  String.raw`(?=\d+:\d\d:)${CLOCK}${ZONE}`,
].map((form) => new RegExp(`^${form}$`, "i"));

export interface Stamp {
  readonly seconds: number;
  readonly nanoseconds: number;
  /** Stamps can be subtracted only if they have the same parts. */
  readonly parts: string;
}

/** A stamp without a zone counts as UTC. */
export function parseStamp(text: string): Stamp | undefined {
  let found: Record<string, string | undefined> | undefined;
  for (const form of FORMS) found ??= form.exec(text.trim())?.groups;
  if (!found) return undefined;
  const { year = 1970, month = 1, day = 1, hour = 0, minute = 0, second = 0, zoneHour = 0, zoneMinute = 0 } = found;
  const date = new Date(Date.UTC(+year, +month - 1, +day));
  const isReal = date.getUTCMonth() === +month - 1 && +minute < 60 && +second <= 60 && (+hour <= 24 || !found.year);
  if (!isReal) return undefined;
  const offset = (found.sign === "-" ? -1 : 1) * (3600 * +zoneHour + 60 * +zoneMinute);
  return {
    seconds: date.getTime() / 1000 + 3600 * +hour + 60 * +minute + +second - offset,
    nanoseconds: Number(`0.${found.fraction ?? 0}e9`),
    parts: `${found.year ? "with" : "without"} a date and ${found.zone ? "with" : "without"} a time zone`,
  };
}

export function secondsBetween(first: Stamp, later: Stamp): number {
  return ((later.seconds - first.seconds) * 1e9 + (later.nanoseconds - first.nanoseconds)) / 1e9;
}

/** 01/02/2024 and its like, and times in minutes and seconds or hours and minutes. */
export function isLocalStamp(text: string): boolean {
  return /^(\d\d?([/.-])(\d\d?|[a-z]{3,9})\2\d\d(\d\d)?([ ,T]|$)|\d\d?:\d\d|\d{4}-\d\d-\d\d)/i.test(text.trim());
}
