/** What happened on the queue in one frame, in the order in which the GPU sees it. */
import { Set } from '../platform/builtins';
import { allSettled } from '../platform/promises';
import type { Call } from './call';
import type { Command } from './command';
import type { CommandLog } from './command-log';
import type { TrackedDevice } from './device';
import type { Method } from './method';
import { workOf, type Allowance, type Pass, type Transfer } from './passes';
import { keepTracked, mapObjects } from './snapshot';

/** Rules see this many commands of one frame, which takes them about a tenth of a second. */
const MOST_COMMANDS = 30_000;

/** `write` is a writeBuffer, writeTexture or copyExternalImageToTexture. The others are the methods of those names. */
export interface ResourceOperation {
  kind: 'write' | 'map' | 'unmap' | 'destroy';
  call: Call;
  device: TrackedDevice;
}

/** A `finish` is on the timeline only if its command buffer has not been submitted when the rules get the frame. */
export interface Submit {
  kind: 'submit' | 'finish';
  call: Call;
  device: TrackedDevice;
  /** Of all its command buffers, in order. */
  work: (Pass | Transfer)[];
  /** False when some of the commands are not known, as when an encoder is older than the recording. */
  complete: boolean;
}

export interface Frame {
  number: number;
  /** Only what the browser accepted. A refused call did nothing, and is reported as an error already. */
  timeline: (ResourceOperation | Submit)[];
  /** The browser has refused a submit, so some of the page's work has not run. */
  hasRefusal: boolean;
  /** How many commands the submits hold, counting a bundle's each time that it is executed. */
  commands: number;
}

export type OperationKind = ResourceOperation['kind'] | Submit['kind'];

interface Noted {
  kind: OperationKind;
  call: Call;
  device: TrackedDevice;
  /** For a submit, the commands of each command buffer. They are taken at once, since the verdict releases the log. */
  encoded: (Encoded | null)[];
}

interface Encoded {
  log: CommandLog;
  commands: Command[];
}

export function kindOf({ owner, spec, filters }: Method): OperationKind | undefined {
  const { effect, creates } = spec;
  if (effect === 'submit' || effect === 'map' || effect === 'unmap') return effect;
  if (effect === 'destroy') return owner === 'GPUDevice' ? undefined : effect;
  if (creates === 'GPUCommandBuffer') return 'finish';
  // The one method of the queue that can raise no error is onSubmittedWorkDone.
  return owner === 'GPUQueue' && filters.length > 0 ? 'write' : undefined;
}

const encodedIn = (log: CommandLog | null): Encoded | null =>
  log && !log.gap ? { log, commands: log.commands() } : null;

/** A rule may keep a command for some time, and must not keep the page's objects alive by that. */
const withoutObjects = (command: Command): Command => ({
  ...command,
  args: mapObjects(command.args, keepTracked) as unknown[],
});

function toSubmit({ kind, call, device, encoded }: Noted, allowance: Allowance): Submit {
  const all = kind === 'finish' ? [encodedIn(call.result!.log)] : encoded;
  const work = all.flatMap((each) => {
    if (!each || allowance.commands < 0) return [];
    return workOf(
      each.log.encoder,
      each.commands.slice(0, allowance.commands + 1).map(withoutObjects),
      call,
      allowance,
    );
  });
  return { kind: kind as Submit['kind'], call, device, work, complete: !all.includes(null) && allowance.commands >= 0 };
}

/** Collects the calls of one frame. */
export class Timeline {
  private readonly noted: Noted[] = [];

  get length(): number {
    return this.noted.length;
  }

  /** Notes a call that has just returned. */
  add(kind: OperationKind, call: Call, device: TrackedDevice): void {
    if (device.gone) return;
    const buffers = kind === 'submit' ? call.operands : [];
    this.noted.push({ kind, call, device, encoded: buffers.map(({ log }) => encodedIn(log)) });
  }

  /** Resolves once the browser has said which of the calls it accepts. */
  verdictsSettled(): Promise<void> {
    const devices = new Set(this.noted.map(({ device }) => device));
    return allSettled([...devices].map((device) => device.verdictsSettled()));
  }

  /** Call it after `verdictsSettled`. */
  toFrame(number: number): Frame {
    const allowance = { commands: MOST_COMMANDS };
    const timeline: Frame['timeline'] = [];
    let hasRefusal = false;
    for (const noted of this.noted) {
      const { kind, call, device } = noted;
      if (call.refused) hasRefusal ||= kind === 'submit';
      else if (kind !== 'submit' && kind !== 'finish') timeline.push({ kind, call, device });
      // A command buffer's only event is its submit.
      else if (kind === 'submit' || call.result?.events === null) timeline.push(toSubmit(noted, allowance));
    }
    return { number, timeline, hasRefusal, commands: MOST_COMMANDS - allowance.commands };
  }
}
