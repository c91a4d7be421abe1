import type { Settings } from '../../../protocol/messages';
import type { AdviceRule } from '../../../report/types';
import type { Call } from '../../model/call';
import { invalidatedBy, type Tracked } from '../../model/objects';
import type { UnknownMember } from '../../model/snapshot';
import { Map, Object } from '../../platform/builtins';
import { fault, fenced } from '../../platform/faults';
import type { Listeners, Rule, RuleContext, RuleEvents } from './rule';

const FRAME_EVENTS: (keyof RuleEvents)[] = [
  'onPass',
  'onDraw',
  'onDispatch',
  'onBufferUse',
  'onTextureUse',
  'onData',
  'onRewrite',
  'onMap',
  'onUnsubmitted',
  'onFrame',
  'onTurnover',
];

interface Hearer {
  step: string;
  listener: (subject: never) => void;
}

/**
 * Passes events to the rules that are switched on. A rule that throws is counted as a fault under its id, and the
 * others go on.
 */
export class RuleRunner {
  /** Whether any rule that is on looks at frames. While none does, no frame is inspected, and they cost nothing. */
  wantsFrames = false;
  private readonly running: { id: AdviceRule; listeners: Listeners }[] = [];
  /** Of the rules that are on, by event. */
  private hearers = new Map<string, Hearer[]>();
  /** Known ahead, since creation is frequent and most rules do not listen to it. */
  private anyHearsCreation = false;

  constructor(
    rules: readonly Rule[],
    private readonly settings: () => Settings,
    contextOf: (id: AdviceRule) => RuleContext,
  ) {
    for (const rule of rules) {
      const { id } = rule.meta;
      fenced(`rule ${id}`, () => this.running.push({ id, listeners: rule.create(contextOf(id)) }));
    }
  }

  /** Call it when the settings have changed. */
  reconsider(): void {
    const { mode, disabledAdvice } = this.settings();
    const hearers = (this.hearers = new Map<string, Hearer[]>());
    for (const { id, listeners } of this.running) {
      if (mode !== 'recording' || disabledAdvice.includes(id)) continue;
      for (const [event, listener] of Object.entries(listeners))
        hearers.set(event, [...(hearers.get(event) ?? []), { step: `rule ${id}`, listener }]);
    }
    this.anyHearsCreation = hearers.has('onCreate');
    this.wantsFrames = FRAME_EVENTS.some((event) => hearers.has(event));
  }

  emit<Event extends keyof RuleEvents>(event: Event, subject: RuleEvents[Event]): void {
    const hearers = this.hearers.get(event);
    if (!hearers) return;
    for (const { step, listener } of hearers) {
      try {
        listener(subject as never);
      } catch (error) {
        fault(step, error);
      }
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
}
