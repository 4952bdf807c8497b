import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { bytesSource, readResult } from "@eigenflow/io";
import { describe, expect, onTestFinished, test } from "vitest";
import { BIN, workshop } from "./command.ts";

/** Its eigenvalues are ±√(t² + 1). */
const line = (t) => `${t},${t},1,1,${-t}\n`;
const valuesAt = (t) => [-1, 1].map((sign) => expect.closeTo(sign * Math.hypot(t, 1), 12));
const flowFile = (tau) => JSON.stringify({ matrix: [["t", 1], [1, "-t"]], to: 1, tau }); // prettier-ignore
const load = (path) => readResult(bytesSource(path, readFileSync(path)));
const contents = ({ folder, path }) => readdirSync(folder).map((name) => [name, readFileSync(path(name), "utf8")]);

function start({ folder }, ...words) {
  const child = spawn(process.execPath, [BIN, "track", ...words], { cwd: folder });
  onTestFinished(() => void child.kill("SIGKILL"));
  let errors = "";
  child.stderr.on("data", (text) => (errors += text));
  // The command may end before it has taken all of its input.
  child.stdin.on("error", () => {});
  return { child, ended: once(child, "close").then(([status]) => ({ status, errors })) };
}

function inShell({ folder }, script) {
  const command = `track() { "$0" "$BIN" track "$@"; }; ${script}`;
  return spawnSync("sh", ["-c", command, process.execPath], {
    cwd: folder,
    encoding: "utf8",
    env: { ...process.env, BIN },
  });
}

describe("results", () => {
  test.each(["npz", "csv", "jsonl"])("a file and a pipe give the same %s, with its settings", (format) => {
    const shop = workshop();
    writeFileSync(shop.path("flow.csv"), [0, 0.1, 0.3].map(line).join(""));
    shop.run("track", "flow.csv", "--follow", "sorted", "--out", `file.${format}`);
    inShell(shop, `track - --follow sorted --no-vectors --out pipe.${format} < flow.csv`);
    const [file, pipe] = ["file", "pipe"].map((name) => load(shop.path(`${name}.${format}`)));
    expect([...file.values]).toEqual([0, 0.1, 0.3].flatMap(valuesAt));
    expect(file.settings).toMatchObject({ input: "flow.csv", follow: "sorted", method: "deadbeat" });
    expect([file.vectors.length, pipe.vectors, pipe.t, [...pipe.values]]).toEqual([
      12,
      undefined,
      file.t,
      [0, 0.1, 0.3].flatMap(valuesAt),
    ]);
  });

  test.each(["flow.csv", "flow.csv --summary", "- < flow.csv"])("track %s does not replace its input", (words) => {
    const shop = workshop();
    writeFileSync(shop.path("flow.csv"), line(0));
    const { status, stderr } = inShell(shop, `track ${words} --out ./flow.csv`);
    expect([status, stderr, contents(shop)]).toEqual([
      2,
      expect.stringMatching(/is an input/),
      [["flow.csv", line(0)]],
    ]);
  });

  function withEarlierResult(tau, out) {
    const shop = workshop();
    writeFileSync(shop.path("flow.json"), flowFile(tau));
    writeFileSync(shop.path(out), "earlier");
    return [shop, contents(shop)];
  }

  test.each([
    ["SIGINT", 130, "flow.json"],
    ["SIGTERM", 143, "-"],
  ])("%s ends the run with status %i, and leaves the earlier file", async (signal, status, input) => {
    const [shop, before] = withEarlierResult(1e-6, "out.csv");
    const { child, ended } = start(shop, input, "--out", "out.csv");
    child.stdin.write(line(0));
    while (readdirSync(shop.folder).length === before.length && child.exitCode === null) await setTimeout(10);
    child.kill(signal);
    expect([await ended, contents(shop)]).toEqual([{ status, errors: "" }, before]);
  });

  test.each(["out.npz", "out.jsonl"])("no room for %s is refused, and leaves the earlier file", (out) => {
    const [shop, before] = withEarlierResult(1e-4, out);
    const { status, stderr } = inShell(shop, `ulimit -f 100; track flow.json --out ${out}`);
    expect([status, stderr, contents(shop)]).toEqual([2, `eigenflow: cannot write ${out}: file too large\n`, before]);
  });
});

describe("a pipe", () => {
  test("answers each line before the next one comes, and names a line that it refuses", async () => {
    const { child, ended } = start(workshop(), "-");
    const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
    child.stdin.write("t,a11,a12,a21,a22\n");
    for (const t of [0, 0.5, 1]) {
      child.stdin.write(line(t));
      expect(JSON.parse((await answers.next()).value)).toMatchObject({ t, values: valuesAt(t) });
    }
    child.stdin.write("2,1,5,0,1\n");
    expect(await ended).toEqual({ status: 2, errors: expect.stringMatching(/standard input, line 5: sample 3/) });
  });

  test("stops reading while its answers are not taken, and loses none", async () => {
    const { child, ended } = start(workshop(), "-");
    const count = 4000;
    const text = Array.from({ length: count }, (_, k) => line(k / 1000).padStart(500)).join("");
    let isTaken = false;
    child.stdin.end(text, () => (isTaken = true));
    await once(child.stdout, "readable");
    await setTimeout(2000);
    expect(isTaken).toBe(false);
    let answers = 0;
    for await (const answer of createInterface(child.stdout)) if (JSON.parse(answer).sample === answers) answers++;
    expect([answers, isTaken, await ended]).toEqual([count, true, { status: 0, errors: "" }]);
  });

  test("ends quietly when its reader goes away", () => {
    const { stdout, stderr } = inShell(
      workshop(),
      '{ yes 2,0,0,3 2>/dev/null | track -; echo "status $?" >&2; } | head -n 1',
    );
    expect([JSON.parse(stdout).values, stderr]).toEqual([[2, 3], "status 0\n"]);
  });
});

describe("the examples", () => {
  function example(name) {
    const shop = workshop();
    const path = fileURLToPath(new URL(`../../../examples/${name}.json`, import.meta.url));
    expect(shop.run("track", path, "--out", "out.npz").stderr).toBe("");
    return load(shop.path("out.npz"));
  }

  test("avoided-crossing has the gap 2g", () => {
    expect(example("avoided-crossing").events).toMatchObject([{ kind: "avoided", gap: expect.closeTo(0.004, 9) }]);
  });

  test("coupling-sweep has four avoided crossings in each flow", () => {
    const { count, parameters, events } = example("coupling-sweep");
    expect([count, events.length]).toEqual([15, 60]);
    for (const { flow, gap } of events) expect(gap / parameters.g[flow]).toBeCloseTo(2, 3);
  });

  test("graphene's bands cross at K", () => {
    const { kind, values, events } = example("graphene");
    expect([kind, values[0], values.at(-2)]).toEqual(["hermitian", expect.closeTo(-8.1, 12), expect.closeTo(2.7, 12)]);
    expect(events).toMatchObject([{ kind: "crossing", t: expect.closeTo((4 * Math.PI) / 3, 8) }]);
  });

  test("spring-chain keeps the mode that does not stretch its middle spring", () => {
    const { values } = example("spring-chain");
    const lowest = expect.closeTo(2 - 2 * Math.cos(Math.PI / 7), 12);
    expect([values[0], values.at(-6)]).toEqual([lowest, lowest]);
  });
});
