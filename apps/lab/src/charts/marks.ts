// Events on a chart. Their kinds differ in shape, so none needs a colour.
import type uPlot from "uplot";
import type { Theme } from "./theme.ts";

export interface Mark {
  readonly t: number;
  readonly shape: "circle" | "diamond" | "line";
  /** Where a circle or a diamond stands. */
  readonly y?: number;
  readonly text?: string;
  /** Puts the text at the top of the chart, clear of the curves. */
  readonly isHeadline?: boolean;
  readonly onClick?: () => void;
}

/** In CSS pixels. Of marks that would cover each other, one is drawn. */
const RADIUS = { circle: 3.5, diamond: 8, line: 3 };

/** With more crossings than this in view, their circles would hide the curves. They show on zooming in. */
const MOST_CIRCLES = 400;

/** How near a click has to come, in CSS pixels. */
const REACH = 12;

function inView({ scales }: uPlot, marks: readonly Mark[]): Mark[] {
  const { min = -Infinity, max = Infinity } = scales.x;
  const seen = marks.filter(({ t }) => t >= min && t <= max);
  const others = seen.filter(({ shape, text }) => shape !== "circle" || text);
  return seen.length - others.length > MOST_CIRCLES ? others : seen;
}

/** The nearest mark that takes clicks. The point is in CSS pixels from the corner of the plotted area. */
export function markNear(chart: uPlot, marks: readonly Mark[], left: number, top: number): Mark | undefined {
  let [nearest, least]: [Mark | undefined, number] = [undefined, REACH];
  for (const mark of inView(chart, marks)) {
    const distance = Math.hypot(
      chart.valToPos(mark.t, "x") - left,
      mark.y === undefined ? 0 : chart.valToPos(mark.y, "y") - top,
    );
    if (mark.onClick && distance < least) [nearest, least] = [mark, distance];
  }
  return nearest;
}

export function drawMarks(chart: uPlot, marks: readonly Mark[], theme: Theme): void {
  const { ctx, bbox } = chart;
  const pixel = devicePixelRatio;
  const taken = new Set<string>();
  const texts: { text: string; x: number; y: number; radius: number; isBeside: boolean }[] = [];
  ctx.save();
  ctx.lineWidth = 1.25 * pixel;
  for (const { t, y: value, shape, text, isHeadline } of inView(chart, marks)) {
    const x = chart.valToPos(t, "x", true);
    const y = value === undefined ? bbox.top + 10 * pixel : chart.valToPos(value, "y", true);
    if (!(x >= bbox.left && x <= bbox.left + bbox.width && y >= bbox.top && y <= bbox.top + bbox.height)) continue;
    const radius = RADIUS[shape] * pixel;
    const cell = `${shape} ${Math.round(x / radius / 2)} ${Math.round(y / radius / 2)}`;
    if (taken.has(cell) && !text) continue;
    taken.add(cell);
    ctx.strokeStyle = shape === "diamond" ? theme.ink : theme.muted;
    ctx.setLineDash(shape === "line" ? [4 * pixel, 4 * pixel] : []);
    ctx.beginPath();
    if (shape === "circle") ctx.arc(x, y, radius, 0, 2 * Math.PI);
    if (shape === "line") for (const end of [bbox.top, bbox.top + bbox.height]) ctx.lineTo(x, end);
    if (shape === "diamond")
      for (const k of [0, 1, 2, 3, 4])
        ctx.lineTo(x + radius * Math.cos((k * Math.PI) / 2), y + radius * Math.sin((k * Math.PI) / 2));
    ctx.stroke();
    if (text)
      texts[isHeadline ? "unshift" : "push"]({
        text,
        x,
        y: isHeadline && shape !== "line" ? bbox.top - radius : y,
        radius,
        isBeside: shape === "line",
      });
  }
  ctx.setLineDash([]);
  ctx.font = theme.font.replace(/^\d+/, (size) => String(Number(size) * pixel));
  Object.assign(ctx, { textAlign: "left", textBaseline: "middle", lineJoin: "round", lineWidth: 4 * pixel });
  Object.assign(ctx, { strokeStyle: theme.surface, fillStyle: theme.ink });
  const written: { left: number; right: number; y: number }[] = [];
  for (const { text, x, y, radius, isBeside } of texts) {
    const { width } = ctx.measureText(text);
    const [room, rightmost] = [radius + 3 * pixel, bbox.left + bbox.width - width];
    const wanted = !isBeside ? x - width / 2 : x + room <= rightmost ? x + room : x - room - width;
    const place = [Math.max(Math.min(wanted, rightmost), bbox.left), isBeside ? y : y + room + 7 * pixel] as const;
    const box = { left: place[0], right: place[0] + width, y: place[1] };
    if (written.some((old) => old.left < box.right && box.left < old.right && Math.abs(old.y - box.y) < 12 * pixel))
      continue;
    written.push(box);
    ctx.strokeText(text, ...place);
    ctx.fillText(text, ...place);
  }
  ctx.restore();
}
