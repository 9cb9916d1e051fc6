import { expect, test } from 'vitest';
import { ArrivalClock } from '../../../../src-main/api/capture/arrival-clock';
import { ComputerFollower } from '../../../../src-main/api/capture/computer-follower';

/**
 * Plays a mono microphone that counts, and a computer that sends `sound` of the true time. Chunks of 20 ms come late by
 * a varying amount, and all of them are held up for half a second now and then. Gives the joined frames.
 */
function simulate({ rate, seconds, ppm, sound, isSending = () => true, lateness = () => 0 }) {
  const clock = new ArrivalClock(rate);
  const chunks = [];
  const follower = new ComputerFollower({ sampleRate: rate, channelCount: 1 }, clock, (joined) => chunks.push(joined));
  const [chunkFrames, microphoneRate] = [rate / 50, rate * (1 + ppm / 1e6)];
  let seed = 1;
  const arrival = (time) => {
    seed = (seed * 16807) % 2147483647;
    return (time % 47 > 46.5 ? Math.ceil(time / 47) * 47 : time) + 0.018 * (seed / 2147483647) ** 3;
  };
  const next = { microphone: { frame: 0, at: arrival(0.02) }, computer: { frame: 0, at: arrival(0.02) } };
  while (next.microphone.frame < seconds * rate) {
    const isMicrophone = next.microphone.at <= next.computer.at;
    const stream = isMicrophone ? next.microphone : next.computer;
    const { frame, at } = stream;
    stream.frame += chunkFrames;
    stream.at = Math.max(
      at,
      lateness(frame / rate, isMicrophone) +
        arrival((stream.frame + chunkFrames) / (isMicrophone ? microphoneRate : rate)),
    );
    const samples = new Float32Array(isMicrophone ? chunkFrames : 2 * chunkFrames);
    for (let index = 0; index < samples.length; index++) {
      samples[index] = isMicrophone ? frame + index : sound((frame + (index >> 1)) / rate, index % 2);
    }
    if (isMicrophone) {
      clock.observe(stream.frame, at);
      follower.addMicrophone(samples, at);
    } else if (isSending(frame / rate)) follower.addComputer(samples, at);
  }
  follower.flush();
  const frames = new Float32Array(3 * seconds * rate);
  chunks.forEach((chunk, index) => frames.set(chunk, 3 * chunkFrames * index));
  return { frames, timeOf: (frame) => frame / microphoneRate };
}

/** A slow circle, whose angle tells the time to within a second. */
const circle = (time, side) => (side ? Math.sin : Math.cos)(2 * Math.PI * time);

function lagSeconds({ frames, timeOf }, frame) {
  const turns = Math.atan2(frames[3 * frame + 2], frames[3 * frame + 1]) / (2 * Math.PI) - timeOf(frame);
  return Math.abs(turns - Math.round(turns));
}

test.each([200, -200])(
  'over an hour with clocks %i ppm apart, the microphone is exact and the two stay together',
  (ppm) => {
    const take = simulate({ rate: 1000, seconds: 3600, ppm, sound: circle });
    let [mostLag, wrongCount] = [0, 0];
    for (let frame = 0; frame < 3_600_000; frame++) if (take.frames[3 * frame] !== frame) wrongCount++;
    for (let frame = 100; frame < 3_599_900; frame += 7) mostLag = Math.max(mostLag, lagSeconds(take, frame));
    expect(wrongCount).toBe(0);
    expect(mostLag).toBeLessThan(0.01);
  },
);

test('a high tone keeps its level, and has no click', () => {
  const sound = (time, side) => circle(10_000 * time, side) / 2;
  const { frames } = simulate({ rate: 48_000, seconds: 6, ppm: 200, sound });
  let [mostLevelError, mostStepError] = [0, 0];
  for (let at = 3 * 48_000; at < frames.length - 3 * 4800; at += 3) {
    const [x, y, nextX, nextY] = [frames[at + 1], frames[at + 2], frames[at + 4], frames[at + 5]];
    const step = Math.atan2(x * nextY - y * nextX, x * nextX + y * nextY) / (2 * Math.PI);
    mostLevelError = Math.max(mostLevelError, Math.abs(Math.hypot(x, y) / 0.5 - 1));
    mostStepError = Math.max(mostStepError, Math.abs((step * 48_000) / 10_000 - 1));
  }
  expect(mostLevelError).toBeLessThan(0.001);
  // A thousandth is under two cents of pitch.
  expect(mostStepError).toBeLessThan(0.001);
});

test('while the computer sends nothing there is silence, and afterwards it is in step again', () => {
  const take = simulate({
    rate: 1000,
    seconds: 20,
    ppm: 0,
    sound: circle,
    isSending: (time) => time < 5 || time > 11.3,
  });
  expect(take.frames.subarray(3 * 5100, 3 * 11_200).filter((sample, at) => at % 3 > 0 && sample !== 0)).toHaveLength(0);
  expect(take.frames[3 * 19_999]).toBe(19_999);
  expect(Math.max(...[4000, 11_500, 15_000].map((frame) => lagSeconds(take, frame)))).toBeLessThan(0.02);
});

test.each([true, false])('eight seconds in which one of them is late do not part the two (microphone: %s)', (which) => {
  const lateness = (time, isMicrophone) => (isMicrophone === which && time > 20 && time < 28 ? 0.3 : 0);
  const take = simulate({ rate: 1000, seconds: 40, ppm: 200, sound: circle, lateness });
  const lags = Array.from({ length: 390 }, (_, step) => lagSeconds(take, 100 * (step + 1)));
  expect(Math.max(...lags)).toBeLessThan(0.01);
});
