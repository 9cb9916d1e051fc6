import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Cancelled } from '../../../../src-main/core/error';
import { launch, range } from '../../../support/scripted-workspace';
import { decodeWithFfmpeg, ffmpeg } from '../../../support/tools';

const SECONDS = 125;
const WHOLE_FILE = { firstColumn: 0, columnCount: 5, firstChannel: 0, channelCount: 1, urgent: true };

/** A sweep that grows louder, so that a read from the wrong place shows. */
function writeLong(app, name, sampleRate = 8000, options = []) {
  const source = `aevalsrc=(0.1+t/250)*sin(t*(900+9*t)):s=${sampleRate}:d=${SECONDS}`;
  ffmpeg('-f', 'lavfi', '-i', source, ...options, app.pathOf(name));
  return app.pathOf(name);
}

/** Opens a file, and runs `act` at the moment that its provisional tab comes to the front. */
function openAndAct(app, path, act) {
  const acted = new Promise((resolve) => {
    app.hooks.onShow = (id) => {
      app.hooks.onShow = () => undefined;
      resolve(act(id));
    };
  });
  return Promise.allSettled([app.workspace.open(path), acted]);
}

test.each([
  ['a.flac', 8000, ['-sample_fmt', 's16'], 0],
  ['24.flac', 11_025, ['-ac', '2', '-frame_size', '1000'], 0],
  ['low.mp3', 8000, ['-b:a', '8k'], 1e-4],
  ['variable.mp3', 32_000, ['-ac', '2', '-q:a', '5', '-compression_level', '9'], 1e-4],
  ['untagged.mp3', 16_000, ['-write_xing', '0'], 1e-4],
])('%s can be seen and heard at any place before it is decoded', async (name, sampleRate, options, tolerance) => {
  const app = await launch();
  const path = writeLong(app, name, sampleRate, options);
  const expected = decodeWithFfmpeg(path);
  const [opened, early] = await openAndAct(app, path, async (id) => {
    const view = app.view(id);
    const { frameCount, channelCount } = view;
    const starts = [Math.round(frameCount / 3), 0, frameCount - 3000, 100_001];
    const reads = starts.map((start) =>
      app.call('getSamples', { id, start, frameCount: 3000, firstChannel: 0, channelCount }),
    );
    const peaks = app.call('getPeaks', { id, ...WHOLE_FILE, framesPerColumn: frameCount / 5 });
    return { view, starts, parts: await Promise.all(reads), peaks: await peaks };
  });

  const { view, starts, parts, peaks } = early.value;
  expect(view).toMatchObject({ name, busy: true, sampleRate, frameCount: expected.length / view.channelCount });
  const errors = parts.map((part, index) =>
    Math.max(...part.map((sample, at) => Math.abs(sample - expected[starts[index] * view.channelCount + at]))),
  );
  expect(errors.filter((error) => !(error <= tolerance))).toEqual([]);
  expect(peaks.exact).toBe(false);

  const { frameCount, encodingLabel, encoding } = view;
  expect([...app.views.values()]).toMatchObject([
    { id: opened.value, busy: false, frameCount, encodingLabel, encoding },
  ]);
  expect(app.view(view.id).audioRevision).toBeGreaterThan(view.audioRevision);
  expect([app.shown, app.recent, app.notices, app.errors]).toEqual([[{ id: view.id }], [path], [], []]);
});

test('until it is decoded it cannot be edited or copied, and an export waits for the decoded audio', async () => {
  const app = await launch();
  const [path, output] = [writeLong(app, 'a.flac'), app.pathOf('out.wav')];
  app.willAnswer(output);
  const [, { value: results }] = await openAndAct(app, path, (id) =>
    Promise.allSettled([
      app.edit(id, { kind: 'trim' }, range(0, 9)),
      app.call('copy', { id, selection: range(0, 9) }),
      app.call('exportAudio', {
        id,
        selection: range(0, 9),
        channels: null,
        options: { format: 'wav', bitrateKbps: 192 },
      }),
    ]),
  );
  expect(results.map(({ reason }) => reason && reason.code)).toEqual(['busy', 'busy', undefined]);
  expect(decodeWithFfmpeg(output)).toEqual(decodeWithFfmpeg(path).slice(0, 9));
});

test.each([
  ['closing its tab', (app, id) => app.call('closeDocument', { id })],
  ['cancelling its job', (app) => app.call('cancelJob', { jobId: app.seen.jobs[0].id })],
  ['quitting', (app) => app.workspace.closeAll()],
])('%s ends the opening, and leaves only the file', async (_, act) => {
  const app = await launch();
  const path = writeLong(app, 'a.mp3');
  const before = readFileSync(path);
  const [opened, acted] = await openAndAct(app, path, (id) => act(app, id));
  expect([opened.reason, acted.status]).toEqual([expect.any(Cancelled), 'fulfilled']);
  await app.workspace.dispose();
  expect([app.views.size, app.unsaved(), app.errors, readFileSync(path).equals(before)]).toEqual([0, [], [], true]);
});

test('an MP3 with damage in the middle gets its tab once it has been mended', async () => {
  const app = await launch();
  const path = app.write('damaged.mp3', readFileSync(writeLong(app, 'a.mp3')).fill(0, 50_000, 51_000));
  const [, { value: view }] = await openAndAct(app, path, (id) => app.view(id));
  expect(view).toMatchObject({ busy: false, markerCount: 1 });
});
