// The fades and the gain that the handles of a selection make, as the waveform shows them before they are applied.
import { FADE_CURVES } from '../../src-main/api/fade-curves';
import type { FrameRange } from '../../src-main/api/frame-range';

export const ADJUSTED_EFFECTS = { fadeIn: 'fade-in', fadeOut: 'fade-out', gain: 'gain' } as const;
export type AdjustmentKind = keyof typeof ADJUSTED_EFFECTS;

export interface Adjustment {
  readonly kind: AdjustmentKind;
  /** The length of a fade in frames, or a gain in decibels. */
  readonly amount: number;
}

/** The factor by which each frame is drawn. */
export type Envelope = (frame: number) => number;

/** The frames that an adjustment changes. */
export function adjustedRange({ kind, amount }: Adjustment, { start, end }: FrameRange): FrameRange {
  return {
    start: kind === 'fadeOut' ? Math.max(start, end - amount) : start,
    end: kind === 'fadeIn' ? Math.min(end, start + amount) : end,
  };
}

/** `curve` names the shape of a fade. */
export function envelopeOf(adjustment: Adjustment, selection: FrameRange, curve: string): Envelope {
  const { start, end } = adjustedRange(adjustment, selection);
  const { gainAt } = FADE_CURVES[curve] ?? FADE_CURVES.linear;
  return (frame) => {
    if (frame < start || frame >= end) return 1;
    if (adjustment.kind === 'gain') return 10 ** (adjustment.amount / 20);
    return gainAt((adjustment.kind === 'fadeIn' ? frame - start : end - frame) / (end - start));
  };
}
