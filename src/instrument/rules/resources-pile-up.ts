import { formatBytes } from '../../report/bytes';
import { resourceOf, type Use } from '../contents/uses';
import { bytesOf } from '../model/live-resources';
import type { Tracked } from '../model/objects';
import { Map, Math, WeakMap } from '../platform/builtins';
import { StackIndex } from '../platform/stack-index';
import type { ReportedAdvice, Rule, RuleContext } from './engine/rule';

/** A line must have left resources behind in this many frames. Pools and rings of buffers stop growing long before. */
const FRAMES = 60;
/** A resource that is used this many frames after it was made has been kept on purpose. */
const OLD_AFTER_FRAMES = 10;
/** Less than this is harmless for now, and so is only `info`. */
const HARMFUL_BYTES = 1_048_576;
const MOST_LINES = 1_000;
/** Of one frame's resources, so many are sorted by their stacks, which have to be formatted for that. */
const STACKS_IN_FRAME = 16;

/** The resources from one stack. */
interface Pile {
  /** Those that are not destroyed, their bytes, and how many frames have some of them. */
  count: number;
  bytes: number;
  byFrame: Map<number, number>;
  /** Its first frame, and when that was. */
  start: { frame: number; time: number };
  /** The latest frames in which a new one was used, and an old one. */
  usedNew: number;
  usedOld: number;
  /** At so many frames it is reported, or its message brought up to date. */
  dueAt: number;
  advice?: ReportedAdvice;
}

/** Stands in for the stack of a resource that has none. */
function likenessOf(resource: Tracked): string {
  const { usage, format } = resource.descriptor<GPUTextureDescriptor>();
  return `${resource.type} ${usage} ${format} ${resource.label.replace(/\d+/g, '')}`;
}

/** A texture that gets mipmaps is drawn from while it loads, which says nothing about its later use. */
const isLoaded = (resource: Tracked): boolean =>
  resource.descriptor<GPUTextureDescriptor>().mipLevelCount! > 1 && resource.filled !== 0;

function describe(context: RuleContext, { count, bytes, start }: Pile, latest: Tracked): string {
  const frames = latest.created!.frame - start.frame + 1;
  const seconds = Math.max(0.001, (context.now() - start.time) / 1_000);
  const rate = `${formatBytes(Math.round(bytes / frames))} a frame, or ${formatBytes(Math.round(bytes / seconds))} a second`;
  return `In ${frames} frames this line has made ${count} ${latest.type === 'GPUBuffer' ? 'buffers' : 'textures'} that were never destroyed: ${formatBytes(bytes)} in all, ${rate}. Their memory stays taken until the garbage collector gets to them.`;
}

function adviseIfDue(context: RuleContext, pile: Pile, latest: Tracked): void {
  const frames = pile.byFrame.size;
  if (frames === FRAMES - OLD_AFTER_FRAMES) context.inspectSoon();
  const isAbandoned = (): boolean => pile.usedNew > pile.start.frame + OLD_AFTER_FRAMES && pile.usedOld === 0;
  if (frames < pile.dueAt || !isAbandoned()) return;
  pile.dueAt = 2 * frames;
  const message = describe(context, pile, latest);
  if (pile.advice) return pile.advice.setMessage(message);
  pile.advice = context.report({
    call: latest.created!,
    message,
    fix: 'Create it once and reuse it, or call destroy() on it after the submit.',
    severity: pile.bytes >= HARMFUL_BYTES ? 'warning' : 'info',
    pause: { anyArguments: true },
    unless() {
      const isCured = pile.byFrame.size < FRAMES || !isAbandoned();
      if (isCured) delete pile.advice;
      return isCured;
    },
  });
}

export const rule: Rule = {
  meta: {
    id: 'resources-pile-up',
    finds: `A line that has left buffers or textures behind in ${FRAMES} frames: each used for a moment, and never destroyed`,
    locatedAt: 'The creation',
  },
  create(context) {
    let byStack = new StackIndex<Pile>();
    let lines = 0;
    const byLikeness = new Map<string, Pile>();
    const pileOf = new WeakMap<Tracked, Pile>();

    function findPile(resource: Tracked, mayFormat: boolean): Pile | undefined {
      const { trace, frame } = resource.created!;
      const likeness = likenessOf(resource);
      if (!trace || !mayFormat) return byLikeness.get(likeness);
      const stack = trace.format();
      let pile = byStack.get(stack);
      if (!pile) {
        if (++lines % MOST_LINES === 0) byStack = new StackIndex();
        const start = { frame, time: 0 };
        pile = { count: 0, bytes: 0, byFrame: new Map(), start, usedNew: 0, usedOld: 0, dueAt: FRAMES };
        byStack.set(stack, pile);
      }
      if (byLikeness.size < MOST_LINES) byLikeness.set(likeness, pile);
      return pile;
    }

    function change(pile: Pile, resource: Tracked, by: 1 | -1): void {
      const { frame } = resource.created!;
      if (pile.count === 0) pile.start = { frame, time: context.now() };
      pile.count += by;
      pile.bytes += by * (bytesOf(resource) ?? 0);
      const left = (pile.byFrame.get(frame) ?? 0) + by;
      if (left > 0) pile.byFrame.set(frame, left);
      else pile.byFrame.delete(frame);
    }

    function onUse(use: Use): void {
      const resource = resourceOf(use);
      const pile = pileOf.get(resource);
      const { frame } = use.call;
      if (!pile || (use.as === 'copy' && use.writes && !('buffer' in use))) return;
      if (frame - resource.created!.frame >= OLD_AFTER_FRAMES) pile.usedOld = frame;
      else if (!isLoaded(resource)) pile.usedNew = frame;
    }

    return {
      onTurnover({ made, destroyed }) {
        for (const resource of destroyed) if (pileOf.has(resource)) change(pileOf.get(resource)!, resource, -1);
        const latest = new Map<Pile, Tracked>();
        const resources = made.filter(
          ({ type, created }) => (type === 'GPUBuffer' || type === 'GPUTexture') && !created!.refused,
        );
        for (const [at, resource] of resources.entries()) {
          const pile = findPile(resource, at < STACKS_IN_FRAME || !byLikeness.has(likenessOf(resource)));
          if (!pile || pile.byFrame.size > 100 * FRAMES) continue;
          pileOf.set(resource, pile);
          change(pile, resource, 1);
          if (resource.created!.trace || !latest.has(pile)) latest.set(pile, resource);
        }
        for (const [pile, resource] of latest) adviseIfDue(context, pile, resource);
      },
      onBufferUse: onUse,
      onTextureUse: onUse,
    };
  },
};
