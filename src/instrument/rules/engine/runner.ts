import type { Settings } from '../../../protocol/messages';
import type { AdviceRule } from '../../../report/types';
import type { Call } from '../../model/call';
import { invalidatedBy, type Tracked } from '../../model/objects';
import type { UnknownMember } from '../../model/snapshot';
import type { Frame } from '../../model/timeline';
import { fenced } from '../../platform/faults';
import type { Listeners, Rule, RuleContext, RuleEvents } from './rule';

const FRAME_EVENTS = ['onPass', 'onDraw', 'onDispatch', 'onFrame'] as const;

/**
 * Passes events to the rules that are switched on. A rule that throws is counted as a fault under its id, and the
 * others go on.
 */
export class RuleRunner {
  private readonly running: { id: AdviceRule; listeners: Listeners }[] = [];
  /** Known ahead, since creation is frequent and most rules do not listen to it. */
  private readonly anyHearsCreation: boolean;

  constructor(
    rules: readonly Rule[],
    private readonly settings: () => Settings,
    contextOf: (id: AdviceRule) => RuleContext,
  ) {
    for (const rule of rules) {
      const { id } = rule.meta;
      fenced(`rule ${id}`, () => this.running.push({ id, listeners: rule.create(contextOf(id)) }));
    }
    this.anyHearsCreation = this.running.some(({ listeners }) => listeners.onCreate);
  }

  emit<Event extends keyof RuleEvents>(event: Event, subject: RuleEvents[Event]): void {
    for (const { id, listeners } of this.running) {
      const listener = listeners[event];
      if (listener && this.isOn(id)) fenced(`rule ${id}`, () => listener(subject));
    }
  }

  /**
   * For an object whose creation has raised no error. That also happens on a lost device, or when it is made from an
   * invalid one.
   */
  emitCreation(object: Tracked | null): void {
    if (!this.anyHearsCreation || !object?.created || object.device?.lossHeard) return;
    if (object.device?.tracked.destroyedBefore(object.created.time) || invalidatedBy(object)) return;
    this.emit('onCreate', object);
  }

  emitUnknownMembers(call: Call, members: UnknownMember[]): void {
    for (const member of members) this.emit('onUnknownMember', { call, member });
  }

  emitFrame(frame: Frame): void {
    for (const operation of frame.timeline) {
      for (const work of operation.kind === 'submit' ? operation.work : []) {
        if (work.kind === 'transfer') continue;
        this.emit('onPass', work);
        for (const draw of work.draws) this.emit('onDraw', draw);
        for (const dispatch of work.dispatches) this.emit('onDispatch', dispatch);
      }
    }
    this.emit('onFrame', frame);
  }

  /** Whether any rule that is on looks at frames. While none does, no frame is inspected, and they cost nothing. */
  wantsFrames(): boolean {
    return this.running.some(({ id, listeners }) => FRAME_EVENTS.some((event) => listeners[event]) && this.isOn(id));
  }

  private isOn(id: AdviceRule): boolean {
    const { mode, disabledAdvice } = this.settings();
    return mode === 'recording' && !disabledAdvice.includes(id);
  }
}
