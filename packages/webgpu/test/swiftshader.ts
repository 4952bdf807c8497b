// A software adapter for Linux, so that real shaders run with no GPU: Debian's build if it is installed, or else npm's.
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { brotliDecompressSync } from "node:zlib";

const INSTALLED = "/usr/lib/chromium/vk_swiftshader_icd.json";
const ARCHIVE = new URL("../node_modules/@sparticuz/chromium/bin/swiftshader.tar.br", import.meta.url);

/** EIGENFLOW_ADAPTER names another adapter to test. */
export default function setup() {
  const { env, platform, arch } = process;
  if (env.EIGENFLOW_ADAPTER || platform !== "linux") return undefined;
  const use = (driver) => Object.assign(env, { VK_ICD_FILENAMES: driver, EIGENFLOW_ADAPTER: "swiftshader" });
  if (existsSync(INSTALLED)) {
    use(INSTALLED);
    return undefined;
  }
  if (arch !== "x64") return undefined;
  const folder = mkdtempSync(join(tmpdir(), "swiftshader-"));
  execFileSync("tar", ["-x", "-C", folder], { input: brotliDecompressSync(readFileSync(ARCHIVE)) });
  use(join(folder, "vk_swiftshader_icd.json"));
  return () => rmSync(folder, { recursive: true });
}
