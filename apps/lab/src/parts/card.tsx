import type { ComponentChildren, JSX } from "preact";
import { downloadPlot } from "../download.ts";

interface CardProps {
  readonly title: string;
  readonly tools?: ComponentChildren;
  /** The file name under which its plot can be downloaded. */
  readonly plot?: string;
  readonly children: ComponentChildren;
}

export function Card({ title, tools, plot, children }: CardProps): JSX.Element {
  return (
    <section class="card" aria-label={title}>
      <header>
        <h2>{title}</h2>
        {tools}
        {plot && (
          <button onClick={({ currentTarget }) => downloadPlot(plot, currentTarget.closest(".card") as Element)}>
            Save plot
          </button>
        )}
      </header>
      {children}
    </section>
  );
}
