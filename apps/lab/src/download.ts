const REVOKE_MS = 60_000;

export function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), REVOKE_MS);
}

/** The cells are numbers and names of the lab's own, so none needs quoting. */
export function downloadCsv(name: string, rows: readonly (readonly (string | number | undefined)[])[]): void {
  download(
    name,
    new Blob(
      rows.map((cells) => `${cells.join(",")}\n`),
      { type: "text/csv" },
    ),
  );
}

/** A chart's canvas has neither a background nor the legend, so both are added. */
function pictureOf(card: Element, canvas: HTMLCanvasElement): HTMLCanvasElement {
  const pixel = devicePixelRatio;
  const frame = (canvas.closest(".uplot") as Element).getBoundingClientRect();
  const picture = Object.assign(document.createElement("canvas"), {
    width: canvas.width,
    height: frame.height * pixel,
  });
  const context = picture.getContext("2d") as CanvasRenderingContext2D;
  const { backgroundColor, color, fontFamily } = getComputedStyle(card);
  context.fillStyle = backgroundColor;
  context.fillRect(0, 0, picture.width, picture.height);
  context.drawImage(canvas, 0, 0);
  context.scale(pixel, pixel);
  context.font = `12px ${fontFamily}`;
  context.textBaseline = "middle";
  for (const marker of canvas
    .closest(".uplot")
    ?.querySelectorAll(".u-series:not(.u-off, .unlisted, :first-child) .u-marker") ?? []) {
    const { left, top, width, height } = marker.getBoundingClientRect();
    const [x, y] = [left - frame.left, top - frame.top + height / 2];
    context.fillStyle = getComputedStyle(marker).borderTopColor;
    const dashes = getComputedStyle(marker).borderTopStyle === "solid" ? 1 : 3;
    for (let k = 0; k < dashes; k++) context.fillRect(x + (k * width) / dashes, y - 1.5, width / (2 * dashes - 1), 3);
    context.fillStyle = color;
    context.fillText(marker.parentElement?.textContent ?? "", x + width + 4, y);
  }
  return picture;
}

/** A figure and its legend, one above the other. */
function stacked(card: Element, parts: readonly SVGSVGElement[]): string {
  const whole = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  let [width, height] = [0, 0];
  for (const part of parts) {
    whole.appendChild(part.cloneNode(true) as SVGSVGElement).setAttribute("y", String(height));
    width = Math.max(width, part.width.baseVal.value);
    height += part.height.baseVal.value;
  }
  whole.setAttribute("width", String(width));
  whole.setAttribute("height", String(height));
  whole.style.background = getComputedStyle(card).backgroundColor;
  return new XMLSerializer().serializeToString(whole);
}

/** The card's plot as it is on the screen: a chart over time as PNG, and any other as SVG. */
export function downloadPlot(name: string, card: Element): void {
  const canvas = card.querySelector("canvas");
  if (canvas) return pictureOf(card, canvas).toBlob((blob) => blob && download(`${name}.png`, blob));
  const parts = [...card.querySelectorAll<SVGSVGElement>(".figure > svg")];
  download(`${name}.svg`, new Blob([stacked(card, parts)], { type: "image/svg+xml" }));
}
