import { fileURLToPath } from "node:url";
import open from "open";

const page = new URL("../dist/index.html", import.meta.url);
console.log(`The lab is one file. If no browser comes up, open it in one:\n\n  ${page.href}\n`);
await open(fileURLToPath(page));
