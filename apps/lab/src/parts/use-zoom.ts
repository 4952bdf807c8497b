import { useContext } from "preact/hooks";
import type { Range } from "../charts/envelope.ts";
import { WHOLE, within } from "../charts/zoom.ts";
import { FormContext } from "./fields.tsx";

/** The range of time in view, which is a setting, and the function that moves it. */
export function useZoom(t: Float64Array): [Range, (range: Range) => void] {
  const { settings, change } = useContext(FormContext);
  const whole: Range = t.length > 1 ? [t[0], t[t.length - 1]] : [t[0] - 1, t[0] + 1];
  const [from, to] = settings.zoom.split("_").map(Number);
  const move = (asked: Range): void => {
    const range = within(asked, whole);
    change({ zoom: range[0] === whole[0] && range[1] === whole[1] ? "" : range.join("_") });
  };
  return [within(from < to ? [from, to] : WHOLE, whole), move];
}
