import type { JSX } from "preact";
import type { Fault } from "../jobs/protocol.ts";
import type { Job } from "../use-job.ts";
import { sentence } from "./fields.tsx";

interface StatusProps {
  readonly job: Job<unknown>;
  readonly doing: string;
  /** Shown when the job is done. */
  readonly done?: string;
}

/** An error whose setting has no field on the page belongs to the flow as a whole. */
export function placed(fault: Fault | undefined, whole: string): Fault | undefined {
  const hasField = fault?.setting !== undefined && document.getElementById(fault.setting) !== null;
  return fault && (hasField || fault.setting === "index" ? fault : { ...fault, setting: whole });
}

export function Status({ job, doing, done }: StatusProps): JSX.Element {
  const { state, share, fault } = job;
  const text = {
    idle: "",
    running: `${doing} …`,
    done,
    cancelled: "Cancelled.",
    failed: sentence(`Not done: ${fault?.message}`),
  };
  return (
    <div class="status" data-state={state}>
      <span role="status" class={state === "failed" ? "fault" : undefined}>
        {text[state]}
      </span>
      {state === "running" &&
        (share === undefined ? (
          <progress key="waiting" aria-label={doing} />
        ) : (
          <progress aria-label={doing} value={share} />
        ))}
      {state === "running" && <button onClick={job.cancel}>Cancel</button>}
      {state === "cancelled" && <button onClick={job.restart}>Run again</button>}
    </div>
  );
}
