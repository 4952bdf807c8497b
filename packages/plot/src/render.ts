import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import type { Axis, Chart, Marker, Series } from "./chart.ts";
import { Envelope, type Point } from "./envelope.ts";
import { drawable, type Scale, scaleOf, shareOf } from "./scale.ts";

const WIDTH = 860;
const HEIGHT = 440;
const MARGINS = { marginTop: 60, marginRight: 130, marginBottom: 54, marginLeft: 84 };
const FRAME_WIDTH = WIDTH - MARGINS.marginLeft - MARGINS.marginRight;
const FRAME_HEIGHT = HEIGHT - MARGINS.marginTop - MARGINS.marginBottom;
const FONT_SIZE = 13;
/** About the room that a letter and a line of text take. */
const LETTER = 8;
const LINE = 19;
const COLOURS = ["#332288", "#cc6677", "#117733", "#c99700", "#2b8fd0", "#882255", "#e0661a", "#aa4499", "#666666"];
const SYMBOLS = ["circle", "square", "triangle", "diamond", "times", "plus", "star", "wye"] as const;
const LONGEST_LEGEND = 16;
const LONGEST_TITLE = 84;

/** A series as it is drawn. */
interface Trace extends Pick<Series, "name" | "mark"> {
  readonly points: readonly Point[];
  readonly stroke: string;
  readonly symbol: (typeof SYMBOLS)[number];
}

/** XML has no way to write control characters. */
const printable = (text: string): string => text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, "\uFFFD");

/** A long line whose x ascends is thinned. */
function pointsOf({ x, y, mark }: Series, chart: Chart): Point[] {
  const points = Array.from(x, (_, k): Point => [drawable(x[k], chart.x), drawable(y[k], chart.y)]);
  if (mark === "points" || points.some(([at], k) => k > 0 && !(at >= points[k - 1][0]))) return points;
  const envelope = new Envelope();
  for (const point of points) envelope.add(...point);
  return envelope.points();
}

function tracesOf(chart: Chart): Trace[] {
  const traces = chart.series.map((series, place): Trace => {
    // In a legend, dashes tell a colour's second use from its first.
    const repeats = place >= COLOURS.length && chart.series.length <= LONGEST_LEGEND;
    return {
      name: series.name === undefined ? undefined : printable(series.name),
      mark: series.mark ?? (repeats ? "dashed" : "line"),
      points: pointsOf(series, chart),
      stroke: COLOURS[place % COLOURS.length],
      symbol: SYMBOLS[place % SYMBOLS.length],
    };
  });
  return traces.filter(({ points }) => points.length > 0);
}

function traceMarks({ points, mark, stroke, symbol }: Trace): Plot.Markish {
  const isAlone = (k: number): boolean => [k - 1, k + 1].every((beside) => Number.isNaN(points[beside]?.[1] ?? NaN));
  const alone = points.filter(([, y], k) => !Number.isNaN(y) && isAlone(k));
  return [
    Plot.line(points, { stroke, strokeWidth: 1.3, strokeDasharray: mark === "dashed" ? "5 4" : undefined, clip: true }),
    mark === "points"
      ? Plot.dot(points, { stroke, symbol, r: 4 })
      : Plot.dot(alone, { fill: stroke, r: 1.3, clip: true }),
  ];
}

function legendMarks(traces: readonly Trace[]): Plot.Markish {
  return traces.map(({ name, mark, stroke, symbol }, row) => {
    const at = { frameAnchor: "top-right", dy: 8 + LINE * row } as const;
    const text = { ...at, fill: stroke, fontWeight: 600, textAnchor: "start", lineAnchor: "middle" } as const;
    return [
      mark === "points"
        ? Plot.dot([0], { ...at, dx: 19, stroke, symbol, r: 4 })
        : Plot.text([mark === "dashed" ? "- -" : "—"], { ...text, dx: 12 }),
      Plot.text([name], { ...text, dx: 33 }),
    ];
  });
}

