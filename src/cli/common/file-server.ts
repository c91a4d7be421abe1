import { once } from 'node:events';
import { accessSync, constants, realpathSync, statSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import sirv from 'sirv';
import { isInside } from '../../node/project-files';

export interface FileServer {
  origin: string;
  close(): Promise<void>;
}

export type Header = [name: string, value: string];

export interface ServerOptions {
  /** The path under which the folder is served, with a slash at each end. */
  base?: string;
  /** Sent with every response. */
  headers?: readonly Header[];
}

/** Serves one folder on loopback, except for dotfiles and for symbolic links that lead out of it. */
export async function serveFolder(
  folder: string,
  { base = '/', headers = [] }: ServerOptions = {},
): Promise<FileServer> {
  const root = realpathSync(folder);
  const send = sirv(root, { dev: true, extensions: [] });

  function respond(request: IncomingMessage, response: ServerResponse): void {
    // Against DNS rebinding: another site can point its own host name at this address, and could then read the files.
    if (!/^(127\.0\.0\.1|localhost):\d+$/.test(request.headers.host ?? '')) return void response.writeHead(403).end();
    const url = new URL(request.url ?? '/', 'http://127.0.0.1');
    for (const [name, value] of headers) response.appendHeader(name, value);
    const asked = decodeURIComponent(url.pathname.replace(/\/$/, '/index.html'));
    if (!`${asked}/`.startsWith(base)) return void response.writeHead(404).end();
    const path = asked.slice(base.length - 1);
    const file = realpathSync(join(root, path));
    if (/[/\\]\./.test(path) || !isInside(root, file)) return void response.writeHead(404).end();
    if (statSync(file).isDirectory()) {
      return void response.writeHead(301, { location: `./${url.pathname.split('/').at(-1)}/${url.search}` }).end();
    }
    // sirv does not handle a failed read, so an unreadable file must throw here.
    accessSync(file, constants.R_OK);
    request.url = encodeURI(path);
    send(request, response);
  }

  const server = createServer((request, response) => {
    try {
      respond(request, response);
    } catch {
      response.writeHead(404).end();
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async close() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}
