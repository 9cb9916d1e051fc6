import { hairline, token, useFont, type Surface } from './canvas';
import type { Box } from './canvas-painter.svelte';
import { lanesOf, type Lane } from './lanes';
import { paintSpectrum, type SpectrumStyle } from './paint-spectrum';
import { paintPeaks, paintSamples, type WaveStyle } from './paint-wave';
import type { Picture } from './picture';
import type { ScaleMark } from './ticks';

export interface ScaleScene extends Box {
  readonly laneCount: number;
  readonly marks: readonly ScaleMark[];
}

export interface WavesScene extends ScaleScene, WaveStyle {
  /** For each lane, whether its channel is in the selection. */
  readonly selectedLanes: readonly boolean[];
  readonly picture: Picture | null;
}

function paintDividers(surface: Surface, laneCount: number): void {
  surface.context.fillStyle = token('border-strong');
  for (const { top } of lanesOf(surface.height, laneCount).slice(1)) {
    surface.context.fillRect(0, top, surface.width, hairline(surface));
  }
}

/** Paints a lane's grid lines behind what is already drawn there. */
function paintGrid(surface: Surface, lane: Lane, marks: readonly ScaleMark[]): void {
  const { context, width } = surface;
  context.globalCompositeOperation = 'destination-over';
  for (const { y } of marks) {
    context.fillStyle = token(y === 0.5 ? 'lane-axis' : 'lane-grid');
    context.fillRect(0, Math.floor(lane.top + y * lane.height), width, hairline(surface));
  }
  context.globalCompositeOperation = 'source-over';
}

export function paintWaves(surface: Surface, scene: WavesScene): void {
  const { picture } = scene;
  lanesOf(surface.height, scene.laneCount).forEach((lane, index) => {
    const isSelected = scene.selectedLanes[index];
    const style = isSelected ? scene : { ...scene, selection: { start: 0, end: 0 }, envelope: undefined };
    if (picture?.kind === 'peaks') paintPeaks(surface, lane, picture, [index], style);
    if (picture?.kind === 'samples') paintSamples(surface, lane, picture, index, style);
    paintGrid(surface, lane, scene.marks);
  });
  paintDividers(surface, scene.laneCount);
}

export function paintSpectra(
  surface: Surface,
  scene: Box & SpectrumStyle & { readonly laneCount: number; readonly picture: Picture | null },
): void {
  const { picture } = scene;
  lanesOf(surface.height, scene.laneCount).forEach((lane, index) => {
    if (picture?.kind === 'spectrum') paintSpectrum(surface, lane, picture, index, scene);
  });
  paintDividers(surface, scene.laneCount);
}

/** The decibel or frequency scale to the left of the lanes. */
export function paintScale(surface: Surface, { laneCount, marks }: ScaleScene): void {
  const { context, width, ratio } = surface;
  useFont(surface, 10);
  context.textAlign = 'right';
  context.textBaseline = 'middle';
  for (const lane of lanesOf(surface.height, laneCount)) {
    for (const { y, label } of marks) {
      const at = Math.floor(lane.top + y * lane.height);
      context.fillStyle = token('border-strong');
      context.fillRect(width - 4 * ratio, at, 4 * ratio, hairline(surface));
      context.fillStyle = token('text-muted');
      context.fillText(label, width - 7 * ratio, at + ratio);
    }
  }
  paintDividers(surface, laneCount);
}

/** The whole file in one lane, over all of the picture's channels. */
export function paintOverview(surface: Surface, scene: Box & WaveStyle & { readonly picture: Picture | null }): void {
  const { picture } = scene;
  const lane = { top: 0, height: surface.height };
  if (picture?.kind === 'peaks') paintPeaks(surface, lane, picture, [...Array(picture.channelCount).keys()], scene);
  if (picture?.kind === 'samples') paintSamples(surface, lane, picture, 0, scene);
}
