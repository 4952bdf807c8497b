// Formulas as a list of steps on numbered cells. Equal parts of any formulas share one cell, and constants are folded.
import { Complex } from "complex.js";
import { listed, quoted } from "../errors.ts";
import { FUNCTIONS, type Operation, OPERATORS } from "./functions.ts";
import { type Formula, formulaFault, parse, type Tree } from "./parse.ts";

export interface Cell {
  /** The place of its real part in `Program.memory`. The imaginary part follows. */
  readonly at: number;
  readonly complex: boolean;
  readonly isConstant: boolean;
}

type Step = (memory: number[]) => void;

function stepOf({ real, complex }: Operation, to: number, x: Cell, y: Cell): Step {
  const [one, other] = [x.at, y.at];
  if (!complex || !(x.complex || y.complex)) return (memory) => void (memory[to] = real(memory[one], memory[other]));
  return (memory) => {
    const { re, im } = complex(
      new Complex(memory[one], memory[one + 1]),
      new Complex(memory[other], memory[other + 1]),
    );
    memory[to] = re;
    memory[to + 1] = im;
  };
}

export class Program {
  readonly memory: number[] = [];
  private readonly steps: Step[] = [];
  private readonly known = new Map<string, Cell>();
  private readonly names = new Map<string, Cell>();

  constructor() {
    this.names.set("pi", this.constant(Math.PI)).set("π", this.constant(Math.PI));
    this.names.set("e", this.constant(Math.E)).set("i", this.constant(0, 1));
  }

  /** A real number that is set from outside, in `memory`, before each `run`. */
  input(name: string): Cell {
    return this.define(name, this.newCell(false, false));
  }

  define(name: string, cell: Cell): Cell {
    this.names.set(name, cell);
    return cell;
  }

  constant(real: number, imaginary = 0): Cell {
    return this.shared(`${real} + ${imaginary}i`, () => {
      const cell = this.newCell(imaginary !== 0, true);
      this.memory.splice(cell.at, 2, real, imaginary);
      return cell;
    });
  }

  add(formula: Formula): Cell {
    const tree = parse(formula, (name, at, isCall) => {
      const [known, what] = isCall ? [FUNCTIONS, "function"] : [this.names, "name"];
      if (known.has(name)) return;
      const remedy = isCall
        ? `use ${[...known.keys()].join(", ")}`
        : `use ${listed([...known.keys()])}, or add it to "parameters"`;
      throw formulaFault(formula, at, `the ${what} ${quoted(name)} is unknown: ${remedy}`);
    });
    return this.cellOf(tree, formula);
  }

  run(): void {
    for (const step of this.steps) step(this.memory);
  }

  private cellOf(tree: Tree, formula: Formula): Cell {
    if (tree.kind === "number") return this.constant(tree.value);
    if (tree.kind === "name") return this.names.get(tree.name) as Cell;
    const operands = tree.operands.map((operand) => this.cellOf(operand, formula));
    if (tree.kind === "chain") return operands.reduce((x, y, k) => this.apply(tree.operators[k - 1], x, y));
    const { name, at } = tree;
    if (name === "imaginary") return this.constant(0, this.memory[operands[0].at]);
    const operation = (FUNCTIONS.get(name) ?? OPERATORS.get(name)) as Operation;
    if (operands.length !== operation.operands) {
      throw formulaFault(
        formula,
        at,
        `${name} takes ${operation.operands === 1 ? "one value" : "two values"}, not ${operands.length}`,
      );
    }
    if (!operation.complex && operands.some((cell) => cell.complex)) {
      throw formulaFault(formula, at, `${name} takes real numbers: use real(), imag() or abs() first`);
    }
    return this.apply(name, operands[0], operands.at(-1) as Cell);
  }

  private apply(name: string, x: Cell, y: Cell): Cell {
    const places = name === "+" || name === "*" ? [x.at, y.at].sort() : [x.at, y.at];
    return this.shared(`${name}(${places})`, () => {
      const operation = (FUNCTIONS.get(name) ?? OPERATORS.get(name)) as Operation;
      const cell = this.newCell((x.complex || y.complex) && !operation.isReal, x.isConstant && y.isConstant);
      const step = stepOf(operation, cell.at, x, y);
      if (cell.isConstant) step(this.memory);
      else this.steps.push(step);
      return cell;
    });
  }

  private newCell(complex: boolean, isConstant: boolean): Cell {
    return { at: this.memory.push(NaN, 0) - 2, complex, isConstant };
  }

  private shared(key: string, create: () => Cell): Cell {
    const cell = this.known.get(key) ?? create();
    this.known.set(key, cell);
    return cell;
  }
}
