import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { dataFolderOf } from '../support/app';
import { findBreaks, readCounter, trimSilence, decodeCounter, writeCounterFile } from '../support/counter';
import { PULSE_RATE as RATE } from '../support/pulse';
import { expect, expectUnbroken, test } from '../support/recording';
import { decodeWithFfmpeg, probe, synth } from '../support/tools';

const FADE = 0.01 * RATE;

async function punch(booth, key = 'Shift+D') {
  await booth.press(key);
  await booth.inPhase('Lead-in');
  await booth.inPhase('Recording');
  const take = await booth.takePath();
  await booth.recordMore(take, 0.8);
  return take;
}

async function save(booth, file) {
  await expect.poll(() => booth.riffle.title()).toMatch(/^\*/);
  await booth.riffle.menu('save');
  await booth.opened(file);
}

for (const capturePath of ['direct', 'native']) {
  test(`by ${capturePath}, through a loop from speaker to microphone, the join is where the lead-in ended`, async ({
    pulse,
    enter,
    home,
  }) => {
    await pulse.plugLoop();
    const file = synth(join(home, 'chapter.wav'), '4 pinknoise vol 0.5');
    const original = decodeWithFfmpeg(file);
    const booth = await enter({ args: [file], settings: { capturePath, leadInSeconds: 1 } });
    await booth.opened(file);
    await booth.riffle.select('2', '2');
    const take = await punch(booth);
    await booth.stop();
    await save(booth, file);

    const [heard, edited] = [decodeWithFfmpeg(take), decodeWithFfmpeg(file)];
    const leadInEnd = Math.floor(heard.findLastIndex((sample) => sample !== 0) / 2) + 1;
    const joinInTake = heard.length / 2 - (edited.length / 2 - 2 * RATE);
    // A busy machine can put silence into the lead-in. Within its last moments, too little follows to be found.
    const lastMoments = heard.subarray(2 * (leadInEnd - 0.15 * RATE), 2 * leadInEnd);
    const dropoutFrames = lastMoments.filter((sample) => sample === 0).length / 2;
    expect(Math.abs(joinInTake - leadInEnd)).toBeLessThan(0.001 * RATE + dropoutFrames);
    expect(edited.subarray(0, 2 * (2 * RATE - FADE))).toEqual(original.subarray(0, 2 * (2 * RATE - FADE)));
    const stored = () => JSON.parse(readFileSync(join(dataFolderOf(home), 'settings.json'), 'utf8')).punchLatency;
    await expect.poll(stored).toMatchObject({ seconds: expect.any(Number) });
  });
}

test('the lead-in stops at the selection, D tries again, and one undo takes it all back', async ({
  pulse,
  enter,
  home,
}) => {
  await pulse.plugCounter();
  const file = writeCounterFile(join(home, 'chapter.wav'), 4 * RATE);
  const original = readFileSync(file);
  // As with headphones, the microphone does not hear the lead-in, so an earlier measurement is used.
  const punchLatency = { devices: JSON.stringify(['', '', 'auto']), seconds: 0.4 };
  const booth = await enter({ args: [file], settings: { leadInSeconds: 1, punchLatency } });
  await booth.opened(file);
  await booth.riffle.select('2', '3');
  const speaker = await pulse.recordSpeaker();
  await punch(booth);
  const played = trimSilence(decodeCounter(await speaker.stop())).filter((count) => count >= 0);
  // A count can be a step off once it has been through float and back.
  expect(Math.abs(played.at(-1) - 2 * RATE)).toBeLessThan(3);
  expect(Math.abs(played[0] - RATE)).toBeLessThan(3);
  await punch(booth, 'd');
  await booth.stop();
  const take = await punch(booth, 'd');
  await booth.stop();
  await save(booth, file);
  expect(booth.takes()).toHaveLength(3);

  const { last } = expectUnbroken(take);
  const counts = readCounter(file);
  const end = counts.length - RATE;
  const spans = [counts.subarray(0, 2 * RATE - FADE), counts.subarray(2 * RATE, end - FADE), counts.subarray(end)];
  expect(spans.flatMap((span) => findBreaks(span))).toEqual([]);
  expect(spans.map((span) => span.at(-1))).toEqual([2 * RATE - FADE - 1, last - FADE, 4 * RATE - 1]);
  // The lead-in is in the take's own file, and not in the document.
  expect(probe(take).frameCount - (end - 2 * RATE)).toBeGreaterThan(1.4 * RATE);

  await booth.riffle.menu('undo');
  await expect.poll(() => booth.riffle.menuItem('undo')).toMatchObject({ enabled: false });
  await save(booth, file);
  expect(readFileSync(file).equals(original)).toBe(true);
});
