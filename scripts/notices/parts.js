import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { EMBEDDED } from './embedded.js';

const ALLOWED_LICENCE =
  /^(?:MIT|ISC|0BSD|BSD-[23]-Clause|Apache-2\.0|Zlib|OFL-1\.1|MPL-2\.0|LGPL-[23]\.[01](?:-only|-or-later)?)$/;

const standardText = (name) => readFileSync(join(import.meta.dirname, 'texts', `${name}.txt`), 'utf8');

/** Takes an SPDX expression. One that mixes AND with OR is refused, so that somebody reads it. */
function isAllowed(expression) {
  const terms = String(expression).replace(/[()]/g, '');
  if (terms.includes(' AND ')) return terms.split(' AND ').every((id) => ALLOWED_LICENCE.test(id));
  return terms.split(' OR ').some((id) => ALLOWED_LICENCE.test(id));
}

function sourceUrlOf({ name, repository }) {
  const address = repository?.url ?? repository;
  if (!address) return `https://www.npmjs.com/package/${name}`;
  return address
    .replace(/^(?:github:)?([\w-]+\/[\w.-]+)$/, 'https://github.com/$1')
    .replace(/^(?:git\+)?(?:ssh:\/\/git@|git:\/\/|https:\/\/|git@)([^/:]+)[/:]/, 'https://$1/')
    .replace(/\.git$/, '');
}

function shippedTexts(folder) {
  return (
    readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isFile() && /^(?:licen[cs]e|copying|notice)/i.test(entry.name))
      .map((entry) => readFileSync(join(folder, entry.name), 'utf8'))
      // Vite goes on to list what the tool itself bundles, none of which reaches the app.
      .map((text) => text.split('# Licenses of bundled dependencies')[0])
  );
}

/** Some packages name no licence in their manifest, but ship the MIT licence word for word. */
function detectLicence(texts) {
  const words = (text) => text.replace(/\W+/g, ' ').trim();
  return texts.length === 1 && words(texts[0]).endsWith(words(standardText('MIT'))) ? 'MIT' : undefined;
}

function packagePart(folder, manifest) {
  const texts = shippedTexts(folder);
  const { name, version, license: licence = detectLicence(texts), author } = manifest;
  const part = { name: `${name} ${version}`, licence, source: sourceUrlOf(manifest), texts };
  // Version 3 of the LGPL is a set of permissions on top of the GPL, and asks for both texts.
  if (String(licence).startsWith('LGPL-3')) part.texts.push(standardText('GPL-3.0'));
  if (part.texts.length > 0 || licence !== 'MIT') return part;
  const holder = (author?.name ?? author ?? `the authors of ${name}`).replace(/\s*[<(].*/, '');
  return { ...part, holder, texts: [standardText('MIT')] };
}

/** The package in `folder`, then the libraries compiled into it. Throws if Riffle may not ship one of them. */
export function partsOf(folder, { hasWebAssembly }) {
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
