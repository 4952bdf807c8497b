import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { workshop } from "./command.ts";

test("writes eleven figures, and a page that shows them and every claim", () => {
  const { run, path } = workshop();
  const { figures, claims } = JSON.parse(run("paper", "--out", "new/folder", "--json").stdout);
  const read = (name) => readFileSync(path(`new/folder/${name}`), "utf8");
  expect(readdirSync(path("new/folder")).sort()).toEqual([...figures, "index.html"]);
  expect(figures).toHaveLength(11);
  figures.forEach((name, k) => {
    expect(read(name)).toMatch(new RegExp(`time t, s[^]*Figure ${k + 1}\\. `));
    expect(read("index.html")).toContain(`<img src="${name}"`);
  });
  for (const { measured } of claims) expect(read("index.html")).toContain(measured);
  expect(read("index.html").match(/class="differs"/g)).toHaveLength(claims.filter((one) => !one.reproduced).length);
});

test("refuses a folder that it cannot make", () => {
  const { run, path } = workshop();
  writeFileSync(path("taken"), "");
  expect(run("paper", "--out", "taken")).toMatchObject({ status: 2, stderr: expect.stringMatching(/in the way/) });
});
