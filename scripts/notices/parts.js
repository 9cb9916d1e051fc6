import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { EMBEDDED } from './embedded.js';

/**
 * The fields of a package.json that the notices use.
 * @typedef {object} Manifest
 * @property {string} name
 * @property {string} version
 * @property {string} [license]
 * @property {string | { name?: string }} [author]
 * @property {string | { url?: string }} [repository]
 */

/**
 * One entry in the third-party notices: an npm package, or a library compiled into one.
 * @typedef {object} Part
 * @property {string} name
 * @property {string | undefined} licence An SPDX expression, or undefined if the licence is unknown.
 * @property {string} [holder] The copyright holder, for licence texts that do not name one.
 * @property {string} source The URL of the source code.
 * @property {string[]} texts The full licence texts.
 */

const ALLOWED_LICENCE =
  /^(?:MIT|ISC|0BSD|BSD-[23]-Clause|Apache-2\.0|Zlib|OFL-1\.1|MPL-2\.0|LGPL-[23]\.[01](?:-only|-or-later)?)$/;

/** @type {(name: string) => string} */
const standardText = (name) => readFileSync(join(import.meta.dirname, 'texts', `${name}.txt`), 'utf8');

/**
 * Returns whether Riffle may ship code under an SPDX licence expression. An expression that mixes AND with OR is
 * refused, so that a person has to review it.
 * @param {string | undefined} expression
 * @returns {boolean}
 */
function isAllowed(expression) {
  const terms = String(expression).replace(/[()]/g, '');
  if (terms.includes(' AND ')) return terms.split(' AND ').every((id) => ALLOWED_LICENCE.test(id));
  return terms.split(' OR ').some((id) => ALLOWED_LICENCE.test(id));
}

/**
 * Returns the web address of a package's repository, or of its npm page if it names no repository.
 * @param {Manifest} manifest
 * @returns {string}
 */
function sourceUrlOf({ name, repository }) {
  const address = typeof repository === 'string' ? repository : repository?.url;
  if (!address) return `https://www.npmjs.com/package/${name}`;
  return address
    .replace(/^(?:github:)?([\w-]+\/[\w.-]+)$/, 'https://github.com/$1')
    .replace(/^(?:git\+)?(?:ssh:\/\/git@|git:\/\/|https:\/\/|git@)([^/:]+)[/:]/, 'https://$1/')
    .replace(/\.git$/, '');
}

/**
 * Reads the licence and notice files of the package in `folder`.
 * @param {string} folder
 * @returns {string[]}
 */
function shippedTexts(folder) {
  return (
    readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isFile() && /^(?:licen[cs]e|copying|notice)/i.test(entry.name))
      .map((entry) => readFileSync(join(folder, entry.name), 'utf8'))
      // Vite's licence file also lists Vite's own bundled dependencies, which are not in the app.
      .map((text) => text.split('# Licenses of bundled dependencies')[0])
  );
}

/**
 * Returns 'MIT' if a package's only licence text is the MIT licence word for word. Some packages ship that text but
 * name no licence in their manifest.
 * @param {string[]} texts
 * @returns {'MIT' | undefined}
 */
function detectLicence(texts) {
  /** @type {(text: string) => string} */
  const words = (text) => text.replace(/\W+/g, ' ').trim();
  return texts.length === 1 && words(texts[0]).endsWith(words(standardText('MIT'))) ? 'MIT' : undefined;
}

/**
 * @param {string} folder
 * @param {Manifest} manifest
 * @returns {Part}
 */
function packagePart(folder, manifest) {
  const texts = shippedTexts(folder);
  const { name, version, license: licence = detectLicence(texts), author } = manifest;
  const part = { name: `${name} ${version}`, licence, source: sourceUrlOf(manifest), texts };
  // Version 3 of the LGPL adds permissions to the GPL, and requires both texts to be included.
  if (String(licence).startsWith('LGPL-3')) part.texts.push(standardText('GPL-3.0'));
  if (part.texts.length > 0 || licence !== 'MIT') return part;
  const authorName = typeof author === 'string' ? author : author?.name;
  const holder = (authorName ?? `the authors of ${name}`).replace(/\s*[<(].*/, '');
  return { ...part, holder, texts: [standardText('MIT')] };
}

/**
 * Lists the package in `folder`, then the libraries compiled into it. Throws if Riffle may not ship one of them.
 * @param {string} folder
 * @param {{ hasWebAssembly: boolean }} bundled
 * @returns {Part[]}
 */
export function partsOf(folder, { hasWebAssembly }) {
  /** @type {Manifest} */
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  if (hasWebAssembly && !EMBEDDED[manifest.name]) {
    throw new Error(
      `${manifest.name} brings WebAssembly. List what is compiled into it in scripts/notices/embedded.js.`,
    );
  }
  const ownPart = packagePart(folder, manifest);
  const embedded = (EMBEDDED[manifest.name] ?? []).map(({ text, ...part }) => {
    return { ...part, name: `${part.name}, inside ${manifest.name}`, texts: [standardText(text)] };
  });
  for (const { name, licence, texts } of [ownPart, ...embedded]) {
    if (!isAllowed(licence)) {
      throw new Error(`${name} has the licence "${licence ?? 'none'}", which Riffle cannot ship. Use another package.`);
    }
    if (texts.length === 0) throw new Error(`${name} comes without the text of its licence, ${licence}.`);
  }
  return [ownPart, ...embedded];
}
