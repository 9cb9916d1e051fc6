import { expect, test } from 'vitest';
import { tone } from '../../../support/levels';
import { launch, range } from '../../../support/scripted-workspace';
import { sparseFile } from '../../../support/signal-file';
import { samplesOf } from '../../../support/signals';
import { buildWav } from '../../../support/wav-builder';

const BEEP_AT = 108_623_456;
const CUT_FRAMES = 14_400_000;
const SHAPE = {
  firstChannel: 0,
  channelCount: 1,
  rowCount: 24,
  scale: 'linear',
  lowHz: 0,
  highHz: 24_000,
  windowFrames: null,
};
/** A half-scale tone in a window that it fills. A window that is centred beside it shows it a little lower. */
const BEEP_SHADE = 255 * (1 - 6.02 / 120);

/** Fifty minutes of silence, with 30 ms of 4.5 kHz at half scale. That is more than one request refines on any machine. */
async function openBeep() {
  const app = await launch();
  const id = await app.workspace.open(
    sparseFile(app.folder, 3000, 48_000, [[BEEP_AT / 48_000, samplesOf(tone(4500, -6.02, 0.03))]]),
  );
  const draw = (framesPerColumn = 1_440_000) =>
    app.call('getSpectrogram', { id, firstColumn: 0, columnCount: 100, framesPerColumn, ...SHAPE });
  const refined = async (framesPerColumn?) => {
    let picture;
    do picture = await draw(framesPerColumn);
    while (picture.refined < 1);
    return picture;
  };
  return { app, id, draw, refined };
}

function brightest({ shades }) {
  const shade = Math.max(...shades);
  return { shade, column: Math.floor(shades.indexOf(shade) / 24), row: shades.indexOf(shade) % 24 };
}

test('zoomed out, an estimate comes first, and refining finds a short sound at its level', async () => {
  const { draw, refined } = await openBeep();
  expect(await draw()).toMatchObject({ refined: 0 });
  const { shade, column, row } = brightest(await refined());
  expect([column, row]).toEqual([75, 19]);
  expect(Math.abs(shade - BEEP_SHADE)).toBeLessThan(2);
});

test('what has been refined is kept through a cut, and shows nothing that was cut out', async () => {
  const { app, id, draw, refined } = await openBeep();
  await refined();
  await app.edit(id, { kind: 'delete' }, range(1000, 1000 + CUT_FRAMES));
  expect(await draw()).toMatchObject({ refined: 1 });
  expect(brightest(await draw()).column).toBe(65);
  await app.edit(id, { kind: 'delete' }, range(BEEP_AT - CUT_FRAMES, BEEP_AT - CUT_FRAMES + 1440));
  expect(brightest(await draw()).shade).toBe(0);
});

test('a gain changes the picture', async () => {
  const { app, id, refined } = await openBeep();
  const before = brightest(await refined()).shade;
  await app.effect(id, 'gain', { gainDb: -24 });
  expect(before - brightest(await refined()).shade).toBe(51);
});

test('no column of sound is left blank, wherever the cuts fall', async () => {
  const app = await launch();
  const { id } = await app.open(
    buildWav({ samples: Array.from({ length: 600_000 }, (_, at) => Math.round(9000 * Math.sin(at))) }),
  );
  for (const start of [500_001, 300_100, 300_000, 170_777, 8000])
    await app.edit(id, { kind: 'delete' }, range(start, start + 57));
  for (const framesPerColumn of [4096, 4097, 6000, 8191]) {
    const columnCount = Math.ceil(app.view(id).frameCount / framesPerColumn) - 3;
    const { shades } = await app.call('getSpectrogram', { id, firstColumn: 3, columnCount, framesPerColumn, ...SHAPE });
    const tops = Array.from({ length: columnCount }, (_, column) =>
      Math.max(...shades.subarray(column * 24, column * 24 + 24)),
    );
    expect(Math.min(...tops)).toBeGreaterThan(200);
  }
});
