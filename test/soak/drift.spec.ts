import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SILENT, decodeCounter, findBreaks, writeCounterFile } from '../support/counter';
import { PULSE_RATE as RATE, RAW, type Pulse } from '../support/pulse';
import { expect, test } from '../support/recording';
import { ffmpeg, probe, sox } from '../support/tools';

const MINUTES = Number(process.env.SOAK_MINUTES ?? 60);
const PPM = 200;
const STEP_SECONDS = 5;
/** The speaker's count starts again after this long. */
const ROUND_SECONDS = 300;

/**
 * Another program listens to the virtual speaker, which does not keep the system's time exactly, and whose player can
 * run dry. `lagOf` tells how long after a moment the speaker played a count, on the occasion nearest to that moment.
 */
function listenToSpeaker(pulse: Pulse) {
  const listener = pulse.run('parec', ['-d', 'speaker.monitor', '--latency-msec=20', ...RAW]);
  const arrivals = [];
  // Each run is a stretch of the speaker's frames that is silent, or in which the count is unbroken.
  const runs = [];
  let frame = 0;
  const countAt = (run, at) => (run.count === SILENT ? SILENT : run.count + at - run.start);
  listener.stdout.on('data', (part) => {
    const atSeconds = Date.now() / 1000;
    for (const count of decodeCounter(part)) {
      if (runs.length === 0 || count !== countAt(runs.at(-1), frame)) runs.push({ start: frame, count });
      runs.at(-1).last = frame++;
    }
    arrivals.push({ atSeconds, originSeconds: atSeconds - frame / RATE });
  });
  return {
    dropoutCount: () => runs.slice(1).filter((run) => run.count === SILENT).length,
    around(aboutSeconds) {
      // Audio arrives late but never early, so the most punctual part gives the time.
      const near = arrivals.filter((each) => Math.abs(each.atSeconds - aboutSeconds) < 2);
      const originSeconds = Math.min(...near.map((each) => each.originSeconds));
      return function lagOf(count, atSeconds) {
        const then = Math.round((atSeconds - originSeconds) * RATE);
        const lags = runs.flatMap((run) => {
          const wanted = run.count === SILENT ? then : run.start + count - run.count;
          const found = Math.max(run.start, Math.min(run.last, wanted));
          return countAt(run, found) === count ? [(found - then) / RATE] : [];
        });
        return lags.sort((a, b) => Math.abs(a) - Math.abs(b))[0] ?? Infinity;
      };
    },
  };
}

test(`for ${MINUTES} minutes the computer’s sound stays within 20 ms of a microphone that is ${PPM} ppm fast`, async ({
  pulse,
  enter,
  home,
}) => {
  const microphone = await pulse.plugCounter({ ppm: PPM, seconds: MINUTES * 60 + 300 });
  const microphoneRate = RATE * (1 + PPM / 1e6);
  const microphoneStart = Date.now() / 1000 - microphone.countNow() / microphoneRate;
  // The speaker plays a count too, so each frame of the take tells the time twice.
  const played = join(home, 'played.wav');
  sox(
    writeCounterFile(join(home, 'counter.wav'), ROUND_SECONDS * RATE),
    played,
    'repeat',
    String(Math.ceil(MINUTES / 5)),
  );
  const speaker = listenToSpeaker(pulse);
  void pulse.play(played, 'speaker');
  const booth = await enter({ settings: { addComputerSound: true } });
  await booth.hearing();
  const path = await booth.record();
  await sleep(MINUTES * 60_000);
  await booth.stop();

  const lagsMs = [];
  for (let second = 0, last; second < MINUTES * 60; second += STEP_SECONDS) {
    const part = ['-ss', String(second), '-t', String(STEP_SECONDS), '-i', path];
    const read = (left) =>
      decodeCounter(ffmpeg(...part, '-af', `pan=stereo|c0=c${left}|c1=c${left + 1}`, '-f', 's16le', '-'));
    const [own, computer] = [read(0), read(2)];
    expect([own[0], findBreaks(own)]).toEqual([(last ?? own[0] - 1) + 1, []]);
    last = own.at(-1);
    const timeOf = (frame) => microphoneStart + own[frame] / microphoneRate;
    const lagOf = speaker.around(timeOf(0));
    // Resampling blurs the count where it wraps, which the median leaves out.
    const lags = Array.from({ length: 99 }, (_, step) => lagOf(computer[step * 480], timeOf(step * 480)));
    lagsMs.push(1000 * lags.sort((a, b) => a - b)[49]);
  }
  console.log(`The two were from ${Math.min(...lagsMs).toFixed(1)} to ${Math.max(...lagsMs).toFixed(1)} ms apart.`);
  console.log(`The speaker's player ran dry ${speaker.dropoutCount()} times.`);
  const readings = lagsMs.map((lagMs, step) => ({ second: step * STEP_SECONDS, lagMs }));
  expect(readings.filter(({ lagMs }) => !(Math.abs(lagMs) < 20))).toEqual([]);
  expect(probe(path).chapters).toEqual([]);
});
