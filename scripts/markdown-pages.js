import { Marked } from 'marked';
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

/** @import { Plugin } from 'vite' */

/** Stands in the HTML for the address of a picture, which only the bundler knows. */
const PICTURE_ADDRESS = /@picture(\d+)@/g;

/** @type {(text: string) => string} */
const escapeHtml = (text) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

/**
 * The id that sites which show Markdown give a heading, so that one link works there and in the window.
 * @type {(heading: string) => string}
 */
const idOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');

/**
 * Turns a page of the manual into HTML for a panel of the window. Code spans are shown as keys. The panel has the title,
 * so the page's own is left out. The window cannot leave its page, so a link to anywhere else becomes plain text.
 * @param {string} markdown
 * @param {string} folder The folder that the paths of pictures start from. Pictures must be PNG files.
 * @returns {{ html: string, picturePaths: string[] }}
 */
function toHtml(markdown, folder) {
  /** @type {string[]} */
  const picturePaths = [];
  const marked = new Marked({
    renderer: {
      heading({ depth, text, tokens }) {
        if (depth === 1) return '';
        return `<h${depth + 1} id="${idOf(text)}" tabindex="-1">${this.parser.parseInline(tokens)}</h${depth + 1}>`;
      },
      codespan: ({ text }) => `<kbd>${escapeHtml(text)}</kbd>`,
      link({ href, tokens }) {
        return href.startsWith('#') ? false : this.parser.parseInline(tokens);
      },
      image({ href, text }) {
        const path = resolve(folder, href);
        const png = readFileSync(path);
        // With its size given, a picture does not move the text when it loads.
        const size = `width="${png.readUInt32BE(16)}" height="${png.readUInt32BE(20)}"`;
        const picture = `<img src="@picture${picturePaths.push(path) - 1}@" alt="${escapeHtml(text)}" ${size}>`;
        return `<button type="button" title="Enlarge">${picture}</button>`;
      },
    },
  });
  return { html: marked.parse(markdown, { async: false }), picturePaths };
}

/**
 * A Vite plugin. An imported Markdown file exports its HTML, and its pictures are bundled.
 * @returns {Plugin}
 */
export function markdownPages() {
  return {
    name: 'riffle-markdown-pages',
    transform: {
      filter: { id: /\.md$/ },
      handler(markdown, id) {
        const { html, picturePaths } = toHtml(markdown, dirname(id));
        const imports = picturePaths.map((path, index) => `import picture${index} from ${JSON.stringify(path)};\n`);
        const expression = JSON.stringify(html).replace(PICTURE_ADDRESS, '" + picture$1 + "');
        return { code: `${imports.join('')}export default ${expression};`, map: null };
      },
    },
  };
}
