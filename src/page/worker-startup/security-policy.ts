/**
 * A worker from a blob inherits its parent's Content Security Policy, where one from the network has only its own. So
 * under any policy that affects workers, starting from a blob could change what the worker may do.
 */
import { origin, URL } from '../../instrument/platform/builtins';
import type { NativeReason } from '../../protocol/routes';

const AFFECTS_WORKERS = /(?:^|[;,])\s*(?:(?:default|script|connect|worker|child|font)-src|sandbox)(?:[\s;,]|$)/i;
const TRUSTED_TYPES = /(?:^|[;,])\s*(?:require-trusted-types-for|trusted-types)(?:[\s;,]|$)/i;

/** Why a worker under this policy must start natively, or null if the bootstrap is safe. */
export function nativeReasonForPolicy(policy: string): NativeReason | null {
  if (TRUSTED_TYPES.test(policy)) return 'trusted-types';
  return AFFECTS_WORKERS.test(policy) ? 'csp' : null;
}

/**
 * A reason to start natively that shows without trying the bootstrap, and so without causing a violation report. A
 * policy in a response header does not show here, because scripts cannot read it.
 */
export function nativeReasonBeforeTrying(script: unknown, url: string): NativeReason | null {
  if (url.startsWith('data:')) return 'data-url';
  const { trustedTypes } = globalThis as {
    trustedTypes?: { defaultPolicy: unknown; isScriptURL(value: unknown): boolean };
  };
  if (trustedTypes?.defaultPolicy || trustedTypes?.isScriptURL(script)) return 'trusted-types';
  if (url.startsWith('blob:')) return null;
  if (new URL(url).origin !== origin) return 'not-loaded';
  const tags = globalThis.document?.querySelectorAll<HTMLMetaElement>('meta[http-equiv="content-security-policy" i]');
  return nativeReasonForPolicy([...(tags ?? [])].map((tag) => tag.content).join(','));
}
