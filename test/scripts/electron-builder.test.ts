import { validateConfiguration } from 'app-builder-lib/out/util/config/config';
import { computeArchToTargetNamesMap } from 'app-builder-lib/out/targets/targetFactory';
import { Arch, Platform } from 'electron-builder';
import { load } from 'js-yaml';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { desktopEntry, registerDesktopEntry } from '../../src-main/shell/desktop-entry';
import { temporaryFolder } from '../support/temporary';

const text = (path: string) => readFileSync(path, 'utf8');
const config = load(text('electron-builder.yml'));
const validate = (candidate) => validateConfiguration(structuredClone(candidate), { isEnabled: false });

test("the configuration passes electron-builder's schema, which would catch a mistyped option", async () => {
  await validate(config);
  await expect(validate({ ...config, mac: { ...config.mac, entitlement: '' } })).rejects.toThrow(/mac/);
});

test('every file that the configuration names exists', () => {
  const named = text('electron-builder.yml').match(/(?:assets|scripts)\/[\w.-]+/g);
  expect(named.length).toBeGreaterThan(5);
  expect(named.filter((path) => !existsSync(path))).toEqual([]);
});

test('each icon has the size in its name', () => {
  for (const path of [
    config.mac.icon,
    ...readdirSync(config.linux.icon).map((name) => join(config.linux.icon, name)),
  ]) {
    const png = readFileSync(path);
    const size = Number(/(\d+)\.png$/.exec(path)[1]);
    expect([png.readUInt32BE(16), png.readUInt32BE(20)], path).toEqual([size, size]);
  }
});

test('on macOS the app and its helpers may use the microphone, and say why', () => {
  for (const path of [config.mac.entitlements, config.mac.entitlementsInherit]) {
    expect(text(path)).toMatch(/<key>com\.apple\.security\.device\.audio-input<\/key>\s*<true\/>/);
  }
  expect(config.mac.extendInfo.NSMicrophoneUsageDescription).toMatch(/microphone/);
  expect(config.mac.extendInfo.NSAudioCaptureUsageDescription).toMatch(/computer's sound/);
});

test('a dmg is built for Apple silicon and for Intel', () => {
  const unnamed = Platform.MAC.createTarget([], Arch.arm64).get(Platform.MAC);
  const targets = computeArchToTargetNamesMap(unnamed, { platformSpecificBuildOptions: config.mac }, Platform.MAC);
  expect([targets.get(Arch.arm64), targets.get(Arch.x64), config.artifactName]).toEqual([
    ['dmg'],
    ['dmg'],
    expect.stringContaining('${arch}'),
  ]);
});

test("the oldest macOS is Electron's own, in the package and in the manual", () => {
  const [, name] = /macOS \((.+) and up\)/.exec(text('node_modules/electron/README.md'));
  expect(text('docs/installing.md')).toContain(`macOS ${parseInt(config.mac.minimumSystemVersion)} (${name})`);
});

test("the Linux packages have the types and categories of the app's own desktop entry", () => {
  const lines = desktopEntry(['riffle']).split('\n');
  expect(lines).toContain(`MimeType=${config.linux.mimeTypes.join(';')};`);
  expect(lines).toContain(`Categories=${config.linux.category};`);
});

test.runIf(process.platform === 'linux')('every system is told of the same extensions', async () => {
  const data = temporaryFolder();
  vi.stubEnv('XDG_DATA_HOME', data);
  onTestFinished(() => void vi.unstubAllEnvs());
  await registerDesktopEntry(['riffle'], 'assets/icon.png');
  const types = text(join(data, 'mime/packages/riffle.xml'));
  expect(text('assets/mime-types.xml')).toBe(types);
  const added = [...types.matchAll(/pattern="\*\.(\w+)"/g)].map((match) => match[1]);
  expect(config.fileAssociations.flatMap(({ ext }) => ext).sort()).toEqual(['wav', ...added].sort());
});
