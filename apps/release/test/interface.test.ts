// What is recorded has been released: additions may be recorded with -u, and nothing may be removed or narrowed.
import { execFileSync } from "node:child_process";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { interfaces } from "../src/interface.ts";
import { publishedPackages, ROOT } from "../src/workspace.ts";

const libraries = publishedPackages().filter(({ exports }) => exports);
const declared = interfaces(libraries);

test.each(libraries)("$name exports what is recorded", async (library) => {
  await expect(declared.get(library)).toMatchFileSnapshot(`../recorded/${basename(library.folder)}.txt`);
});

/** Each command with its arguments, its flags and their choices, without the words that explain them. */
function grammarOf(words) {
  const help = execFileSync(process.execPath, [join(ROOT, "apps/cli/bin/eigenflow.js"), ...words, "--help"]).toString();
  const entries = help.replace(/\n {4,}/g, " ");
  const flags = [...entries.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)( [<[])?(.*)/gm)].map(([, flag, value, rest]) => {
    const choices = /\(choices: ("[^"]+"(?:, "[^"]+")*)/.exec(rest)?.[1];
    return `  ${flag}${value ? ` ${choices ?? "VALUE"}` : ""}`;
  });
  const commands = /^Commands:\n(.*?)(\n\n|$(?!\n))/ms.exec(entries)?.[1].match(/(?<=^ {2})[\w-]+/gm) ?? [];
  const below = commands.filter((name) => name !== "help").flatMap((name) => grammarOf([...words, name]));
  return [help.split("\n")[0], ...flags.sort(), ...below];
}

test("the command takes what is recorded", async () => {
  await expect(`${grammarOf([]).join("\n")}\n`).toMatchFileSnapshot("../recorded/command.txt");
});
