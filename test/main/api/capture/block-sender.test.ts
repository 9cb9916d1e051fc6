import { expect, test } from 'vitest';
import { BlockSender } from '../../../../src-main/api/capture/block-sender';

/** At this rate a block is 40 frames. */
const FORMAT = { sampleRate: 800, channelCount: 2, sixteenBit: false };

function setUp() {
  const sent = [];
  return {
    sender: new BlockSender(
      FORMAT,
      (message) => sent.push(message),
      () => undefined,
    ),
    blocks: () => sent.slice(1),
    sent,
  };
}

test('chunks of any size leave as numbered blocks, and a flush sends the rest', () => {
  const { sender, blocks, sent } = setUp();
  const samples = Float32Array.from({ length: 200 }, (_, index) => index);
  for (const [from, to] of [
    [0, 6],
    [6, 170],
    [170, 200],
  ])
    sender.add(samples.subarray(from, to));
  sender.flush();
  expect(sent[0]).toEqual({ type: 'open', ...FORMAT });
  expect(blocks().map(({ startFrame }) => startFrame)).toEqual([0, 40, 80]);
  expect(blocks().flatMap((block) => [...block.samples])).toEqual([...samples]);
});

test('no more than two minutes are queued, and the next block shows what was dropped', () => {
  const { sender, blocks } = setUp();
  sender.add(new Float32Array(2 * 300_000));
  expect(blocks()).toHaveLength(96_000 / 40);
  sender.acknowledge(96_000);
  sender.add(new Float32Array(2 * 400));
  expect(
    blocks()
      .slice(2400)
      .map(({ startFrame }) => startFrame),
  ).toEqual(Array.from({ length: 10 }, (_, index) => 300_000 + index * 40));
});
