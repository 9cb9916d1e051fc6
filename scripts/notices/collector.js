import { join } from 'node:path';
import { projectFolder } from '../run.js';
import { partsOf } from './parts.js';

/** @import { Plugin } from 'vite' */
/** @import { Part } from './parts.js' */

/** Build tools add their own code to the bundles as virtual modules. Maps such a module's id prefix to the tool. */
const PACKAGE_BY_ID_PREFIX = { '\0vite/': 'vite', '\0rolldown/': 'rolldown', '\0virtual:kernels': 'assemblyscript' };

const INTRODUCTION = `Third-party notices for Riffle

Riffle is under the MIT licence. It includes the software listed here, each
part under its own licence and with its source at the address given.

The parts under the LGPL are used unmodified. The npm package named with each
has its source, or the recipe that builds it. To use your own version of one,
put it in node_modules in a copy of Riffle's source, then run "npm run build"
or "npm run package".

Electron's and Chromium's notices come with the runtime, as
LICENSE.electron.txt and LICENSES.chromium.html.`;

const RULE = '-'.repeat(78);

/**
 * Returns the folder of the npm package that a module comes from, or undefined for Riffle's own modules.
 * @param {string} id
 * @returns {string | undefined}
 */
function packageFolderOf(id) {
  const tool = Object.entries(PACKAGE_BY_ID_PREFIX).find(([prefix]) => id.startsWith(prefix))?.[1];
  if (tool) return join(projectFolder, 'node_modules', tool);
  return /^(.*\/node_modules\/(?:@[^/]+\/)?[^/]+)\//.exec(id.replace('\0', '').replaceAll('\\', '/'))?.[1];
}

/**
 * Formats the notices file. A licence text that several parts share is printed once, and referred to by number.
 * @param {Part[]} parts
 * @returns {string}
 */
function formatNotices(parts) {
  /** @type {(text: string) => string} */
  const normalize = (text) => text.replace(/\r|\f/g, '').replace(/^\n+|\s+$/g, '');
  const texts = [...new Set(parts.flatMap((part) => part.texts.map(normalize)))];
  const entries = parts.map(({ name, licence, holder, source, texts: partTexts }) => {
    const numbers = partTexts.map((text) => texts.indexOf(normalize(text)) + 1).join(' and ');
    const lines = [name, holder && `Copyright (c) ${holder}`, `${licence}, in text ${numbers}`, source];
    return lines.filter(Boolean).join('\n  ');
  });
  const numbered = texts.map((text, index) => `${RULE}\nText ${index + 1}\n${RULE}\n\n${text}`);
  return `${[INTRODUCTION, RULE, ...entries, ...numbered].join('\n\n')}\n`;
}

/**
 * Collects third-party notices during a build. `plugin` creates a Vite plugin that records which npm packages are
 * bundled. After the build, `text` returns the notices for those packages.
 * @param {string[]} [unbundled] The packages that ship beside the bundles.
 * @returns {{ plugin: () => Plugin, text: () => string }}
 */
export function collectNotices(unbundled = []) {
  /**
   * The bundled packages, by folder.
   * @type {Map<string, { hasWebAssembly: boolean }>}
   */
  const packages = new Map(
    unbundled.map((name) => [join(projectFolder, 'node_modules', name), { hasWebAssembly: false }]),
  );

  /**
   * @param {string} id
   * @param {string | null} [code]
   * @returns {void}
   */
  function recordModule(id, code) {
    const folder = packageFolderOf(id);
    if (!folder) return;
    const hasWebAssembly = /\.wasm\b/.test(id) || /\bWebAssembly\.(?:compile|instantiate|Module)/.test(code ?? '');
    if (hasWebAssembly || !packages.has(folder)) packages.set(folder, { hasWebAssembly });
  }

  return {
    plugin: () => ({
      name: 'riffle-notices',
      generateBundle(_options, bundle) {
        for (const output of Object.values(bundle)) {
          if (output.type === 'chunk') {
            for (const [id, module] of Object.entries(output.modules)) recordModule(id, module.code);
          } else {
            // Fonts and images are emitted as assets, whose original paths are relative to Vite's `root` folder.
            for (const name of output.originalFileNames) recordModule(join(this.environment.config.root, name));
          }
        }
      },
    }),
    text() {
      const sorted = [...packages].sort(([a], [b]) => (a < b ? -1 : 1));
      return formatNotices(sorted.flatMap(([folder, bundled]) => partsOf(folder, bundled)));
    },
  };
}
