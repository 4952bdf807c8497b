// Formulas as trees. The grammar is that of mathematics: -t^2 is −(t²), and 2^3^2 is 2^(3²).
import { FileError, quoted } from "../errors.ts";
import { LIMITS, requireWithin } from "../limits.ts";

/** An operator is a call too. `at` is the place in the text. */
export type Tree =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "name"; readonly name: string; readonly at: number }
  | { readonly kind: "call"; readonly name: string; readonly at: number; readonly operands: readonly Tree[] }
  | { readonly kind: "chain"; readonly operators: readonly string[]; readonly operands: readonly Tree[] };

export interface Formula {
  readonly text: string;
  /** Where it stands, for a message: "flow.json, matrix[0][1]". */
  readonly place: string;
}

export const NAME = /^[\p{L}_][\p{L}\d_]*$/u;
const TOKEN = /\s*(?:(\*\*|[<>]=|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[\p{L}_][\p{L}\d_]*|\S)|$)/uy;
const SPELLINGS = new Map(Object.entries({ "**": "^", "−": "-", "·": "*", "×": "*", "≤": "<=", "≥": ">=" }));

export function formulaFault({ text, place }: Formula, at: number, fault: string): FileError {
  const around = text.length > 60 ? `near ${quoted(text.slice(Math.max(0, at - 20), at + 30))}` : `of ${quoted(text)}`;
  return new FileError(`${place}, character ${at + 1} ${around}: ${fault}`);
}

class Parser {
  private readonly formula: Formula;
  private readonly onName: (name: string, at: number, isCall: boolean) => void;
  /** Empty at the end. */
  private token = "";
  private at = 0;
  private end = 0;
  private depth = 0;

  constructor(formula: Formula, onName: Parser["onName"]) {
    this.formula = formula;
    this.onName = onName;
    this.advance();
  }

  whole(): Tree {
    const tree = this.comparison();
    this.expect("");
    return tree;
  }

  private advance(): string {
    const taken = this.token;
    TOKEN.lastIndex = this.end;
    const token = TOKEN.exec(this.formula.text)?.[1] ?? "";
    [this.end, this.at] = [TOKEN.lastIndex, TOKEN.lastIndex - token.length];
    this.token = SPELLINGS.get(token) ?? token;
    return taken;
  }

  private take(token: string): boolean {
    if (this.token !== token) return false;
    this.advance();
    return true;
  }

  private expect(token: string): void {
    if (this.take(token)) return;
    if (/^[\p{L}\d(]/u.test(this.token))
      throw this.fault("an operator is missing here: write a product with *, as in 2*t");
    if (this.token === "") throw this.fault("a closing bracket is missing");
    throw this.fault(
      `${quoted(this.token)} is out of place${this.token === "," ? ": write numbers with a decimal point" : ""}`,
    );
  }

  private fault(fault: string): FileError {
    return formulaFault(this.formula, this.at, fault);
  }

  private comparison(): Tree {
    const left = this.sum();
    if (!/^[<>]=?$/.test(this.token)) return left;
    return { kind: "call", at: this.at, name: this.advance(), operands: [left, this.sum()] };
  }

  private sum(): Tree {
    return this.chain(["+", "-"], () => this.chain(["*", "/"], () => this.signed()));
  }

  /** Flat, so that a sum of a thousand terms is not a thousand levels deep. */
  private chain(allowed: readonly string[], operand: () => Tree): Tree {
    const [operators, operands]: [string[], Tree[]] = [[], [operand()]];
    while (allowed.includes(this.token)) {
      operators.push(this.advance());
      operands.push(operand());
    }
    return operators.length === 0 ? operands[0] : { kind: "chain", operators, operands };
  }

  private signed(): Tree {
    if (++this.depth > LIMITS.formulaDepth) {
      throw this.fault(
        `it is nested deeper than the limit of ${LIMITS.formulaDepth}: name its parts under "definitions"`,
      );
    }
    const { at } = this;
    let tree: Tree;
    if (this.take("+")) tree = this.signed();
    else if (this.take("-")) tree = { kind: "call", name: "negate", at, operands: [this.signed()] };
    else tree = this.power();
    this.depth--;
    return tree;
  }

  private power(): Tree {
    const base = this.atom();
    const { at } = this;
    return this.take("^") ? { kind: "call", name: "^", at, operands: [base, this.signed()] } : base;
  }

  private atom(): Tree {
    const { token, at } = this;
    if (/^\.?\d/.test(token)) return this.number();
    if (this.take("(")) {
      const tree = this.comparison();
      this.expect(")");
      return tree;
    }
    if (!NAME.test(token)) {
      throw this.fault(token === "" ? "it ends where a value is due" : `${quoted(token)} stands where a value is due`);
    }
    this.advance();
    const isCall = this.take("(");
    this.onName(token, at, isCall);
    if (!isCall) return { kind: "name", name: token, at };
    const operands = [this.comparison()];
    while (this.take(",")) operands.push(this.comparison());
    this.expect(")");
    return { kind: "call", name: token, at, operands };
  }

  /** 2i and 2j are imaginary. */
  private number(): Tree {
    const { end, at } = this;
    const number: Tree = { kind: "number", value: Number(this.advance()) };
    if (this.at !== end || !(this.take("i") || this.take("j"))) return number;
    return { kind: "call", name: "imaginary", at, operands: [number] };
  }
}

/** `onName` sees each name as it is met, so that the first fault in the text is the one reported. */
export function parse(formula: Formula, onName: (name: string, at: number, isCall: boolean) => void): Tree {
  const what = `${formula.place}: the length of the formula`;
  requireWithin(LIMITS.formulaLength, formula.text.length, what, 'name its parts under "definitions"');
  return new Parser(formula, onName).whole();
}
