import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expectWideUnbroken, plugInterface, WIDE_RATE } from '../support/interface';
import { expect, test } from '../support/recording';

const KILL_COUNT = Number(process.env.SOAK_KILLS ?? 200);
const VICTIMS = ['every process', 'Browser', 'Riffle input'];
const WRAP = 2 ** 24;

test(`${KILL_COUNT} kills at random moments each lose under a second`, async ({ pulse, enter }) => {
  const device = await plugInterface(pulse);
  const launch = () => enter({ settings: { inputChannels: 'all', reopenTabs: false } });
  const losses = [];
  let booth = await launch();
  while (losses.length < KILL_COUNT) {
    const victim = VICTIMS[losses.length % VICTIMS.length];
    const path = await booth.record();
    const [id, ended] = [
      victim !== 'every process' && (await booth.processId(victim)),
      once(booth.riffle.app.process(), 'exit'),
    ];
    await sleep(Math.random() * 1500);
    const killedAt = device.countNow();
    if (id) process.kill(id, 'SIGKILL');
    else await booth.riffle.kill();
    await (victim === 'Riffle input' ? expect(booth.view).toBeHidden() : ended);

    // SoX believes the header, so it shows what the strictest player would get before Riffle has finished the file.
    const left = await expectWideUnbroken(path, { decoder: 'sox' });
    const lostFrames = ((((killedAt - left.end + WRAP / 2) % WRAP) + WRAP) % WRAP) - WRAP / 2;
    losses.push(lostFrames / WIDE_RATE);
    expect(losses.at(-1), victim).toBeLessThan(1);

    if (victim !== 'Riffle input') booth = await launch();
    await booth.opened(path);
    expect((await expectWideUnbroken(path)).end).toBeGreaterThanOrEqual(left.end);
    await booth.riffle.menu('close');
    await expect.poll(() => booth.riffle.title()).toBe('Riffle');
    rmSync(path);
  }
  losses.sort((a, b) => a - b);
  console.log(`Seconds lost: median ${losses[losses.length >> 1].toFixed(2)}, most ${losses.at(-1).toFixed(2)}.`);
});
