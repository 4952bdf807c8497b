import { analyseStencil, stencilNamed } from "@eigenflow/stencils";
import { quantile } from "../statistics.ts";
import type { Experiment, Experiments } from "./experiments.ts";

/** A statement of the paper beside our measurement. The verdict is computed, by the test that stands with it. */
export interface Claim {
  readonly where: string;
  readonly claim: string;
  readonly measured: string;
  readonly test: string;
  readonly reproduced: boolean;
}

/** How long some of the runs take. */
type Seconds = Readonly<Record<"coarse" | "fine" | "six" | "coupled", number>>;

/** The narrow avoided crossing at t = 19.158 lies in this span. */
const GLITCH = [19, 20] as const;
/** About twice the width of a line in a figure of eigenvalues. */
const VISIBLE = 0.1;

const shown = (figure: number): string => figure.toExponential(1);
const digits = (figure: number): string => String(Number(figure.toPrecision(3)));
const within = (figure: number, least: number, most: number): boolean => figure >= least && figure <= most;
const residualOf = (run: Experiment): number => quantile(run.settled(run.residual), 0.5);
const orthogonalityOf = (run: Experiment): number => quantile(run.settled(run.orthogonality), 0.5);
const glitchOf = (run: Experiment): number => quantile(run.settled(run.residual, ...GLITCH), 1);
const timesOf = ({ events }: Experiment, wanted: string): number[] =>
  events.filter(({ kind }) => kind === wanted).map(({ t }) => t);

function medianClaim(where: string, claim: string, median: number, least: number, most: number): Claim {
  const test = `median from ${shown(least)} to ${shown(most)}`;
  return { where, claim, measured: `median ${shown(median)}`, test, reproduced: within(median, least, most) };
}

/** The paper judges a glitch by its picture of the eigenvalues, so this does too. `exact` has the finest sampling. */
function glitchClaim(where: string, claim: string, run: Experiment, exact: Experiment, isClaimed: boolean): Claim {
  const spectrum = ({ values }: Experiment, k: number): Float64Array =>
    Float64Array.from(values, (curve) => curve[k]).sort();
  const stride = (exact.t.length - 1) / (run.t.length - 1);
  const errors = run.settled([...run.t.keys()], ...GLITCH).map((k) => {
    const truth = spectrum(exact, stride * k);
    return Math.max(...spectrum(run, k).map((value, j) => Math.abs(value - truth[j])));
  });
  const error = quantile(errors, 1);
  const [lost] = timesOf(run, "lost");
  return {
    where,
    claim,
    measured:
      `past t = 19 the eigenvalues err by up to ${shown(error)}, and the residual reaches ${shown(glitchOf(run))}` +
      (lost ? `. The vectors are lost at t = ${lost.toFixed(3)}` : ""),
    test: `the eigenvalues err by ${isClaimed ? "more" : "less"} than ${VISIBLE}`,
    reproduced: error < VISIBLE !== isClaimed,
  };
}

function accuracyClaims(runs: Experiments): Claim[] {
  const [coarse, fine, slow, fast, six] = [
    runs.coarse,
    runs.fine,
    runs.fineSlowDecay,
    runs.coarseFastDecay,
    runs.six,
  ].map(residualOf);
  const orderTo = (run: Experiment): number => Math.log(coarse / residualOf(run)) / Math.log(5);
  return [
    medianClaim("Figure 2", "5ifd at τ = 0.005 has residuals of 1e-7 to 1e-5.", coarse, 1e-7, 1e-5),
    {
      where: "Figure 6",
      claim: "τ = 0.001 with η = 80 lowers the residual about 1000 times.",
      measured: `${digits(coarse / fine)} times, to ${shown(fine)}`,
      test: "300 to 3000 times",
      reproduced: within(coarse / fine, 300, 3000),
    },
    {
      where: "Figure 6",
      claim: "The residual of 5ifd has order 4 in τ.",
      measured: `order ${orderTo(runs.fineEqualDecay).toFixed(2)} at equal ητ, and ${orderTo(runs.fineSlowDecay).toFixed(2)} at equal η`,
      test: "3.5 to 4.5 at equal ητ",
      reproduced: within(orderTo(runs.fineEqualDecay), 3.5, 4.5),
    },
    {
      where: "Section 4",
      claim: "At τ = 0.001, η = 4.5 is only a little less accurate than η = 80.",
      measured: `median ${shown(slow)} against ${shown(fine)}`,
      test: "at most 3 times as large",
      reproduced: slow <= 3 * fine,
    },
    {
      where: "Section 4",
      claim: "At τ = 0.005, an η above 4.5 would not work well.",
      measured: `median ${shown(fast)} at η = 20, against ${shown(coarse)}`,
      test: "a larger median at η = 20",
      reproduced: fast > coarse,
    },
    {
      where: "Figure 9",
      claim: "6ifd is half a digit to one digit more accurate than 5ifd.",
      measured: `median ${shown(six)} against ${shown(coarse)} at equal η. It gets ${shown(residualOf(runs.sixFastDecay))} at η = 66, where 5ifd is unstable`,
      test: "at least 3 times smaller at equal η",
      reproduced: 3 * six <= coarse,
    },
    medianClaim(
      "Figure 10",
      "The last sample's eigendata predicts with residuals of 1e-4 to 8e-4.",
      residualOf(runs.hold),
      1e-4,
      8e-4,
    ),
  ];
}

