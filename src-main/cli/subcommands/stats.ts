import type { StatsView } from '../../api/document-views';
import { terminalJson } from '../../core/terminal-text';
import { measureFile } from '../../render/measure';
import { counted } from '../../wav/error';
import { speakerNames } from '../../wav/speakers';
import { withInput, type Context } from '../command';
import { runnerFor } from '../runner';
import { inputOptions } from '../input-options';
import { report, type Entry } from './report';
import type { Invocation } from '../syntax';

export function stats(
  { operands: [path], options }: Invocation<'stats'>,
  { task, print, note }: Context,
): Promise<void> {
  return withInput(path, inputOptions(options), task, async (file, task) => {
    file.summary.warnings.forEach(note);
    const measured = await measureFile(file, task, runnerFor(task));
    const { peakDb, truePeakDb, rmsDb, integratedLufs, rangeLu, noiseFloorDb } = measured;
    const levels = { peakDb, truePeakDb, rmsDb, integratedLufs, rangeLu, noiseFloorDb };
    print(options.json ? terminalJson(levels) : description(measured, speakerNames(file.state.format)));
  });
}

const fixed = (value: number): string => value.toFixed(2).replace('-0.00', '0.00');
const level = (value: number | null, unit: string): string => (value === null ? 'none' : `${fixed(value)} ${unit}`);

function description(measured: StatsView, channelNames: readonly string[]): string {
  const channels = measured.channels.map(({ peakDb, rmsDb, dcOffset, clippedSamples }, index): Entry => {
    const parts = [
      `peak ${level(peakDb, 'dBFS')}`,
      `RMS ${level(rmsDb, 'dBFS')}`,
      `DC offset ${fixed(dcOffset * 100)}%`,
    ];
    return [`Channel ${channelNames[index]}`, [...parts, counted(clippedSamples, 'clipped sample')].join(', ')];
  });
  return report([
    ['Peak', level(measured.peakDb, 'dBFS')],
    ['True peak', level(measured.truePeakDb, 'dBTP')],
    ['RMS', level(measured.rmsDb, 'dBFS')],
    ['Noise floor', level(measured.noiseFloorDb, 'dBFS')],
    ['Loudness', level(measured.integratedLufs, 'LUFS')],
    ['Loudness range', level(measured.rangeLu, 'LU')],
    ...channels,
  ]);
}
