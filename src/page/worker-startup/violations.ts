import { addEventListener, removeEventListener, setTimeout } from '../../instrument/platform/builtins';

/** Violation events come in a later task than the failure that they explain. */
const LINGER_MS = 250;

/** For the whole realm: of several attempts under way, only the first hears each event. */
let blocked = false;

export interface ViolationWatch {
  /** Stops watching, and says whether a policy has blocked an attempt. */
  end(then?: (blocked: boolean) => void): void;
}

/** Keeps from the page the violation events that our attempt to start a worker from a blob may cause. */
export function watchViolations(): ViolationWatch {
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
      }, LINGER_MS);
    },
  };
}
