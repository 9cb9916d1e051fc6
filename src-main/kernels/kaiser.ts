/** A low-pass impulse response, which is 0 from `halfWidth` frames out. `cutoff` is a fraction of half the rate. */
export function kaiserSinc(cutoff: number, halfWidth: number, beta: number): (offsetFrames: number) => number {
  const scale = cutoff / besselI0(beta);
  return (offsetFrames) => {
    const inside = 1 - (offsetFrames / halfWidth) ** 2;
    if (inside <= 0) return 0;
    const angle = Math.PI * cutoff * offsetFrames;
    return scale * besselI0(beta * Math.sqrt(inside)) * (angle === 0 ? 1 : Math.sin(angle) / angle);
  };
}

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > sum * 1e-13; k++) {
    term *= (x * x) / (4 * k * k);
    sum += term;
  }
  return sum;
}
