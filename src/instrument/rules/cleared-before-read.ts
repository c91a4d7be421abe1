import { nameOf } from '../contents/names';
import { PartNotes } from '../contents/part-notes';
import { attachmentsOf, partsOverlap, type Attachment } from '../contents/texture-parts';
import type { TextureUse } from '../contents/uses';
import type { Call } from '../model/call';
import { guiltyLink } from '../model/failure';
import type { Bound, CommandCall, Draw, Pass } from '../model/passes';
import { Array } from '../platform/builtins';
import type { Rule, RuleContext } from './engine/rule';

/** Passes with more draws than this are compared by these first ones. */
const DRAWS_COMPARED = 16;

/** Dynamic offsets are lists. */
const isSameValue = (a: unknown, b: unknown): boolean =>
  a === b || (Array.isArray(a) && Array.isArray(b) && a.length === b.length && a.every((each, at) => each === b[at]));

const isSameCall = (a: Call | undefined, b: Call | undefined): boolean =>
  a?.method === b?.method &&
  a?.args.length === b?.args.length &&
  (a?.args ?? []).every((each, at) => isSameValue(each, b!.args[at]));

const isSameBound = (a: Map<number, Bound>, b: Map<number, Bound>): boolean =>
  [...a].every(([index, { call }]) => isSameCall(call, b.get(index)?.call));

/** The same vertices in the same part of the target, whatever the shaders. */
const isSameMesh = (a: Draw, b: Draw): boolean =>
  isSameCall(a.call, b.call) &&
  isSameBound(a.vertexBuffers, b.vertexBuffers) &&
  isSameCall(a.scissorRect, b.scissorRect) &&
  isSameCall(a.viewport, b.viewport);

const isSameDraw = (a: Draw, b: Draw): boolean =>
  isSameMesh(a, b) && a.pipeline?.object === b.pipeline?.object && isSameBound(a.bindGroups, b.bindGroups);

const drawsAgain = (earlier: Attachment, later: Pass, isSame: typeof isSameDraw): boolean =>
  earlier.writers.slice(0, DRAWS_COMPARED).every((draw) => later.draws.some((other) => isSame(draw, other)));

const keeps = ({ storeOp, resolveTarget, writers }: Attachment): boolean =>
  writers.length > 0 && (storeOp === 'store' || resolveTarget !== null);

/** Whether a pass may be there for something else than its attachments. */
function hasSideEffects(context: RuleContext, { call, draws }: Pass): boolean {
  if ((call.args[0] as GPURenderPassDescriptor).occlusionQuerySet) return true;
  return draws.some(
    ({ pipeline }) => context.programOf(pipeline?.object)?.slots.some((slot) => slot.isWritten) ?? true,
  );
}

/** `earlier` has left a result that nothing has read, and `later` clears or resolves over it. */
function examine(context: RuleContext, earlier: TextureUse, later: TextureUse): void {
  const [before, after] = [earlier.pass!, later.pass!];
  const lost = earlier.attachment!;
  const isCleared = ({ part }: Attachment): boolean =>
    attachmentsOf(after)!.some((each) => each.loadOp === 'clear' && partsOverlap(each.part, part));
  const kept = attachmentsOf(before)!.filter((each) => each !== lost && keeps(each) && !isCleared(each));
  // Depth that is cleared between two passes of colour lets the second draw on top of the first.
  const isByProduct = lost.kind !== 'colour' && attachmentsOf(before)!.some(({ kind }) => kind === 'colour');
  if (isByProduct || kept.some(({ kind }) => kind === 'colour') || hasSideEffects(context, before)) return;
  // A pass that only lays down depth for the same meshes has no use for its colour.
  if (drawsAgain(lost, after, kept.length > 0 ? isSameMesh : isSameDraw)) return;
  const isOneSubmit = (earlier.call as CommandCall).submit === (later.call as CommandCall).submit;
  if (!isOneSubmit && after.draws.length === 0) return;
  const count = lost.writers.length;
  context.report({
    call: later.call,
    message: `This pass clears ${lost.kind === 'colour' ? '' : 'the depth in '}${nameOf(lost.part.texture)}. An earlier pass has just drawn to it, and no command has read it in between. ${count === 1 ? 'That draw is' : `Those ${count} draws are`} lost.`,
    fix: `To add to the picture, set ${lost.kind === 'colour' ? 'loadOp' : 'depthLoadOp'} to 'load', or put all draws into one pass.`,
    severity: isOneSubmit && after.draws.length > 0 ? 'warning' : 'info',
    links: guiltyLink('drawn to by', earlier.call, lost.part.texture),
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
    return {
      onTextureUse(use) {
        const { part, attachment, as } = use;
        const earlier = unread.take(part);
        if (!attachment || attachment.kind === 'stencil') return;
        // A multisampled attachment's result is in its resolve target, and is lost only if that is overwritten too.
        if (as === 'attachment' && attachment.resolveTarget) return;
        if (attachment.loadOp === 'clear')
          for (const each of earlier)
            if (partsOverlap(each.attachment!.part, attachment.part)) examine(context, each, use);
        if (keeps(attachment)) unread.add(part, use);
      },
      onFrame: () => unread.clear(),
      onGap: () => unread.clear(),
    };
  },
};