/** Each lone point has its name above or below it, on the nearest line that is free. */
function nameMarks(traces: readonly Trace[], x: Scale, y: Scale): Plot.Markish {
  const spots = traces.map(({ points: [point] }) => ({
    left: FRAME_WIDTH * shareOf(point[0], x),
    top: FRAME_HEIGHT * (1 - shareOf(point[1], y)),
    width: LETTER,
  }));
  const taken = [...spots];
  return traces.map(({ name = "", points, stroke }, k) => {
    const { left, top } = spots[k];
    const width = LETTER * (name.length + 1);
    const isFree = (dy: number): boolean =>
      top + dy < FRAME_HEIGHT - LINE / 2 &&
      taken.every(
        (box) => 2 * Math.abs(box.left - left) > box.width + width || Math.abs(box.top - top - dy) > FONT_SIZE,
      );
    const dy = [-1, 1, -2, 2, -3, 3].map((lines) => lines * (FONT_SIZE + 2)).find(isFree) ?? -LINE;
    taken.push({ left, top: top + dy, width });
    return Plot.text(points, { text: () => name, dy, fill: stroke, fontWeight: 600 });
  });
}

/** A marker goes without its label if that would run into the last one. */
function markerMarks(all: readonly Marker[], x: Scale): Plot.Markish {
  const markers = all.filter((marker) => Math.abs(shareOf(marker.x, x) - 0.5) <= 0.5);
  let end = -Infinity;
  const labelled = markers
    .toSorted((one, other) => one.x - other.x)
    .filter((marker) => {
      const [middle, half] = [FRAME_WIDTH * shareOf(marker.x, x), (LETTER * marker.label.length) / 2];
      if (middle - half < end) return false;
      end = middle + half + LETTER;
      return true;
    });
  return [
    Plot.ruleX(markers, { x: "x", stroke: "#b0b0b0", strokeDasharray: "3 3" }),
    Plot.text(labelled, {
      x: "x",
      text: ({ label }) => printable(label),
      frameAnchor: "top",
      dy: -16,
      fill: "#666666",
    }),
  ];
}

/** As `tickFormat`, a logarithmic scale would leave some ticks without their text. */
function axisOptions({ label }: Axis, { ticks, tickFormat }: Scale, labelOffset: number): Plot.AxisOptions {
  return { ticks, text: tickFormat, label: printable(label), labelAnchor: "center", labelArrow: false, labelOffset };
}

function draw(chart: Chart, document: Document): Element {
  const { title, series, markers = [] } = chart;
  const traces = tracesOf(chart);
  const named = traces.filter(({ name }) => name !== undefined);
  const isScatter = traces.every(({ mark, points }) => mark === "points" && points.length === 1);
  // Names at the points need room.
  const padding = isScatter ? 0.1 : 0.04;
  const x = scaleOf(
    chart.x,
    series.map((one) => one.x),
    series.some(({ mark }) => mark === "points") ? padding : 0,
  );
  const y = scaleOf(
    chart.y,
    series.map((one) => one.y),
    padding,
  );
  // A title often ends in a file's name, which says more than its folders do.
  const heading = title.length > LONGEST_TITLE ? `${title.slice(0, 30)}…${title.slice(31 - LONGEST_TITLE)}` : title;
  return Plot.plot({
    document,
    width: WIDTH,
    height: HEIGHT,
    ...MARGINS,
    x: { type: x.type, domain: x.domain },
    y: { type: y.type, domain: y.domain },
    marks: [
      Plot.gridX({ ticks: x.ticks }),
      Plot.gridY({ ticks: y.ticks }),
      Plot.axisX(axisOptions(chart.x, x, 42)),
      Plot.axisY(axisOptions(chart.y, y, 78)),
      Plot.frame({ stroke: "#888888" }),
      markerMarks(markers, x),
      traces.map(traceMarks),
      isScatter ? nameMarks(named, x, y) : legendMarks(named.length <= LONGEST_LEGEND ? named : []),
      Plot.text([printable(heading)], { frameAnchor: "top-left", dy: -42, fontSize: 15, fontWeight: 600 }),
    ],
  });
}

/** One SVG file with the charts below each other. It needs no DOM, so it also runs in Node and in a worker. */
export function renderSvg(...charts: readonly Chart[]): string {
  const { document } = parseHTML("<html></html>");
  const panels = charts.map((chart, place) => {
    const panel = draw(chart, document);
    // Plot's own rules fit a picture to a page, and would move a panel.
    panel.querySelector("style")?.remove();
    const attributes = { y: place * HEIGHT, "font-size": FONT_SIZE, color: "#222222" };
    for (const [name, value] of Object.entries(attributes)) panel.setAttribute(name, String(value));
    return panel.outerHTML;
  });
  const height = charts.length * HEIGHT;
  const size = `width="${WIDTH}" height="${height}"`;
  const opening = `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 ${WIDTH} ${height}">`;
  return [opening, `<rect ${size} fill="white"/>`, ...panels, "</svg>", ""].join("\n");
}
