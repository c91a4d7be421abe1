import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:https';

/** An https server on loopback, with a new certificate that nobody has signed. It needs `openssl`. */
export async function serveSelfSigned(respond) {
  const args = 'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=dev.example -keyout - -out -'.split(' ');
  const pem = execFileSync('openssl', args, { stdio: ['ignore', 'pipe', 'ignore'] });
  const server = createServer({ key: pem, cert: pem }, respond);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: server.address().port,
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}
