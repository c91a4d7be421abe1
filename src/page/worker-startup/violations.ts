import { addEventListener, removeEventListener, setTimeout } from '../../instrument/platform/builtins';

/**
 * The browser sends a violation event in a later task than the failure that it explains, so we listen this much longer.
 */
const EXTRA_LISTENING_MS = 250;

export interface HiddenViolations {
  /** Stops hiding them, and then says whether a policy has blocked any attempt so far. */
  end(then?: (blocked: boolean) => void): void;
}

/**
 * Our attempt to start a worker from a blob may violate the page's Content Security Policy. This gives the function to
 * call before each attempt, which hides the resulting `securitypolicyviolation` events from the page.
 */
export function prepareViolationHiding(): () => HiddenViolations {
  /** Shared by all attempts, because of several that are under way only the first one's listener hears each event. */
  let blocked = false;

  return () => {
    const hide = (event: SecurityPolicyViolationEvent): void => {
      const ours =
        event.effectiveDirective === 'require-trusted-types-for'
          ? /^Worker constructor\|blob:/.test(event.sample)
          : event.blockedURI.startsWith('blob') && /^(worker|child|script)-src$/.test(event.effectiveDirective);
      if (!ours) return;
      blocked ||= event.disposition === 'enforce';
      event.stopImmediatePropagation();
    };
    addEventListener('securitypolicyviolation', hide, true);
    return {
      end(then) {
        setTimeout(() => {
          removeEventListener('securitypolicyviolation', hide, true);
          then?.(blocked);
        }, EXTRA_LISTENING_MS);
      },
    };
  };
}
