import type { Stepper } from "../contract/stepper.ts";
import { OptionError, SampleError } from "../errors.ts";
import { asymmetryOf } from "../kind.ts";
import type { MatrixLike, Pencil, Sample } from "../sample.ts";
import { densify, describeAsymmetry, isStructured } from "./intake.ts";
import type { Settings } from "./settings.ts";

export function isPencil(sample: MatrixLike | Pencil): sample is Pencil {
  return typeof sample === "object" && sample !== null && "matrix" in sample && "mass" in sample;
}

/** Hands a pencil's mass to its stepper, and says what is wrong with one that it refuses. */
export class MassIntake {
  private readonly stepper: Stepper;
  private readonly settings: Settings;
  private readonly takesStructure: boolean;
  private dense: Float64Array | undefined;

  constructor(stepper: Stepper, settings: Settings, takesStructure: boolean) {
    this.stepper = stepper;
    this.settings = settings;
    this.takesStructure = takesStructure;
    if (settings.mass === undefined || settings.mass === "varying") return;
    const mass = this.convert(settings.mass, 0);
    if (!this.take(mass)) throw new OptionError("mass", `the mass, from sample 0 on, ${this.faultOf(mass)}`);
  }

  convert(mass: MatrixLike, index: number): Sample {
    const { n, complex } = this.settings.shape;
    if (this.takesStructure && isStructured(mass)) return mass;
    try {
      return densify(mass, n, (this.dense ??= new Float64Array((complex ? 2 : 1) * n * n)), index);
    } catch (error) {
      throw error instanceof SampleError ? new SampleError(index, `has a mass that ${error.fault}`) : error;
    }
  }

  take(mass: Sample): boolean {
    return this.stepper.takeMass?.(mass) ?? false;
  }

  faultOf(mass: Sample): string {
    const { shape, asymmetry } = this.settings;
    if (mass instanceof Float64Array) {
      const bad = mass.find((entry) => !Number.isFinite(entry));
      if (bad !== undefined) return `holds ${bad}: entries must be finite`;
      if (asymmetryOf(mass, shape.n) > asymmetry) return describeAsymmetry(mass, shape.n);
    }
    return "is not positive definite: remove the degrees of freedom that have no mass, or check its signs";
  }
}
