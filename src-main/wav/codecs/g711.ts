export type CompandingLaw = 'alaw' | 'mulaw';

function expandALaw(code: number): number {
  const bits = code ^ 0x55;
  const segment = (bits >> 4) & 7;
  const step = ((bits & 15) << 4) + 8;
  const magnitude = segment === 0 ? step : (step + 0x100) << (segment - 1);
  return bits & 0x80 ? magnitude : -magnitude;
}

function expandMuLaw(code: number): number {
  const bits = ~code;
  const magnitude = ((((bits & 15) << 3) + 0x84) << ((bits >> 4) & 7)) - 0x84;
  return bits & 0x80 ? -magnitude : magnitude;
}

/** The 16-bit value of each code. */
export const EXPANSIONS: Record<CompandingLaw, Int16Array> = {
  alaw: Int16Array.from({ length: 256 }, (_, code) => expandALaw(code)),
  mulaw: Int16Array.from({ length: 256 }, (_, code) => expandMuLaw(code)),
};

const compressions = new Map<CompandingLaw, Uint8Array>();

/** The nearest code to each 16-bit value, indexed by the value plus 32768. */
export function compressionTable(law: CompandingLaw): Uint8Array {
  const known = compressions.get(law);
  if (known) return known;
  const levels = EXPANSIONS[law];
  const codes = [...levels.keys()].sort((a, b) => levels[a] - levels[b] || a - b);
  const table = new Uint8Array(0x10000);
  codes.forEach((code, rank) => {
    table.fill(code, rank === 0 ? 0 : 0x8000 + Math.ceil((levels[codes[rank - 1]] + levels[code]) / 2));
  });
  compressions.set(law, table);
  return table;
}
