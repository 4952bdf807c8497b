import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import type { SweepRequest } from "../settings.ts";
import { useJob } from "../use-job.ts";
import { Card } from "./card.tsx";
import { Status } from "./status.tsx";

/** Measures the sweep on every back end. `isBusy` holds while other work would disturb the timing. */
export function Device({ request, isBusy }: { request: SweepRequest; isBusy: boolean }): JSX.Element {
  const [asked, ask] = useState<SweepRequest & { press: number }>();
  const [copied, setCopied] = useState("");
  const shown = useRef<HTMLPreElement>(null);
  const job = useJob("measure", asked);
  const report = job.state === "done" ? job.output : undefined;
  const start = (): void => {
    setCopied("");
    ask({ ...request, press: (asked?.press ?? 0) + 1 });
  };
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(report ?? "");
      setCopied("Copied.");
    } catch {
      getSelection()?.selectAllChildren(shown.current as HTMLElement);
      setCopied("The browser refused. The report is selected: copy it yourself.");
    }
  };
  const tools = (
    <>
      <span class="hint" role="status">
        {copied}
      </span>
      {report && <button onClick={copy}>Copy the report</button>}
      <button class="primary" disabled={isBusy || job.state === "running"} onClick={start}>
        Measure this device
      </button>
    </>
  );
  return (
    <Card title="This device" tools={tools}>
      <p class="hint">Runs this sweep twice on the CPU and on WebGPU, and compares their speed and their answers.</p>
      {job.state !== "idle" && !report && <Status job={job} doing="Measuring" />}
      {report && (
        <pre ref={shown} tabIndex={0}>
          {report}
        </pre>
      )}
    </Card>
  );
}
