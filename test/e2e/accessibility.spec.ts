import AxeBuilder from '@axe-core/playwright';
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { counterPcm } from '../support/counter';
import { expect, runsIn, test } from '../support/editor';
import { signalFile, sine } from '../support/signal-file';
import { bytes, formatChunk, riff, u32 } from '../support/wav-builder';

const DIALOGS = [
  'palette',
  'shortcuts',
  'about',
  'schedule',
  'insertSilence',
  'convert',
  'changeStatedRate',
  'exportAudio',
  'exportRegions',
  'batch',
];

const POPOVERS = [['Listening', 'Shift+L'], ['Box', 'b'], ['Spectrogram settings']];

const EFFECT_PANELS = ['effect:reduce-noise', 'effect:compress', 'effect:eq', 'finishPodcast'];

/** Brings up each view and dialog in turn. The file is damaged, so that its repair shows too. */
async function tour(desk, home, visit) {
  const { page, riffle } = desk;
  await visit('welcome');
  const path = join(home, 'a rather long name for a take that was never finished.wav');
  writeFileSync(path, bytes(riff([formatChunk({ channels: 2 }), bytes('data', u32(0))]), counterPcm(0, 96_000)));
  await riffle.open(join(home, 'missing.wav'), path);
  await desk.select(1000, 50_000);
  await desk.press('m');
  for (const panel of ['showInfo', 'showHistory', 'showAnalysis', 'showMarkers']) {
    await riffle.menu(panel);
    await expect(page.getByRole('tabpanel')).toContainText(
      { showInfo: 'Chunks', showHistory: 'Original', showAnalysis: 'Peak', showMarkers: 'Note' }[panel],
    );
    await visit(panel);
  }
  await riffle.menu('findRegions');
  await expect(page.getByText('1 region found')).toBeVisible();
  await visit('findRegions');
  await desk.press('Escape');
  await desk.select(1000, 50_000);
  await desk.press('w', 'f', 'ArrowDown', 'Shift+S', '=', 'g');
  await expect(page.getByRole('slider', { name: 'Gain' })).toBeFocused();
  await expect(page.getByRole('slider', { name: 'Frequency' })).toHaveAttribute('aria-valuetext', /dB/);
  await visit('spectrogram, plot and handles');
  await desk.press('Escape');
  for (const [name, key] of POPOVERS) {
    await (key ? desk.press(key) : desk.button(name).click());
    await expect(desk.dialog(name)).toBeVisible();
    await visit(name);
    await desk.press('Escape');
    await desk.waveform.focus();
  }
  await desk.press('l', 'Space', 'Shift+F2');
  await expect(page.getByRole('group', { name: 'Output levels' })).toBeVisible();
  await expect(page.getByRole('textbox', { name: 'File name' })).toBeFocused();
  await visit('playing and renaming');
  await desk.press('Escape', 'Space', 'w', 'f', '0', 'ArrowUp');
  for (const id of DIALOGS) {
    await riffle.menu(id);
    await expect(page.getByRole('dialog')).toBeVisible();
    await visit(id);
    await desk.press('Escape');
    await expect(desk.waveform).toBeFocused();
  }
  for (const id of EFFECT_PANELS) {
    await riffle.menu(id);
    await expect(page.getByRole('button', { name: 'Preview' })).toBeVisible();
    await visit(id);
    await desk.press('Escape');
    await expect(desk.waveform).toBeFocused();
  }
  await riffle.menu('preferences');
  for (const name of ['General', 'Recording', 'Editing', 'Keys']) {
    await page.getByRole('tab', { name }).click();
    await visit(name);
  }
  await desk.press('Escape');
  await riffle.open(signalFile(home, 1, (time) => sine(440, 6, time), { float: true }));
  await expect(desk.button('Turn Down to Fit')).toBeVisible();
  await visit('peaks above full scale');
  await riffle.menu('close');
  await desk.titled(`*${basename(path)}`);
  await riffle.answer("Don't Save");
  await riffle.menu('close');
  await expect(page.getByRole('button', { name: 'signal.wav' })).toContainText('0:01');
  await visit('recent files');
  await riffle.open(path);
  await desk.drawn();
}

