import { LIMITS } from '../report/limits';
import { NATIVE_REASONS, type Summary, type WorkerCounts } from './routes';

/** The most workers that a summary lists by URL as having started natively. */
export const MAX_NATIVE_WORKERS = 50;

/** The most problems that a summary lists. It is enough to fill the badge after the most mutes that an origin can have. */
export const MAX_COUNTED = 2_000;

const MAX_SIGNATURE_LENGTH = 64;

const MAX_TEXT_LENGTH = 2 * MAX_NATIVE_WORKERS * LIMITS.url + MAX_COUNTED * MAX_SIGNATURE_LENGTH;

export const emptySummary = (): Summary => ({ problems: [], workers: { started: 0, unrecorded: 0, native: [] } });

const members = (value: unknown): Record<string, unknown> => Object(value) as Record<string, unknown>;

export const toCount = (value: unknown): number =>
  typeof value === 'number' && Number.isSafeInteger(value) && value > 0 ? value : 0;

function toNative(value: unknown): WorkerCounts['native'] {
  const { url, reason } = members(value);
  const known = NATIVE_REASONS.find((each) => each === reason);
  return typeof url === 'string' && known ? [{ url: url.slice(0, LIMITS.url), reason: known }] : [];
}

const isSignature = (value: unknown): value is string =>
  typeof value === 'string' && value.length <= MAX_SIGNATURE_LENGTH;

/** Validates a summary from the page. The relay in every document includes this, so it uses no schema library. */
export function readSummary(text: string): Summary | null {
  if (text.length > MAX_TEXT_LENGTH) return null;
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return null;
  }
  const { problems, workers } = members(value);
  const { started, unrecorded, native } = members(workers);
  return {
    problems: Array.isArray(problems) ? problems.slice(0, MAX_COUNTED).filter(isSignature) : [],
    workers: {
      started: toCount(started),
      unrecorded: toCount(unrecorded),
      native: Array.isArray(native) ? native.slice(0, MAX_NATIVE_WORKERS).flatMap(toNative) : [],
    },
  };
}
