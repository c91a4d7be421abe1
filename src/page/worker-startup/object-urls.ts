import { Map, String, URL } from '../../instrument/platform/builtins';
import { interceptCalls } from '../../instrument/platform/patch';

/**
 * Pages often revoke a worker's object URL right after the constructor, by when the browser has taken hold of the blob.
 * Our bootstrap needs the URL a moment longer. This gives `keepAlive(url)`, which puts off the page's revoking of that
 * URL until the function that it returns is called.
 */
export function prepareObjectUrls(): (url: string) => () => void {
  const revoke = URL.revokeObjectURL;
  const kept = new Map<string, { users: number; revoked: boolean }>();

  interceptCalls(URL, 'revokeObjectURL', (native, self, args) => {
    const entry = typeof args[0] === 'string' || args[0] instanceof URL ? kept.get(String(args[0])) : undefined;
    if (!entry) return native(self, args);
    entry.revoked = true;
    return undefined;
  });

  return (url) => {
    const [bare = url] = url.split('#');
    const entry = kept.get(bare) ?? { users: 0, revoked: false };
    entry.users++;
    kept.set(bare, entry);
    return () => {
      if (--entry.users > 0) return;
      kept.delete(bare);
      if (entry.revoked) revoke(bare);
    };
  };
}
