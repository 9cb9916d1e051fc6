import type { InputOf } from '../../api/call';
import type { documentCalls, Edit } from '../../api/document-calls';
import type { EditResult } from '../../api/document-views';
import type { FrameRange } from '../../api/frame-range';
import { RiffleError } from '../../core/error';
import { clamped, overwrite, remove, selectionOrWhole, trim, wholeOf } from '../../document/edits';
import { scaleRange, type Change } from '../../document/state';
import { planRemix, type Remix } from '../../effects/remix';
import { checkSettings } from '../../effects/settings';
import { findEffect } from '../../effects/table';
import { convertedFormat, layoutOf } from '../../render/output';
import { checkLimit } from '../../wav/limits';
import type { OpenDocument } from '../open-document';
import { render } from '../scratch-renderer';
import { partOf, type Engine } from '../services';

type EditOf<Kind> = Extract<Edit, { kind: Kind }>;
export type EffectCall = InputOf<typeof documentCalls.applyEffect>;

export function applyEffect(engine: Engine, { id, selection: given, ...effect }: EffectCall): Promise<EditResult> {
  const document = engine.editable(id);
  const { state } = document;
  const description = findEffect(effect.effectId);
  checkSettings(description, effect.settings);
  const selection = clamped(given, state);
  const range = selectionOrWhole(selection, state);
  if (range.end === 0) throw new RiffleError('no-audio', `"${document.name}" has no audio to change.`);
  const { label } = description;
  const part = partOf(state, range);
  return engine.holding(document, { label: `${label} on "${document.name}"` }, async (job) => {
    if (description.perChannel) {
      return render(engine, job, { ...part, document, steps: { effects: [effect] } }, (pieces) =>
        engine.commit(document, overwrite(selection, range, pieces, label), selection),
      );
    }
    const { channelMask } = layoutOf(state.format);
    const { ranges, note } = await engine.read(document, part, (audio) =>
      engine.pools.job.run('findCuts', { audio, effect, channelMask }, job.part(1)),
    );
    job.throwIfCancelled();
    if (note) engine.notify('info', note);
    const cuts = ranges.map(({ start, end }) => ({ start: range.start + start, end: range.start + end }));
    return engine.commit(document, cuts.length > 0 ? remove(state, selection, cuts, label) : null, selection);
  });
}

export function trimSilence(
  engine: Engine,
  document: OpenDocument,
  selection: FrameRange,
  { options }: EditOf<'trimSilence'>,
): Promise<EditResult> {
  const { state, name } = document;
  return engine.holding(document, { label: `Trimming silence from "${name}"` }, async (job) => {
    const sound = await engine.read(document, state, (audio) =>
      engine.pools.job.run('soundBounds', { audio, options }, job.part(1)),
    );
    job.throwIfCancelled();
    if (!sound)
      throw new RiffleError('all-silent', `All of "${name}" is below ${options.thresholdDb} dB. Lower the threshold.`);
    const change = trim(state, selection, sound, 'Trim Silence');
    if (change.splices?.length) return engine.commit(document, change, selection);
    engine.notify('info', `"${name}" has no silence at either end.`);
    return engine.commit(document, null, selection);
  });
}

function changesNothing({ matrix }: Remix, channelCount: number): boolean {
  return (
    matrix.length === channelCount &&
    matrix.every((weights, row) => weights.every((weight, channel) => weight === Number(channel === row)))
  );
}

/** A new encoding alone touches no audio: the save does the rounding, once. */
export function convert(
  engine: Engine,
  document: OpenDocument,
  selection: FrameRange,
  edit: EditOf<'convert'>,
): EditResult | Promise<EditResult> {
  const { state, name } = document;
  const from = state.format;
  if (Array.isArray(edit.channels)) checkLimit('channels', edit.channels.length, name);
  const plan = edit.channels && planRemix(layoutOf(from), edit.channels);
  const remix = plan && !changesNothing(plan, from.channelCount) ? plan : undefined;
  const layout = remix && { channelCount: remix.matrix.length, channelMask: remix.channelMask };
  const format = convertedFormat(from, { ...edit, layout });
  if (edit.encoding) document.acceptsPcm = true;
  if (format === from) return engine.commit(document, null, selection);

  const resamples = format.sampleRate !== from.sampleRate;
  const label = remix ? 'Convert Channels' : resamples ? 'Convert Sample Rate' : 'Convert Bit Depth';
  const change: Change = {
    label,
    from: selection,
    to: scaleRange(selection, from.sampleRate, format.sampleRate),
    format,
  };
  if (!remix && !resamples) return engine.commit(document, change, selection);
  const rendering = { ...state, document, steps: { remix, sampleRate: format.sampleRate }, target: format };
  return engine.holding(document, { label: `Converting "${name}"` }, (job) =>
    render(engine, job, rendering, (pieces) =>
      engine.commit(document, { ...change, replacements: [{ ...wholeOf(state), pieces }] }, selection),
    ),
  );
}
