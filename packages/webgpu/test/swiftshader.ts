// On Linux, npm brings a software adapter, so that real shaders run on a machine with no GPU.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { brotliDecompressSync } from "node:zlib";

const ARCHIVE = new URL("../node_modules/@sparticuz/chromium/bin/swiftshader.tar.br", import.meta.url);

/** EIGENFLOW_ADAPTER names another adapter to test. */
export default function setup() {
  const { env, platform, arch } = process;
  if (env.EIGENFLOW_ADAPTER || platform !== "linux" || arch !== "x64") return undefined;
  const folder = mkdtempSync(join(tmpdir(), "swiftshader-"));
  execFileSync("tar", ["-x", "-C", folder], { input: brotliDecompressSync(readFileSync(ARCHIVE)) });

  env.VK_ICD_FILENAMES = join(folder, "vk_swiftshader_icd.json");
  env.EIGENFLOW_ADAPTER = "swiftshader";
  return () => rmSync(folder, { recursive: true });
}
