import type { Page } from "playwright-core";
import { describe, expect, test } from "vitest";
import { button, card, csvRows, downloaded, enter, faultAt, numbersIn, status, useLab } from "./lab.ts";

/** Its eigenvalues are ±√((t − a)² + b²), so the least gap is 2b, at t = a. */
const SWEEP = {
  view: "batch",
  sweep: "t - a, b; b, a - t",
  ...{ aFrom: "0.805", aTo: "1.205", bFrom: "0.001", bTo: "0.005", grid: "5", sweepTau: "0.02" },
};

const map = (page: Page) => page.getByRole("application");
const pointed = async (page: Page) =>
  numbersIn(await page.locator("[data-role=pointed]", { hasText: "least gap" }).innerText());

async function expectKnownGaps(page: Page, digits: number): Promise<void> {
  const rows = csvRows(await downloaded(page, button(card(page, /^Least gap/), "Save .csv")));
  expect(rows).toHaveLength(25);
  for (const { a, b, least_gap, least_gap_t } of rows) {
    expect(Number(least_gap)).toBeCloseTo(2 * Number(b), digits);
    expect(Number(least_gap_t)).toBeCloseTo(Number(a), 3);
  }
}

describe("with WebGPU", () => {
  const open = useLab({ webgpu: true });

  test("the sweep runs on the named adapter, in both precisions", async () => {
    const page = await open(SWEEP);
    await status(page, /^25 flows of 101 samples .* on WebGPU, single precision/);
    expect(await page.locator("#backend-note").innerText()).toMatch(/^Adapter: \w+/);
    await expectKnownGaps(page, 5);
    await page.getByLabel("Precision").selectOption("extended");
    await status(page, "on WebGPU, extended precision");
    await expectKnownGaps(page, 9);
  });

  test("the device is measured against the CPU, and the report can be copied", async () => {
    const page = await open({ ...SWEEP, backend: "cpu" }, { permissions: ["clipboard-read", "clipboard-write"] });
    await status(page, "on CPU");
    await button(page, "Measure this device").click();
    await button(page, "Copy the report").click();
    await page.getByText("Copied.").waitFor();
    const report = await page.evaluate(() => navigator.clipboard.readText());
    expect(report).toBe(await page.locator("pre").textContent());
    expect(report).toMatch(/Adapter: (?!none).*25 flows of 101 samples/s);
    for (const [title, limit] of [
      ["CPU, 1 thread", 0],
      ["WebGPU, single", 1e-5],
      ["WebGPU, extended", 1e-10],
    ] as const) {
      const [, seconds, millions, , error] = numbersIn(
        report.split("\n").find((line) => line.includes(title)) ?? "",
      ).slice(-5);
      expect((seconds * millions * 1e6) / (25 * 101)).toBeCloseTo(1, 1);
      expect(error).toBeLessThanOrEqual(limit);
    }
  });
});

describe("without WebGPU", () => {
  const open = useLab();

  test("the page says so, and runs the sweep on the CPU only when asked", async () => {
    const page = await open(SWEEP);
    expect(await page.getByRole("alert").innerText()).toContain("no WebGPU");
    expect(await map(page).count()).toBe(0);
    await button(page, "Run it on the CPU").click();
    await status(page, /^25 flows .* on CPU/);
    await expectKnownGaps(page, 9);
  });

  test("the map's colours follow b, and a click opens the flow under it", async () => {
    const page = await open({ ...SWEEP, backend: "cpu" });
    const image = map(page).locator("svg").first().locator("image");
    const greens = await image.evaluate(async (raster: SVGImageElement) => {
      const picture = Object.assign(new Image(), { src: raster.href.baseVal });
      await picture.decode();
      const context = new OffscreenCanvas(5, 5).getContext("2d") as OffscreenCanvasRenderingContext2D;
      context.drawImage(picture, 0, 0);
      return [...context.getImageData(0, 0, 5, 5).data.filter((_, k) => k % 4 === 1)];
    });
    greens.slice(5).forEach((green, k) => expect(green).toBeGreaterThan(greens[k] + 10));
    const { x, y, width, height } = (await image.boundingBox()) ?? { x: NaN, y: NaN, width: NaN, height: NaN };
    await page.mouse.move(x + 0.9 * width, y + 0.7 * height);
    expect((await pointed(page)).slice(0, 3)).toEqual([1.205, 0.002, 0.004]);
    await page.mouse.click(x + 0.9 * width, y + 0.7 * height);
    await button(page, /^avoided t = 1\.205 .*gap 4\.000e-3/).waitFor();
    expect(await page.getByLabel("Constants").inputValue()).toBe("a = 1.205, b = 0.002");
    await page.goBack();
    await card(page, "This device").waitFor();
    // The map is back with its view, so it was not swept again.
    expect(await map(page).count()).toBe(1);
  });

  test("the arrow keys choose a flow, and Enter opens it", async () => {
    const page = await open({ ...SWEEP, backend: "cpu" });
    for (const key of ["ArrowUp", "ArrowLeft", "Enter"]) await map(page).press(key);
    expect(await page.getByLabel("Constants").inputValue()).toBe("a = 0.905, b = 0.004");
  });

  test("flows that fail leave blanks, and a bad setting is named", async () => {
    const page = await open({ ...SWEEP, backend: "cpu", sweep: "1/(a - 0.805), b; b, t" });
    await page.getByText("5 flows failed").waitFor();
    await enter(page, "Values of a and b", "1");
    expect(await faultAt(page, "grid")).toContain("from 2 to 512");
  });
});
