import { format, parse } from 'node:path';
import { STANDARD_LABELS, STANDARDS, type DeliveryCheck, type Standard } from '../../api/delivery';
import type { EffectChain } from '../../api/effect-chain';
import { printRawFormat } from '../../api/raw-format';
import { shapeOf } from '../../core/audio';
import { terminalJson, terminalText } from '../../core/terminal-text';
import { CHAIN_FILE_VERSION } from '../../effects/chain-file';
import { checkDelivery } from '../../effects/delivery-check';
import { measureFile } from '../../render/measure';
import { withInput, type Context } from '../command';
import { runnerFor } from '../runner';
import { inputOptions } from '../input-options';
import { stepText } from '../processing';
import { shellCommand } from '../shell-command';
import type { Invocation, OptionsOf } from '../syntax';
import { usageError } from '../usage-error';
import { report, type Entry } from './report';

const FAILS_CHECK = 3;

export function check(
  { operands: [path], options }: Invocation<'check'>,
  { task, print, note, setExitStatus }: Context,
): Promise<void> {
  const standard = options.for;
  if (!standard) throw usageError(`--for is missing. It takes one of ${STANDARDS.join(', ')}.`);
  return withInput(path, inputOptions(options), task, async (file, task) => {
    file.summary.warnings.forEach(note);
    const stats = await measureFile(file, task, runnerFor(task));
    const result = checkDelivery(standard, { ...shapeOf(file.audio), stats, mp3Kbps: file.summary.mp3Kbps });
    const chain = result.fix;
    const args = chain && convertArguments(path, standard, chain, options);
    const fix = args && { chain: { version: CHAIN_FILE_VERSION, ...chain }, arguments: args };
    print(options.json ? terminalJson({ ...result, fix }) : description(path, result, args));
    if (!result.passes) setExitStatus(FAILS_CHECK);
  });
}

/** The arguments with which `riffle` runs a chain on the file, and writes the result beside it. */
function convertArguments(
  path: string,
  standard: Standard,
  { effects, output = {} }: EffectChain,
  { raw, 'text-encoding': codePage }: OptionsOf<'check'>,
): string[] {
  const input = path.startsWith('-') ? `./${path}` : path;
  const { root, dir, name } = parse(input);
  const flags = {
    '--raw': raw && printRawFormat(raw),
    '--text-encoding': codePage,
    '--rate': output.sampleRate,
    '--bitrate': output.bitrateKbps,
  };
  return [
    'convert',
    input,
    format({ root, dir, base: `${name}-${standard}.${output.format ?? 'wav'}` }),
    ...Object.entries(flags).flatMap(([flag, value]) => (value === undefined ? [] : [flag, String(value)])),
    ...effects.flatMap((step) => ['--effect', stepText(step)]),
  ];
}

function description(path: string, result: DeliveryCheck, fixArguments: readonly string[] | null): string {
  const { standard, passes, rules, advice } = result;
  const width = Math.max(...rules.map(({ measured }) => measured.length)) + 2;
  const rows = rules.map((rule): Entry => [
    rule.label,
    `${rule.passes ? 'pass' : 'FAIL'}  ${rule.measured.padEnd(width)}(${rule.required})`,
  ]);
  const lines = [
    `"${path}" ${passes ? 'passes' : 'fails'} the ${STANDARD_LABELS[standard]} check.`,
    ...advice,
    ...(fixArguments ? ['To write a fixed copy, run:', `  ${shellCommand(['riffle', ...fixArguments])}`] : []),
  ];
  return [report(rows), '', ...lines.map(terminalText)].join('\n');
}