function orthogonalityClaims({ coarse, fine, seven, sevenCoarse, adjoined, frozen }: Experiments): Claim[] {
  const plain = orthogonalityOf(coarse);
  const spike = quantile(seven.settled(seven.orthogonality, ...GLITCH), 1);
  const worse = (claim: string, run: Experiment): Claim => ({
    where: "Outlook A",
    claim: `Adjoined orthogonality rows make orthogonality worse, ${claim}.`,
    measured: `median ${shown(orthogonalityOf(run))} against ${shown(plain)}`,
    test: "over 2 times as large",
    reproduced: !(orthogonalityOf(run) <= 2 * plain),
  });
  return [
    medianClaim("Figure 4", "5ifd's vectors at τ = 0.005 are orthogonal to between 1e-7 and 1e-4.", plain, 1e-7, 1e-4),
    {
      where: "Figure 7",
      claim: "At τ = 0.001 their orthogonality is much improved.",
      measured: `median ${shown(orthogonalityOf(fine))}`,
      test: "at least 100 times smaller",
      reproduced: 100 * orthogonalityOf(fine) <= plain,
    },
    {
      where: "Figure 11",
      claim: "7ifd's vectors are orthogonal to about 1e-15, at a τ that is not stated.",
      measured: `median ${shown(orthogonalityOf(seven))} at τ = 0.0001, but ${shown(orthogonalityOf(sevenCoarse))} at τ = 0.001`,
      test: "below 1e-14 at either",
      reproduced: orthogonalityOf(seven) < 1e-14,
    },
    {
      where: "Figure 11",
      claim: "They have one major glitch, of about 1e-5, near t = 19.",
      measured: `worst past t = 19 is ${shown(spike)} at τ = 0.0001`,
      test: "1e-6 to 1e-4",
      reproduced: within(spike, 1e-6, 1e-4),
    },
    worse("if the earlier vectors are held still in them", frozen),
    worse("if they hold the earlier vectors' rates", adjoined),
  ];
}

