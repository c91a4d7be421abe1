import { usageOf } from '../contents/fill-marks';
import { nameOf } from '../contents/names';
import { resourceOf, usesOverlap, type Use } from '../contents/uses';
import { guiltyLink, link } from '../model/failure';
import type { Tracked } from '../model/objects';
import { CommandCall } from '../model/passes';
import { Map, WeakSet } from '../platform/builtins';
import { BUFFER_USAGE } from '../spec/flags';
import type { Rule, RuleContext } from './engine/rule';

/** Whether the page had the writer's commands in hand, in another encoder, when it sent the copy off. */
function wasOvertaken(context: RuleContext, writer: CommandCall, copy: CommandCall): boolean {
  const [own, other] = [writer.place.encoder, copy.place.encoder];
  return writer.submit === copy.submit
    ? own.created!.time < other.created!.time
    : context.encodedAt(writer) < copy.time;
}

export const rule: Rule = {
  meta: {
    id: 'readback-before-writer',
    finds:
      'A copy for reading back that runs before the first work that writes its source, although that was encoded already',
    locatedAt: 'The copy, or its submit',
  },
  create(context) {
    /** Reading back the previous result while the next is being encoded is common, and right. So only the first counts. */
    const hasResult = new WeakSet<Tracked>();
    const hadResultRead = new WeakSet<Tracked>();
    const readbacks = new Map<Tracked, Use>();

    function onUse(use: Use): void {
      const { call, to } = use;
      const source = resourceOf(use);
      if (use.reads && hasResult.has(source)) hadResultRead.add(source);
      if (!(call instanceof CommandCall) || hasResult.has(source)) return;
      if (to && usageOf(to.buffer) & BUFFER_USAGE.MAP_READ && context.wasAlwaysInspected(source))
        readbacks.set(source, use);
      // Clearing a buffer makes no result.
      if (!use.writes || call.method.key === 'clearBuffer') return;
      hasResult.add(source);
      const readback = readbacks.get(source);
      readbacks.delete(source);
      const copy = readback?.call as CommandCall;
      const isSure = use.as !== 'binding' || use.slot;
      if (!readback || !isSure || !usesOverlap(readback, use)) return;
      const writer = use.work ? `${call.method.key}()` : use.as === 'copy' ? 'copy' : 'pass';
      if (call.place.encoder === copy.place.encoder) {
        context.report({
          call: copy,
          message: `This reads ${nameOf(source)} back ahead of the ${writer} that writes it, and nothing reads it afterwards. The copy gets what was there before.`,
          onceCured: `This read ${nameOf(source)} back ahead of the first ${writer} that wrote it.`,
          fix: 'Encode the copy after the work that writes it.',
          severity: 'info',
          links: guiltyLink('written too late by', call, source),
          unless: () => hadResultRead.has(source) || !context.wasAlwaysInspected(source),
        });
      }
      if (call.place.encoder === copy.place.encoder || !wasOvertaken(context, call, copy)) return;
      context.report({
        call: copy.submit,
        message: `This submits a copy that reads ${nameOf(source)} back, ahead of the ${writer} that writes it. The copy gets what was there before.`,
        fix: 'Submit the work that writes it first, or encode the copy after that work in the same encoder.',
        links: [
          ...guiltyLink('written too late by', call, source),
          ...link('copied by', copy),
          ...link('writer submitted by', call.submit),
        ],
      });
    }

    return { onBufferUse: onUse, onTextureUse: onUse, onGap: () => readbacks.clear() };
  },
};
