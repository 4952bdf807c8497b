import { analyseStencil, stencils } from "@eigenflow/stencils";
import type { JSX } from "preact";
import { useContext, useMemo } from "preact/hooks";
import { rounded } from "../format.ts";
import { FormContext, Select, Text } from "./fields.tsx";

const METHODS: Readonly<Record<string, string>> = {
  deadbeat: "Extrapolates A, and corrects the eigenvectors at full gain. For a stencil and η, choose znn.",
  znn: "The paper's recursion, whose error decays at the rate η.",
  hold: "Predicts that nothing changes.",
};

/** `tau` is the step of a flow that brings its own. */
export function StencilFields({ tau: own }: { tau?: number }): JSX.Element {
  const { settings, change } = useContext(FormContext);
  const stencil = stencils.find(({ name }) => name === settings.stencil);
  const analysis = useMemo(() => stencil && analyseStencil(stencil), [stencil]);
  const limit = (analysis?.stableLimit ?? NaN) / (Number(settings.tau) || (own ?? NaN));
  const isKnown = limit > 0 && limit < Infinity;
  const eta = settings.eta.trim() === "" ? limit / 2 : Number(settings.eta);
  return (
    <>
      <Select name="stencil" label="Stencil" choices={stencils.map(({ name }) => [name, name])} />
      <Text
        name="eta"
        label="Decay η"
        placeholder={isKnown ? `${rounded(limit / 2)}, half the limit` : undefined}
        hint={isKnown ? `Stable for 0 < η < ${rounded(limit)} at this τ.` : undefined}
      />
      {isKnown && (
        <input
          type="range"
          aria-label="η, as a share of its stable range"
          min={0.01}
          max={0.99}
          step={0.01}
          value={eta / limit}
          onChange={({ currentTarget }) => change({ eta: rounded(currentTarget.valueAsNumber * limit) })}
        />
      )}
    </>
  );
}

export function MethodForm({ tau }: { tau?: number }): JSX.Element {
  const { method } = useContext(FormContext).settings;
  return (
    <fieldset>
      <legend>Method</legend>
      <Select
        name="method"
        label="Predict with"
        choices={Object.keys(METHODS).map((name) => [name, name])}
        hint={METHODS[method]}
      />
      {method === "znn" && <StencilFields tau={tau} />}
    </fieldset>
  );
}
