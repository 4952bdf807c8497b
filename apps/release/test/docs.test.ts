import { existsSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { expect, test } from "vitest";
import { documents, ROOT } from "../src/workspace.ts";

const prose = (file) => readFileSync(file, "utf8").replace(/```.*?```/gs, "");

function anchorsOf(file) {
  const headings = [...prose(file).matchAll(/^#+ (.*)/gm)].map(([, heading]) => heading.toLowerCase());
  return headings.map((heading) => heading.replace(/[^\p{L}\d -]/gu, "").replaceAll(" ", "-"));
}

test.each(documents().map((file) => [relative(ROOT, file), file]))("every link in %s leads somewhere", (_, file) => {
  const links = [...prose(file).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)];
  const broken = links.filter(([, path, anchor]) => {
    const target = path ? join(dirname(file), path) : file;
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the README lists every page", () => {
  const pages = documents().map((file) => relative(ROOT, file).replaceAll("\\", "/"));
  const readme = prose(join(ROOT, "README.md"));
  expect(pages.filter((page) => page.startsWith("docs/") && !readme.includes(`](${page})`))).toEqual([]);
});
