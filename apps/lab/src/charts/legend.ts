import type uPlot from "uplot";

/** uPlot's legend hides a curve on a click, and takes no keys. */
export function openLegendToKeys(chart: uPlot): void {
  chart.root.querySelectorAll<HTMLElement>(".u-series > th").forEach((entry, series) => {
    if (series === 0) return;
    Object.assign(entry, { tabIndex: 0, role: "switch", ariaChecked: "true" });
    entry.addEventListener("click", () => (entry.ariaChecked = String(chart.series[series].show)));
    entry.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      entry.click();
    });
  });
}
