/** Writes one watcher's problems and its report, without what it has not asked for. */
import { version } from '../../package.json';
import { hash } from '../instrument/platform/hash';
import type { Note, Problem, Report, Scope, Shader, SourceKind } from '../report/types';
import { JSON } from './builtins';
import type { Extra } from './extras';
import type { Log, WriteProblem } from './log';
import type { Observed } from './observer';
import { withoutShaderText, type Origin } from './shader-text';
import { stamp } from './time';
import { cleanUrl, cleanUrlsIn } from './urls';

/** A problem is often sent as a beacon, which takes at most 64 KiB. */
const MOST_FRAMES = 30;
const MOST_MESSAGES = 5;
const LONGEST_TEXT = 4_000;
const LONGEST_CODE = 30_000;

const NO_CALL = 'Light mode does not watch the call that caused this.';
const CAUSE_GUESSED = 'Its cause is taken to be the latest root error.';

export interface Writer {
  problem: WriteProblem;
  report(log: Log, observed: Observed): Report;
  /** A copy as plain JSON. All that leaves the watcher passes here, so no field can keep a whole URL by oversight. */
  publish<T>(value: T): T;
}

function sourceKind(): SourceKind {
  if ('document' in globalThis) return globalThis.top === (globalThis as unknown) ? 'page' : 'frame';
  return 'onconnect' in globalThis ? 'shared-worker' : 'onfetch' in globalThis ? 'service-worker' : 'worker';
}

export function createWriter(extras: Extra[]): Writer {
  const hasText = extras.includes('shader-text');
  const source = hash(`${stamp()}`);
  const scopes: Scope[] = [];
  const shaders: Shader[] = [];
  let written = 0;

  const clean = (message: string, from?: Origin): string => (hasText ? message : withoutShaderText(message, from));

  function cleanMember(key: string, member: unknown): unknown {
    if (typeof member !== 'string' || key === 'code') return member;
    const text = extras.includes('full-urls') ? member : key === 'url' ? cleanUrl(member) : cleanUrlsIn(member);
    return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT - 1)}…` : text;
  }

  const publish = <T>(value: T): T => JSON.parse(JSON.stringify(value, cleanMember)) as T;

  const problem: WriteProblem = (finding, signature, cause) => {
    const { kind, severity = 'error', message, call = null, time, errorName, reason, compilation } = finding;
    const id = `${source}:p${++written}`;
    const device = finding.device ? `${source}:${finding.device.id}` : null;
    const stack = finding.stack?.slice(0, MOST_FRAMES) ?? [];
    const location = stack[0] ?? null;
    // A TypeError is about the arguments, and quotes only the names of WebGPU's own members.
    const takesShader = kind === 'internal' || (/Shader|Pipeline(Async)?$/.test(call!) && errorName !== 'TypeError');
    const isCompilers = compilation?.messages.some((each) => each.message === message);
    // The compiler's notes describe other declarations, so little is left of them without the shader's text.
    const messages = compilation?.messages
      .filter(({ type }) => hasText || type === severity)
      .slice(0, MOST_MESSAGES)
      .map(({ type, message, lineNum, linePos, offset, length }) => ({
        type,
        message: clean(message, 'compiler'),
        lineNum,
        linePos,
        offset,
        length,
      }));
    const shader = `${id}m`;
    const code = hasText && messages && typeof finding.code === 'string' && finding.code.slice(0, LONGEST_CODE);
    if (code) {
      const truncated = code !== finding.code;
      shaders.push(
        publish({
          id: shader,
          device,
          label: '',
          name: 'ShaderModule',
          code,
          truncated,
          messages,
          created: location,
          stack,
        }),
      );
    }
    // A push takes no stack, so scopes cannot be told apart. Each entry stands for the push that caught one problem.
    const scope = finding.scope ? `${id}s` : null;
    if (scope) {
      const filter = kind === 'internal' || kind === 'out-of-memory' ? kind : 'validation';
      const given = finding.delivered ? [id] : [];
      scopes.push({
        id: scope,
        device: device!,
        filter,
        parent: null,
        pushed: null,
        popped: null,
        count: 1,
        open: 0,
        given,
      });
    }
    return publish<Problem>({
      id,
      kind,
      severity,
      message: clean(message, isCompilers ? 'compiler' : takesShader ? 'call' : undefined),
      count: 0,
      call,
      location,
      stack,
      debugGroups: [],
      scope,
      causedBy: cause?.id ?? null,
      related: [],
      source,
      device,
      args: code ? [{ name: 'descriptor', value: { code } }] : [],
      objects: [],
      invalidObject: null,
      delivered: 0,
      time,
      frame: 0,
      lastFrame: 0,
      notes: [!call && !reason && NO_CALL, cause && CAUSE_GUESSED].flatMap((text): Note[] =>
        text ? [{ code: 'not-placed', text }] : [],
      ),
      signature,
      occurrence: null,
      errorName,
      reason,
      simulated: finding.simulated,
      compilation: messages && { shader, messages },
    });
  };

  const report: Writer['report'] = ({ problems, omitted }, [devices, totals, faults]) =>
    publish({
      format: 'webgpu-errors',
      version: 1,
      problems,
      devices: devices.map(({ id, lost, ...device }) => ({
        ...device,
        id: `${source}:${id}`,
        source,
        lost: lost && { ...lost, message: clean(lost.message) },
      })),
      scopes,
      objects: [],
      shaders,
      sources: [
        {
          id: source,
          kind: sourceKind(),
          url: globalThis.location?.href ?? '',
          userAgent: globalThis.navigator?.userAgent ?? '',
          mode: 'light',
          startedLate: totals.startedLate,
          uncaptured: totals.uncaptured,
          activity: 0,
          omitted: { problems: omitted, scopes: 0, objects: 0, shaders: 0, devices: totals.devices - devices.length },
          pause: null,
          recorder: version,
          faults,
        },
      ],
    });

  return { problem, report, publish };
}