for (const theme of ['light', 'dark']) {
  test(`axe finds nothing in any view or dialog, in the ${theme} theme`, async ({ edit, home }) => {
    const desk = await edit([], { settings: { theme } });
    expect(await desk.page.evaluate((theme) => matchMedia(`(prefers-color-scheme: ${theme})`).matches, theme)).toBe(
      true,
    );
    await tour(desk, home, async (name) => {
      const { violations } = await new AxeBuilder({ page: desk.page }).setLegacyMode(true).analyze();
      expect
        .soft(
          violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
          name,
        )
        .toEqual([]);
    });
  });
}

/** The controls that are cut off at a side of the window, or by a box that does not scroll. */
function cutOffControls() {
  const controls = [
    ...(document.querySelector('dialog') ?? document).querySelectorAll(
      'button, input, select, textarea, [role=application]',
    ),
  ];
  const isCut = (control) => {
    const box = control.getBoundingClientRect();
    if (box.width === 0) return false;
    let scrolls = false;
    // A popover is drawn above the page, so only the window can cut it off.
    const outside = (element) => (element.popover ? document.body : element.parentElement);
    for (let parent = control.parentElement; parent; parent = outside(parent)) {
      const { overflowX, overflowY } = getComputedStyle(parent);
      const frame = parent.getBoundingClientRect();
      scrolls ||= overflowY === 'auto';
      if (overflowX !== 'visible' && (box.left < frame.left - 1 || box.right > frame.right + 1)) return true;
      if (!scrolls && overflowY !== 'visible' && box.bottom > frame.bottom + 1) return true;
    }
    return false;
  };
  return controls.filter(isCut).map((control) => control.outerHTML.slice(0, 160));
}

for (const [width, height, interfaceScale] of [
  [800, 500, 1],
  [1280, 780, 2],
  [3840, 2100, 1],
]) {
  test(`the layout fits at ${width}×${height} and ${interfaceScale * 100}%`, async ({ edit, home }) => {
    const desk = await edit([], { settings: { interfaceScale } });
    await desk.riffle.resize(width, height);
    await tour(desk, home, async (name) => expect.soft(await desk.page.evaluate(cutOffControls), name).toEqual([]));
    const sharp = await desk.waveform
      .locator('canvas')
      .first()
      .evaluate((canvas) => canvas.width / canvas.parentElement.clientWidth);
    expect(sharp).toBeCloseTo(interfaceScale, 2);
  });
}

test('a trim is done by keyboard alone, with visible focus and spoken changes', async ({ edit, counter }) => {
  const desk = await edit(counter);
  const focused = () =>
    desk.page.evaluate(() => {
      const element = document.activeElement;
      const styles = [null, '::before', '::after'].map((part) => getComputedStyle(element, part));
      const ringed = styles.some(({ outlineStyle }) => outlineStyle !== 'none') || styles[2].borderTopStyle === 'solid';
      return {
        name: element.getAttribute('aria-label') ?? element.textContent.trim(),
        ringed,
        isBody: element === document.body,
      };
    });
  const tabTo = async (name) => {
    for (let presses = 0; presses < 60; presses++) {
      await desk.press('Tab');
      const now = await focused();
      expect(now.ringed || now.isBody, now.name).toBe(true);
      if (now.name === name) return;
    }
    throw new Error(`Tab never reaches ${name}`);
  };
  await tabTo('Selection end');
  await desk.page.keyboard.type('4800');
  await desk.press('Enter');
  await expect(desk.page.locator('body > [role=status]')).toHaveText('Selected 0 to 4800, length 4800');
  await tabTo('Trim to Selection');
  await desk.press('Space');
  await desk.hasLength(4800);
  await tabTo('Save');
  await desk.press('Enter');
  await desk.titled('counter.wav');
  expect(runsIn(counter)).toEqual([[0, 4800]]);
});
