import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { decodeCounter, findBreaks, writeCounterFile } from '../support/counter';
import { PULSE_RATE as RATE } from '../support/pulse';
import { expect, test } from '../support/recording';
import { ffmpeg, probe, sox } from '../support/tools';

const MINUTES = Number(process.env.SOAK_MINUTES ?? 60);
const PPM = 200;
const COUNTER_SECONDS = 300;

test(`for ${MINUTES} minutes the computer’s sound stays within 20 ms of a microphone that is ${PPM} ppm fast`, async ({
  pulse,
  enter,
  home,
}) => {
  await pulse.plugCounter({ ppm: PPM, seconds: MINUTES * 60 + 300 });
  // The speaker plays a count too, by the system's clock, so each frame of the take tells the time twice.
  const played = join(home, 'played.wav');
  sox(
    writeCounterFile(join(home, 'counter.wav'), COUNTER_SECONDS * RATE),
    played,
    'repeat',
    String(Math.ceil(MINUTES / 5)),
  );
  void pulse.play(played, 'speaker');
  const booth = await enter({ settings: { addComputerSound: true } });
  await booth.hearing();
  const path = await booth.record();
  await sleep(MINUTES * 60_000);
  await booth.stop();

  const offsetsMs = [];
  for (let second = 0, last; second < MINUTES * 60; second += 10) {
    const read = (left) =>
      decodeCounter(
        ffmpeg(
          '-ss',
          String(second),
          '-t',
          '10',
          '-i',
          path,
          '-af',
          `pan=stereo|c0=c${left}|c1=c${left + 1}`,
          '-f',
          's16le',
          '-',
        ),
      );
    const [microphone, computer] = [read(0), read(2)];
    expect([microphone[0], findBreaks(microphone)]).toEqual([(last ?? microphone[0] - 1) + 1, []]);
    last = microphone.at(-1);
    // Resampling blurs the count where it wraps, which the median leaves out.
    const offsets = Array.from(
      { length: 99 },
      (_, step) => (computer[step * 480] - microphone[step * 480] / (1 + PPM / 1e6)) / RATE,
    );
    offsetsMs.push(1000 * offsets.sort((a, b) => a - b)[49]);
  }
  const period = 1000 * COUNTER_SECONDS;
  const drifts = offsetsMs.map(
    (offset) => offset - offsetsMs[0] - period * Math.round((offset - offsetsMs[0]) / period),
  );
  const spreadMs = Math.max(...drifts) - Math.min(...drifts);
  console.log(`The two moved by at most ${spreadMs.toFixed(1)} ms against each other.`);
  expect(probe(path).chapters).toEqual([]);
  expect(spreadMs).toBeLessThan(20);
});
