import { plot, type PlotOptions } from "@observablehq/plot";
import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { type Theme, useTheme } from "./theme.ts";
import { useWidth } from "./use-width.ts";

interface FigureProps {
  readonly title: string;
  /** A new function draws the figure anew. */
  readonly options: (width: number, theme: Theme) => PlotOptions;
  /** An SVG that stands below it. */
  readonly legend?: (width: number, theme: Theme) => Element;
}

export function drawn(options: PlotOptions, theme: Theme): Element {
  return plot({ style: { color: theme.muted, background: theme.surface, font: theme.font }, ...options });
}

/** A picture by Observable Plot, as wide as its place. */
export function Figure({ title, options, legend }: FigureProps): JSX.Element {
  const theme = useTheme();
  const [holder, width] = useWidth();
  useLayoutEffect(() => {
    if (width === 0) return;
    const picture = drawn({ width, ariaLabel: title, ...options(width, theme) }, theme);
    holder.current?.replaceChildren(picture, ...(legend ? [legend(width, theme)] : []));
  }, [options, legend, width, theme]);
  return <div ref={holder} class="figure" />;
}
