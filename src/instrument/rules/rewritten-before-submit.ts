import { rewriteChanges, type Rewrite } from '../contents/buffer-write';
import { fieldsOf, isInArray, rootOf, type Place } from '../contents/fields';
import { nameOf } from '../contents/names';
import { isSameWork } from '../contents/same-work';
import type { BufferUse } from '../contents/uses';
import { layoutOf } from '../../analysis/wgsl/layout';
import { guiltyLink, link } from '../model/failure';
import type { Tracked } from '../model/objects';
import type { Draw } from '../model/passes';
import { Map, Math } from '../platform/builtins';
import type { Rule, RuleContext } from './engine/rule';

/** Of each buffer in a frame, so many rewrites are examined, and so many bytes of each. */
const EXAMINED = { rewrites: 64, bytes: 4_096 };

const isInFirstItems = ({ index, parent }: Place): boolean => !index && (!parent || isInFirstItems(parent));

const isSameCommand = (a: BufferUse, b: BufferUse): boolean => !!a.work && !!b.work && isSameWork(a.work, b.work);

/**
 * Whether the rewrite changes something that a command is sure to read. Pages upload a whole array again after appending to
 * it, which harms no earlier command. So of an array only the first item counts, unless `other` is just the same command.
 */
function changesFor(use: BufferUse, other: BufferUse, rewrite: Rewrite): boolean {
  const { start, end, slot, layout, call } = use;
  if (use.as !== 'binding') {
    const isOpen = call.method.key.endsWith('Indirect')
      ? use.as !== 'indirect'
      : call.method.key === 'drawIndexed' && layout?.stepMode === 'vertex';
    return rewriteChanges(
      rewrite,
      start,
      isOpen && !isSameCommand(use, other) ? start + (layout?.arrayStride ?? 4) : end,
    );
  }
  if (slot?.binding.resource.kind !== 'buffer') return false;
  const isMentioned = ({ member }: Place): boolean =>
    !member || slot.stages.some(({ entryPoint }) => entryPoint.members.has(member.name));
  return fieldsOf(rootOf(slot.binding.resource.data), Math.min(end - start, EXAMINED.bytes)).some(
    (field) =>
      rewriteChanges(rewrite, start + field.offset, start + field.offset + layoutOf(field.type).size) &&
      isMentioned(field) &&
      (!isInArray(field) || isInFirstItems(field) || isSameCommand(use, other)),
  );
}

/** `uses` read the rewritten buffer, and are in the queue's order. */
function examine(context: RuleContext, rewrite: Rewrite, uses: BufferUse[]): void {
  const { start, end, earlier, later } = rewrite;
  if (!rewriteChanges(rewrite, start, end)) return;
  const readers = uses.filter((use) => use.start < end && start < use.end && use.call.time > earlier.time);
  // If a submit has read the earlier value, that was its purpose.
  if (!(readers[0] && readers[0].call.time > later.time)) return;
  // A bundle's draw counts from the executeBundles.
  const timeOf = ({ call, work }: BufferUse): number =>
    context.encodedAt((work as Draw | undefined)?.bundle?.call ?? call);
  const isWaiting = (use: BufferUse): boolean => timeOf(use) > earlier.time && timeOf(use) < later.time;
  const waiting = readers.findLast(isWaiting);
  // With only one command, the page may well have meant to fill in its data at the last moment.
  const other =
    readers.find((use) => timeOf(use) > later.time) ??
    readers.findLast((use) => timeOf(use) < earlier.time && use.call.time === waiting?.call.time);
  if (!waiting || !other || !changesFor(waiting, other, rewrite)) return;
  const { key } = waiting.call.method;
  context.report({
    call: later.call,
    message: `This overwrites bytes ${start} to ${end - 1} of ${nameOf(later.buffer)} while a ${key}() that reads them waits for its submit. A write goes ahead of all commands that are submitted after it, so that one never sees the earlier value.`,
    fix: 'Give each command its own buffer or its own offset, or submit before you write again.',
    links: [
      ...guiltyLink('earlier value written by', earlier.call, later.buffer),
      ...link('meant for', waiting.call),
      ...link('also read by', other.call),
    ],
  });
}

export const rule: Rule = {
  meta: {
    id: 'rewritten-before-submit',
    finds: 'A range that is written again between two commands that read it, before either is submitted',
    locatedAt: 'The second write',
  },
  create(context) {
    const rewrites = new Map<Tracked, Rewrite[]>();
    const uses = new Map<Tracked, BufferUse[]>();
    const forget = (): void => {
      rewrites.clear();
      uses.clear();
    };
    return {
      onRewrite(rewrite) {
        const { buffer } = rewrite.later;
        const known = rewrites.get(buffer) ?? [];
        if (rewrite.earlier.call.frame === rewrite.later.call.frame && known.length < EXAMINED.rewrites)
          rewrites.set(buffer, [...known, rewrite]);
      },
      onBufferUse(use) {
        if (!use.reads || use.buffer.writes < 2) return;
        const known = uses.get(use.buffer);
        if (known) known.push(use);
        else uses.set(use.buffer, [use]);
      },
      onFrame() {
        for (const [buffer, all] of rewrites) {
          const readers = uses.get(buffer) ?? [];
          if (readers.length > 1) for (const rewrite of all) examine(context, rewrite, readers);
        }
        forget();
      },
      onGap: forget,
    };
  },
};
