import { useEffect, useState } from "preact/hooks";

export interface Theme {
  readonly ink: string;
  readonly muted: string;
  readonly grid: string;
  readonly surface: string;
  readonly font: string;
  /** After Okabe and Ito's palette for colour-blind readers. */
  readonly colours: readonly string[];
}

const DARK = "(prefers-color-scheme: dark)";
/** Once the colours run out, dashes tell the curves apart. */
const DASHES = [[], [7, 3], [2, 3], [8, 3, 2, 3]];

/** The style sheet is the one place that has the colours. */
function readTheme(): Theme {
  const style = getComputedStyle(document.documentElement);
  const value = (name: string): string => style.getPropertyValue(`--${name}`).trim();
  const [ink, muted, grid, surface] = ["ink", "muted", "grid", "surface"].map(value);
  return { ink, muted, grid, surface, font: `12px ${style.fontFamily}`, colours: value("curves").split(/,\s*/) };
}

export function useTheme(): Theme {
  const [theme, setTheme] = useState(readTheme);
  useEffect(() => {
    const [scheme, update] = [matchMedia(DARK), (): void => setTheme(readTheme())];
    scheme.addEventListener("change", update);
    return () => scheme.removeEventListener("change", update);
  }, []);
  return theme;
}

export function strokeOf({ colours }: Theme, style: number): { colour: string; dash: number[] } {
  return { colour: colours[style % colours.length], dash: DASHES[Math.floor(style / colours.length) % DASHES.length] };
}
