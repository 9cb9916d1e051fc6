# `npm run package` builds from this file. See docs/development/packaging.md.
appId: app.riffle.Riffle
productName: Riffle
copyright: Copyright © The Riffle authors
artifactName: ${name}-${version}-${os}-${arch}.${ext}
publish: null

directories:
  output: release
  buildResources: assets

extraMetadata:
  # This entry runs the subcommands as well as the window.
  main: dist/package/index.mjs
  # Linux desktops match the window to its menu entry by this name.
  desktopName: riffle.desktop
  # A deb must name a home page and a maintainer. Riffle has neither yet, so both use a reserved domain.
  homepage: https://riffle.example

files:
  - dist/**
  - '!dist/.source-hash'
  - assets/icon.png
beforeBuild: scripts/skip-node-modules.cjs
asar: true

# Outside the archive, where people can read them.
extraResources:
  - from: dist/THIRD-PARTY-NOTICES.txt
    to: THIRD-PARTY-NOTICES.txt
  - from: LICENSE
    to: LICENSE.txt

# Cookie encryption stays off: Riffle keeps no cookies, and on macOS it would ask for the keychain.
electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  grantFileProtocolExtraPrivileges: false
  # Flipping a fuse breaks Electron's own signature, without which Apple silicon kills the app.
  resetAdHocDarwinSignature: true

# For macOS and Windows. On Windows the name is a registry key that all programs share, so it includes ours.
# A mimeType here would give every WAV on Linux a document icon, so Linux has its types below.
fileAssociations:
  - ext: [wav, wave, bwf, rf64, w64]
    name: Riffle WAV audio
    description: WAV audio
    role: Editor

linux:
  target: [AppImage, deb, tar.gz]
  executableName: riffle
  syncDesktopName: true
  # The native input's one binary part cannot be loaded from the archive. Node finds it here, beside that.
  extraResources:
    - from: node_modules/koffi
      to: node_modules/koffi
      filter: [package.json, index.cjs, 'src/koffi/**/*.cjs']
    - from: node_modules/@koromix/koffi-linux-${arch}
      to: node_modules/@koromix/koffi-linux-${arch}
      filter: ['**', '!musl_*', '!README.md']
  icon: assets/icons
  synopsis: WAV recorder and editor
  maintainer: The Riffle authors <maintainer@riffle.example>
  category: AudioVideo;Audio;AudioVideoEditing;Recorder
  mimeTypes:
    [
      audio/x-wav,
      audio/wav,
      audio/vnd.wave,
      audio/x-rf64,
      audio/x-w64,
      audio/flac,
      audio/mpeg,
      audio/ogg,
      audio/x-opus+ogg,
      audio/x-vorbis+ogg,
      audio/x-aiff,
      audio/x-aifc,
      audio/x-caf,
      audio/mp4,
      audio/aac,
      audio/webm,
    ]
  desktop:
    entry:
      GenericName: Audio Editor

appImage:
  # The default is --no-sandbox.
  executableArgs: []

deb:
  packageCategory: sound
  # The default list lacks the sound and graphics libraries.
  depends: [libgtk-3-0, libnss3, libxss1, libxtst6, libgbm1, libasound2t64 | libasound2, xdg-utils]
  recommends: [libpulse0]
  fpm: [assets/mime-types.xml=/usr/share/mime/packages/riffle.xml]

mac:
  target:
    - target: dmg
      arch: [arm64, x64]
  # Electron 45 needs Ventura.
  minimumSystemVersion: '13.0'
  icon: assets/icon-1024.png
  category: public.app-category.music
  # These only add Riffle to Open With. Windows has none of them, since its installer would make Riffle their default.
  fileAssociations:
    - ext: [flac, mp3, ogg, opus, aif, aiff, aifc, caf, m4a, aac]
      name: Audio
      role: Viewer
      rank: Alternate
  hardenedRuntime: true
  # Audio is captured in a helper process, which records silence without the entitlement.
  entitlements: assets/entitlements.mac.plist
  entitlementsInherit: assets/entitlements.mac.plist
  extendInfo:
    NSMicrophoneUsageDescription: Riffle uses the microphone to show its level and to record your takes.
    NSAudioCaptureUsageDescription: Riffle records the computer's sound when you choose that as an input.

dmg:
  writeUpdateInfo: false

win:
  target: nsis
  icon: assets/icon-1024.png
  extraFiles:
    - from: assets/riffle.cmd
      to: bin/riffle.cmd

nsis:
  oneClick: false
  # electron-builder supports file associations only in an installation for all users.
  perMachine: true
  allowToChangeInstallationDirectory: true
  differentialPackage: false
