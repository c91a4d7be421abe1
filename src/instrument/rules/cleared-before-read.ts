import { rewriteChanges } from '../contents/buffer-write';
import { nameOf } from '../contents/names';
import { PartNotes } from '../contents/part-notes';
import { attachmentsOf, partsOverlap, type Attachment } from '../contents/texture-parts';
import { isSameMesh, isSameWork } from '../contents/same-work';
import { resourceOf, usesOfWork, type TextureUse } from '../contents/uses';
import { guiltyLink } from '../model/failure';
import type { Tracked } from '../model/objects';
import type { CommandCall, Draw, Pass } from '../model/passes';
import { Map } from '../platform/builtins';
import type { Rule, RuleContext } from './engine/rule';

/** Passes with more draws than this are compared by these first ones. */
const DRAWS_COMPARED = 16;

const drawsAgain = (earlier: Attachment, later: Pass, isSame: typeof isSameMesh): boolean =>
  earlier.writers.slice(0, DRAWS_COMPARED).every((draw) => later.draws.some((other) => isSame(draw, other)));

const keeps = ({ storeOp, resolveTarget, writers }: Attachment): boolean =>
  writers.length > 0 && (storeOp === 'store' || resolveTarget !== null);

/**
 * Submits are counted anew after each await or callback. A page that draws again in another one, as after a resize, means
 * to replace its picture.
 */
const isSameCallback = (earlier: TextureUse, later: TextureUse): boolean => later.call.ordinal > earlier.call.ordinal;

/** Whether a pass may be there for something else than its attachments. */
function hasSideEffects(context: RuleContext, { call, draws }: Pass): boolean {
  if ((call.args[0] as GPURenderPassDescriptor).occlusionQuerySet) return true;
  return draws.some(
    ({ pipeline }) => context.programOf(pipeline?.object)?.slots.some((slot) => slot.isWritten) ?? true,
  );
}

/** `earlier` has left a result that nothing has read, and `later` clears or resolves over it. */
function examine(context: RuleContext, earlier: TextureUse, later: TextureUse, changedAt: Map<Tracked, number>): void {
  const [before, after] = [earlier.pass!, later.pass!];
  const lost = earlier.attachment!;
  const isCleared = ({ part }: Attachment): boolean =>
    attachmentsOf(after)!.some((each) => each.loadOp === 'clear' && partsOverlap(each.part, part));
  const kept = attachmentsOf(before)!.filter((each) => each !== lost && keeps(each) && !isCleared(each));
  // Depth that is cleared between two passes of colour lets the second draw on top of the first.
  const isByProduct = lost.kind !== 'colour' && attachmentsOf(before)!.some(({ kind }) => kind === 'colour');
  if (isByProduct || kept.some(({ kind }) => kind === 'colour') || hasSideEffects(context, before)) return;
  // A pass that only lays down depth for the same meshes has no use for its colour.
  if (kept.length > 0 && drawsAgain(lost, after, isSameMesh)) return;
  const hasNewData = (draw: Draw): boolean =>
    (usesOfWork(draw, null) ?? []).some((use) => changedAt.get(resourceOf(use))! > earlier.call.time);
  if (drawsAgain(lost, after, (a, b) => isSameWork(a, b) && !hasNewData(b))) return;
  const isOneSubmit = (earlier.call as CommandCall).submit === (later.call as CommandCall).submit;
  if (!isOneSubmit && (after.draws.length === 0 || !isSameCallback(earlier, later))) return;
  const count = lost.writers.length;
  context.report({
    call: later.call,
    message: `This pass clears ${lost.kind === 'colour' ? '' : 'the depth in '}${nameOf(lost.part.texture)}. An earlier pass has just drawn to it, and no command has read it in between. ${count === 1 ? 'That draw is' : `Those ${count} draws are`} lost.`,
    fix: `To add to the picture, set ${lost.kind === 'colour' ? 'loadOp' : 'depthLoadOp'} to 'load', or put all draws into one pass.`,
    severity: isOneSubmit && after.draws.length > 0 ? 'warning' : 'info',
    links: guiltyLink('drawn to by', earlier.call, lost.part.texture),
  });
}

/** Like `examine`, for a storage texture that is all that a dispatch writes. */
function examineDispatch(context: RuleContext, { call, work, part }: TextureUse, later: TextureUse): void {
  const outputs = context.programOf(work!.pipeline?.object)!.slots.filter(({ isWritten }) => isWritten);
  if (outputs.length > 1 || later.as !== 'attachment' || later.pass!.draws.length === 0) return;
  context.report({
    call: later.call,
    message: `This pass clears ${nameOf(part.texture)}. A dispatch has just written to it, and no command has read it in between.`,
    fix: "To draw on top of the dispatch's result, set loadOp to 'load'.",
    severity: call.time === later.call.time ? 'warning' : 'info',
    links: guiltyLink('written by', call, part.texture),
  });
}

export const rule: Rule = {
  meta: {
    id: 'cleared-before-read',
    finds: 'A pass whose result a later pass of the same frame clears, before anything has read it',
    locatedAt: 'The pass that clears',
  },
  create(context) {
    const unread = new PartNotes<TextureUse>();
    /** When each buffer last got other data in this frame. */
    const changedAt = new Map<Tracked, number>();
    const forget = (): void => {
      unread.clear();
      changedAt.clear();
    };
    return {
      onRewrite(rewrite) {
        if (rewriteChanges(rewrite, 0, Infinity)) changedAt.set(rewrite.later.buffer, rewrite.later.time);
      },
      onTextureUse(use) {
        const { part, attachment, as, slot, work } = use;
        const earlier = unread.take(part);
        if (slot?.isWritten && work!.pass.kind === 'compute') unread.add(part, use);
        if (!attachment || attachment.kind === 'stencil') return;
        // A multisampled attachment's result is in its resolve target, and is lost only if that is overwritten too.
        if (as === 'attachment' && attachment.resolveTarget) return;
        for (const each of attachment.loadOp === 'clear' ? earlier : []) {
          if (!each.attachment) examineDispatch(context, each, use);
          else if (partsOverlap(each.attachment.part, attachment.part)) examine(context, each, use, changedAt);
        }
        if (keeps(attachment)) unread.add(part, use);
      },
      onFrame: forget,
      onGap: forget,
    };
  },
};
