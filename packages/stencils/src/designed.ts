import type { Stencil } from "./stencil.ts";

/** What `designStencil({ order })` finds with its defaults. Each is stable to ητ = 0.25 or more. */
// prettier-ignore
export const designed: readonly Stencil[] = [
  {
    name: "order2",
    weights: ["1"],
    backwardPoints: 2,
  },
  {
    name: "order3",
    weights: ["6/13", "5/13", "2/13"],
    backwardPoints: 3,
  },
  {
    name: "order4",
    weights: ["10/17", "0", "5/17", "5/17", "-3/17"],
    backwardPoints: 4,
  },
  {
    name: "order5",
    weights: [
      "-41/137", "101/137", "118/137", "-12/137", "-37/137", "1/137", "8/137",
      "-1/137",
    ],
    backwardPoints: 5,
  },
  {
    name: "order6",
    weights: [
      "-89/936", "17/39", "19/26", "121/468", "-49/312", "-41/156", "-2/39",
      "7/52", "2/39", "-7/156",
    ],
    backwardPoints: 6,
  },
  {
    name: "order7",
    weights: [
      "-27041/53010", "1061/1767", "6926/5301", "145/589", "-6563/10602", "-1173/2945", "20/93",
      "1456/5301", "-10/589", "-560/5301", "-92/5301", "112/5301", "28/5301", "-10/5301",
    ],
    backwardPoints: 7,
  },
  {
    name: "order8",
    weights: [
      "-9499/52740", "1939/5274", "3983/5274", "4760/7911", "-1043/10548", "-1617/2930", "-3757/15822",
      "203/1758", "469/1758", "763/5274", "-238/2637", "-280/2637", "-91/2637", "7/586",
      "35/879", "49/5274", "-35/2637",
    ],
    backwardPoints: 8,
  },
];
