import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import sirv from 'sirv';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/**
 * Serves the checkout on loopback. `routes` maps a path to its text, to `{ body, headers }` or to a request handler,
 * and may be added to later.
 */
export async function serve(routes = {}) {
  // Hundreds of pages load the standalone script, and a browser that may cache it need not compile it for each.
  const setHeaders = (response, path) =>
    path.startsWith('/dist/standalone/') && response.setHeader('Cache-Control', 'max-age=3600');
  const files = sirv(ROOT, { dev: true, setHeaders });
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url, 'http://127.0.0.1');
    const route = routes[pathname];
    if (route === undefined) return files(request, response);
    if (typeof route === 'function') return route(request, response);
    const { body, headers } = typeof route === 'string' ? { body: route } : route;
    const type = /\.m?js$/.test(pathname) ? 'text/javascript' : 'text/html';
    response.writeHead(200, { 'content-type': `${type}; charset=utf-8`, ...headers }).end(body);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    routes,
    origin: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}
