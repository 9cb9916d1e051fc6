// `npm run screenshots` makes the pictures in docs/guide.md and the README, by doing the guide's jobs.
import { join } from 'node:path';
import { projectFolder, type LaunchOptions, type Riffle } from '../support/app';
import { Desk } from '../support/editor';
import { Booth, expect, test } from '../support/recording';
import { run } from '../support/tools';
import { birdsong, spoken } from './sounds';

const GUIDE_SIZE = [1080, 720] as const;
const README_SIZE = [1280, 720] as const;
/** A palette of 256 colours makes the file a third of the size. */
const TO_PALETTE = 'split[a][b];[a]palettegen=reserve_transparent=0[palette];[b][palette]paletteuse=dither=none';

const NOTE = [
  'Hello, it is me.',
  'The train is late, so I will walk along the river.',
  'Start without me, and save me some soup.',
];
const EPISODE = [
  'Welcome to Slow Water, a programme about rivers.',
  'Thank you. It is good to be here.',
  'This week we follow the herons upstream.',
  'They nest in the, sorry, let me say that again.',
  'Take your time.',
  'They nest in the tall trees behind the mill, and fish at dawn.',
  'Next week, the otters. Thank you for listening.',
];
const CHAPTER = [
  'Chapter one.',
  'The river ran quickly over the stones.',
  'A heron stood in the shallows, quite still, and waited.',
];
const BIRDS = ['Blackbird', 'Wren', 'Cuckoo', 'Robin', 'Dove', 'Thrush'];

/** Saves the window as assets/`name`.png. */
async function shoot({ page, home }: Riffle, name: string): Promise<void> {
  await page.mouse.move(0, 0);
  await page.evaluate(() => document.fonts.ready);
  const pathsInView = await page
    .getByText(home)
    .evaluateAll((found) => found.filter((element) => element.getBoundingClientRect().top < innerHeight).length);
  expect(pathsInView, 'paths of this machine in view').toBe(0);
  const png = await page.screenshot({ animations: 'disabled' });
  const path = join(projectFolder, 'assets', `${name}.png`);
  run('ffmpeg', ['-v', 'error', '-y', '-i', '-', '-vf', TO_PALETTE, '-compression_level', '9', path], png);
}

/** Launches Riffle in the dark theme, with grey text edges, which stay clean when a picture is scaled. */
async function openWindow(enter: (options: LaunchOptions) => Promise<Booth>, args: string[] = [], settings = {}) {
  const booth = await enter({ args: ['--disable-lcd-text', ...args], settings: { theme: 'dark', ...settings } });
  const { riffle } = booth;
  await riffle.resize(...GUIDE_SIZE);
  return { booth, riffle, desk: new Desk(riffle), page: riffle.page };
}

async function dismissNotices(desk: Desk): Promise<void> {
  const buttons = desk.button('Dismiss');
  while ((await buttons.count()) > 0) await buttons.first().dispatchEvent('click');
}

async function finishAs(desk: Desk, command: string): Promise<void> {
  await desk.riffle.menu(command);
  await expect(desk.button('Export MP3…')).toBeEnabled();
  await expect(desk.page.getByText('Measuring')).toBeHidden();
  await desk.drawn();
}

test.beforeEach(({ pulse }) => pulse.plug());

test('a voice note', async ({ enter, pulse, home }) => {
  const note = spoken(join(home, 'note.wav'), NOTE);
  const { booth, riffle, desk } = await openWindow(enter, [], { takeNamePattern: 'Voice note' });
  await booth.live();
  const take = await booth.record();
  const speaking = pulse.feed(note);
  await booth.recordMore(take, 7.2);
  await shoot(riffle, 'guide/recording');
  await speaking;
  await booth.stop();
  await booth.opened(take);
  await finishAs(desk, 'finishVoiceNote');
  await shoot(riffle, 'guide/voice-note');
});

