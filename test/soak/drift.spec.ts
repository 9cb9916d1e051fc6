import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { decodeCounter, findBreaks, writeCounterFile } from '../support/counter';
import { PULSE_RATE as RATE, type Pulse } from '../support/pulse';
import { expect, test } from '../support/recording';
import { ffmpeg, probe, sox } from '../support/tools';

const MINUTES = Number(process.env.SOAK_MINUTES ?? 60);
const PPM = 200;
const STEP_SECONDS = 5;
/** The speaker's count starts again after this long. */
const ROUND_SECONDS = 300;

const nearZero = (seconds) => seconds - ROUND_SECONDS * Math.round(seconds / ROUND_SECONDS);

/**
 * A virtual speaker does not keep the system's time exactly, so another program listens to it. Gives a function that
 * tells, for about a moment, when the count that was then playing had begun.
 */
function timeSpeaker(pulse: Pulse) {
  const listener = pulse.run('parec', ['-d', 'speaker.monitor', '--latency-msec=20', '--raw', '--format=s16le']);
  const sightings = [];
  listener.stdout.on('data', (part) => {
    const [atSeconds, [count]] = [Date.now() / 1000, decodeCounter(part.subarray(-4))];
    sightings.push({ atSeconds, startSeconds: atSeconds - count / RATE });
  });
  return (atSeconds) => {
    const starts = sightings
      .filter((each) => Math.abs(each.atSeconds - atSeconds) < 1)
      .map((each) => each.startSeconds);
    return starts[0] + Math.min(...starts.map((start) => nearZero(start - starts[0])));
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
  const speakerStartAt = timeSpeaker(pulse);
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
    const speakerStart = speakerStartAt(timeOf(0));
    // Resampling blurs the count where it wraps, which the median leaves out.
    const lags = Array.from({ length: 99 }, (_, step) =>
      nearZero(speakerStart + computer[step * 480] / RATE - timeOf(step * 480)),
    );
    lagsMs.push(1000 * lags.sort((a, b) => a - b)[49]);
  }
  console.log(`The two were from ${Math.min(...lagsMs).toFixed(1)} to ${Math.max(...lagsMs).toFixed(1)} ms apart.`);
  expect(lagsMs.filter((lag) => !(Math.abs(lag) < 20))).toEqual([]);
  expect(probe(path).chapters).toEqual([]);
});
