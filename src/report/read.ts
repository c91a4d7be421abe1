import * as v from 'valibot';
import { COLLECTIONS } from './reducer';
import {
  check,
  deviceSchema,
  objectSchema,
  problemSchema,
  quoteSafely,
  scopeSchema,
  shaderSchema,
  sourceSchema,
  type Defaulted,
  type Schema,
} from './schema';
import type { Report } from './types';

const MEGABYTE = 1_048_576;

export const MAX_REPORT_BYTES = 200 * MEGABYTE;

export type ReportErrorKind = 'empty' | 'oversized' | 'encoding' | 'truncated' | 'foreign' | 'newer' | 'damaged';

export class ReportError extends Error {
  override name = 'ReportError';

  constructor(
    readonly fault: ReportErrorKind,
    message: string,
  ) {
    super(message);
  }
}

/** For callers that know a file's size before they read it. */
export function checkReportSize(bytes: number): void {
  if (bytes <= MAX_REPORT_BYTES) return;
  const sizes = `${Math.ceil(bytes / MEGABYTE)} MB, and the limit is ${MAX_REPORT_BYTES / MEGABYTE} MB`;
  throw new ReportError('oversized', `The file is too large: it has ${sizes}.`);
}

/** JSON starts with an ASCII character, so a zero byte beside it shows UTF-16 even without a byte-order mark. */
function detectEncoding([first, second, third, fourth]: Uint8Array): string {
  const littleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  if ((littleEndian && third === 0 && fourth === 0) || (first === 0 && second === 0)) return 'UTF-32';
  if (littleEndian) return 'UTF-16LE';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'UTF-16BE' : 'UTF-8';
}

function decode(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  try {
    // As a stream, a file cut in the middle of a character still decodes, and is then found to be truncated.
    return new TextDecoder(encoding, { fatal: true }).decode(bytes, { stream: true });
  } catch {
    if (!new TextDecoder().decode(bytes).replaceAll('\0', '').includes('webgpu-errors')) {
      throw new ReportError('foreign', 'The file is not a WebGPU Errors report: it is not UTF-8 or UTF-16 text.');
    }
    throw new ReportError('encoding', 'The file is neither UTF-8 nor UTF-16. Save it as UTF-8 and try again.');
  }
}

/** Engines word their JSON errors differently, so look for ourselves whether a string or bracket is left open. */
function endsEarly(text: string): boolean {
  let depth = 0;
  let inString = false;
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (inString && character === '\\') index++;
    else if (character === '"') inString = !inString;
    else if (inString && character === '\n' && index < text.length - 1) return false;
    else if (inString) continue;
    else if (character === '{' || character === '[') depth++;
    else if (character === '}' || character === ']') depth--;
  }
  return depth > 0;
}

function parseJson(content: string): unknown {
  // trim() also takes a second byte-order mark, which editors add to a file that had one.
  const text = content.trim();
  if (text === '') throw new ReportError('empty', 'The file is empty.');
  try {
    return JSON.parse(content.replace(/^\uFEFF+/, '').trimEnd());
  } catch (error) {
    if (text.startsWith('{') && endsEarly(text)) {
      throw new ReportError('truncated', 'The file is truncated: it ends before its JSON is complete.');
    }
    if (!/"format"\s*:\s*"webgpu-errors"/.test(text)) {
      throw new ReportError('foreign', 'The file is not a WebGPU Errors report: it is not JSON.');
    }
    throw new ReportError('damaged', `The report is not valid JSON: ${quoteSafely((error as Error).message)}`);
  }
}

function checkFormat(data: unknown): void {
  const { format, version } = (data ?? {}) as { format?: unknown; version?: unknown };
  if (format !== 'webgpu-errors') {
    throw new ReportError('foreign', 'The file is not a WebGPU Errors report: it has no "format": "webgpu-errors".');
  }
  if (typeof version === 'number' && version > 1) {
    throw new ReportError(
      'newer',
      `The report has version ${version}, which is newer than this release reads (version 1). Update WebGPU Errors.`,
    );
  }
}

/** Nothing can refer to an entry that has no id, so any id will do for it. */
const entries = <T>(entry: Schema<T>, prefix: string): Defaulted<T[]> =>
  v.optional(
    v.pipe(
      v.array(v.unknown()),
      v.mapItems((item, index) =>
        item && typeof item === 'object' ? { id: `${prefix} ${index + 1}`, ...item } : item,
      ),
      v.array(entry),
    ),
    () => [],
  );

const reportSchema: Schema<Report> = v.object({
  format: v.literal('webgpu-errors'),
  version: v.literal(1),
  problems: v.array(problemSchema),
  devices: entries(deviceSchema, 'device'),
  scopes: entries(scopeSchema, 'scope'),
  objects: entries(objectSchema, 'object'),
  shaders: entries(shaderSchema, 'shader'),
  sources: entries(sourceSchema, 'source'),
});

const damaged = (reason: string): ReportError => new ReportError('damaged', `The report is damaged: ${reason}.`);

function checkUniqueIds(report: Report): void {
  for (const collection of [...COLLECTIONS, 'sources'] as const) {
    const seen = new Set<string>();
    for (const { id } of report[collection]) {
      if (seen.has(id)) throw damaged(quoteSafely(`two ${collection} have the id "${id}"`));
      seen.add(id);
    }
  }
}

/** Reads a saved report. Throws ReportError, and nothing else. References may dangle or form cycles. */
export function readReport(bytes: Uint8Array): Report {
  checkReportSize(bytes.length);
  const data = parseJson(decode(bytes));
  checkFormat(data);
  const report = check(reportSchema, data, damaged);
  checkUniqueIds(report);
  for (const problem of report.problems) {
    problem.signature ||= [problem.kind, problem.call, problem.message.slice(0, 200)].join(' ');
  }
  for (const object of report.objects) object.name ||= object.type.replace(/^GPU/, '');
  return report;
}
