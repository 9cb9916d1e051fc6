import { join } from 'node:path';
import { projectFolder } from '../run.js';
import { partsOf } from './parts.js';

/** The tools that put code of their own into the bundles, by the id of the module that carries it. */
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

function packageFolderOf(id) {
  const tool = Object.entries(PACKAGE_BY_ID_PREFIX).find(([prefix]) => id.startsWith(prefix))?.[1];
  if (tool) return join(projectFolder, 'node_modules', tool);
  return /^(.*\/node_modules\/(?:@[^/]+\/)?[^/]+)\//.exec(id.replace('\0', '').replaceAll('\\', '/'))?.[1];
}

/** A text that several parts share is printed once, and each part points to it by number. */
function formatNotices(parts) {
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

/** Gives a Vite plugin that notes which packages reach the bundles, and then the notices for them. */
export function collectNotices() {
  const packages = new Map();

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
          for (const [id, module] of Object.entries(output.modules ?? {})) recordModule(id, module.code);
          // Fonts and pictures are files of their own, named from the root of the page.
          for (const name of output.originalFileNames ?? []) recordModule(join(this.environment.config.root, name));
        }
      },
    }),
    text: () => formatNotices([...packages.keys()].sort().flatMap((folder) => partsOf(folder, packages.get(folder)))),
  };
}
