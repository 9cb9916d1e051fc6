export type ParsedNumber = { readonly value: number } | { readonly problem: string };

/** Reads a number as people type it: with a decimal comma, a typographic minus, stray spaces or its unit. */
export function parseNumber(text: string, limits: { min: number; max: number; unit: string }): ParsedNumber {
  const { min, max, unit } = limits;
  const typed = text.normalize('NFKC').trim().toLowerCase();
  const digits = (unit && typed.endsWith(unit.toLowerCase()) ? typed.slice(0, -unit.length) : typed)
    .trim()
    .replace(/^[-−–]\s*/, '-')
    .replace(',', '.');
  const value = /^[-+]?(\d+\.?\d*|\.\d+)$/.test(digits) ? Number(digits) : NaN;
  return value >= min && value <= max ? { value } : { problem: `Enter a number from ${min} to ${max}.` };
}
