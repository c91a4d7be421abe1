/** What happened on the queue in one frame, in the order in which the GPU sees it. */
import { Set } from '../platform/builtins';
import { allSettled } from '../platform/promises';
import type { Call } from './call';
import type { Command } from './command';
import type { TrackedDevice } from './device';
import type { Tracked } from './objects';
import { workOf, type Pass, type Transfer } from './passes';

/** `write` is a writeBuffer, writeTexture or copyExternalImageToTexture. The others are the methods of those names. */
export interface ResourceOperation {
  kind: 'write' | 'map' | 'unmap' | 'destroy';
  call: Call;
  device: TrackedDevice;
}

export interface Submit {
  kind: 'submit';
  call: Call;
  device: TrackedDevice;
  /** Of all its command buffers, in order. */
  work: (Pass | Transfer)[];
  /** False when the commands of one of them are not known, as when its encoder is older than the recording. */
  complete: boolean;
}

export interface Frame {
  number: number;
  /** Only what the browser accepted. A refused call did nothing, and is reported as an error already. */
  timeline: (ResourceOperation | Submit)[];
}

interface Noted {
  kind: ResourceOperation['kind'] | 'submit';
  call: Call;
  device: TrackedDevice;
  /** For a submit, the commands of each command buffer. They are taken at once, since the verdict releases the log. */
  encoded: ({ encoder: Tracked; commands: Command[] } | null)[];
}

function kindOf({ method: { owner, spec, filters } }: Call): Noted['kind'] | undefined {
  const { effect } = spec;
  if (effect === 'submit' || effect === 'map' || effect === 'unmap') return effect;
  if (effect === 'destroy') return owner === 'GPUDevice' ? undefined : effect;
  // The one method of the queue that can raise no error is onSubmittedWorkDone.
  return owner === 'GPUQueue' && filters.length > 0 ? 'write' : undefined;
}

/** Collects the calls of one frame. */
export class Timeline {
  private readonly noted: Noted[] = [];

  get length(): number {
    return this.noted.length;
  }

  /** Notes a call that has just returned, if it belongs on the timeline. */
  add(call: Call, device: TrackedDevice): void {
    const kind = kindOf(call);
    if (!kind || device.gone) return;
    const buffers = kind === 'submit' ? call.operands : [];
    const encoded = buffers.map(({ log }) =>
      log && !log.gap ? { encoder: log.encoder, commands: log.commands() } : null,
    );
    this.noted.push({ kind, call, device, encoded });
  }

  /** Waits until the browser has said which of the calls it accepts. */
  async toFrame(number: number): Promise<Frame> {
    const devices = new Set(this.noted.map(({ device }) => device));
    await allSettled([...devices].map((device) => device.verdictsSettled()));
    const accepted = this.noted.filter(({ call }) => !call.refused);
    const timeline = accepted.map(({ kind, call, device, encoded }): ResourceOperation | Submit => {
      if (kind !== 'submit') return { kind, call, device };
      const work = encoded.flatMap((each) => (each ? workOf(each.encoder, each.commands, call) : []));
      return { kind, call, device, work, complete: !encoded.includes(null) };
    });
    return { number, timeline };
  }
}
