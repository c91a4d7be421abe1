/**
 * A worker from a blob takes on its parent's Content Security Policy, where one from the network has only its own. So
 * under any policy that bears on workers, starting from a blob could change what the worker may do.
 */
import { origin, URL } from '../../instrument/platform/builtins';
import type { NativeReason } from '../../protocol/routes';

const BEARS_ON_WORKERS = /(?:^|[;,])\s*(?:(?:default|script|connect|worker|child|font)-src|sandbox)(?:[\s;,]|$)/i;
const TRUSTED_TYPES = /(?:^|[;,])\s*(?:require-trusted-types-for|trusted-types)(?:[\s;,]|$)/i;

export function objectionOf(policy: string): NativeReason | null {
  if (TRUSTED_TYPES.test(policy)) return 'trusted-types';
  return BEARS_ON_WORKERS.test(policy) ? 'csp' : null;
}

/** What can be told without trying, and so without a violation report. A policy in a header is hidden from scripts. */
export function visibleObjection(script: unknown, url: string): NativeReason | null {
  if (url.startsWith('data:')) return 'data-url';
  const { trustedTypes } = globalThis as {
    trustedTypes?: { defaultPolicy: unknown; isScriptURL(value: unknown): boolean };
  };
  if (trustedTypes?.defaultPolicy || trustedTypes?.isScriptURL(script)) return 'trusted-types';
  if (url.startsWith('blob:')) return null;
  if (new URL(url).origin !== origin) return 'not-loaded';
  const tags = globalThis.document?.querySelectorAll<HTMLMetaElement>('meta[http-equiv="content-security-policy" i]');
  return objectionOf([...(tags ?? [])].map((tag) => tag.content).join(','));
}
