import { app, session } from 'electron';
import { ORIGIN } from './page-origin';

const isOurs = (url: string | undefined): boolean => url === ORIGIN || (url?.startsWith(`${ORIGIN}/`) ?? false);

/** Keeps every page where it is and off the network. Must run before the app is ready. */
export function confinePages(): void {
  // No content security policy covers WebRTC or DNS prefetching, so no host resolves, not even a bare address.
  app.commandLine.appendSwitch('host-resolver-rules', 'MAP * ~NOTFOUND');
  // With no network to handle, Chromium's network service is not worth a process of its own.
  const features = [app.commandLine.getSwitchValue('enable-features'), 'NetworkServiceInProcess2'];
  app.commandLine.appendSwitch('enable-features', features.filter(Boolean).join());
  app.on('web-contents-created', (_, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
    contents.setWebRTCIPHandlingPolicy('disable_non_proxied_udp');
    contents.on('will-navigate', (event) => event.preventDefault());
    contents.on('will-attach-webview', (event) => event.preventDefault());
  });
}

let isLoopbackChosen = (): boolean => false;

/** Grants the microphone, the choice of speaker and what `offerLoopback` adds, and nothing more. */
export function confineSession(): void {
  const ours = session.defaultSession;
  ours.setSpellCheckerLanguages([]);
  ours.on('will-download', (event) => event.preventDefault());
  ours.webRequest.onBeforeRequest(({ url }, respond) =>
    respond({ cancel: !isOurs(url) && !url.startsWith('devtools:') }),
  );
  ours.setDevicePermissionHandler(() => false);
  ours.setPermissionRequestHandler((_, permission, grant, details) => {
    const media = 'mediaTypes' in details ? (details.mediaTypes ?? []) : [];
    const microphone = permission === 'media' && media.length > 0 && media.every((type) => type === 'audio');
    // A request to capture the desktop names no type of media.
    const desktop = permission === 'display-capture' || (permission === 'media' && media.length === 0);
    grant(
      isOurs(details.requestingUrl) &&
        (microphone || (desktop && isLoopbackChosen()) || permission === 'speaker-selection'),
    );
  });
  ours.setPermissionCheckHandler((_, permission: string, origin, { mediaType }) => {
    return isOurs(origin) && ((permission === 'media' && mediaType === 'audio') || permission === 'speaker-selection');
  });
}

/**
 * Gives the page the computer's sound, while the user has chosen to record it. Chromium offers that only with a picture,
 * so the page is given its own.
 */
export function offerLoopback(isChosen: () => boolean): void {
  isLoopbackChosen = isChosen;
  session.defaultSession.setDisplayMediaRequestHandler(({ frame, securityOrigin }, give) => {
    // Electron refuses cleanly only when it is given nothing, which its types do not allow.
    if (frame && isOurs(securityOrigin)) give({ video: frame, audio: 'loopback' });
    else (give as () => void)();
  });
}
