// Controls that are bound to a setting, each with the error that it caused.
import { type ComponentChildren, createContext, type JSX } from "preact";
import { useContext, useLayoutEffect, useState } from "preact/hooks";
import type { Fault } from "../jobs/protocol.ts";
import { type Change, DEFAULTS, type Name, type Settings } from "../settings.ts";

/** Typing has paused when no key comes for this long. */
const PAUSE_MS = 500;

export interface Form {
  readonly settings: Settings;
  readonly change: Change;
  readonly fault?: Fault;
}

export const FormContext = createContext<Form>({ settings: DEFAULTS, change: () => undefined });

interface FieldProps {
  readonly name: Name;
  readonly label: string;
  readonly hint?: string;
}

export function sentence(message: string): string {
  return /[.!?]$/.test(message) ? message : `${message}.`;
}

function useFault(name: string): { message?: string; aria: object } {
  const { fault } = useContext(FormContext);
  const message = fault?.setting === name ? fault.message : undefined;
  return { message, aria: { id: name, "aria-invalid": message !== undefined, "aria-describedby": `${name}-note` } };
}

/** What stands below a control: the error that it caused, and its hint. */
export function Note({ name, hint }: { name: string; hint?: string }): JSX.Element {
  const { message } = useFault(name);
  return (
    <div id={`${name}-note`} class="note">
      {message && (
        <p class="fault" role="alert">
          {sentence(message)}
        </p>
      )}
      {hint && <p class="hint">{hint}</p>}
    </div>
  );
}

function Field({ name, label, hint, children }: FieldProps & { children: ComponentChildren }): JSX.Element {
  return (
    <div class="field">
      <label for={name}>{label}</label>
      {children}
      <Note name={name} hint={hint} />
    </div>
  );
}

/** What is typed takes effect on Enter, on leaving the field, or after a pause. */
export function Text({
  placeholder,
  isMatrix,
  ...field
}: FieldProps & { placeholder?: string; isMatrix?: boolean }): JSX.Element {
  const { settings, change } = useContext(FormContext);
  const { name } = field;
  const [draft, setDraft] = useState<string>();
  const commit = (): void => {
    if (draft !== undefined && draft !== settings[name]) change({ [name]: draft });
    setDraft(undefined);
  };
  // A plain effect ends its timer only after the next paint, and that timer would wipe out a key pressed in between.
  useLayoutEffect(() => {
    if (draft === undefined) return undefined;
    const timer = setTimeout(commit, PAUSE_MS);
    return () => clearTimeout(timer);
  }, [draft]);
  const value = draft ?? settings[name];
  const shared = {
    ...useFault(name).aria,
    value,
    placeholder,
    spellcheck: false,
    autocomplete: "off",
    autocapitalize: "off" as const,
    onInput: ({ target }: Event) => setDraft((target as HTMLInputElement).value),
    onChange: commit,
  };
  return (
    <Field {...field}>
      {isMatrix ? (
        <textarea {...shared} wrap="off" rows={Math.min(value.split("\n").length + 1, 12)} />
      ) : (
        <input {...shared} />
      )}
    </Field>
  );
}

interface SelectProps extends FieldProps {
  readonly choices: readonly (readonly [value: string, title: string])[];
  readonly value?: string;
  readonly onChoose?: (value: string) => void;
}

export function Select({ choices, value, onChoose, ...field }: SelectProps): JSX.Element {
  const { settings, change } = useContext(FormContext);
  const choose = onChoose ?? ((chosen: string) => change({ [field.name]: chosen }));
  return (
    <Field {...field}>
      <select
        {...useFault(field.name).aria}
        value={value ?? settings[field.name]}
        onChange={(event) => choose(event.currentTarget.value)}
      >
        {choices.map(([choice, title]) => (
          <option key={choice} value={choice}>
            {title}
          </option>
        ))}
      </select>
    </Field>
  );
}