test('a podcast episode', async ({ enter, home }) => {
  const episode = spoken(join(home, 'Episode 12.wav'), EPISODE, ['en-gb', 'en-us+f3']);
  const { riffle, desk, page } = await openWindow(enter, [episode]);
  await desk.drawn();
  for (const [name, time] of Object.entries({ Welcome: '0', Herons: '7.1', 'Next week': '20.5' })) {
    await riffle.select(time, time);
    await desk.press('Shift+M');
    await expect(page.locator('input:focus')).toHaveValue(/^Marker/);
    await page.keyboard.type(`${name}\n`);
    await expect(page.getByRole('option', { name })).toBeVisible();
  }
  await riffle.select('10.35', '15.9');
  await desk.drawn();
  await desk.waveform.blur();
  await shoot(riffle, 'guide/podcast-edit');
  await desk.press('Delete');
  await desk.save();
  await finishAs(desk, 'finishPodcast');
  await shoot(riffle, 'guide/podcast-finish');
});

test('an audiobook chapter', async ({ enter, pulse, home }) => {
  const chapter = spoken(join(home, 'Chapter 1.wav'), [...CHAPTER, 'Far away a church bell stuck.']);
  const retake = spoken(join(home, 'retake.wav'), ['Far away a church bell struck six, and somebody called the dog.']);
  const { booth, riffle, desk, page } = await openWindow(enter, [chapter], { takeNamePattern: 'Retake' });
  await desk.drawn();
  await riffle.select('9.2', '9.2');
  await desk.press('Shift+D');
  await booth.inPhase('Recording');
  const speaking = pulse.feed(retake);
  await booth.recordMore(await booth.takePath(), 3);
  await shoot(riffle, 'guide/punch');
  await speaking;
  await booth.stop();
  await desk.save();
  await desk.press('Escape');
  await finishAs(desk, 'finishAudiobook');
  const mp3 = join(home, 'Chapter 1.mp3');
  await riffle.answer(mp3);
  await desk.button('Export MP3…').click();
  await desk.noticed('Chapter 1.mp3');
  await riffle.open(mp3);
  await expect(page).toHaveTitle(/mp3/);
  await riffle.menu('showAnalysis');
  await page.getByRole('combobox', { name: 'Rules' }).selectOption('ACX');
  const verdict = page.getByText('Meets the ACX rules.');
  await verdict.evaluate((element) => element.scrollIntoView());
  await dismissNotices(desk);
  await desk.drawn();
  await shoot(riffle, 'guide/check');
});

test('a field recording', async ({ enter, home }) => {
  const dawn = birdsong(join(home, 'Dawn.wav'));
  const { riffle, desk, page } = await openWindow(enter, [dawn], { spectrogramScale: 'linear' });
  await desk.drawn();
  await riffle.menu('findRegions');
  await expect(page.getByText('6 regions found')).toBeVisible();
  await desk.drawn();
  await shoot(riffle, 'guide/find-regions');
  await desk.button('Add Regions').click();
  for (const [index, name] of BIRDS.entries()) {
    await page.getByRole('option', { name: `Region ${index + 1}` }).click();
    await desk.press('F2');
    await expect(page.locator('input:focus')).toHaveValue(/^Region/);
    await page.keyboard.type(`${name}\n`);
    await expect(page.getByRole('option', { name })).toBeVisible();
  }
  await page.getByRole('option', { name: 'Cuckoo' }).click();
  await riffle.menu('exportRegions');
  await expect(page.getByText('6 files')).toBeVisible();
  await shoot(riffle, 'guide/export-regions');
  await desk.press('Escape');

  await riffle.resize(...README_SIZE);
  await desk.waveform.focus();
  await desk.save();
  await desk.press('Ctrl+f', 'w', 'Alt+Shift+ArrowUp');
  await dismissNotices(desk);
  await desk.drawn();
  await desk.waveform.blur();
  await shoot(riffle, 'screenshot');
});
