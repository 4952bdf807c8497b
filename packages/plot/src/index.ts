export type { Axis, Chart, Marker, Series } from "./chart.ts";
export { renderSvg } from "./render.ts";
export { TrackPlot } from "./track-plot.ts";
