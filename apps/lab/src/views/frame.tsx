import type { ComponentChildren, JSX } from "preact";
import { type Form, FormContext } from "../parts/fields.tsx";
import type { FileChoice } from "../parts/file-fields.tsx";
import { FLOW_NAMES, type FlowRequest, NO_FILES, pick } from "../settings.ts";

export type ViewProps = Omit<Form, "fault"> & FileChoice;

/** Nothing, while a file has yet to be chosen. */
export function flowRequest({ settings, files }: ViewProps): FlowRequest | undefined {
  const isFile = settings.flow === "file";
  return isFile && files.flow.length === 0
    ? undefined
    : { ...pick(settings, FLOW_NAMES), files: isFile ? files : NO_FILES };
}

interface FrameProps {
  readonly form: Form;
  readonly controls: ComponentChildren;
  readonly status: ComponentChildren;
  /** Whether the results are those of earlier settings. */
  readonly isStale: boolean;
  readonly children: ComponentChildren;
}

/** A view's controls beside its results. */
export function Frame({ form, controls, status, isStale, children }: FrameProps): JSX.Element {
  return (
    <FormContext.Provider value={form}>
      <main>
        <div class="results">
          {status}
          <div class={isStale ? "stack stale" : "stack"}>{children}</div>
        </div>
        <aside id="controls" aria-label="Settings" tabIndex={-1}>
          {controls}
        </aside>
      </main>
    </FormContext.Provider>
  );
}
