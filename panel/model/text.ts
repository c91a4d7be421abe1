import type { NativeReason } from '../../src/protocol/routes';
import { clip } from '../../src/report/clip';
import { headlineOf } from '../../src/report/headline';
import { quoteLabel, SOURCE_NAMES } from '../../src/report/names';
import { printableLine } from '../../src/report/printable';
import type { Device, Problem, ProblemKind, Source } from '../../src/report/types';

export const KIND_NAMES: Record<ProblemKind, string> = {
  validation: 'Validation',
  'out-of-memory': 'Out of memory',
  internal: 'Internal',
  exception: 'Exception',
  rejection: 'Rejection',
  compilation: 'Shader compilation',
  'device-lost': 'Device lost',
  advice: 'Advice',
};

/** Each completes "The worker started without recording because …". */
export const NATIVE_REASON_TEXT: Record<NativeReason, string> = {
  csp: 'a Content Security Policy would block it or apply to it differently',
  'trusted-types': 'the page uses Trusted Types for script URLs',
  'data-url': 'it comes from a data: URL, which has an origin of its own',
  'not-loaded': 'its script could not be loaded',
};

const numbers = new Intl.NumberFormat('en');

export const formatNumber = (value: number): string => numbers.format(value);

export const plural = (count: number, noun: string): string =>
  `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;

export const deviceName = (device: Device): string =>
  device.label ? `Device ${quoteLabel(device.label)}` : device.name;

export const sourceName = (source: Source): string =>
  `${SOURCE_NAMES[source.kind]} ${source.url.replace(/^https?:\/\/|[?#].*/gs, '')}`;

export function frameRange({ frame, lastFrame }: Problem): string {
  return lastFrame > frame ? `${formatNumber(frame)}–${formatNumber(lastFrame)}` : formatNumber(frame);
}

const clock = new Intl.DateTimeFormat('en-GB', {
  hour: '2-digit',
  minute: '2-digit',
  second: '2-digit',
  fractionalSecondDigits: 3,
});

export const formatTime = (time: number): string => clock.format(time);

const MAX_LINE_LENGTH = 300;

/** Makes text from the page or a file safe for a place with room for one line: clipped, without control characters. */
export const oneLine = (text: string, length = MAX_LINE_LENGTH): string => printableLine(clip(text, length));

export function summaryOf(problem: Problem): string {
  const { errorName, reason, kind } = problem;
  const text = headlineOf(problem) || (kind === 'device-lost' ? `Device lost: ${reason ?? 'unknown'}` : '(no message)');
  return oneLine(errorName ? `${errorName}: ${text}` : text);
}
