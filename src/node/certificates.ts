/** Lets a browser load a dev server on this machine, whose certificate nobody has signed, while it checks all others. */
import { createHash, type X509Certificate } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { get } from 'node:https';
import { isIP } from 'node:net';
import { networkInterfaces } from 'node:os';
import { buffer } from 'node:stream/consumers';
import { connect } from 'node:tls';
import type { Browser } from 'puppeteer-core';
import { runInBrowserWindow } from './firefox-chrome';

const CONNECT_MS = 5_000;

export interface LocalCertificate {
  host: string;
  port: number;
  certificate: X509Certificate;
}

export const isSameCertificate = (a: LocalCertificate, b: LocalCertificate): boolean =>
  a.host === b.host && a.port === b.port && a.certificate.raw.equals(b.certificate.raw);

export function isOwnAddress(address: string): boolean {
  const own = Object.values(networkInterfaces()).flatMap((list) => list ?? []);
  return /^127\.|^::1$|^0\.0\.0\.0$/.test(address) || own.some((each) => each.address === address);
}

async function addressesOf(host: string): Promise<string[]> {
  // Browsers resolve these themselves, where the system may not.
  if (/(^|\.)localhost$/.test(host)) return ['127.0.0.1', '::1'];
  return (await lookup(host, { all: true }).catch(() => [])).map(({ address }) => address);
}

async function certificateAt(address: string, host: string, port: number): Promise<X509Certificate | undefined> {
  const socket = connect({ host: address, port, servername: isIP(host) ? '' : host, rejectUnauthorized: false });
  try {
    await once(socket, 'secureConnect', { signal: AbortSignal.timeout(CONNECT_MS) });
    return socket.getPeerX509Certificate();
  } catch {
    // The browser will say why the page is unreachable.
    return undefined;
  } finally {
    socket.on('error', () => undefined).destroy();
  }
}

/** The certificate of the server behind an https URL. Null unless that runs on this machine and answers. */
export async function localCertificate(url: string): Promise<LocalCertificate | null> {
  const parsed = new URL(url);
  if (parsed.protocol !== 'https:') return null;
  const host = parsed.hostname.replace(/^\[|\]$/g, '');
  const port = Number(parsed.port || 443);
  const addresses = await addressesOf(host);
  if (!addresses.every(isOwnAddress)) return null;
  for (const address of addresses) {
    const certificate = await certificateAt(address, host, port);
    if (certificate) return { host, port, certificate };
  }
  return null;
}

/** The flag with which Chromium accepts these certificates, by the hashes of their keys. */
export function trustFlags(trusted: readonly LocalCertificate[]): string[] {
  const hashes = trusted.map(({ certificate: { publicKey } }) =>
    createHash('sha256')
      .update(publicKey.export({ type: 'spki', format: 'der' }))
      .digest('base64'),
  );
  return hashes.length > 0 ? [`--ignore-certificate-errors-spki-list=${hashes.join(',')}`] : [];
}

/** Adds the exception that "Accept the Risk" would. Firefox must have been launched with `extensions: true`. */
export async function trustInFirefox(browser: Browser, { host, port, certificate }: LocalCertificate): Promise<void> {
  await runInBrowserWindow(
    browser,
    `const store = Cc['@mozilla.org/security/x509certdb;1'].getService(Ci.nsIX509CertDB);
    const overrides = Cc['@mozilla.org/security/certoverride;1'].getService(Ci.nsICertOverrideService);
    const certificate = store.constructX509FromBase64(${JSON.stringify(certificate.raw.toString('base64'))});
    overrides.rememberValidityOverride(${JSON.stringify(host)}, ${port}, {}, certificate, true);`,
  );
}

/** A GET that checks no certificate, for which Node's `fetch` has no option. It follows no redirect. */
export async function fetchUnverified(url: string, { signal }: RequestInit): Promise<Response> {
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    get(url, { rejectUnauthorized: false, signal: signal ?? undefined }, resolve).on('error', reject);
  });
  const body = await buffer(response);
  const headers = Object.entries(response.headers).map(([name, value]): [string, string] => [name, String(value)]);
  return new Response(body.length > 0 ? body : null, { status: response.statusCode, headers });
}
