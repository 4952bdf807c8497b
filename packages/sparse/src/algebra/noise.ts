/** Random vectors from a fixed seed, so that a run can be repeated bit for bit. */
export class Noise {
  private counter: number;

  constructor(seed: number) {
    this.counter = seed;
  }

  /** Uniform entries of variance 1: a Weyl sequence through MurmurHash3's finaliser. */
  fill(vector: Float64Array): Float64Array {
    let { counter } = this;
    const unit = Math.sqrt(3) / 2 ** 31;
    for (let i = 0; i < vector.length; i++) {
      counter = (counter + 0x9e3779b9) | 0;
      let bits = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
      bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
      vector[i] = (bits ^ (bits >>> 16)) * unit;
    }
    this.counter = counter;
    return vector;
  }
}
