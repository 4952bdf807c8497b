// Weights w such that Σ w[j] f(nodes[j]) is the value, or the slope, at 0 of a polynomial fitted to f.

/** Lagrange's weights. On whole numbers they are exact. */
function interpolationWeights(nodes: readonly number[]): number[] {
  return nodes.map((node, j) => {
    let numerator = 1;
    let denominator = 1;
    for (let k = 0; k < nodes.length; k++) {
      if (k === j) continue;
      numerator *= nodes[k];
      denominator *= nodes[k] - node;
    }
    return numerator / denominator;
  });
}

/** Least squares in the polynomials that are orthogonal on the nodes: p[d+1] = (x − α) p[d] − β p[d−1]. */
function leastSquaresWeights(nodes: readonly number[], degree: number, wantSlope: boolean): number[] {
  const weights = nodes.map(() => 0);
  let p = { onNodes: nodes.map(() => 1), value: 1, slope: 0 };
  let before = { onNodes: nodes.map(() => 0), value: 0, slope: 0 };
  let squareBefore = 1;
  for (let d = 0; d <= degree; d++) {
    let square = 0;
    let moment = 0;
    for (let j = 0; j < nodes.length; j++) {
      square += p.onNodes[j] ** 2;
      moment += nodes[j] * p.onNodes[j] ** 2;
    }
    const factor = (wantSlope ? p.slope : p.value) / square;
    const alpha = moment / square;
    const beta = square / squareBefore;
    const onNodes = before.onNodes;
    for (let j = 0; j < nodes.length; j++) {
      weights[j] += factor * p.onNodes[j];
      onNodes[j] = (nodes[j] - alpha) * p.onNodes[j] - beta * onNodes[j];
    }
    const value = -alpha * p.value - beta * before.value;
    const slope = p.value - alpha * p.slope - beta * before.slope;
    before = p;
    p = { onNodes, value, slope };
    squareBefore = square;
  }
  return weights;
}

export function valueWeights(nodes: readonly number[], degree: number): number[] {
  return nodes.length === degree + 1 ? interpolationWeights(nodes) : leastSquaresWeights(nodes, degree, false);
}

export function slopeWeights(nodes: readonly number[], degree: number): number[] {
  return leastSquaresWeights(nodes, degree, true);
}

/** By how much the weights amplify white noise. */
export function noiseGain(weights: readonly number[]): number {
  return Math.sqrt(weights.reduce((sum, weight) => sum + weight * weight, 1));
}

/** The error that the weights make on x^(degree + 1), the first power that they miss. */
export function truncationGain(weights: readonly number[], nodes: readonly number[], degree: number): number {
  if (nodes.length === degree + 1) return Math.abs(nodes.reduce((product, node) => product * node, 1));
  return Math.abs(weights.reduce((sum, weight, j) => sum + weight * nodes[j] ** (degree + 1), 0));
}
