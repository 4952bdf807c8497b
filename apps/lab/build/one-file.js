// A page that is opened from disk may load neither modules nor workers from other files, so all of them go into it.
import { createHash } from "node:crypto";

const NEW_WORKER = /new Worker\(new URL\("([^"]+)", import\.meta\.url\), \{ type: "module" \}\)/;

/** @returns {import("vite").Plugin} */
export function inlineWorkers() {
  return {
    name: "inline-workers",
    apply: "build",
    enforce: "pre",
    transform(code) {
      const [construction, path] = NEW_WORKER.exec(code) ?? [];
      if (!construction) return undefined;
      return `import InlineWorker from "${path}?worker&inline";${code.replace(construction, "new InlineWorker()")}`;
    },
  };
}

/** The policy lets the page run its own script, and reach no network at all. */
function policyFor(script) {
  return [
    "default-src 'none'",
    `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}' 'wasm-unsafe-eval'`,
    "worker-src blob:",
    "style-src 'unsafe-inline'",
    "img-src data:",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
}

/** @returns {import("vite").Plugin} */
export function inlinePage() {
  return {
    name: "inline-page",
    apply: "build",
    enforce: "post",
    generateBundle(_, bundle) {
      const { "index.html": page, ...others } = bundle;
      const take = (extension) => {
        const names = Object.keys(others).filter((name) => name.endsWith(extension));
        if (names.length !== 1) this.error(`one page takes one ${extension} file, not: ${names.join(", ")}`);
        Reflect.deleteProperty(bundle, names[0]);
        return String(others[names[0]].code ?? others[names[0]].source);
      };
      // These would end or confuse a script element. They occur only in strings and patterns, where \x3C is the same.
      const script = take(".js").replace(/<(?=\/script|!--)/gi, "\\x3C");
      const style = take(".css");
      const policy = `<meta http-equiv="Content-Security-Policy" content="${policyFor(script)}" />`;
      page.source = String(page.source)
        .replace(/<link rel="stylesheet"[^>]*>/, () => `<style>${style}</style>`)
        .replace(/<script type="module"[^>]*><\/script>/, () => `${policy}<script type="module">${script}</script>`);
    },
  };
}
