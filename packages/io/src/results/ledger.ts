/** Remembers, in one bit each, which rows of a result have come. */
export class Ledger {
  private readonly length: number;
  private readonly count: number;
  private readonly bits: Uint8Array;
  private taken = 0;

  constructor(count: number, length: number) {
    this.count = count;
    this.length = length;
    this.bits = new Uint8Array(Math.ceil((count * length) / 8));
  }

  has(row: number): boolean {
    return (this.bits[Math.floor(row / 8)] & (1 << (row % 8))) !== 0;
  }

  /** Notes a run of rows, and gives the place of its first among the rows of all flows. */
  take(flow: number, index: number, rows: number): number {
    if (!(flow >= 0 && flow < this.count && index >= 0 && index + rows <= this.length)) {
      throw new RangeError(`rows ${index} to ${index + rows - 1} of flow ${flow} lie outside the result`);
    }
    const first = flow * this.length + index;
    for (let row = first; row < first + rows; row++) {
      if (this.has(row)) throw new RangeError(`row ${row - flow * this.length} of flow ${flow} was written twice`);
      this.bits[Math.floor(row / 8)] |= 1 << (row % 8);
    }
    this.taken += rows;
    return first;
  }

  /** The runs of rows that have not come, as their first row and their count. */
  *gaps(): Generator<[number, number]> {
    const total = this.count * this.length;
    for (let row = 0; row < total && this.taken < total; row++) {
      const first = row;
      while (row < total && !this.has(row)) row++;
      if (row > first) yield [first, row - first];
    }
  }
}