function eventClaims({ coarse, fine, six, deadbeat }: Experiments, rates: readonly number[]): Claim[] {
  const [low, high] = [0.1, 0.9].map((share) => quantile(coarse.settled(rates), share));
  const spike = quantile(rates.filter(Number.isFinite), 1);
  const jumps = timesOf(coarse, "jump").map(digits);
  const crossings = timesOf(deadbeat, "crossing").length;
  const late = deadbeat.events.filter(({ t }) => within(t, 19.1, 19.2));
  const beforeGlitch = quantile(fine.settled(fine.residual, 0, GLITCH[0]), 1);
  return [
    {
      where: "Figure 3",
      claim: "‖dA/dt‖ stays between 2 and 4, and spikes to about 2000 at the jumps.",
      measured: `${digits(low)} to ${digits(high)} in four samples of five, and spikes to ${digits(spike)}`,
      test: "1.5 to 5, and a spike of 1000 to 4000",
      reproduced: low >= 1.5 && high <= 5 && within(spike, 1000, 4000),
    },
    {
      where: "Section 4",
      claim: "A norm above 300 finds the jumps at t = 8 and 14.5.",
      measured: `jumps at t = ${jumps.join(", ")}`,
      test: "those two and no other",
      reproduced: jumps.join() === coarse.jumps.join(),
    },
    glitchClaim("Figure 1", "5ifd at τ = 0.005 has a glitch in its eigenvalues near t = 19.", coarse, deadbeat, true),
    glitchClaim("Figure 5", "At τ = 0.001 the glitch is smoothed out.", fine, deadbeat, false),
    glitchClaim("Figure 8", "6ifd at τ = 0.005 shows no glitch in its eigenvalues near t = 19.", six, deadbeat, false),
    {
      where: "Figure 5",
      claim: "The flow has 31 crossings.",
      measured: `deadbeat counts ${crossings}, apart from the changes of order at the jumps`,
      test: "31",
      reproduced: crossings === 31,
    },
    {
      where: "Figure 5",
      claim: "Crossings cause no problems.",
      measured: `worst residual before t = 19 is ${shown(beforeGlitch)}`,
      test: "below 1e-5",
      reproduced: beforeGlitch < 1e-5,
    },
    {
      where: "Figure 8",
      claim: "There is a 32nd crossing at the glitch.",
      measured: late
        .map(({ kind, t, gap }) => `${kind} at t = ${t.toFixed(6)}${gap ? `, gap ${gap.toExponential(6)}` : ""}`)
        .join("; "),
      test: "deadbeat finds a true crossing there",
      reproduced: late.some(({ kind }) => kind === "crossing"),
    },
  ];
}

function methodClaims({ coarse, coupled, singular }: Experiments, seconds: Seconds): Claim[] {
  const orders = ["5ifd", "6ifd", "7ifd"].map((name) => analyseStencil(stencilNamed(name)).order);
  const worstSingular = quantile(singular.settled(singular.residual), 1);
  const [sixCost, coupledCost] = [seconds.six / seconds.coarse, seconds.coupled / seconds.coarse];
  const ratios = [coupledCost, residualOf(coupled) / residualOf(coarse), glitchOf(coupled) / glitchOf(coarse)];
  return [
    {
      where: "Section 3, outlook A",
      claim: "5ifd, 6ifd and 7ifd converge, with truncation orders 4, 4 and 5.",
      measured: `orders ${orders.join(", ")}, with the term in τż that the printed 7ifd lacks`,
      test: "so in exact arithmetic",
      reproduced: orders.join() === "4,4,5",
    },
    {
      where: "Outlook D",
      claim: "Where P is singular, least squares carries the recursion on.",
      measured: `worst residual ${shown(worstSingular)} over ${singular.singularSystems} singular systems, on a flow with a double eigenvalue`,
      test: "below 1e-5",
      reproduced: singular.singularSystems > 0 && worstSingular < 1e-5,
    },
    {
      where: "Outlook E",
      claim: "Between n small systems and one large one, the outcome depends.",
      measured:
        `coupled takes ${coupledCost.toPrecision(2)} times as long as per-pair, with the median residual ` +
        `${shown(residualOf(coupled))} against ${shown(residualOf(coarse))}, ` +
        `and past t = 19 the worst ${shown(glitchOf(coupled))} against ${shown(glitchOf(coarse))}`,
      test: "neither is the better in all three",
      reproduced: ratios.some((ratio) => ratio < 1) && ratios.some((ratio) => ratio > 1),
    },
    {
      where: "Section 4",
      claim: "The 20 s take about 0.5 s to compute at τ = 0.005, and 2.5 s at τ = 0.001.",
      measured: `${seconds.coarse.toPrecision(2)} s and ${seconds.fine.toPrecision(2)} s here`,
      test: "no longer",
      reproduced: seconds.coarse <= 0.5 && seconds.fine <= 2.5,
    },
    {
      where: "Section 4",
      claim: "5ifd and 6ifd run equally fast.",
      measured: `6ifd takes ${sixCost.toPrecision(2)} times as long`,
      test: "within a factor of 2",
      reproduced: within(sixCost, 0.5, 2),
    },
  ];
}

export function claimsOf(runs: Experiments, rates: readonly number[], seconds: Seconds): Claim[] {
  return [
    ...accuracyClaims(runs),
    ...orthogonalityClaims(runs),
    ...eventClaims(runs, rates),
    ...methodClaims(runs, seconds),
  ];
}
