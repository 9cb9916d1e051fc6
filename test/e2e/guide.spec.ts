// Help > Guide, which shows docs/guide.md.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { acceleratorOf } from '../../src-main/api/chords';
import { projectFolder, type Riffle } from '../support/app';
import { expect, test } from '../support/editor';
import { Booth } from '../support/recording';

const markdown = readFileSync(join(projectFolder, 'docs', 'guide.md'), 'utf8').replace(/\s+/g, ' ');

/** The key of each item in the menu bar, by a path such as "File > Open". Null for an item with no key. */
function menuKeys({ app }: Riffle): Promise<Record<string, string | null>> {
  return app.evaluate(({ Menu }) => {
    const entries = (menu: Electron.Menu, above: string[]): [string, string | null][] =>
      menu.items.flatMap(({ label, submenu, accelerator }) => {
        const path = [...above, label.replace(/[&…]/g, '')];
        return submenu ? entries(submenu, path) : [[path.join(' > '), accelerator ?? null]];
      });
    return Object.fromEntries(entries(Menu.getApplicationMenu(), []));
  });
}

test('the guide names real menu items, and can be followed while it is open', async ({ edit, counter }) => {
  const desk = await edit(counter);
  const { page, riffle } = desk;
  const guide = page.getByRole('complementary', { name: 'Guide' });

  await test.step('every menu path exists, with the key that is given for it', async () => {
    const keys = await menuKeys(riffle);
    const named = [...markdown.matchAll(/\*\*(\w+ > [^*]+)\*\*(?: \(`(.+?)`\))?/g)];
    expect(named).toHaveLength(markdown.match(/\*\*\w+ > /g).length);
    for (const [, path, key] of named) expect(keys[path], path).toBe(key ? acceleratorOf(key) : null);
  });

  await test.step('it opens with every picture, and passes axe', async () => {
    await riffle.menu('guide');
    await expect(guide.getByRole('article')).toBeFocused();
    const pictures = guide.locator('img');
    await expect(pictures).toHaveCount(markdown.match(/!\[/g).length);
    await pictures.evaluateAll((all: HTMLImageElement[]) => Promise.all(all.map((picture) => picture.decode())));
    await new Booth(riffle).expectAccessible();
  });

  await test.step('each link goes to its heading, and a picture can be enlarged', async () => {
    for (const link of await guide.getByRole('link').all()) {
      await link.press('Enter');
      const heading = guide.getByRole('heading', { name: await link.textContent() });
      await expect(heading).toBeFocused();
      await expect(heading).toBeInViewport();
    }
    await guide.getByTitle('Enlarge').last().click();
    await expect(page.getByRole('dialog').locator('img')).toBeVisible();
    await desk.press('Escape');
    await expect(page.getByRole('dialog')).toBeHidden();
  });

  await test.step('keys and panels work beside it', async () => {
    await desk.press('Ctrl+a');
    await desk.selected(0, 192_000);
    await riffle.menu('effect:eq');
    await expect(desk.effectPanel('Equaliser')).toBeInViewport({ ratio: 0.99 });
    await expect(guide).toBeInViewport({ ratio: 0.99 });
  });

  await test.step('a long notice does not cover the panels', async () => {
    await riffle.open(join(riffle.home, `${'a long name '.repeat(10)}.wav`));
    await desk.noticed('a long name');
    const notices = await page.getByRole('region', { name: 'Notices' }).boundingBox();
    expect(notices.x).toBeGreaterThanOrEqual(-1);
    expect(notices.x + notices.width).toBeLessThanOrEqual((await desk.effectPanel('Equaliser').boundingBox()).x + 1);
  });

  await test.step('closing it gives the keyboard back', async () => {
    await desk.button('Close Guide').click();
    await expect(guide).toBeHidden();
    await expect(desk.waveform).toBeFocused();
  });
});
